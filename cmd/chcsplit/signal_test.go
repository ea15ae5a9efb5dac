//go:build unix

package main

// Signals and closed pipes end the program without a word, a solver or a file left behind.

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	ossignal "os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

const splittable = "../../testdata/cases/heaps/malloc-large-safe.smt2"

// A job is a run of chcsplit whose files go to a folder of their own.
type job struct {
	*exec.Cmd
	folder string
	said   bytes.Buffer
}

func newJob(t *testing.T, args ...string) *job {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	j := &job{folder: t.TempDir()}
	j.Cmd = exec.CommandContext(ctx, "chcsplit", append(args, "--certificate", filepath.Join(j.folder, "proof.smt2"))...)
	j.Env = append(os.Environ(), "TMPDIR="+j.folder)
	j.Stdout, j.Stderr = &j.said, &j.said
	return j
}

func (j *job) requireNoTrace(t *testing.T) {
	t.Helper()
	if j.said.Len() > 0 {
		t.Errorf("it printed:\n%s", &j.said)
	}
	if left, err := os.ReadDir(j.folder); err != nil || len(left) > 0 {
		t.Errorf("it left %v behind (%v)", left, err)
	}
}

func (j *job) requireDeathBy(t *testing.T, signal syscall.Signal) {
	t.Helper()
	must(t, j.Process.Signal(signal))
	err := j.Wait()
	if status, _ := j.ProcessState.Sys().(syscall.WaitStatus); !status.Signaled() || status.Signal() != signal {
		t.Errorf("it ended with %v, want death by %v", err, signal)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// stuckZ3 returns a Z3 that ignores signals and never answers, and the file that lists its processes.
func stuckZ3(t *testing.T) (z3, ids string) {
	t.Helper()
	z3 = filepath.Join(t.TempDir(), "z3")
	must(t, os.WriteFile(z3, []byte("#!/bin/sh\ntrap '' INT TERM HUP PIPE\necho $$ >>\"$0.ids\"\nexec sleep 600\n"), 0o755))
	return z3, z3 + ".ids"
}

func requireGone(t *testing.T, ids string) {
	t.Helper()
	list, err := os.ReadFile(ids)
	must(t, err)
	_, err = exec.LookPath("ps")
	must(t, err)
	for id := range strings.FieldsSeq(string(list)) {
		if !eventually(func() bool {
			state, err := exec.Command("ps", "-o", "stat=", "-p", id).Output()
			return err != nil || bytes.Contains(state, []byte("Z"))
		}) {
			t.Errorf("Z3 (process %s) outlived chcsplit", id)
		}
	}
}

func TestSignalWhileZ3Runs(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			catchInChildren(t, signal)
			z3, ids := stuckZ3(t)
			j := newJob(t, splittable, "--prover=z3", "--z3", z3)
			j.Args = append(j.Args, "-o", filepath.Join(j.folder, "out.smt2"))
			must(t, j.Start())
			if !eventually(func() bool { return hasContent(ids) }) {
				t.Fatal("Z3 was not started")
			}
			j.requireDeathBy(t, signal)
			requireGone(t, ids)
			j.requireNoTrace(t)
		})
	}
}

func TestSignalWhileReading(t *testing.T) {
	j := newJob(t)
	input, err := j.StdinPipe()
	must(t, err)
	must(t, j.Start())
	// No pipe holds this much, so chcsplit is reading when the write returns.
	_, err = input.Write(bytes.Repeat([]byte("\n"), 2<<20))
	must(t, err)
	j.requireDeathBy(t, syscall.SIGTERM)
	j.requireNoTrace(t)
}

func TestSignalWhileWriting(t *testing.T) {
	j := newJob(t, "--passes=none")
	j.Stdin = strings.NewReader("(set-logic HORN)(declare-fun p (Int) Bool)(assert (not (p 1)))" + strings.Repeat("(assert (p 0))", 30000))
	j.Stdout = nil
	output, err := j.StdoutPipe()
	must(t, err)
	must(t, j.Start())
	_, err = output.Read(make([]byte, 1))
	must(t, err)
	j.requireDeathBy(t, syscall.SIGTERM)
	j.requireNoTrace(t)
}

func TestClosedPipe(t *testing.T) {
	reader, writer, err := os.Pipe()
	must(t, err)
	defer writer.Close()
	must(t, reader.Close())
	realZ3, err := exec.LookPath("z3")
	must(t, err)
	z3 := filepath.Join(t.TempDir(), "z3")
	must(t, os.WriteFile(z3, []byte("#!/bin/sh\necho $$ >>\"$0.ids\"\n\"$REAL_Z3\" \"$@\"\nexec sleep 600\n"), 0o755))

	j := newJob(t, splittable, "--prover=z3", "--passes=split", "--z3", z3)
	j.Stdout, j.Env = writer, append(j.Env, "REAL_Z3="+realZ3)
	if err := j.Run(); j.ProcessState.ExitCode() != 141 {
		t.Errorf("it ended with %v, want exit code 141", err)
	}
	requireGone(t, z3+".ids")
	j.requireNoTrace(t)
}

// catchInChildren undoes the effect on children of running the tests under nohup or in the background.
func catchInChildren(t *testing.T, s os.Signal) {
	caught := make(chan os.Signal, 1)
	ossignal.Notify(caught, s)
	t.Cleanup(func() { ossignal.Stop(caught) })
}
