package main

// Which files split, why the others do not, and what that costs.

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/chcsplit/chcsplit/bench/internal/measure"
)

const mainReasons = 3

func reachCommand() *cli.Command {
	return &cli.Command{
		Name:      "reach",
		Usage:     "count the files that split or lose their arrays, with chcsplit's time and memory",
		ArgsUsage: corpusUsage,
		Flags: corpusFlags(time.Minute, z3Flag(), resultsFlag(), nameFlag(),
			&cli.BoolFlag{Name: "files", Usage: "print a row for each file too"}),
		Action: withLab(reach),
	}
}

// An effect is what chcsplit does to a file.
type effect struct {
	measure.Run
	split, arraysLeft bool
	blocks            int
	reason            string // why a file with arrays does not split
	fault             string
}

func reach(l *lab) error {
	files, err := l.files()
	if err != nil {
		return err
	}
	effects, err := each(l, "reach", l.Int("jobs"), files, (*lab).effectOn)
	if err != nil {
		return err
	}
	perFile, faults := newTable("file", "arrays", "split", "blocks", "reason", "arrays_left", "seconds", "peak_bytes"), newTable("file", "fault")
	for i, e := range effects {
		perFile.add(files[i].Name, files[i].Arrays, e.split, e.blocks, e.reason, e.arraysLeft, exactSeconds(e.Time), e.Memory)
		if e.fault != "" {
			faults.add(files[i].Name, e.fault)
		}
	}
	report := reachTable(files, effects).section("Files whose arrays split, and those whose output has no array sort.") +
		costTable(files, effects).section("chcsplit alone, with default flags. %s", l.method()) + faults.section("**Failures.**")
	fmt.Fprint(l.App.Writer, report)
	if l.Bool("files") {
		fmt.Fprint(l.App.Writer, perFile)
	}
	name := filepath.Join(l.corpusName(), "reach")
	if err := cmp.Or(l.save(name+".md", text(report)), l.save(name+".csv", perFile.writeCSV)); err != nil || len(faults) == 1 {
		return err
	}
	return fmt.Errorf("chcsplit failed on %d of %d files", len(faults)-1, len(files))
}

func (l *lab) effectOn(f file) (effect, error) {
	run, err := l.preprocess(l.z3s[0], f.text)
	e := effect{Run: run, arraysLeft: f.Arrays}
	if err != nil || run.Status != measure.Done {
		e.reason, e.fault = "failed", failure(run)
		return e, err
	}
	if !f.Arrays {
		return e, nil
	}
	facts, err := scan(run.Output)
	if err != nil {
		return e, err
	}
	report, err := l.explain(f)
	e.arraysLeft, e.blocks, e.fault = facts.Arrays, report.blocks(), report.fault
	e.split, e.reason = report.summary()
	if e.fault != "" {
		e.reason = "failed"
	}
	return e, err
}

// summary gives, unless an array splits, the reason of the one with the most writes.
func (e explanation) summary() (split bool, reason string) {
	reason, most := "no-array-analysed", -1
	for _, array := range e.Arrays {
		if array.Split {
			return true, ""
		}
		writes := 0
		for _, block := range array.Blocks {
			writes += len(block.Writes)
		}
		if writes > most {
			reason, most = array.Reason, writes
		}
	}
	return false, reason
}

func reachTable(files []file, effects []effect) table {
	t := newTable("folder", "files", "with arrays", "split", "no array left", "why the rest stay whole")
	for _, folder := range folders(files) {
		reasons := map[string]int{}
		for _, i := range folder.files {
			if reason := effects[i].reason; reason != "" {
				reasons[reason]++
			}
		}
		t.add(folder.name, len(folder.files),
			folder.count(func(i int) bool { return files[i].Arrays }),
			folder.count(func(i int) bool { return effects[i].split }),
			folder.count(func(i int) bool { return files[i].Arrays && !effects[i].arraysLeft }), commonest(reasons))
	}
	return t
}

func commonest(counts map[string]int) string {
	var parts []string
	others := 0
	for rank, reason := range slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(counts[b]-counts[a], strings.Compare(a, b))
	}) {
		if rank < mainReasons || len(counts) == mainReasons+1 {
			parts = append(parts, fmt.Sprintf("`%s` %d", reason, counts[reason]))
		} else {
			others += counts[reason]
		}
	}
	if others > 0 {
		parts = append(parts, fmt.Sprintf("others %d", others))
	}
	return strings.Join(parts, ", ")
}

func costTable(files []file, effects []effect) table {
	t := newTable("folder", "median (s)", "maximum (s)", "median (MB)", "maximum (MB)", "slowest file")
	for _, folder := range folders(files) {
		var times []time.Duration
		var memories []int64
		for _, i := range folder.files {
			times, memories = append(times, effects[i].Time), append(memories, effects[i].Memory)
		}
		longest := slices.Max(times)
		slowest := files[folder.files[slices.Index(times, longest)]]
		t.add(folder.name, seconds(median(times)), seconds(longest), megabytes(median(memories)), megabytes(slices.Max(memories)), filepath.Base(slowest.Path))
	}
	return t
}
