.PHONY: build test
build:
	go build -o bin/chcsplit ./cmd/chcsplit

test:
	go test ./...
