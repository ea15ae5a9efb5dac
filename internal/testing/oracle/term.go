package oracle

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/smtlib"
)

// A scope turns terms into words. The outermost one binds free variables when it meets them.
type scope struct {
	*table
	outer *scope
	words map[*smtlib.Term]word
	// definitions holds terms that variables are known to equal. Such a variable needs no bits of
	// its own, unless it is met again within its definition.
	definitions map[*smtlib.Term]*smtlib.Term
	taken       *[maxOwners]bool
}

func (t *table) newScope() *scope {
	return &scope{table: t, words: map[*smtlib.Term]word{}, taken: new([maxOwners]bool)}
}

// bind gives v bits of its own, at the first free owner from the parameter at position on.
func (s *scope) bind(v *smtlib.Term, position int) owner {
	o := parameter(position) - 3
	for o < maxOwners && (o.isParameter() || s.taken[o]) {
		o++
	}
	s.words[v] = s.variable(o, v.Sort())
	s.taken[o] = true
	return o
}

func (s *scope) formula(t *smtlib.Term) bdd { return s.word(t)[0] }

func (s *scope) wordsOf(terms []*smtlib.Term) []word {
	words := make([]word, len(terms))
	for i, t := range terms {
		words[i] = s.word(t)
	}
	return words
}

func (s *scope) word(t *smtlib.Term) word {
	w, known := s.words[t]
	if !known {
		w = s.compile(t)
		s.words[t] = w
	}
	return w
}

func (s *scope) compile(t *smtlib.Term) word {
	switch t.Op() {
	case smtlib.OpVar:
		return s.free(t)
	case smtlib.OpForall, smtlib.OpExists:
		return word{s.quantifier(t)}
	case smtlib.OpTrue:
		return word{always}
	case smtlib.OpFalse:
		return word{never}
	case smtlib.OpNumber:
		return constant(t.Number().Num(), width(t.Sort()))
	}
	args := s.wordsOf(t.Args())
	switch t.Op() {
	case smtlib.OpNot:
		return s.complement(args[0])
	case smtlib.OpAnd:
		return foldBits(args, s.and)
	case smtlib.OpOr:
		return foldBits(args, s.or)
	case smtlib.OpIte:
		return s.choose(args[0][0], args[1], args[2])
	case smtlib.OpEq:
		return word{s.equal(args[0], args[1])}
	case smtlib.OpDistinct:
		clash := never
		for i, a := range args {
			for _, b := range args[:i] {
				clash = s.or(clash, s.equal(a, b))
			}
		}
		return word{s.not(clash)}
	case smtlib.OpSelect:
		return s.read(args[0], args[1])
	case smtlib.OpStore:
		return s.write(args[0], args[1], args[2])
	case smtlib.OpConstArray:
		return slices.Repeat(args[0], 1<<width(t.Sort().Index()))
	case smtlib.OpApply:
		return s.function(t.Func(), args)
	}
	panic(failure{fmt.Errorf("arithmetic at %s is not supported", t.Pos())})
}

func (s *scope) free(v *smtlib.Term) word {
	if s.outer != nil {
		return s.outer.word(v)
	}
	if definition := s.definitions[v]; definition != nil {
		delete(s.definitions, v)
		if w := s.word(definition); s.words[v] == nil {
			return w
		}
	} else {
		s.bind(v, 0)
	}
	return s.words[v]
}

func (s *scope) quantifier(t *smtlib.Term) bdd {
	inner := &scope{table: s.table, outer: s, words: map[*smtlib.Term]word{}, taken: s.taken}
	var bound []owner
	for _, v := range t.Bound() {
		bound = append(bound, inner.bind(v, 0))
	}
	exists := s.projection(func(o owner) bool { return slices.Contains(bound, o) })
	if t.Op() == smtlib.OpExists {
		return s.project(exists, inner.formula(t.Body()), always)
	}
	return s.not(s.project(exists, s.not(inner.formula(t.Body())), always))
}

func (t *table) function(f *smtlib.Func, args []word) word {
	switch f.Kind() {
	case smtlib.FuncConstructor:
		return slices.Concat(args...)
	case smtlib.FuncTester:
		return word{always} // its argument has a width, and so one constructor
	case smtlib.FuncSelector:
		start := 0
		for _, field := range f.Constructor().Selectors() {
			if field == f {
				return args[0][start : start+width(f.Result())]
			}
			start += width(field.Result())
		}
	case smtlib.FuncTheory:
		if w := t.bitVector(f, args); w != nil {
			return w
		}
	}
	panic(failure{fmt.Errorf("the function %s is not supported", f.Name())})
}

// bitVector returns nil for an operator that it does not know.
func (t *table) bitVector(f *smtlib.Func, args []word) word {
	a, b := args[0], args[len(args)-1]
	signed := strings.HasPrefix(f.Name(), "bvs")
	switch f.Name() {
	case "bvnot":
		return t.complement(a)
	case "bvand":
		return foldBits(args, t.and)
	case "bvor":
		return foldBits(args, t.or)
	case "bvxor":
		return foldBits(args, t.xor)
	case "bvneg":
		return t.add(make(word, len(a)), t.complement(a), always)
	case "bvadd":
		return fold(args, func(a, b word) word { return t.add(a, b, never) })
	case "bvsub":
		return fold(args, func(a, b word) word { return t.add(a, t.complement(b), always) })
	case "bvmul":
		return fold(args, t.multiply)
	case "bvult", "bvslt":
		return word{t.less(a, b, signed)}
	case "bvugt", "bvsgt":
		return word{t.less(b, a, signed)}
	case "bvule", "bvsle":
		return word{t.not(t.less(b, a, signed))}
	case "bvuge", "bvsge":
		return word{t.not(t.less(a, b, signed))}
	case "concat":
		return fold(args, func(high, low word) word { return slices.Concat(low, high) })
	case "extract":
		return a[f.Indices()[1] : f.Indices()[0]+1]
	case "zero_extend":
		return slices.Concat(a, make(word, f.Indices()[0]))
	}
	return nil
}

func fold(words []word, combine func(a, b word) word) word {
	result := words[0]
	for _, w := range words[1:] {
		result = combine(result, w)
	}
	return result
}

func foldBits(words []word, combine func(x, y bdd) bdd) word {
	return fold(words, func(a, b word) word { return bitwise(a, b, combine) })
}
