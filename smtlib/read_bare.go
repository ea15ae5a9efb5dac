package smtlib

// Constructors such as nil, of a datatype with parameters, that are written without (as nil SORT).
//
// The place decides the sort: that of the parameter in (size nil 0), that of the other side in
// (= l nil), and (List Int) in (insert 5 nil). Where the place says nothing, the datatype must have
// just one instance so far, which is Z3's rule.

import "slices"

// bareConstructor returns the datatype of e if e is such a constructor and can be nothing else.
func (s *Scope) bareConstructor(e Expr) *template {
	name, isSymbol := e.Symbol()
	if !isSymbol || s.local(name) != nil {
		return nil
	}
	meanings := s.lookup(name)
	if len(meanings) == 0 && name == "nil" && (s.declareEarly() || s.declareList(name)) {
		return s.bareConstructor(e)
	}
	if len(meanings) == 0 || slices.ContainsFunc(meanings, func(y *symbol) bool { return y.member == nil }) {
		return nil
	}
	if m := meanings[0].member; m.field < 0 && m.template.constructors[m.constructor].Len() <= 1 {
		return m.template
	}
	return nil
}

// termFor reads e for a place of the given sort, which may be nil.
func (s *Scope) termFor(e Expr, sort *Sort) *Term {
	if t := s.bareConstructor(e); t != nil && sort != nil && sort.template == t {
		return s.namedApplication(e, e, nil, sort)
	}
	return s.term(e)
}

// readBareArguments fills the gaps that the bare constructors have left in the arguments of e.
func (s *Scope) readBareArguments(e Expr, args []*Term) {
	for i := range args {
		if args[i] == nil {
			args[i] = s.termFor(e.At(i+1), s.sortOfPlace(e, args, i))
		}
	}
}

// sortOfPlace returns the sort that argument i of e must have, or nil if the others do not tell.
func (s *Scope) sortOfPlace(e Expr, args []*Term, i int) *Sort {
	head, wanted := e.At(0), s.bareConstructor(e.At(i+1))
	var result *Sort
	if head.keyword() == "as" && head.Len() == 3 {
		head, result = head.At(1), s.sort(head.At(2), nil)
	}
	name, _ := head.Symbol()
	var sorts []*Sort
	for _, y := range s.lookup(name) {
		if y.member != nil && y.member.field < 0 {
			y = s.specialize(e, y.member, args, result)
		}
		if y != nil {
			if params, _ := y.signature(); len(params) == len(args) {
				sorts = append(sorts, params[i])
			}
		}
	}
	switch {
	case name == "const" && result != nil:
		sorts = append(sorts, result.elem)
	case (name == "select" || name == "store") && args[0] != nil && args[0].sort.IsArray():
		sorts = append(sorts, args[0].sort.elem)
		if i == 1 {
			sorts[len(sorts)-1] = args[0].sort.index
		}
	case slices.Contains([]string{"=", "distinct", "ite", "if"}, name):
		sorts = append(sorts, sortsOf(slices.DeleteFunc(slices.Clone(args), func(t *Term) bool { return t == nil }))...)
	}
	sorts = slices.Compact(slices.DeleteFunc(sorts, func(sort *Sort) bool { return sort == nil || sort.template != wanted }))
	if len(sorts) != 1 {
		return nil
	}
	return sorts[0]
}

// resolveByInstance returns the constructor of a datatype's only instance, if that fits args.
func (s *Scope) resolveByInstance(e Expr, candidates []*symbol, args []*Term) *symbol {
	if len(candidates) == 0 || candidates[0].member == nil || len(candidates[0].member.template.instances) != 1 {
		return nil
	}
	return s.resolve(e, candidates, args, candidates[0].member.template.instances[0])
}
