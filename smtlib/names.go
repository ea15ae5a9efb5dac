package smtlib

import (
	"strconv"
	"strings"
)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// Bars do not help with these names: Z3 reads |let| as let.
var (
	reservedWords = wordSet(`_ ! as let forall exists match par lambda case choice root-obj const default is map
		as-array NUMERAL DECIMAL STRING BINARY HEXADECIMAL equals equiv && || ~ ^ bv mkbv bit0 bit1
		ext_rotate_left ext_rotate_right bvsmul_noovfl bvsmul_noudfl
		assert check-sat check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort
		define-const define-fun define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment
		get-info get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset
		reset-assertions set-info set-logic set-option`)
	// Solvers define these under the logic ALL.
	otherTheoryWords = wordSet(`exp sin cos tan csc sec cot arcsin arccos arctan arccsc arcsec arccot sqrt pi euler
		asin acos atan sinh cosh tanh asinh acosh atanh iand eqrange fp to_fp to_fp_unsigned NaN +oo -oo +zero -zero
		RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive roundTowardNegative
		roundTowardZero sep pto wand bag tuple update char include simplify witness bvite
		union intersection difference complement subset setminus`)
	otherTheoryPrefixes = wordSet(`str re seq set bag rel fp int real sep table tuple dt ff`)
	reservedSorts       = wordSet(`Bool Int Real Array BitVec List Set Seq String RegEx RegLan Unicode Char Bag Tuple
		Table Relation FloatingPoint Float16 Float32 Float64 Float128 RoundingMode FiniteSet StringSequence bv bool Proof`)
)

// A namespace hands out names that differ from each other.
type namespace struct {
	taken map[string]bool
	// The last suffix tried for a name, so that many of one name take linear time. Bound
	// names are given back, and count for themselves.
	suffix, boundSuffix map[string]int
}

func newNamespace() namespace {
	return namespace{map[string]bool{}, map[string]int{}, map[string]int{}}
}

// take returns wish, or wish_N for the first N that is free and usable.
func (n *namespace) take(wish string, suffixes map[string]int, usable func(string) bool) string {
	name := wish
	for n.taken[name] || !usable(name) {
		suffixes[wish] = max(suffixes[wish], n.suffix[wish]) + 1
		name = wish + "_" + strconv.Itoa(suffixes[wish])
	}
	n.taken[name] = true
	return name
}

// legal replaces what cannot stand even between bars.
func (p *Printer) legal(name string) string {
	name = strings.Map(func(r rune) rune {
		if r < ' ' || r == 0x7f || r == '|' || r == '\\' || r > 0x7f && p.style == StyleStandard {
			return '_'
		}
		return r
	}, name)
	if name == "" {
		return "unnamed"
	}
	if p.style == StyleStandard {
		if prefix, _, dotted := strings.Cut(name, "."); name[0] == '@' || name[0] == '.' || dotted && otherTheoryPrefixes[prefix] {
			return "_" + name
		}
	}
	return name
}

func (p *Printer) usable(name string) bool {
	_, isTheory := lookupTheory(name)
	return !isTheory && !reservedWords[name] && (p.style != StyleStandard || !otherTheoryWords[name])
}

var isSymbolChar = func() (table [256]bool) {
	for c := range table {
		table[c] = c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9' ||
			strings.IndexByte("~!@$%^&*_-+=<>.?/", byte(c)) >= 0
	}
	return table
}()

// quote puts a name between bars if it needs them. Z3 reads -1x as a number and a symbol.
func quote(name string) string {
	unsigned := strings.TrimPrefix(name, "-")
	plain := name != "" && (unsigned == "" || unsigned[0] < '0' || unsigned[0] > '9')
	for i := 0; plain && i < len(name); i++ {
		plain = isSymbolChar[name[i]]
	}
	if plain {
		return name
	}
	return "|" + name + "|"
}

func (p *Printer) globalName(wish string) string {
	return p.symbols.take(p.legal(wish), p.symbols.suffix, p.usable)
}

// funcName returns the name of f without bars.
func (p *Printer) funcName(f *Func) string {
	name, ok := p.funcNames[f]
	switch {
	case ok:
		return name
	case f.kind == FuncTester:
		name = "is-" + p.funcName(f.constructor)
	case p.style == StyleInput:
		name = f.name
		p.symbols.taken[name] = true
	case f.kind == FuncConstructor:
		name = p.symbols.take(p.legal(f.name), p.symbols.suffix, func(name string) bool {
			return p.usable(name) && !p.symbols.taken["is-"+name]
		})
		p.symbols.taken["is-"+name] = true
	default:
		name = p.globalName(f.name)
	}
	p.funcNames[f] = name
	return name
}

// Reserve names funcs ahead of all else. Those that can keep their own names go first, so that
// none gets the name of another.
func (p *Printer) Reserve(funcs ...*Func) {
	for _, f := range funcs {
		if p.legal(f.name) == f.name && p.usable(f.name) && !p.symbols.taken[f.name] {
			p.funcName(f)
		}
	}
	for _, f := range funcs {
		p.funcName(f)
	}
}

func (p *Printer) sortName(sort *Sort) string {
	name, ok := p.sortNames[sort]
	if !ok {
		name = p.sorts.take(p.legal(sort.name), p.sorts.suffix, func(name string) bool {
			return !reservedSorts[name] && !reservedWords[name]
		})
		p.sortNames[sort] = name
	}
	return name
}

// varName names a variable that is not bound for good.
func (p *Printer) varName(v *Term) string {
	name, ok := p.boundNames[v]
	if !ok {
		if name, ok = p.freeNames[v]; !ok {
			name = quote(p.globalName(v.Name()))
			p.freeNames[v] = name
		}
	}
	return name
}

type boundName struct {
	term           *Term
	name, shadowed string
}

// bindName names a variable or the term of a let until unbindNames.
func (p *Printer) bindName(t *Term, wish string) string {
	name := p.symbols.take(p.legal(wish), p.symbols.boundSuffix, p.usable)
	p.bound = append(p.bound, boundName{t, name, p.boundNames[t]})
	p.boundNames[t] = quote(name)
	return p.boundNames[t]
}

func (p *Printer) unbindNames(keep int) {
	for i := len(p.bound) - 1; i >= keep; i-- {
		b := p.bound[i]
		delete(p.symbols.taken, b.name)
		if b.shadowed == "" {
			delete(p.boundNames, b.term)
		} else {
			p.boundNames[b.term] = b.shadowed
		}
	}
	if p.bound = p.bound[:keep]; keep == 0 {
		clear(p.symbols.boundSuffix)
	}
}
