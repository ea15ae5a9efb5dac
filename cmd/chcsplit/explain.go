package main

import (
	"encoding/json"
	"io"
	"slices"

	"github.com/chcsplit/chcsplit/analysis"
	"github.com/chcsplit/chcsplit/internal/render"
	"github.com/chcsplit/chcsplit/transform"
	"github.com/urfave/cli/v2"
)

func explainCommand() *cli.Command {
	return &cli.Command{
		Name:      "explain",
		Usage:     "say how each array splits, or why it stays whole",
		ArgsUsage: "[FILE|-]",
		Description: "Says which arrays split, and names the read that keeps each other one whole. Then lists the blocks " +
			"with their writes and reads, the havocs detected and the invariants found.",
		Flags: []cli.Flag{
			&cli.BoolFlag{Name: "json", Usage: "print the report as JSON"},
			&cli.BoolFlag{Name: "dot", Usage: "print the writes, reads and blocks as a Graphviz graph"},
			&cli.StringFlag{Name: "output", Aliases: []string{"o"}, Value: "-", TakesFile: true, Usage: "write the report to `FILE` (default: standard output)"},
			timeoutFlag("stop the analysis after `DURATION`, and leave the remaining arrays whole"),
			z3Flag(), proverFlag(),
		},
		Action: explain,
	}
}

func explain(c *cli.Context) error {
	if c.Bool("json") && c.Bool("dot") {
		return usageErrorf("--json and --dot exclude each other")
	}
	path, err := inputPath(c)
	if err != nil {
		return err
	}
	system, err := readSystem(c, path)
	if err != nil {
		return err
	}
	ctx, cancel := withTimeout(c)
	defer cancel()
	options := transformOptions(c)
	exposed := transform.Expose(ctx, system, options)
	report := analysis.Explain(ctx, exposed.System, analysis.Options{Z3: options.Z3, OnlyZ3: options.OnlyZ3})
	for _, warning := range exposed.Warnings {
		if !slices.Contains(report.Warnings, warning) {
			report.Warnings = append(report.Warnings, warning)
		}
	}
	if err := printWarnings(c, report.Warnings); err != nil {
		return err
	}
	return writeOutput(c.Context, c.String("output"), func(w io.Writer) error { return writeReport(c, w, report, inputName(path)) })
}

func writeReport(c *cli.Context, w io.Writer, report *analysis.Report, file string) (err error) {
	switch {
	case c.Bool("json"):
		encoder := json.NewEncoder(w)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		return encoder.Encode(struct {
			File string `json:"file"`
			*analysis.Report
		}{file, report})
	case c.Bool("dot"):
		_, err = io.WriteString(w, render.Dot(report))
	default:
		_, err = io.WriteString(w, render.Text(report, file, terminalWidth()))
	}
	return err
}
