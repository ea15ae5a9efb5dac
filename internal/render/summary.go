package render

// The summary that opens a report: what splits, and the other arrays by their reasons.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/analysis"
)

// maxNamed is how many arrays one line of the summary names.
const maxNamed = 3

// isIdle reports whether an array has too few writes or reads for any proof to split it.
func isIdle(array analysis.Array) bool {
	return slices.Contains([]string{"no-write", "no-read", "one-write"}, array.Reason)
}

func (p *page) summary(arrays []analysis.Array) {
	var verdicts []string
	names, splitting := map[string][]string{}, 0
	byInterest := slices.Clone(arrays)
	slices.SortStableFunc(byInterest, func(a, b analysis.Array) int { return interest(b) - interest(a) })
	for _, array := range byInterest {
		if array.Split {
			splitting++
		}
		v := verdict(array)
		if names[v] == nil {
			verdicts = append(verdicts, v)
		}
		names[v] = append(names[v], array.Name)
	}
	p.line(0, "%s has %s, of which %s.", p.file, count(len(arrays), "array"), howManySplit(splitting))
	for _, v := range verdicts {
		subject := names[v][0]
		if len(names[v]) > maxNamed {
			subject = "each of " + count(len(names[v]), "array")
		} else if len(names[v]) > 1 {
			subject = "each of " + list(names[v], maxNamed)
		}
		p.line(1, "%s %s", subject, v)
	}
}

func howManySplit(n int) string {
	switch n {
	case 0:
		return "none splits"
	case 1:
		return "1 splits"
	}
	return fmt.Sprint(n, " split")
}

func interest(array analysis.Array) int {
	switch {
	case array.Split:
		return 2
	case isIdle(array):
		return 0
	}
	return 1
}

func verdict(array analysis.Array) string {
	if array.Split {
		return fmt.Sprintf("splits into %d blocks", len(usedBlocks(array)))
	}
	return "stays whole: " + array.Why
}

// usedBlocks returns the blocks that have both a write and a read.
func usedBlocks(array analysis.Array) []analysis.Block {
	return slices.DeleteFunc(slices.Clone(array.Blocks), func(b analysis.Block) bool { return remark(b) != "" })
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// list joins the first items, and counts the others.
func list(items []string, limit int) string {
	if len(items) > limit {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:limit], ", "), len(items)-limit)
	}
	return strings.Join(items, ", ")
}
