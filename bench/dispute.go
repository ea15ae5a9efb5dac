package main

// Published verdicts are solvers' answers, and some are wrong. A witness settles a dispute.

import (
	"time"

	"github.com/chcsplit/chcsplit/bench/internal/script"
)

const disputeLimit = 30 * time.Second

// isProved reports whether the input has a model or a counterexample for verdict, which validate
// accepts. That check uses no pass.
func (l *lab) isProved(z3 program, f file, verdict script.Verdict) (bool, error) {
	o, err := l.within(disputeLimit).wrap(config{z3: z3, witness: true, flags: []any{"--model", "--cex"}}, f)
	return o.verdict == verdict && o.witness.valid(), err
}

// settleDisputes corrects the expected verdicts that a witness refutes, and lists them.
func (c *comparison) settleDisputes(l *lab) (table, error) {
	refuted := newTable("file", "expected", "proved")
	for i, f := range c.files {
		for j, o := range c.outcomes[i] {
			if !o.verdict.Contradicts(f.Expected) {
				continue
			}
			if proved, err := l.isProved(c.configs[j].z3, f, o.verdict); err != nil {
				return nil, err
			} else if proved {
				refuted.add(f.Name, f.Expected, o.verdict)
				c.files[i].Expected = o.verdict
			}
			break
		}
	}
	return refuted, nil
}
