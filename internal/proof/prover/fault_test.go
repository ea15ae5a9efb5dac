//go:build unix

package prover_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/proof/prover"
)

// fakeZ3 returns the path of a script that runs checkSat for each check, and has no models.
func fakeZ3(t *testing.T, checkSat string) string {
	t.Helper()
	path, script := filepath.Join(t.TempDir(), "z3"), `#!/bin/sh
	while read -r line; do case "$line" in
		"(check-sat)") `+checkSat+` ;;
		"(get-value"*) echo '(error "no model")' ;;
		"(get-info"*) echo "(:rlimit 10)" ;;
		"(echo"*) echo end-of-reply ;;
	esac; done`
	if err := os.WriteFile(path, []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAFaultyZ3LeavesItsGoalsUnknown(t *testing.T) {
	for warning, path := range map[string]string{
		"was not found":      filepath.Join(t.TempDir(), "z3"),
		"ended unexpectedly": fakeZ3(t, "kill -KILL $$"),
		"unexpected reply":   fakeZ3(t, "echo unsatisfiable"),
		"reported":           fakeZ3(t, `echo '(error "no")'; echo unsat`),
		"answered unknown":   fakeZ3(t, "echo unknown"),
	} {
		t.Run(warning, func(t *testing.T) {
			p := open(t, prover.Options{Z3: path})
			session := p.Open(above(1))
			expect(t, session.Prove(nil, terms(above(0), above(2))), proved, refuted)
			if warnings := p.Warnings(); len(warnings) > 0 {
				t.Fatalf("Z3 was asked about what is easy: %q", warnings)
			}
			expect(t, session.Prove(nil, terms(squareAbove(3), above(0), squareAbove(9))), unknown, proved, unknown)
			if verdict, values := session.Counterexample(nil, squareAbove(9), terms(x)); verdict != unknown || values != nil {
				t.Errorf("got %d with %v", verdict, values)
			}
			if warnings := p.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], warning) {
				t.Errorf("warnings: %q", warnings)
			}
		})
	}
}

func TestSatWithoutAModel(t *testing.T) {
	session := open(t, prover.Options{Z3: fakeZ3(t, "echo sat"), OnlyZ3: true}).Open()
	expect(t, session.Prove(nil, terms(above(0), above(1))), refuted, refuted)
	if verdict, values := session.Counterexample(nil, above(0), terms(x)); verdict != unknown || values != nil {
		t.Errorf("got %d with %v", verdict, values)
	}
}
