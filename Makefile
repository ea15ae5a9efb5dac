# The everyday jobs of chcsplit. `make help` lists them; docs/install.md has their variables.

Z3_VERSION            := 5.5.0.0
GOLANGCI_LINT_VERSION := 2.12.2

VERSION   ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
BINDIR    ?= $(if $(PREFIX),$(PREFIX)/bin,$(or $(shell go env GOBIN),$(shell go env GOPATH | cut -d: -f1)/bin))
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
DEMO_N    ?= 16
FUZZTIME  ?= 1m
SYSTEMS   ?= 100000
QUERIES   ?= 100000

# Some shells leave the tilde of PREFIX=~/.local alone.
destination = $(DESTDIR)$(shell printf '%s\n' "$(BINDIR)" | sed "s|^~/|$$HOME/|")
build_to    = go build -ldflags "-X main.version=$(VERSION)" -o

export CGO_ENABLED := 0
# The checkout's own tools come last, so that a Z3 of yours wins.
export PATH := $(PATH):$(CURDIR)/.tools/bin

.PHONY: build demo test test-long fuzz lint bench install install-z3 dist z3 some-z3 clean help

build: ## build bin/chcsplit
	$(build_to) bin/ ./cmd/chcsplit

demo: build some-z3 ## solve the paper's example with Z3 alone, and with chcsplit
	@bash scripts/demo.sh $(DEMO_N)

test: some-z3 ## run the tests
	go test $(TESTFLAGS) ./...

test-long: some-z3 ## run them with many more generated systems and queries
	CHCSPLIT_SYSTEMS=$(SYSTEMS) CHCSPLIT_QUERIES=$(QUERIES) go test -timeout 0 $(TESTFLAGS) ./...

fuzz: some-z3 ## run each fuzz target for FUZZTIME
	@bash scripts/fuzz.sh $(FUZZTIME)

lint: ## check the format, and run go vet, golangci-lint, ruff and mypy
	@bash scripts/lint.sh $(GOLANGCI_LINT_VERSION)

bench: build some-z3 ## redo the paper's experiment, into results/
	go run ./bench paper $(BENCHFLAGS)

install: ## install chcsplit into PREFIX/bin, or else where go install would
	mkdir -p "$(destination)"
	$(build_to) "$(destination)/" ./cmd/chcsplit
	@bash scripts/advise.sh "$(destination)"

install-z3: z3 ## install the pinned Z3 beside chcsplit
	mkdir -p "$(destination)"
	install -m 755 .tools/bin/z3 "$(destination)/z3"
	@bash scripts/advise.sh "$(destination)"

dist: ## pack a static binary with the docs for each of PLATFORMS, into dist/
	@bash scripts/dist.sh "$(VERSION)" $(PLATFORMS)

z3: ## put the pinned Z3 into .tools/bin
	@bash scripts/get-z3.sh $(Z3_VERSION) .tools/bin

some-z3:
	@command -v z3 >/dev/null || bash scripts/get-z3.sh $(Z3_VERSION) .tools/bin

clean: ## remove bin/, dist/ and .tools/
	rm -rf bin dist .tools

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z3-]+:.*## / { printf "%-12s%s\n", $$1, $$2 }' Makefile
