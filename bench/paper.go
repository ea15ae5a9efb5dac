package main

// The paper's experiment: a solver without, with and after chcsplit, as the pointers multiply.

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/chcsplit/chcsplit/bench/internal/chart"
	"github.com/chcsplit/chcsplit/bench/internal/measure"
	"github.com/chcsplit/chcsplit/bench/internal/script"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/internal/testing/heapgen"
)

// automizer holds the paper's seconds without, with and after its transformation, by pointers.
var automizer = map[int][3]string{
	2: {"5.44", "4.7", "0.93"}, 4: {"26.9", "6.92", "1.69"}, 6: {"103", "12.3", "2.24"}, 8: {"412", "21.5", "4.0"},
	10: {">1800", "38.0", "3.30"}, 12: {">1800", "70.6", "4.38"}, 14: {">1800", "145", "5.74"},
	16: {">1800", "233", "6.1"}, 18: {">1800", "390", "7.28"}, 20: {">1800", "677", "8.75"},
}

func paperCommand() *cli.Command {
	return &cli.Command{
		Name:  "paper",
		Usage: "redo the paper's experiment, one run at a time",
		Flags: labFlags(time.Minute, z3Flag(), resultsFlag(), &cli.IntSliceFlag{
			Name: "sizes", Value: cli.NewIntSlice(2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 30, 50, 100, 200, 500, 1000),
			Usage: "the `LIST` of numbers of pointers",
		}),
		Action: withLab(paper),
	}
}

// A trial is one program of the family. An outcome is zero once its series has stopped.
type trial struct {
	pointers                 int
	input                    measure.Text
	without, splitOnly, with outcome
}

// An experiment is the trials of the safe program, or of the buggy one.
type experiment struct {
	name     string
	expected script.Verdict
	trials   []trial
	wrong    []string
	limit    time.Duration
}

func paper(l *lab) error {
	if l.Args().Present() {
		return fmt.Errorf("unexpected argument %q", l.Args().First())
	}
	experiments := []*experiment{{name: "safe", expected: status.Sat}, {name: "buggy", expected: status.Unsat}}
	csv := newTable("program", "n", "input_bytes", "series", "verdict", "seconds", "peak_bytes")
	var report string
	var panels []chart.Panel
	var wrong []string
	for _, e := range experiments {
		if err := e.measure(l); err != nil {
			return err
		}
		report += e.table().section("The %s program, in seconds. %s", e.name, l.method())
		csv, panels, wrong = append(csv, e.csv()...), append(panels, e.panel()), append(wrong, e.wrong...)
	}
	report += experiments[0].besideAutomizer().section("The safe program beside the paper's figures, in seconds. " +
		"Ultimate Automizer is another tool, measured on another machine and on Boogie programs.")
	fmt.Fprint(l.App.Writer, report)
	if len(wrong) > 0 {
		return fmt.Errorf("wrong verdicts or errors: %q", wrong)
	}
	return cmp.Or(l.save("paper.md", text(report)), l.save("paper.csv", csv.writeCSV),
		l.savePlot("paper", chart.Growth("pointers", l.limits.Time.Seconds(), panels)))
}

// measure stops each series after its first run without a verdict.
func (e *experiment) measure(l *lab) error {
	configs, err := l.configs("z3", "split-only", "chcsplit")
	if err != nil {
		return err
	}
	e.limit = l.limits.Time
	stopped := make([]bool, len(configs))
	sizes := slices.Compact(slices.Sorted(slices.Values(l.IntSlice("sizes"))))
	_, err = each(l, e.name, 1, sizes, func(l *lab, n int) (none struct{}, _ error) {
		if !slices.Contains(stopped, false) {
			return none, nil
		}
		program, err := heapgen.Paper(n, e.expected == status.Unsat)
		if err != nil {
			return none, err
		}
		t := trial{pointers: n}
		if t.input, err = l.store.Put([]byte(program.Text)); err != nil {
			return none, err
		}
		for i, o := range []*outcome{&t.without, &t.splitOnly, &t.with} {
			if stopped[i] {
				continue
			}
			if *o, err = e.attempt(l, configs[i], t.input, n); err != nil {
				return none, err
			}
			stopped[i] = !o.verdict.Decided()
		}
		e.trials = append(e.trials, t)
		return none, nil
	})
	return err
}

