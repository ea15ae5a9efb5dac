package chc_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// FuzzRead checks that any input gives either an error with a place, or a system that can be
// printed and read again.
func FuzzRead(f *testing.F) {
	for _, c := range clauseForms {
		f.Add(header + c.text)
	}
	for _, c := range faults {
		f.Add(c.text)
	}
	for _, c := range awkward {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		system, err := chc.Read("in.smt2", strings.NewReader(text))
		if err == nil {
			checkOutput(t, system)
			return
		}
		var located *smtlib.Error
		if !errors.As(err, &located) || located.File != "in.smt2" || located.Pos.Line < 1 || located.Pos.Col < 1 || located.Cause == "" {
			t.Fatalf("the error lacks a place or a cause: %v", err)
		}
	})
}
