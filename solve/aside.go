package solve

// Systems that join the race for the sake of a witness.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/transform"
)

// enterUnsplit is for a model that did not come back from v. Only across a split is the way back
// a guess, so the other passes run again without it.
func (r *race) enterUnsplit(v *variant) {
	const split = "split"
	// A system from on the way has no stages to tell.
	if v.back.Stages != nil && !slices.ContainsFunc(v.back.Stages, func(s transform.Stage) bool { return s.Pass == split && s.Changed }) {
		return
	}
	options := r.options.Transform
	options.Passes = slices.DeleteFunc(transform.Passes(), func(pass string) bool {
		return pass == split || options.Passes != nil && !slices.Contains(options.Passes, pass)
	})
	r.unsplitting.Do(func() { r.spawn(func() { r.enterAside("transformed without the split", r.input, options) }) })
}

// enterSettled is for a counterexample that rests on a choice. Under another the clauses may be
// satisfiable, and the simplest is worth a try.
func (r *race) enterSettled() {
	r.settling.Do(func() {
		settle, isChanged := unspecified.Settler(), false
		var clauses []*chc.Clause
		for _, c := range r.input.Clauses {
			settled := c.Map(settle)
			clauses, isChanged = append(clauses, settled), isChanged || !slices.Equal(settled.Terms(), c.Terms())
		}
		if isChanged {
			r.spawn(func() {
				r.enterAside("clauses under the simplest choice", r.input.With(r.input.Predicates, clauses), r.options.Transform)
			})
		}
	})
}

// enterAside transforms a system, and enters it without superseding any other.
func (r *race) enterAside(name string, system *chc.System, options transform.Options) {
	r.startPasses(system, options, false)(func(t transformation) {
		if v := r.variantOf(name, t.back); v != nil {
			v.isSettled = system != r.input
			r.enter(v)
		}
	})
}
