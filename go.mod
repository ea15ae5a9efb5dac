module github.com/chcsplit/chcsplit

go 1.26.0

require (
	github.com/mitchellh/go-wordwrap v1.0.1
	golang.org/x/sys v0.51.0
	golang.org/x/text v0.36.0
)
