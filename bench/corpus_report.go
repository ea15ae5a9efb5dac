package main

// The tables and plots of a comparison.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"

	"github.com/chcsplit/chcsplit/bench/internal/chart"
	"github.com/chcsplit/chcsplit/bench/internal/script"
	"github.com/chcsplit/chcsplit/internal/status"
)

func (c *comparison) solvedTable() table {
	t := table{append([]string{"folder", "files"}, namesOf(c.configs)...)}
	row := func(title string, size any, over folder, holds func(i, j int) bool) {
		cells := []any{title, size}
		for j := range c.configs {
			cells = append(cells, over.count(func(i int) bool { return holds(i, j) }))
		}
		t.add(cells...)
	}
	var all folder
	for _, all = range folders(c.files) {
		row(all.name, len(all.files), all, c.solved)
	}
	if len(c.configs) > 1 {
		row("gained", "", all, func(i, j int) bool { return c.changed(i, j, true) })
		row("lost", "", all, func(i, j int) bool { return c.changed(i, j, false) })
	}
	if slices.ContainsFunc(c.configs, func(config config) bool { return config.mode == wrapped }) {
		row("checked", "", all, func(i, j int) bool { return c.solved(i, j) && c.outcomes[i][j].checked })
	}
	row("errors", "", all, func(i, j int) bool { return c.outcomes[i][j].verdict == script.Error })
	row("wrong", "", all, func(i, j int) bool { return c.outcomes[i][j].verdict.Contradicts(c.files[i].Expected) })
	return t
}

func (c *comparison) witnessTables() string {
	var tables strings.Builder
	for j, config := range c.configs {
		if !config.witness {
			continue
		}
		t := newTable("folder", "sat", "checked models", "without quantifiers", "unsat", "replayed counterexamples")
		for _, folder := range folders(c.files) {
			count := func(verdict script.Verdict, holds func(witness) bool) int {
				return folder.count(func(i int) bool { return c.outcomes[i][j].verdict == verdict && holds(c.outcomes[i][j].witness) })
			}
			all, plain := func(witness) bool { return true }, func(w witness) bool { return w == witnessValid }
			t.add(folder.name, count(status.Sat, all), count(status.Sat, witness.valid), count(status.Sat, plain),
				count(status.Unsat, all), count(status.Unsat, witness.valid))
		}
		lacking := newTable("file", "verdict", "witness")
		for i, f := range c.files {
			if o := c.outcomes[i][j]; o.verdict.Decided() && !o.witness.valid() {
				lacking.add(f.Name, o.verdict, o.witness)
			}
		}
		tables.WriteString(t.section("Witnesses of %s that `chcsplit validate` accepts.", config.name))
		tables.WriteString(lacking.section("Verdicts of %s without one.", config.name))
	}
	return tables.String()
}

// wrongTable holds a file without an expected verdict against the first configuration that has one.
func (c *comparison) wrongTable() table {
	t := newTable("file", "configuration", "verdict", "against")
	for i, f := range c.files {
		reference, source := f.Expected, "expected"
		for j, o := range c.outcomes[i] {
			switch {
			case o.verdict.Contradicts(reference):
				t.add(f.Name, c.configs[j].name, o.verdict, fmt.Sprintf("%s (%s)", reference, source))
			case !reference.Decided():
				reference, source = o.verdict, c.configs[j].name
			}
		}
	}
	return t
}

// changeTables lists the gains or the losses, those first that the winner needs least time for.
func (c *comparison) changeTables(gained bool) string {
	var tables strings.Builder
	for j := range c.configs {
		winner, loser, verb := 0, j, "Lost"
		if gained {
			winner, loser, verb = j, 0, "Gained"
		}
		var changed []int
		for i := range c.files {
			if c.changed(i, j, gained) {
				changed = append(changed, i)
			}
		}
		slices.SortStableFunc(changed, func(a, b int) int { return cmp.Compare(c.outcomes[a][winner].time, c.outcomes[b][winner].time) })
		t := newTable("file", "verdict", c.configs[winner].name+" (s)", c.configs[loser].name)
		for _, i := range changed {
			won, lost := c.outcomes[i][winner], c.outcomes[i][loser]
			t.add(c.files[i].Name, won.verdict, seconds(won.time), cmp.Or(lost.detail, string(lost.verdict)))
		}
		tables.WriteString(t.section("%s by %s, against %s.", verb, c.configs[j].name, c.configs[0].name))
	}
	return tables.String()
}

func (c *comparison) csv() table {
	t := newTable("file", "configuration", "expected", "verdict", "seconds", "chcsplit_seconds", "peak_bytes", "witness", "detail", "checked")
	for i, f := range c.files {
		for j, o := range c.outcomes[i] {
			own := ""
			if c.configs[j].mode == piped {
				own = exactSeconds(o.preprocessing.Time)
			}
			t.add(f.Name, c.configs[j].name, f.Expected, o.verdict, exactSeconds(o.time), own, o.memory, o.witness, o.detail, o.checked)
		}
	}
	return t
}

func (c *comparison) cactus() chart.Figure {
	var series []chart.Series
	for j, config := range c.configs {
		var times []float64
		for i := range c.files {
			if c.solved(i, j) {
				times = append(times, c.outcomes[i][j].time.Seconds())
			}
		}
		slices.Sort(times)
		s := chart.Series{Name: fmt.Sprintf("%s: %d", config.name, len(times))}
		for rank, time := range times {
			s.Points = append(s.Points, plotter.XY{X: float64(rank + 1), Y: time})
		}
		series = append(series, s)
	}
	return chart.Cactus(fmt.Sprintf("files solved, of %d", len(c.files)), c.limit.Seconds(), series)
}

// scatter sets configuration j against the baseline, with a series for each folder.
func (c *comparison) scatter(j int) chart.Figure {
	time := func(i, j int) float64 {
		if !c.solved(i, j) {
			return chart.Unsolved
		}
		return c.outcomes[i][j].time.Seconds()
	}
	var series []chart.Series
	for i, f := range c.files {
		if !c.solved(i, 0) && !c.solved(i, j) {
			continue
		}
		if len(series) == 0 || series[len(series)-1].Name != f.Folder {
			series = append(series, chart.Series{Name: f.Folder})
		}
		last := &series[len(series)-1]
		last.Points = append(last.Points, plotter.XY{X: time(i, 0), Y: time(i, j)})
	}
	return chart.Scatter(c.configs[0].name, c.configs[j].name, c.limit.Seconds(), series)
}
