package main

// The values of the flags that only solve has.

import (
	"errors"
	"strconv"
	"strings"

	"github.com/chcsplit/chcsplit/internal/solving/hornsolver"
)

type solverList struct{ lines []string }

func (*solverList) choices() []string { return []string{"z3", "eldarica", "golem"} }
func (l *solverList) String() string  { return strings.Join(l.lines, ", ") }

func (l *solverList) Set(line string) error {
	l.lines = append(l.lines, line)
	_, err := hornsolver.Parse(line, "z3")
	return err
}

// A byteCount takes a bare number as megabytes, as Z3 does. MB and GB are powers of 1000.
type byteCount int64

var bytesPerUnit = map[string]float64{
	"": 1e6, "b": 1, "k": 1e3, "kb": 1e3, "m": 1e6, "mb": 1e6, "g": 1e9, "gb": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30,
}

func (b *byteCount) String() string { return strconv.FormatInt(int64(*b), 10) + "B" }

func (b *byteCount) Set(text string) error {
	unit := strings.TrimLeft(text, "0123456789.")
	number, err := strconv.ParseFloat(strings.TrimSuffix(text, unit), 64)
	size := number * bytesPerUnit[strings.ToLower(strings.TrimSpace(unit))]
	if err != nil || size < 1 || size > 1<<62 {
		return errors.New("expected a size such as 500MB or 4GB")
	}
	*b = byteCount(size)
	return nil
}
