package main

// The tests of the command line are the scripts in testdata/script. They find the cases in $CASES,
// and have these commands besides those of package testscript:
//
//	status CODE PROGRAM ARGS...   run a program, which must exit with CODE
//	await FILE                    wait until a file is not empty

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/chcsplit/chcsplit/internal/solving/process"
	"github.com/rogpeppe/go-internal/testscript"
)

// patience bounds the wait for what must happen soon, on a machine of any speed.
const patience = time.Minute

var scriptCommands = map[string]func(*testscript.TestScript, bool, []string){"status": status, "await": await}

func TestMain(m *testing.M) {
	if process.IsNamedZ3(os.Args[0]) { // As a command of the scripts, this name would hide the real Z3.
		main()
	}
	testscript.Main(m, map[string]func(){"chcsplit": main})
}

func TestScripts(t *testing.T) {
	cases, err := filepath.Abs(filepath.Join("..", "..", "testdata", "cases"))
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		Cmds:                scriptCommands,
		RequireExplicitExec: true,
		RequireUniqueNames:  true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("CASES", cases)
			env.Setenv("CHCSPLIT_TEST_Z3", os.Getenv("CHCSPLIT_TEST_Z3"))
			return nil
		},
	})
}

func status(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status CODE PROGRAM ARGS...")
	}
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, want %s", code, args[0])
	}
}

func await(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 1 {
		ts.Fatalf("usage: await FILE")
	}
	if !eventually(func() bool { return hasContent(ts.MkAbs(args[0])) }) {
		ts.Fatalf("%s did not appear", args[0])
	}
}

func hasContent(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > 0
}

func eventually(holds func() bool) bool {
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}
