module github.com/chcsplit/chcsplit

go 1.25.0
