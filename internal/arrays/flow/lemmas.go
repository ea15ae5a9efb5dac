package flow

import (
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/smtlib"
)

// lemmas are what a prover has shown about the guards of one clause, from facts.
type lemmas struct {
	pos           smtlib.Pos
	facts, proved []*smtlib.Term
}

// Certify writes what the recovery took from a prover.
func (f *Flow) Certify(script *certificate.Script) {
	for _, l := range f.lemmas {
		if len(l.proved) > 0 {
			script.Scope("Array flow: the clause at "+l.pos.String(), func() {
				script.Check("The guards of its definitions exclude or imply each other.", smtlib.And(l.proved...), smtlib.And(l.facts...))
			})
		}
	}
}
