package main

// The corpus runner: configurations against files.

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
)

func corpusCommand() *cli.Command {
	return &cli.Command{
		Name:        "corpus",
		Usage:       "compare configurations on a corpus, and fail on a wrong verdict",
		Description: "The configurations are " + strings.Join(namesOf(knownConfigs()), ", ") + ", and the group ablation.",
		ArgsUsage:   corpusUsage,
		Flags: corpusFlags(5*time.Second, z3Flag(), eldaricaFlag(), resultsFlag(), nameFlag(), &cli.StringSliceFlag{
			Name: "config", Aliases: []string{"c"}, Value: cli.NewStringSlice("z3", "chcsplit"),
			Usage: "a `LIST` of configurations, each as NAME or NAME@Z3; the first is the baseline",
		}),
		Action: withLab(corpus),
	}
}

// A comparison holds an outcome for each file and configuration.
type comparison struct {
	files    []file
	configs  []config
	outcomes [][]outcome // by file, then by configuration
	limit    time.Duration
}

func corpus(l *lab) (err error) {
	c := comparison{limit: l.limits.Time}
	if c.configs, err = l.configs(l.StringSlice("config")...); err != nil {
		return err
	}
	if c.files, err = l.files(); err != nil {
		return err
	}
	if err := c.measure(l); err != nil {
		return err
	}
	settled, err := c.settleDisputes(l)
	if err != nil {
		return err
	}
	wrong := c.wrongTable()
	summary := c.solvedTable().section("Files solved. %s", l.method()) + c.witnessTables() +
		settled.section("Disputes that a checked witness settles.") +
		wrong.section("**Wrong or conflicting answers.**") + c.changeTables(false)
	fmt.Fprint(l.App.Writer, summary)
	name := l.corpusName()
	if err := l.save(filepath.Join(name, "corpus.md"), text(summary+c.changeTables(true))); err != nil {
		return err
	}
	if err := l.save(filepath.Join(name, "corpus.csv"), c.csv().writeCSV); err != nil {
		return err
	}
	if err := l.savePlot(filepath.Join(name, "cactus"), c.cactus()); err != nil {
		return err
	}
	for j, other := range c.configs[1:] {
		words := strings.FieldsFunc(other.name, func(r rune) bool { return strings.ContainsRune(" ().", r) })
		if err := l.savePlot(filepath.Join(name, "scatter-"+strings.Join(words, "-")), c.scatter(j+1)); err != nil {
			return err
		}
	}
	if len(wrong) > 1 {
		return fmt.Errorf("wrong or conflicting answers: %d", len(wrong)-1)
	}
	return nil
}

// measure gives all configurations of a file to one worker, which then meets its own earlier
// runs. Those that take several cores come second, with fewer workers.
func (c *comparison) measure(l *lab) error {
	indices := make([]int, len(c.files))
	for i := range c.files {
		indices[i], c.outcomes = i, append(c.outcomes, make([]outcome, len(c.configs)))
	}
	for _, phase := range []struct {
		title   string
		workers int
		wrapped bool
	}{{"z3", l.Int("jobs"), false}, {"solve", l.Int("jobs") / l.raceCores(), true}} {
		due := func(config config) bool { return config.takesAllCores() == phase.wrapped }
		if !slices.ContainsFunc(c.configs, due) {
			continue
		}
		_, err := each(l, phase.title, phase.workers, indices, func(l *lab, i int) (_ struct{}, err error) {
			for j, config := range c.configs {
				if due(config) && err == nil {
					c.outcomes[i][j], err = l.attempt(config, c.files[i])
				}
			}
			return struct{}{}, err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *comparison) solved(i, j int) bool {
	verdict := c.outcomes[i][j].verdict
	return verdict.Decided() && !verdict.Contradicts(c.files[i].Expected)
}

// changed reports whether configuration j gains file i over the baseline, or else loses it.
func (c *comparison) changed(i, j int, gained bool) bool {
	return c.solved(i, j) == gained && c.solved(i, 0) != gained
}
