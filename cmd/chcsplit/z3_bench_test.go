package main

import (
	"os/exec"
	"strings"
	"testing"
	"time"
)

// BenchmarkStandInOnPlainSMT reports what chcsplit z3 adds to Z3's time on a script that is not Horn.
func BenchmarkStandInOnPlainSMT(b *testing.B) {
	timeOf := func(program string, args ...string) time.Duration {
		cmd := exec.CommandContext(b.Context(), program, args...)
		cmd.Stdin = strings.NewReader("(declare-const x Int) (assert (> x 1)) (check-sat)")
		began := time.Now()
		if output, err := cmd.Output(); string(output) != "sat\n" {
			b.Fatalf("%s printed %q (%v)", program, output, err)
		}
		return time.Since(began)
	}
	var alone, through time.Duration
	for b.Loop() {
		alone += timeOf("z3", "-in")
		through += timeOf("chcsplit", "z3", "-in")
	}
	b.ReportMetric(float64(through)/float64(alone), "times-z3")
	b.ReportMetric((through-alone).Seconds()*1000/float64(b.N), "ms-added")
}
