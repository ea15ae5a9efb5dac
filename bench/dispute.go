package main

// Solvers' answers are sometimes wrong, and so are the published verdicts made of them. A witness settles a dispute.

import (
	"slices"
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

// settleDisputes takes a verdict that a witness proves for the expected one, wherever an answer
// contradicts that or another answer. It lists the changes.
func (c *comparison) settleDisputes(l *lab) (table, error) {
	settled := newTable("file", "expected", "proved")
	for i, f := range c.files {
		for j, o := range c.outcomes[i] {
			disputed := o.verdict.Contradicts(f.Expected) || !f.Expected.Decided() &&
				slices.ContainsFunc(c.outcomes[i], func(other outcome) bool { return other.verdict.Contradicts(o.verdict) })
			if !disputed {
				continue
			}
			if proved, err := l.isProved(c.configs[j].z3, f, o.verdict); err != nil {
				return nil, err
			} else if proved {
				settled.add(f.Name, f.Expected, o.verdict)
				c.files[i].Expected = o.verdict
				break
			}
		}
	}
	return settled, nil
}
