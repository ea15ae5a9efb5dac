//go:build unix

package main

// The stand-in for Z3 under its link: dialogues, signals, limits, and a Z3 that hangs or crashes.

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

const counter = `(set-logic HORN) (declare-fun C (Int) Bool) (assert (C 0))
(assert (forall ((x Int)) (=> (C x) (C (+ x 1))))) (assert (forall ((x Int)) (=> (C x) (>= x 0))))
(check-sat)
`

func found(t *testing.T, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	must(t, err)
	return path
}

// linkedZ3 returns a folder with a link z3 to chcsplit.
func linkedZ3(t *testing.T) string {
	t.Helper()
	folder := t.TempDir()
	must(t, os.Symlink(found(t, "chcsplit"), filepath.Join(folder, "z3")))
	return folder
}

// scriptedZ3 returns a folder with a shell script z3. It can call $REAL_Z3.
func scriptedZ3(t *testing.T, script string) string {
	t.Helper()
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "z3"), []byte("#!/bin/sh\n"+script+"\n"), 0o755))
	return folder
}

// behind returns a command whose search path starts with folders.
func behind(t *testing.T, folders []string, program string, args ...string) *exec.Cmd {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = append(os.Environ(), "REAL_Z3="+found(t, "z3"), "PATH="+strings.Join(folders, ":")+":"+os.Getenv("PATH"))
	return cmd
}

func scriptFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in.smt2")
	must(t, os.WriteFile(path, []byte(text), 0o644))
	return path
}

func requireOutput(t *testing.T, cmd *exec.Cmd, want string) {
	t.Helper()
	if got, err := cmd.CombinedOutput(); string(got) != want || err != nil {
		t.Errorf("%v printed %q and ended with %v, want %q", cmd.Args, got, err, want)
	}
}

func TestTheLinkNeverCallsItself(t *testing.T) {
	link, file := linkedZ3(t), scriptFile(t, counter)
	binary, err := os.ReadFile(found(t, "chcsplit"))
	must(t, err)
	copied := t.TempDir()
	must(t, os.WriteFile(filepath.Join(copied, "z3"), binary, 0o755))
	folders := []string{link, linkedZ3(t), scriptedZ3(t, `exec chcsplit z3 "$@"`), copied, scriptedZ3(t, `exec z3 "$@"`)}
	requireOutput(t, behind(t, folders, filepath.Join(link, "z3"), "-t:60000", "rlimit=1", file), "sat\n")
	requireOutput(t, behind(t, folders, "chcsplit", "solve", file), "sat\n")

	alone := behind(t, nil, filepath.Join(link, "z3"), file)
	alone.Env = append(alone.Env, "PATH="+link)
	if got, _ := alone.CombinedOutput(); !strings.Contains(string(got), "the real Z3 was not found") || alone.ProcessState.ExitCode() != 1 {
		t.Errorf("without a real Z3 it printed %q", got)
	}
}

func TestThePassesSkipTheLink(t *testing.T) {
	// A chcsplit in between would have put the link into the variable too.
	genuine := scriptedZ3(t, `echo "$CHCSPLIT_TRIED_Z3" >"$0.tried"; exec "$REAL_Z3" "$@"`)
	must(t, behind(t, []string{linkedZ3(t), genuine}, "chcsplit", "--prover=z3", "--passes=split", splittable).Run())
	tried, err := os.ReadFile(filepath.Join(genuine, "z3.tried"))
	if want := filepath.Join(genuine, "z3") + "\n"; string(tried) != want {
		t.Errorf("the programs tried were %q (%v), want %q", tried, err, want)
	}
}

func TestChcsplitAnswersWhereTheCallersZ3Fails(t *testing.T) {
	file := scriptFile(t, counter)
	for name, fault := range map[string]string{"hang": "sleep 600", "crash": "kill -KILL $$"} {
		t.Run(name, func(t *testing.T) {
			faulty := scriptedZ3(t, `case "$*" in *in.smt2) echo $$ >"$0.ids"; echo "$*" >"$0.args"; `+fault+`;; esac; exec "$REAL_Z3" "$@"`)
			requireOutput(t, behind(t, []string{faulty}, "chcsplit", "z3", "-smt2", "-T:60", "smt.random_seed=3", file), "sat\n")
			if !eventually(func() bool { return hasContent(filepath.Join(faulty, "z3.args")) }) {
				t.Fatal("the caller's command line was not run")
			}
			if args, _ := os.ReadFile(filepath.Join(faulty, "z3.args")); string(args) != "-smt2 -T:60 smt.random_seed=3 "+file+"\n" {
				t.Errorf("the caller's command line became %q", args)
			}
			requireGone(t, filepath.Join(faulty, "z3.ids"))
		})
	}
}

