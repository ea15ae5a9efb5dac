package main

// The single runs that the commands are made of.

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"

	"github.com/chcsplit/chcsplit/bench/internal/measure"
	"github.com/chcsplit/chcsplit/bench/internal/script"
)

// An answer is a run that should give a verdict.
type answer struct {
	measure.Run
	// verdict is the run's status if it hit a limit.
	verdict script.Verdict
	detail  string // the cause of an error
	rest    []byte // what was printed after the verdict
}

func answerOf(run measure.Run, err error) (answer, error) {
	if err != nil {
		return answer{}, err
	}
	output, err := os.ReadFile(run.Output.Path)
	a := answer{Run: run}
	a.verdict, a.rest = script.Answer(output)
	switch {
	case a.verdict == script.Error:
		a.detail = brief(string(a.rest))
	case run.Status == measure.Failed && a.verdict.Decided():
		// Z3 exits with 1 if a later command fails, as get-model does after unsat.
	case run.Status != measure.Done:
		a.verdict, a.detail = script.Verdict(run.Status), failure(run)
	}
	return a, err
}

// failure says why a run is not done.
func failure(run measure.Run) string {
	if run.Status != measure.Failed {
		return string(run.Status)
	}
	// Notes and warnings come before the cause.
	for line := range strings.Lines(run.Stderr) {
		line = strings.TrimSpace(line)
		if line != "" && !strings.Contains(line, "warning:") && !strings.Contains(line, "note:") {
			return run.Exit + ": " + brief(line)
		}
	}
	return run.Exit
}

func brief(message string) string {
	const length = 200
	if runes := []rune(message); len(runes) > length {
		return string(runes[:length]) + "…"
	}
	return message
}

// preprocess runs chcsplit, with z3 as its prover.
func (l *lab) preprocess(z3 program, input measure.Text, flags ...any) (measure.Run, error) {
	return l.run(l.chcsplit, append([]any{"--z3", z3.Text, input}, flags...)...)
}

// solveOriginal runs "z3 FILE".
func (l *lab) solveOriginal(z3 program, f file, options ...any) (answer, error) {
	a, err := answerOf(l.run(z3, append([]any{f.text}, options...)...))
	a.verdict = f.asHorn(a.verdict)
	return a, err
}

// solveOutput runs "z3 -in" on what chcsplit printed.
func (l *lab) solveOutput(z3 program, output measure.Text, options ...any) (answer, error) {
	job := measure.Job{Program: z3.Text, Args: append([]any{"-in"}, options...), Stdin: output, Limits: l.limits}
	return answerOf(l.store.Run(l.ctx, job))
}

// withoutChecks returns the part of a script that a solver only reads.
func (l *lab) withoutChecks(text measure.Text) (measure.Text, error) {
	content, err := os.ReadFile(text.Path)
	if err != nil {
		return measure.Text{}, err
	}
	return l.store.Put(content[:script.Scan(content).FirstCheck])
}

func scan(text measure.Text) (script.Facts, error) {
	content, err := os.ReadFile(text.Path)
	return script.Scan(content), err
}

// An explanation is what is needed of "chcsplit explain --json".
type explanation struct {
	Arrays []struct {
		Split  bool
		Reason string
		Blocks []struct{ Writes, Reads []struct{} }
	}
	fault string // why there is none
}

func (l *lab) explain(f file) (explanation, error) {
	var e explanation
	run, err := l.run(l.chcsplit, "explain", "--json", "--z3", l.z3s[0].Text, f.text)
	if err != nil {
		return e, err
	}
	output, err := os.ReadFile(run.Output.Path)
	if run.Status != measure.Done {
		e.fault = "explain: " + failure(run)
	} else if err := json.Unmarshal(output, &e); err != nil {
		e.fault = fmt.Sprint("explain: ", err)
	}
	return e, err
}

// blocks is the most blocks with a write and a read that any array has.
func (e explanation) blocks() (most int) {
	for _, array := range e.Arrays {
		used := 0
		for _, block := range array.Blocks {
			if len(block.Writes) > 0 && len(block.Reads) > 0 {
				used++
			}
		}
		most = max(most, used)
	}
	return most
}
