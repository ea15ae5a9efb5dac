// Package render writes an analysis report for people: as wrapped text, or as a Graphviz graph.
package render

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/mitchellh/go-wordwrap"

	"github.com/chcsplit/chcsplit/analysis"
)

const (
	indentWidth = 2
	minWidth    = 20 // of the text after the indentation
)

// The text shows this much of each list. The JSON has all of it.
const (
	maxArrays     = 8
	maxBlocks     = 12
	maxSites      = 6
	maxFootprints = 2
	maxInvariants = 4
	maxFacts      = 12
)

type page struct {
	strings.Builder
	file  string
	width int
	// isMentioned has the predicates of the footprints that were shown.
	isMentioned map[string]bool
}

// Text returns the report on a file in lines of at most width characters, where its words allow.
func Text(report *analysis.Report, file string, width int) string {
	p := &page{file: file, width: width, isMentioned: map[string]bool{}}
	if len(report.Arrays) == 0 {
		p.line(0, "%s has no arrays.", file)
		return p.String()
	}
	p.summary(report.Arrays)
	show(p, 0, slices.DeleteFunc(slices.Clone(report.Arrays), isIdle), maxArrays, "array", p.array)
	mentioned := slices.DeleteFunc(slices.Clone(report.Invariants), func(i analysis.Invariant) bool { return !p.isMentioned[i.Predicate] })
	show(p, 0, mentioned, maxInvariants, "invariant", p.invariant)
	return p.String()
}

// show writes the first items, and counts the others.
func show[T any](p *page, depth int, items []T, limit int, noun string, write func(T)) {
	for _, item := range items[:min(len(items), limit)] {
		write(item)
	}
	if len(items) > limit {
		p.line(depth, "and %s in --json", count(len(items)-limit, "more "+noun))
	}
}

// line indents what it wraps twice more.
func (p *page) line(depth int, format string, args ...any) {
	indent := strings.Repeat(" ", indentWidth*depth)
	hanging := indent + strings.Repeat(" ", 2*indentWidth)
	wrapped := wordwrap.WrapString(printable(fmt.Sprintf(format, args...)), uint(max(minWidth, p.width-len(hanging))))
	p.WriteString(indent + strings.ReplaceAll(wrapped, "\n", "\n"+hanging) + "\n")
}

// printable keeps line breaks and terminal escapes in quoted symbols out of the output.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func at(site analysis.Site) string { return fmt.Sprintf("%d:%d", site.Line, site.Column) }

func (p *page) array(array analysis.Array) {
	p.WriteString("\n")
	p.line(0, "array %s %s", array.Name, array.Sort)
	if array.Obstacle != nil {
		p.obstacle(array.Obstacle)
	}
	// The copies of a clause repeat its havocs.
	havocs := slices.Compact(slices.Clone(array.Havocs))
	show(p, 1, havocs, maxSites, "havoc", func(havoc analysis.Site) { p.line(1, "havoc %s in the clause at %s", havoc.Text, at(havoc)) })
	number := 0
	show(p, 1, usedBlocks(array), maxBlocks, "block", func(block analysis.Block) {
		number++
		p.line(1, "block %d", number)
		show(p, 2, block.Writes, maxSites, "write", p.write)
		show(p, 2, block.Reads, maxSites, "read", func(read analysis.Site) { p.line(2, "%-5s %s %s", read.Kind, at(read), read.Text) })
	})
	var unread, unwritten []string
	for _, block := range array.Blocks {
		for _, write := range block.Writes {
			if len(block.Reads) == 0 {
				unread = append(unread, at(write.Site))
			}
		}
		for _, read := range block.Reads {
			if len(block.Writes) == 0 {
				unwritten = append(unwritten, at(read))
			}
		}
	}
	if len(unread) > 0 {
		p.line(1, "never read: %s, at %s", count(len(unread), "write"), list(unread, maxSites))
	}
	if len(unwritten) > 0 {
		p.line(1, "no write is seen by %s, at %s", count(len(unwritten), "read"), list(unwritten, maxSites))
	}
}

var extents = map[string]string{
	"fact": "With a proof that it misses the second, the array would split.",
	"read": "Without it, the array would split.",
}

func (p *page) obstacle(o *analysis.Obstacle) {
	p.line(1, "%s:%s: the %s %s may see two writes:", p.file, at(o.Read), o.Read.Kind, o.Read.Text)
	p.line(2, "%s %s", at(o.Writes[0]), o.Writes[0].Text)
	condition := ""
	if o.When != "true" && o.Read.Kind == "read" {
		condition = ", if " + o.WhenText
	}
	p.line(2, "%s %s%s", at(o.Writes[1]), o.Writes[1].Text, condition)
	if o.Cause == "undecided" {
		p.line(1, "The proof ran out: a prover gave up before it could tell them apart.")
	}
	if sentence := extents[o.Extent]; sentence != "" {
		p.line(1, "%s", sentence)
	}
}

func remark(block analysis.Block) string {
	switch {
	case len(block.Reads) == 0:
		return " (never read)"
	case len(block.Writes) == 0:
		return " (sees no write)"
	}
	return ""
}

// write shows only the footprints that a read is checked against.
func (p *page) write(write analysis.Write) {
	p.line(2, "write %s %s", at(write.Site), write.Text)
	checked := slices.DeleteFunc(slices.Clone(write.Footprints), func(f analysis.Footprint) bool { return !f.AtRead })
	show(p, 3, checked, maxFootprints, "footprint", func(footprint analysis.Footprint) {
		var predicates []string
		for _, argument := range footprint.Arguments {
			if !slices.Contains(predicates, argument.Predicate) {
				predicates = append(predicates, argument.Predicate)
			}
		}
		p.isMentioned[predicates[0]] = true
		p.line(3, "in %s: %s", list(predicates, maxNamed), footprint.Text)
	})
}

func (p *page) invariant(invariant analysis.Invariant) {
	p.WriteString("\n")
	p.line(0, "invariant of %s(%s)", invariant.Predicate, list(invariant.Arguments, maxFacts))
	show(p, 1, invariant.ContextText, maxFacts, "fact", func(fact string) { p.line(1, "whenever called: %s", fact) })
	show(p, 1, invariant.FactsText, maxFacts, "fact", func(fact string) { p.line(1, "%s", fact) })
}
