package smtlib

// The names that the printer gives: legal in every solver, and close to those of the input.

import (
	"slices"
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
		ext_rotate_left ext_rotate_right bvsmul_noovfl bvsmul_noudfl case-def array-ext
		union intersection difference complement subset setminus bvsdiv0 bvsmod0 bvsrem0 bvudiv0 bvurem0
		assert check-sat check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort
		define-const define-fun define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment
		get-info get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value pop push reset
		reset-assertions set-info set-logic set-option`)
	// Solvers define these under the logic ALL.
	otherTheoryWords = wordSet(`exp sin cos tan csc sec cot arcsin arccos arctan arccsc arcsec arccot sqrt pi euler
		asin acos atan sinh cosh tanh asinh acosh atanh iand eqrange fp to_fp to_fp_unsigned NaN +oo -oo +zero -zero
		RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive roundTowardNegative
		roundTowardZero sep pto wand bag tuple update char include simplify witness bvite
		log ln atan2 arctan2 div0 mod0 rem0 partial-order linear-order piecewise-linear-order tree-order transitive-closure`)
	otherTheoryPrefixes = wordSet(`str re seq set bag rel fp int real sep table tuple dt ff char complex`)
	reservedSorts       = wordSet(`Bool Int Real Array BitVec List Set Seq String RegEx RegLan Unicode Char Bag Tuple
		Table Relation FloatingPoint Float16 Float32 Float64 Float128 RoundingMode FiniteSet StringSequence bv bool Proof`)
)

func (p *Printer) hasAllTheories() bool { return p.style == StyleStandard || p.style == StyleQuery }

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
	if p.hasAllTheories() {
		if prefix, _, dotted := strings.Cut(name, "."); name[0] == '@' || name[0] == '.' || dotted && otherTheoryPrefixes[prefix] {
			return "_" + name
		}
	}
	return name
}

func usableForSort(name string) bool { return !reservedSorts[name] && !reservedWords[name] }

func (p *Printer) usable(name string) bool {
	_, isTheory := lookupTheory(name)
	return !isTheory && !reservedWords[name] && (!p.hasAllTheories() || !otherTheoryWords[name])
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
		p.symbols.lookup(name).taken = true
	case f.kind == FuncConstructor:
		name = p.symbols.takeForGood(f.name, func(name *spelling) bool {
			return name.isFree() && !p.symbols.lookup("is-"+name.text).taken
		}).text
		p.symbols.lookup("is-" + name).taken = true
	default:
		name = p.symbols.takeForGood(f.name, (*spelling).isFree).text
	}
	p.funcNames[f] = name
	return name
}

// Reserve names funcs ahead of all else. Those that can keep their own names go first, so that
// none gets the name of another.
func (p *Printer) Reserve(funcs ...*Func) {
	for _, f := range funcs {
		if own := p.symbols.lookup(f.name); own.legal == own && own.isFree() {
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
		wish := sort.name
		if p.style == StyleQuery && quote(wish) != wish {
			wish = "Sort"
		}
		name = p.sorts.takeForGood(wish, (*spelling).isFree).text
		p.sortNames[sort] = name
	}
	return name
}

// varName names a variable for good unless it is bound.
func (p *Printer) varName(v *Term) string {
	if name := p.boundNames.get(v); name != nil {
		return name.quoted
	}
	name, ok := p.freeNames[v]
	if !ok {
		name = p.symbols.takeForGood(v.Name(), (*spelling).isFree)
		p.freeNames[v] = name
	}
	return name.quoted
}

type boundName struct {
	term           *Term
	name, shadowed *spelling
}

// bindName names a variable or the term of a let until unbindNames.
func (p *Printer) bindName(t *Term, wish string) string {
	name := p.symbols.takeBound(wish)
	p.bound = append(p.bound, boundName{t, name, p.boundNames.get(t)})
	p.boundNames.set(t, name)
	return name.quoted
}

func (p *Printer) unbindNames(keep int) {
	for _, b := range slices.Backward(p.bound[keep:]) {
		b.name.taken = false
		if keep > 0 {
			p.boundNames.set(b.term, b.shadowed)
		}
	}
	p.bound = p.bound[:keep]
	if keep == 0 {
		p.boundNames.reset()
		p.symbols.round++
	}
}
