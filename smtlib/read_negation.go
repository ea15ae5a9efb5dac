package smtlib

// Negated relations in rules.
//
// In Z3's rules, (not (locked d)) in a body means that locked(d) cannot be derived. Boolean laws
// would turn (=> (and (door d) (not (locked d))) false) into a rule that derives locked(d), which
// says something else. The builders apply such laws, so the check is made as the rule is read.

type signedTerm struct {
	term     *Term
	positive bool
}

func (s *Scope) isInRule() bool { return s.variables != nil && !s.checking }

// checkNegations fails if the application e, of the theory symbol name, negates a formula that has
// a negated relation.
func (s *Scope) checkNegations(e Expr, name string, args []*Term) {
	var negated []*Term
	switch {
	case len(args) == 0 || !s.isInRule():
	case name == "=>" || name == "implies":
		negated = args[:len(args)-1]
	case name == "not" && args[0].op != OpNot:
		negated = args
	}
	for i, t := range negated {
		if relation := s.negatedRelation(t, true); relation != nil {
			s.blame(e.At(i+1)).fail("not a Horn clause: the relation %s is negated in the body of a rule", relation.name)
		}
	}
}

// negatedRelation returns a relation that occurs negatively in t, or positively if t itself is negated.
func (s *Scope) negatedRelation(t *Term, positive bool) *Func {
	if !t.HasPredicate() || s.withoutNegation[signedTerm{t, positive}] {
		return nil
	}
	if t.op == OpApply && t.fn.kind == FuncDeclared && !positive {
		return t.fn
	}
	for i, arg := range t.args {
		keeps, reverses := polarity(t, i)
		if keeps {
			if relation := s.negatedRelation(arg, positive); relation != nil {
				return relation
			}
		}
		if reverses {
			if relation := s.negatedRelation(arg, !positive); relation != nil {
				return relation
			}
		}
	}
	if s.withoutNegation == nil {
		s.withoutNegation = map[signedTerm]bool{}
	}
	s.withoutNegation[signedTerm{t, positive}] = true
	return nil
}

// polarity reports whether t may become true, and whether false, when argument i becomes true. It
// reports neither for the arguments of a term, where a relation is refused for another cause.
func polarity(t *Term, i int) (keeps, reverses bool) {
	switch {
	case t.sort != Bool:
		return false, false
	case t.op == OpNot:
		return false, true
	case t.op == OpEq:
		return t.args[1-i] != False, t.args[1-i] != True
	case t.op == OpIte && i == 0:
		return t.args[1] != False && t.args[2] != True, t.args[1] != True && t.args[2] != False
	}
	return t.op == OpAnd || t.op == OpOr || t.op == OpIte || t.IsQuantifier(), false
}
