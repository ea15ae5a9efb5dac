package heaps

// Whether a value that was read ever becomes an address. Kinds alone do not tell: in a loop that sets
// a[i] to i, contents and indices are of one kind too.

import (
	"slices"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

// maxLoadRounds bounds how often the clauses are walked, which only a value that flows against their order needs.
const maxLoadRounds = 8

func followsLinks(system *chc.System) bool {
	loaded := map[argument]bool{}
	for range maxLoadRounds {
		known := len(loaded)
		if slices.ContainsFunc(system.Clauses, func(c *chc.Clause) bool { return spreadLoads(c, loaded) }) {
			return true
		}
		if len(loaded) == known {
			return false
		}
	}
	return true
}

// spreadLoads marks the arguments of the head that may have been read, and reports whether an address may.
func spreadLoads(c *chc.Clause, loaded map[argument]bool) (isFollowed bool) {
	isLoaded := map[*smtlib.Term]bool{}
	for _, atom := range c.Body {
		for i, arg := range atom.Args {
			isLoaded[arg] = isLoaded[arg] || loaded[argument{atom.Pred, i}]
		}
	}
	carriesLoad := func(t *smtlib.Term) (found bool) {
		smtlib.Walk(func(t *smtlib.Term) bool {
			found = found || isLoaded[t] || t.Op() == smtlib.OpSelect
			return !found && t.Sort() == smtlib.Int
		}, t)
		return found
	}
	var addresses []*smtlib.Term
	smtlib.Walk(func(t *smtlib.Term) bool {
		switch {
		case t.Op() == smtlib.OpSelect || t.Op() == smtlib.OpStore:
			addresses = append(addresses, t.Arg(1))
		case t.Op() == smtlib.OpEq && t.Arg(0).Sort() == smtlib.Int && !c.IsQuery():
			// An equation defines a variable, unless that is an argument in the body.
			for i, side := range t.Args() {
				if _, isKnown := isLoaded[side]; !isKnown && side.Op() == smtlib.OpVar && carriesLoad(t.Arg(1-i)) {
					isLoaded[side] = true
				}
			}
		}
		return true
	}, c.Terms()...)
	for i, arg := range c.Head.Args {
		if arg.Sort() == smtlib.Int && carriesLoad(arg) {
			loaded[argument{c.Head.Pred, i}] = true
		}
	}
	return slices.ContainsFunc(addresses, carriesLoad)
}
