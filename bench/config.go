package main

// The configurations: the ways to get a verdict for a file.

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/chcsplit/chcsplit/bench/internal/measure"
	"github.com/chcsplit/chcsplit/bench/internal/script"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/transform"
)

// raceCores is how many cores a run has that races several solvers.
func (l *lab) raceCores() int {
	if l.Int("jobs") == 1 {
		return 1
	}
	return 2
}

// lemmaOptions make Spacer look for quantified lemmas.
var lemmaOptions = []any{"fp.spacer.q3.use_qgen=true", "fp.spacer.ground_pobs=false", "fp.spacer.mbqi=false", "fp.spacer.use_euf_gen=true"}

type mode int

const (
	alone   mode = iota // z3 FILE
	piped               // chcsplit FILE | z3 -in
	wrapped             // chcsplit solve FILE
)

type config struct {
	name           string
	mode           mode
	flags, options []any // for chcsplit, and for Z3
	witness        bool  // ask for a model or a counterexample, and validate it
	z3             program
	byEldarica     bool // Eldarica takes the place of Z3 as the solver
}

// takesAllCores reports whether a run races several solvers.
func (c config) takesAllCores() bool { return c.mode == wrapped || c.byEldarica }

func knownConfigs() []config {
	return append([]config{
		{name: "z3", mode: alone},
		{name: "z3-lemmas", mode: alone, options: lemmaOptions},
		{name: "chcsplit", mode: piped},
		{name: "chcsplit-lemmas", mode: piped, options: lemmaOptions},
		{name: "no-passes", mode: piped, flags: []any{"--passes=none"}},
		{name: "split-only", mode: piped, flags: []any{"--passes=split"}},
		{name: "race-only", mode: wrapped, flags: []any{"--passes=none"}},
		{name: "solve", mode: wrapped},
		{name: "solve-unchecked", mode: wrapped, flags: []any{"--unchecked"}},
		{name: "solve-witness", mode: wrapped, flags: []any{"--model", "--cex"}, witness: true},
		{name: "eldarica", mode: alone, byEldarica: true},
		{name: "chcsplit-eldarica", mode: piped, byEldarica: true},
	}, allButOne()...)
}

func allButOne() []config {
	var configs []config
	for i, pass := range transform.Passes() {
		others := slices.Delete(transform.Passes(), i, i+1)
		configs = append(configs, config{name: "no-" + pass, mode: piped, flags: []any{"--passes=" + strings.Join(others, ",")}})
	}
	return configs
}

func namesOf(configs []config) []string {
	var names []string
	for _, c := range configs {
		names = append(names, c.name)
	}
	return names
}

// configs resolves names, each of which may end in @ and the path of a Z3.
func (l *lab) configs(names ...string) ([]config, error) {
	var configs []config
	known := knownConfigs()
	for _, given := range names {
		name, path, hasPath := strings.Cut(given, "@")
		z3, parts := l.z3s[0], []string{name}
		if hasPath {
			var err error
			if z3, err = l.find("Z3", path); err != nil {
				return nil, err
			}
		}
		if name == "ablation" {
			parts = slices.Concat([]string{"z3", "z3-lemmas", "split-only"}, namesOf(allButOne()), []string{"chcsplit"})
		}
		for _, part := range parts {
			i := slices.Index(namesOf(known), part)
			if i < 0 {
				return nil, fmt.Errorf("unknown configuration %q: there are %s, and the group ablation", part, strings.Join(namesOf(known), ", "))
			}
			c := known[i]
			c.z3 = z3
			if hasPath {
				c.name += " (" + z3.label + ")"
			}
			if !slices.ContainsFunc(configs, func(other config) bool { return other.name == c.name && other.z3.Hash == z3.Hash }) {
				configs = append(configs, c)
			}
		}
	}
	return configs, nil
}

// An outcome is what a configuration made of a file.
type outcome struct {
	verdict script.Verdict
	detail  string
	time    time.Duration
	memory  int64
	// preprocessing and solving are the two runs of a pipe.
	preprocessing, solving measure.Run
	witness                witness
	// checked says that solve has checked its verdict against the input.
	checked bool
}

// A witness says what came of asking for a model or a counterexample.
type witness string

const (
	witnessMissing    witness = "missing"
	witnessUndecided  witness = "undecided"
	witnessRejected   witness = "rejected"
	witnessValid      witness = "valid"
	witnessQuantified witness = "valid, with quantifiers"
)

func (w witness) valid() bool { return w == witnessValid || w == witnessQuantified }

func (a answer) outcome() outcome {
	return outcome{verdict: a.verdict, detail: a.detail, time: a.Time, memory: a.Memory, solving: a.Run}
}

func (l *lab) attempt(c config, f file) (outcome, error) {
	switch c.mode {
	case piped:
		return l.pipe(c, f)
	case wrapped:
		return l.wrap(c, f)
	}
	if c.byEldarica {
		return l.eldaricaOnOriginal(f)
	}
	a, err := l.solveOriginal(c.z3, f, c.options...)
	return a.outcome(), err
}

// pipe runs the two programs one after the other, and adds their times. The solver gets the whole
// limit, so that its run serves every configuration that prints the same bytes.
func (l *lab) pipe(c config, f file) (outcome, error) {
	run, err := l.preprocess(c.z3, f.text, c.flags...)
	if err != nil {
		return outcome{}, err
	}
	o := outcome{verdict: script.Verdict(run.Status), detail: "chcsplit: " + failure(run)}
	if run.Status == measure.Done {
		var a answer
		if c.byEldarica {
			a, err = l.solveByEldarica(run.Output)
		} else {
			a, err = l.solveOutput(c.z3, run.Output, c.options...)
		}
		if err != nil {
			return outcome{}, err
		}
		o = a.outcome()
	}
	o.preprocessing, o.time, o.memory = run, o.time+run.Time, max(o.memory, run.Memory)
	if o.time >= l.limits.Time {
		o.verdict, o.time = script.Verdict(measure.Timeout), l.limits.Time
	}
	return o, nil
}

func (l *lab) wrap(c config, f file) (outcome, error) {
	// Its own limits come first, so that it can print a verdict whose witness is not ready, and end
	// its largest run rather than be ended.
	own := l.limits.Time - min(l.limits.Time/50, time.Second)
	memory := fmt.Sprint(max(1, l.limits.Memory/megabyte*85/100), "MB")
	args := []any{"solve", "--stats", "--z3", c.z3.Text, "--jobs", l.raceCores(), "--timeout", own, "--memory", memory, f.text}
	a, err := answerOf(l.run(l.chcsplit, append(args, c.flags...)...))
	o := a.outcome()
	o.checked = slices.Contains(strings.Split(a.Stderr, "\n"), "checked")
	if o.verdict == status.Unknown && o.time >= own {
		o.verdict = script.Verdict(measure.Timeout)
	}
	if err == nil && c.witness && o.verdict.Decided() {
		o.witness, err = l.validate(c.z3, f, a.rest)
	}
	return o, err
}

// validate is not counted in the time of an outcome.
func (l *lab) validate(z3 program, f file, printed []byte) (witness, error) {
	if len(bytes.TrimSpace(printed)) == 0 {
		return witnessMissing, nil
	}
	text, err := l.store.Put(printed)
	if err != nil {
		return "", err
	}
	run, err := l.run(l.chcsplit, "validate", "--z3", z3.Text, f.text, text)
	switch {
	case run.Status == measure.Failed:
		return witnessRejected, err
	case run.Status != measure.Done:
		return witnessUndecided, err
	case script.Scan(printed).Quantifiers:
		return witnessQuantified, err
	}
	return witnessValid, err
}