// attempt records a wrong verdict or an error.
func (e *experiment) attempt(l *lab, c config, input measure.Text, size int) (outcome, error) {
	o, err := l.attempt(c, file{text: input})
	if o.verdict.Contradicts(e.expected) || o.verdict == script.Error {
		e.wrong = append(e.wrong, fmt.Sprintf("%s, %s, n=%d: %s", c.name, e.name, size, cmp.Or(o.detail, string(o.verdict))))
	}
	return o, err
}

// after is the solver's share of the pipe. It is zero unless the pipe gave a verdict.
func (t trial) after() outcome {
	if !t.with.verdict.Decided() {
		return outcome{}
	}
	return outcome{verdict: t.with.verdict, time: t.with.solving.Time, memory: t.with.solving.Memory}
}

// own is chcsplit's share, with its status for a verdict.
func (t trial) own() outcome {
	run := t.with.preprocessing
	return outcome{verdict: script.Verdict(run.Status), time: run.Time, memory: run.Memory}
}

func (o outcome) finished() bool {
	return o.verdict.Decided() || o.verdict == script.Verdict(measure.Done)
}

var paperSeries = []struct {
	column, legend string
	of             func(trial) outcome
}{
	{"without", "Z3 alone", func(t trial) outcome { return t.without }},
	{"with", "chcsplit | z3", func(t trial) outcome { return t.with }},
	{"after", "Z3's share of that", trial.after},
	{"split only", "split alone | z3", func(t trial) outcome { return t.splitOnly }},
	{"chcsplit", "", trial.own},
}

func (e *experiment) cell(o outcome) string {
	switch {
	case o.finished():
		return seconds(o.time)
	case o.verdict == script.Verdict(measure.Timeout):
		return fmt.Sprintf(">%g", e.limit.Seconds())
	}
	return string(o.verdict)
}

func (e *experiment) table() table {
	t := newTable("n", "input (kB)", "without", "with", "after", "split only", "speed-up", "chcsplit", "chcsplit (MB)")
	for _, r := range e.trials {
		speedUp, memory := "", ""
		if r.with.finished() && r.without.finished() {
			speedUp = fmt.Sprintf("%.1f", r.without.time.Seconds()/r.with.time.Seconds())
		} else if r.with.finished() && r.without.verdict == script.Verdict(measure.Timeout) {
			speedUp = fmt.Sprintf(">%d", e.limit/r.with.time)
		}
		if r.own().finished() {
			memory = megabytes(r.own().memory)
		}
		t.add(r.pointers, (r.input.Size+500)/1000, e.cell(r.without), e.cell(r.with), e.cell(r.after()), e.cell(r.splitOnly), speedUp, e.cell(r.own()), memory)
	}
	return t
}

func (e *experiment) besideAutomizer() table {
	t := newTable("n", "Z3 without", "Z3 with", "Z3 after", "Automizer without", "Automizer with", "Automizer after")
	for _, r := range e.trials {
		if theirs, ok := automizer[r.pointers]; ok {
			t.add(r.pointers, e.cell(r.without), e.cell(r.with), e.cell(r.after()), theirs[0], theirs[1], theirs[2])
		}
	}
	return t
}

func (e *experiment) csv() (rows table) {
	for _, r := range e.trials {
		for _, series := range paperSeries {
			if o := series.of(r); o.verdict != "" {
				rows.add(e.name, r.pointers, r.input.Size, series.column, o.verdict, exactSeconds(o.time), o.memory)
			}
		}
	}
	return rows
}

func (e *experiment) panel() chart.Panel {
	panel := chart.Panel{Title: fmt.Sprintf("The %s program (%s)", e.name, e.expected)}
	for _, series := range paperSeries {
		if series.legend == "" {
			continue
		}
		s := chart.Series{Name: series.legend}
		for _, r := range e.trials {
			if o := series.of(r); o.verdict != "" {
				s.Points = append(s.Points, o.point(r.pointers))
			}
		}
		panel.Series = append(panel.Series, s)
	}
	return panel
}
