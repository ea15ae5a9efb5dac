package clone

// Call sites. Inlining repeats one call of the program in the clause for each path through it, and a
// copy for each of those would separate nothing. So calls count as one if they are made for the same
// predicate, at the same rank, on the same arguments of it.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/smtlib"
)

type callSite struct {
	head, callee *chc.Predicate
	// earlier counts the calls of the same callee before this one in its clause.
	earlier int
	// arguments spells the scalars in the arguments, with each variable as its place in the head.
	arguments string
	// clause is nil unless the head says nothing about the call, which is then a site of its own.
	clause *chc.Clause
}

func siteOf(c *chc.Clause, call int) callSite {
	site := callSite{head: c.Head.Pred, callee: c.Body[call].Pred, clause: c}
	for _, atom := range c.Body[:call] {
		if atom.Pred == site.callee {
			site.earlier++
		}
	}
	var spelling strings.Builder
	for _, arg := range c.Body[call].Args {
		smtlib.Walk(func(t *smtlib.Term) bool {
			if place := slices.Index(c.Head.Args, t); place >= 0 && t.Op() == smtlib.OpVar && !t.HasArray() {
				site.clause = nil
				fmt.Fprintf(&spelling, "@%d", place)
			} else if t.IsLiteral() && !t.HasArray() {
				spelling.WriteString(t.String())
			}
			return true
		}, arg)
		spelling.WriteByte(' ')
	}
	site.arguments = spelling.String()
	return site
}
