package main

// The table of --stats.

import (
	"fmt"
	"io"
	"time"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/transform"
)

// printStats prints a row for each step, with dashes for the sizes after one that changed nothing.
func printStats(w io.Writer, input *chc.System, result *transform.Result, reading, writing time.Duration) {
	const row = "%-12s %10v %8v %10v %7v %9s\n"
	seconds := func(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }
	fmt.Fprintf(w, row, "step", "predicates", "clauses", "arguments", "arrays", "seconds")
	stages := append([]transform.Stage{sizeOf("read", input, reading)}, result.Stages...)
	for _, s := range append(stages, sizeOf("write", result.System, writing)) {
		if s.Changed {
			fmt.Fprintf(w, row, s.Pass, s.Predicates, s.Clauses, s.Arguments, s.Arrays, seconds(s.Time))
		} else {
			fmt.Fprintf(w, row, s.Pass, "-", "-", "-", "-", seconds(s.Time))
		}
	}
	fmt.Fprintf(w, row, "total", "", "", "", "", seconds(time.Since(started)))
}

func sizeOf(step string, system *chc.System, took time.Duration) transform.Stage {
	stage := transform.Stage{Pass: step, Changed: true, Predicates: len(system.Predicates), Clauses: len(system.Clauses), Time: took}
	for _, predicate := range system.Predicates {
		stage.Arguments += len(predicate.Sorts)
		for _, sort := range predicate.Sorts {
			if sort.IsArray() {
				stage.Arrays++
			}
		}
	}
	return stage
}
