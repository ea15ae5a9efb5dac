package main

// Eldarica as a peer, with the flags that it competes with.

import (
	"fmt"
	"os/exec"

	"github.com/urfave/cli/v2"

	"github.com/chcsplit/chcsplit/bench/internal/measure"
)

func eldaricaFlag() cli.Flag {
	return &cli.StringFlag{Name: "eldarica", Value: "eld", Usage: "the `PATH` of Eldarica"}
}

func (l *lab) solveByEldarica(problem measure.Text) (answer, error) {
	path, err := exec.LookPath(l.String("eldarica"))
	if err != nil {
		return answer{}, fmt.Errorf("no Eldarica (name it with --eldarica): %w", err)
	}
	binary, err := measure.Identify(path)
	if err != nil {
		return answer{}, err
	}
	return answerOf(l.run(program{Text: binary}, "-portfolio", "-hsmt", problem))
}

// eldaricaOnOriginal respells a file of rules first, since Eldarica reads only the Horn dialect.
// That is not counted in its time.
func (l *lab) eldaricaOnOriginal(f file) (outcome, error) {
	problem := f.text
	if f.Rules {
		run, err := l.preprocess(l.z3s[0], f.text, "--passes=none")
		if err != nil {
			return outcome{}, err
		}
		problem = run.Output
	}
	a, err := l.solveByEldarica(problem)
	return a.outcome(), err
}
