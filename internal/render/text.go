// Package render writes an analysis report for people: as wrapped text, or as a Graphviz graph.
package render

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/mitchellh/go-wordwrap"

	"github.com/chcsplit/chcsplit/analysis"
)

const (
	indentWidth = 2
	minWidth    = 20 // of the text after the indentation
	maxListed   = 6  // predicate arguments in one list
)

var causes = map[string]string{
	"may-meet":  "They may really meet: the invariants allow a state in which it sees either.",
	"undecided": "The proof ran out: a prover gave up before it could tell them apart.",
	"not-tried": "The proof ran out: none was tried, since all reads were in one block already.",
}

type page struct {
	strings.Builder
	file  string
	width int
}

// Text returns the report on a file in lines of at most width characters, where its words allow.
func Text(report *analysis.Report, file string, width int) string {
	p := &page{file: file, width: width}
	if len(report.Arrays) == 0 {
		p.line(0, "%s has no arrays.", file)
	}
	for _, array := range report.Arrays {
		p.array(array)
	}
	for _, invariant := range report.Invariants {
		p.invariant(invariant)
	}
	return p.String()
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

func (p *page) paragraph() {
	if p.Len() > 0 {
		p.WriteString("\n")
	}
}

func (p *page) at(site analysis.Site) string {
	return fmt.Sprintf("%s:%d:%d", p.file, site.Line, site.Column)
}

func verdict(array analysis.Array) string {
	if array.Split {
		return fmt.Sprintf("splits into %d blocks", len(array.Blocks))
	}
	if len(array.Blocks) > 1 {
		return "only sheds accesses that meet no other: " + array.Why
	}
	return "stays whole: " + array.Why
}

func (p *page) array(array analysis.Array) {
	p.paragraph()
	p.line(0, "array %s %s %s", array.Name, array.Sort, verdict(array))
	if len(array.Arguments) > 0 {
		p.line(1, "carried by %s", arguments(array.Arguments))
	}
	for _, havoc := range array.Havocs {
		p.line(1, "havoc %s in the clause at %s", havoc.Text, p.at(havoc))
	}
	for i, block := range array.Blocks {
		if len(block.Writes)+len(block.Reads) > 0 {
			p.line(1, "block %d%s", i+1, remark(block))
			p.block(block)
		}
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

func (p *page) block(block analysis.Block) {
	for _, write := range block.Writes {
		p.line(2, "write %s %s", p.at(write.Site), write.Text)
		for _, footprint := range write.Footprints {
			p.line(3, "last only where %s, in %s", footprint.Formula, arguments(footprint.Arguments))
		}
	}
	for _, read := range block.Reads {
		p.line(2, "%-5s %s %s", read.Kind, p.at(read), read.Text)
	}
	for _, join := range block.Joins {
		read := block.Reads[join.Read]
		p.line(2, "join: the %s at %s joins the writes at %s and %s. %s", read.Kind, p.at(read),
			p.at(block.Writes[join.Writes[0]].Site), p.at(block.Writes[join.Writes[1]].Site), causes[join.Cause])
	}
}

func arguments(list []analysis.Argument) string {
	var texts []string
	for _, argument := range list[:min(len(list), maxListed)] {
		kind := "argument"
		if argument.Input {
			kind = "input"
		}
		texts = append(texts, fmt.Sprintf("%s %d of %s", kind, argument.Index, argument.Predicate))
	}
	if len(list) > maxListed {
		texts = append(texts, fmt.Sprintf("%d more", len(list)-maxListed))
	}
	return strings.Join(texts, ", ")
}

func (p *page) invariant(invariant analysis.Invariant) {
	p.paragraph()
	p.line(0, "invariant of (%s)", strings.Join(append([]string{invariant.Predicate}, invariant.Arguments...), " "))
	for _, fact := range invariant.Context {
		p.line(1, "whenever called: %s", fact)
	}
	for _, fact := range invariant.Facts {
		p.line(1, "%s", fact)
	}
}
