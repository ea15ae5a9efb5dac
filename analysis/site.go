package analysis

import (
	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A sketch shows a term to this depth.
const sketchDepth = 5

func site(kind string, pos smtlib.Pos, text string) Site {
	return Site{Kind: kind, Line: int(pos.Line), Column: int(pos.Col), Text: text}
}

func writeSite(w *flow.Write) Site {
	return site("write", w.Pos(), sketchCell(w.Term, w.Family.Name, sketchDepth)+" := "+sketch(w.Term.Arg(2), sketchDepth-1))
}

func accessSite(a *flow.Access) Site {
	if a.Index != nil {
		return site("read", a.Pos(), sketchCell(a.Term, a.Family.Name, sketchDepth))
	}
	use := " as an operand"
	switch {
	case a.Term.IsQuantifier():
		use = " under a quantifier"
	case a.Term.Op() == smtlib.OpEq || a.Term.Op() == smtlib.OpDistinct:
		use = " in a comparison"
	}
	return site("test", a.Pos(), sketchArray(a.Array, a.Family.Name, sketchDepth)+use)
}

// sketchCell writes a select or store as m[i].
func sketchCell(t *smtlib.Term, family string, depth int) string {
	return sketchArray(t.Arg(0), family, depth) + "[" + sketch(t.Arg(1), depth-1) + "]"
}

// sketchArray names the variable or row that an array is an update of.
func sketchArray(array *smtlib.Term, family string, depth int) string {
	for array.Op() == smtlib.OpStore {
		array = array.Arg(0)
	}
	switch array.Op() {
	case smtlib.OpVar:
		return array.Name()
	case smtlib.OpSelect:
		return sketchCell(array, family, depth)
	}
	return family
}

func sketch(t *smtlib.Term, depth int) string { return infix(t, depth, disjunction) }
