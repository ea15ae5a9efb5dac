//go:build cvc5

package transform_test

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/transform"
)

func TestCVC5ReplaysCertificates(t *testing.T) {
	for _, c := range testkit.Cases(t, "*/*") {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			script := certificate(t, mustRun(t, testkit.Read(t, c.Text), transform.Options{}))
			checkReplay(t, script, testkit.Solve(t, script, "cvc5", "--incremental", "--lang=smt2"))
		})
	}
}
