package main

// The second experiment: solvers with and without chcsplit, as a chain of buffers grows.

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/urfave/cli/v2"
	"gonum.org/v1/plot/plotter"

	"github.com/chcsplit/chcsplit/bench/internal/chart"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/internal/testing/heapgen"
)

const longBuffer = 100_000

func buffersCommand() *cli.Command {
	return &cli.Command{
		Name:  "buffers",
		Usage: "time solvers on a chain of buffers, one run at a time",
		Flags: labFlags(time.Minute, z3Flag(), eldaricaFlag(), resultsFlag(),
			&cli.IntSliceFlag{Name: "sizes", Value: cli.NewIntSlice(1, 2, 3, 5, 10, 20, 50, 100), Usage: "the `LIST` of numbers of buffers"},
			&cli.StringSliceFlag{Name: "config", Value: cli.NewStringSlice("z3", "z3-lemmas", "eldarica", "chcsplit"), Usage: "the `LIST` of configurations"},
		),
		Action: withLab(buffers),
	}
}

// A chain is one of the four programs, and what each configuration made of it at each size. An
// outcome is zero once its series has stopped.
type chain struct {
	experiment
	length   int
	outcomes [][]outcome
}

func buffers(l *lab) error {
	if l.Args().Present() {
		return fmt.Errorf("unexpected argument %q", l.Args().First())
	}
	configs, err := l.configs(l.StringSlice("config")...)
	if err != nil {
		return err
	}
	sizes := slices.Compact(slices.Sorted(slices.Values(l.IntSlice("sizes"))))
	csv := newTable("program", "k", "configuration", "verdict", "seconds", "peak_bytes")
	var report string
	var panels []chart.Panel
	var wrong []string
	for _, c := range []*chain{
		{experiment: experiment{name: "safe at any length", expected: status.Sat}},
		{experiment: experiment{name: "buggy at any length", expected: status.Unsat}},
		{experiment: experiment{name: fmt.Sprint("safe at length ", longBuffer), expected: status.Sat}, length: longBuffer},
		{experiment: experiment{name: fmt.Sprint("buggy at length ", longBuffer), expected: status.Unsat}, length: longBuffer},
	} {
		if err := c.measure(l, configs, sizes); err != nil {
			return err
		}
		times, panel := c.results(configs, sizes, &csv)
		report += times.section("The chain of buffers, %s, in seconds. %s", c.name, l.method())
		panels, wrong = append(panels, panel), append(wrong, c.wrong...)
	}
	fmt.Fprint(l.App.Writer, report)
	if len(wrong) > 0 {
		return fmt.Errorf("wrong verdicts or errors: %q", wrong)
	}
	limit := l.limits.Time.Seconds()
	return cmp.Or(l.save("buffers.md", text(report)), l.save("buffers.csv", csv.writeCSV),
		l.savePlot("buffers", chart.Growth("buffers", limit, panels[:2])), l.savePlot("buffers-long", chart.Growth("buffers", limit, panels[2:])))
}

// measure stops each series after its first run without a verdict.
func (c *chain) measure(l *lab, configs []config, sizes []int) (err error) {
	c.limit = l.limits.Time
	stopped := make([]bool, len(configs))
	c.outcomes, err = each(l, c.name, 1, sizes, func(l *lab, k int) ([]outcome, error) {
		program, err := heapgen.Chain(k, c.length, c.expected == status.Unsat)
		if err != nil {
			return nil, err
		}
		input, err := l.store.Put([]byte(program))
		outcomes := make([]outcome, len(configs))
		for i := 0; i < len(configs) && err == nil; i++ {
			if !stopped[i] {
				outcomes[i], err = c.attempt(l, configs[i], input, k)
				stopped[i] = !outcomes[i].verdict.Decided()
			}
		}
		return outcomes, err
	})
	return err
}

// results also adds its rows to csv.
func (c *chain) results(configs []config, sizes []int, csv *table) (table, chart.Panel) {
	header, panel := []any{"k"}, chart.Panel{Title: c.name}
	for _, config := range configs {
		header, panel.Series = append(header, config.name), append(panel.Series, chart.Series{Name: config.name})
	}
	times := newTable(header...)
	for row, k := range sizes {
		cells := []any{k}
		for i, o := range c.outcomes[row] {
			cells = append(cells, c.cell(o))
			if o.verdict != "" {
				csv.add(c.name, k, configs[i].name, o.verdict, exactSeconds(o.time), o.memory)
				panel.Series[i].Points = append(panel.Series[i].Points, o.point(k))
			}
		}
		times.add(cells...)
	}
	return times, panel
}

// point is the place of an outcome in a plot against the size.
func (o outcome) point(size int) plotter.XY {
	if !o.finished() {
		return plotter.XY{X: float64(size), Y: chart.Unsolved}
	}
	return plotter.XY{X: float64(size), Y: o.time.Seconds()}
}
