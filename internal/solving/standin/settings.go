package standin

// The options of Z3 that change what a question is answered with, or how long it may take.

import (
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/internal/solving/z3option"
)

// settings hold the options in force, under the names of the command line.
type settings map[string]string

const (
	printAnswer      = "fp.print_answer"
	printCertificate = "fp.print_certificate"
)

var standardNames = map[string]string{"produce_proofs": "proof", "produce_models": "model"}

func (s settings) set(name, value string) {
	name = z3option.Name(name)
	if own, isStandard := standardNames[name]; isStandard {
		name = own
	}
	s[name] = z3option.Value(value)
}

func (s settings) isOn(name string) bool { return s[name] == "true" }

// number returns 0 for a limit that is not set, which Z3 also spells with the largest value.
func (s settings) number(name string) int64 {
	value, _ := strconv.ParseUint(s[name], 10, 32) // Z3 reports a bad value.
	if value == math.MaxUint32 {
		return 0
	}
	return int64(value)
}

// timeout returns the limit for one question, or 0.
func (s settings) timeout() time.Duration {
	return time.Duration(s.number("timeout")) * time.Millisecond
}

// changeTheOutput reports whether Z3 prints more than chcsplit can, or in another form or place.
func (s settings) changeTheOutput() bool {
	for name, value := range s {
		switch {
		case name == printAnswer || name == printCertificate || value == "false":
		case name == "smtlib2_compliant", name == "dump_models", name == "model.v1", name == "model.v2",
			strings.HasPrefix(name, "fp.print"), strings.HasSuffix(name, "_output_channel") && value != "stderr",
			name == "regular_output_channel":
			return true
		}
	}
	return false
}
