package render

import (
	"fmt"
	"strings"

	"github.com/chcsplit/chcsplit/analysis"
)

// Graphviz gives a meaning to backslashes and to character entities in any label.
var labelEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `&`, `&amp;`)

func label(lines ...string) string {
	for i, line := range lines {
		lines[i] = labelEscaper.Replace(printable(line))
	}
	return `label="` + strings.Join(lines, `\n`) + `"`
}

// Dot returns the report as a Graphviz graph, with a cluster for each array and each block. An
// edge leads from a write to a read that may see it, and is dashed where the proof ran out.
func Dot(report *analysis.Report) string {
	var out strings.Builder
	out.WriteString("digraph chcsplit {\n  rankdir=LR;\n")
	for i, array := range report.Arrays {
		fmt.Fprintf(&out, "  subgraph cluster_a%d {\n    %s;\n", i, label(array.Name, verdict(array)))
		for j, block := range array.Blocks {
			id := fmt.Sprintf("a%d_b%d", i, j)
			fmt.Fprintf(&out, "    subgraph cluster_%s {\n      %s;\n", id, label(fmt.Sprintf("block %d%s", j+1, remark(block))))
			drawBlock(&out, id, block)
			out.WriteString("    }\n")
		}
		out.WriteString("  }\n")
	}
	return out.String() + "}\n"
}

func drawBlock(out *strings.Builder, id string, block analysis.Block) {
	node := func(name, shape string, site analysis.Site) {
		fmt.Fprintf(out, "      %s [shape=%s, %s];\n", name, shape, label(site.Text, fmt.Sprintf("%s at %d:%d", site.Kind, site.Line, site.Column)))
	}
	for i, write := range block.Writes {
		node(fmt.Sprintf("%s_w%d", id, i), "box", write.Site)
	}
	for i, read := range block.Reads {
		node(fmt.Sprintf("%s_r%d", id, i), "ellipse", read)
	}
	for _, link := range block.Links {
		style := "dashed"
		if link.Cause == "may-meet" {
			style = "solid"
		}
		fmt.Fprintf(out, "      %s_w%d -> %s_r%d [style=%s];\n", id, link.Write, id, link.Read, style)
	}
}
