package smtlib

import "strconv"

// A namespace hands out names that differ from each other.
type namespace struct {
	names  map[string]*spelling
	usable func(string) bool
	legal  func(string) string
	round  int // counts the times that all bound names were given back
}

// A spelling is what a namespace knows about a name, so that one look-up settles a wish.
type spelling struct {
	text, quoted  string
	legal         *spelling // itself, or what replaces it
	usable, taken bool
	// The last suffixes tried, so that many of one name take linear time. Bound names are
	// given back, and count anew in each round.
	suffix, boundSuffix, round int
}

func (n *namespace) lookup(text string) *spelling {
	name := n.names[text]
	if name == nil {
		name = &spelling{text: text, quoted: quote(text), usable: n.usable(text)}
		n.names[text], name.legal = name, name
		if legal := n.legal(text); legal != text {
			name.legal = n.lookup(legal)
		}
	}
	return name
}

func (s *spelling) isFree() bool { return s.usable && !s.taken }

// take returns wish, or wish_N for the next N beyond suffix that suits.
func (n *namespace) take(wish *spelling, suffix *int, suits func(*spelling) bool) *spelling {
	name := wish
	for !suits(name) {
		*suffix++
		name = n.lookup(wish.text + "_" + strconv.Itoa(*suffix))
	}
	name.taken = true
	return name
}

func (n *namespace) takeForGood(text string, suits func(*spelling) bool) *spelling {
	wish := n.lookup(text).legal
	return n.take(wish, &wish.suffix, suits)
}

func (n *namespace) takeBound(text string) *spelling {
	wish := n.lookup(text).legal
	if wish.round != n.round {
		wish.round, wish.boundSuffix = n.round, 0
	}
	wish.boundSuffix = max(wish.boundSuffix, wish.suffix)
	return n.take(wish, &wish.boundSuffix, (*spelling).isFree)
}