func TestTheCallersLimitsEndTheRace(t *testing.T) {
	// Every other Z3 hangs, and the passes cannot count that far.
	file := scriptFile(t, `(set-logic HORN) (declare-fun C (Int Int) Bool) (assert (C 1 1))
		(assert (forall ((x Int) (y Int)) (=> (C x y) (C (+ (* 3 x) y) (mod (* x y) 1009)))))
		(assert (forall ((x Int) (y Int)) (=> (and (C x y) (> x 1`+strings.Repeat("0", 3000)+`)) (distinct y 5)))) (check-sat)`)
	for limit, want := range map[string]string{"-t:300": "unknown\n", "-T:1": "timeout\n"} {
		slow := scriptedZ3(t, `case "$*" in -t:300*) echo unknown;; -T:1*) sleep 1; echo timeout;; *) exec sleep 600;; esac`)
		requireOutput(t, behind(t, []string{slow}, "chcsplit", "z3", limit, file), want)
	}
}

func TestSIGTERMBeforeAVerdictPrintsUnknown(t *testing.T) {
	const plain = "(declare-const x Int) (check-sat)"
	for _, c := range []struct{ script, z3Prints, want string }{
		{strings.ReplaceAll(counter, "(>= x 0)", "(distinct (* x x x) (+ 1 (* 7 x x)))"), "", "unknown\n"},
		{plain, "", "unknown\n"},
		{plain + " (check-sat)", "sat\n", "unknown\n"},
		{plain + " (get-model)", "sat\n", ""},
	} {
		stuck := scriptedZ3(t, `printf '`+c.z3Prints+`'; echo $$ >>"$0.ids"; exec sleep 600`)
		j := &job{Cmd: behind(t, []string{stuck}, "chcsplit", "z3", scriptFile(t, c.script))}
		output, childOutput, err := os.Pipe()
		must(t, err)
		j.Stdout = childOutput
		must(t, j.Start())
		must(t, childOutput.Close())
		_, err = io.ReadFull(output, make([]byte, len(c.z3Prints)))
		if err != nil || !eventually(func() bool { return hasContent(filepath.Join(stuck, "z3.ids")) }) {
			t.Fatal("Z3 was not started:", err)
		}
		j.requireDeathBy(t, syscall.SIGTERM)
		if rest, _ := io.ReadAll(output); string(rest) != c.want {
			t.Errorf("%s: after the signal it printed %q, want %q", c.script, rest, c.want)
		}
		must(t, output.Close())
		requireGone(t, filepath.Join(stuck, "z3.ids"))
	}
}

func TestADialogueGetsEachAnswerAtOnce(t *testing.T) {
	link := linkedZ3(t)
	cmd := behind(t, []string{link}, filepath.Join(link, "z3"), "-in")
	input, err := cmd.StdinPipe()
	must(t, err)
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	answers := bufio.NewReader(output)
	for _, turn := range [][2]string{
		{`(echo "hello")`, "hello"}, {counter, "sat"}, {"(reset) (push) (assert false) (check-sat)", "unsat"}, {"(pop) (check-sat)", "sat"},
	} {
		_, err := io.WriteString(input, turn[0]+"\n")
		must(t, err)
		if got, err := answers.ReadString('\n'); got != turn[1]+"\n" {
			t.Fatalf("%s got %q (%v), want %s", turn[0], got, err, turn[1])
		}
	}
	must(t, input.Close())
	must(t, cmd.Wait())
}

func TestALineBeforeTheEndOfTheScriptIsPrintedOnce(t *testing.T) {
	// The first Z3 only echoes, so that it gives no verdict however late the script ends.
	first := scriptedZ3(t, `if mkdir "$0.first" 2>/dev/null; then echo early; exec sleep 600; fi; exec "$REAL_Z3" "$@"`)
	cmd := behind(t, []string{first}, "chcsplit", "z3", "-in")
	input, err := cmd.StdinPipe()
	must(t, err)
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	_, err = io.ReadFull(output, make([]byte, len("early\n")))
	must(t, err)
	_, err = io.WriteString(input, `(echo "early") (echo "late")`+counter+"(exit)\n")
	must(t, err)
	if rest, _ := io.ReadAll(output); string(rest) != "late\nsat\n" {
		t.Errorf("it went on with %q", rest)
	}
	must(t, cmd.Wait())
}

func TestAnInterruptEndsOnlyTheQuestion(t *testing.T) {
	catchInChildren(t, os.Interrupt)
	z3 := scriptedZ3(t, `trap 'echo unknown; echo next; exit 0' INT; echo $$ >"$0.ids"; while :; do sleep 0.05; done`)
	var said strings.Builder
	cmd := behind(t, []string{z3}, "chcsplit", "z3", scriptFile(t, `(declare-const x Int) (check-sat) (echo "next")`))
	cmd.Stdout = &said
	must(t, cmd.Start())
	if !eventually(func() bool { return hasContent(filepath.Join(z3, "z3.ids")) }) {
		t.Fatal("Z3 was not started")
	}
	must(t, cmd.Process.Signal(os.Interrupt))
	if err := cmd.Wait(); err != nil || said.String() != "unknown\nnext\n" {
		t.Errorf("it printed %q and ended with %v", &said, err)
	}
}
