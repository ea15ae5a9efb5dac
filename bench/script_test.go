package main

// The commands are tested by the scripts in testdata/script, with the fakes in testdata/fakes.
// Each of those logs its calls to $CALLS. The real chcsplit is $CHCSPLIT.

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"bench": main}) }

func TestScripts(t *testing.T) {
	here, err := filepath.Abs(".")
	if err != nil {
		t.Fatal(err)
	}
	chcsplit := filepath.Join(t.TempDir(), "chcsplit")
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-o", chcsplit, "../cmd/chcsplit").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			fakes := filepath.Join(here, "testdata", "fakes")
			env.Setenv("FAKE_Z3", filepath.Join(fakes, "z3"))
			env.Setenv("FAKE_CHCSPLIT", filepath.Join(fakes, "chcsplit"))
			env.Setenv("CALLS", filepath.Join(env.WorkDir, "calls"))
			env.Setenv("CHCSPLIT", chcsplit)
			return nil
		},
	})
}
