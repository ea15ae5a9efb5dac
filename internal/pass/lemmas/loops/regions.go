package loops

// Cutting a cube by where its cells lie: in the part of an array that a loop has done, in the part to
// come, or where it will never write.

import (
	"math/big"
	"slices"

	"github.com/chcsplit/chcsplit/internal/logic/linear"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	maxAddresses = 3  // of one cube, that are cut
	maxRegions   = 48 // of one cube
)

// A region restricts one address of a cube. In the part to come it also says what the cells will hold.
type region struct {
	literals []term
	// step is the iteration that will write the cell, or nil.
	step *path
}

// regions returns the cubes that result from one region, or none, for each address of c. The part
// to come gives new obligations, and is left out unless looksAhead is set.
func (g *program) regions(l *loop, c cube, looksAhead bool) (cubes []cube) {
	var addresses []term
	for _, read := range readsIn(c...) {
		if address := read.Arg(1); address.Sort() == smtlib.Int && (g.mentions(address, l.head.isLocal) || l.changed[rootOf(read)] && !g.mentions(address, l.isChanged)) {
			addresses = appendNew(addresses, address)
		}
	}
	type cut struct {
		literals []term // of c
		extra    []term
	}
	cuts := []cut{{literals: c}}
	for _, address := range firstOf(addresses, maxAddresses) {
		reads := filter(readsIn(c...), func(read term) bool { return read.Arg(1) == address })
		whole := cuts
		for _, r := range g.regionsOf(l, address, reads, looksAhead) {
			for _, before := range firstOf(whole, maxRegions-len(cuts)) {
				cuts = append(cuts, cut{g.written(before.literals, reads, r.step), slices.Concat(before.extra, r.literals)})
			}
		}
	}
	for _, cut := range cuts[1:] {
		cubes = append(cubes, g.cubesOf(l.head, slices.Concat(cut.literals, cut.extra))...)
	}
	return cubes
}

// written puts for the reads what they return after a step, which may be nil.
func (g *program) written(literals, reads []term, step *path) []term {
	if step == nil {
		return literals
	}
	return g.replace(literals, func(t term) term {
		if !slices.Contains(reads, t) {
			return nil
		}
		root := rootOf(t)
		if place := slices.Index(step.to.params, root); place >= 0 {
			return smtlib.Select(g.substitute(t.Args()[:1], []term{root}, step.args[place:place+1])[0], t.Arg(1))
		}
		return nil
	})
}

func (g *program) regionsOf(l *loop, address term, reads []term, looksAhead bool) (regions []region) {
	var arrays, seen []term
	for _, read := range reads {
		arrays = append(arrays, rootOf(read))
	}
	add := func(literals ...term) {
		if key := g.normal(smtlib.And(literals...)); !slices.Contains(seen, key) {
			seen, regions = append(seen, key), append(regions, region{literals: literals})
		}
	}
	accesses := filter(l.accesses, func(a access) bool { return slices.Contains(arrays, a.array) && a.address.Sort() == smtlib.Int })
	writes := filter(accesses, func(a access) bool { return a.isWrite })
	if len(filter(g.varsOf(address), l.head.isLocal)) > 1 {
		for _, a := range accesses {
			for _, guard := range g.byCoordinate(l, address, a.address) {
				add(guard)
			}
		}
		// Comparing whole addresses says the same or less, in a form that is hard on the solver.
		if len(regions) > 0 {
			return regions
		}
	}
	for _, a := range accesses {
		if !g.mentions(a.address, l.isChanged) && !g.mentions(a.address, l.head.isLocal) && a.isWrite {
			add(smtlib.Distinct(address, a.address))
			add(smtlib.Eq(address, a.address))
		}
		for _, clock := range l.clocks {
			stride := g.strideOf(a.address, clock)
			if stride.Sign() == 0 {
				continue
			}
			done := precedes(address, a.address, stride)
			add(done)
			if first := g.atStart(l, a.address); first != nil && len(writes) > 1 {
				add(done, smtlib.Not(precedes(address, first, stride)))
			}
			if a.isWrite && looksAhead {
				for _, never := range g.neverWritten(address, a, clock, len(writes) == 1 && !a.isInner) {
					add(smtlib.Not(done), never)
				}
			}
		}
	}
	if !looksAhead {
		return regions
	}
	return append(regions, g.toCome(l, address, arrays)...)
}

// byCoordinate is for a matrix that is laid out in one dimension. It matches the address n·k + l with the
// access n·i + j, and says that l is behind the counter j, or k is another row than i.
func (g *program) byCoordinate(l *loop, address, accessed term) (guards []term) {
	for _, own := range g.forms.Of(address).Monomials {
		for _, m := range g.forms.Of(accessed).Monomials {
			if !g.mentions(own.Atom, l.head.isLocal) || l.head.isLocal(m.Atom) || own.Coefficient.Cmp(m.Coefficient) != 0 {
				continue
			}
			if !l.changed[m.Atom] {
				guards = append(guards, smtlib.Distinct(own.Atom, m.Atom))
			}
			for _, clock := range l.clocks {
				if stride := g.strideOf(m.Atom, clock); stride.Sign() != 0 {
					guards = append(guards, precedes(own.Atom, m.Atom, stride))
				}
			}
		}
	}
	return guards
}

// precedes says that x comes before y, for an address that moves by stride.
func precedes(x, y term, stride *big.Rat) term {
	if stride.Sign() > 0 {
		return smtlib.Lt(x, y)
	}
	return smtlib.Lt(y, x)
}

// isOffStride says that x and y are not a whole number of strides apart.
func isOffStride(x, y term, stride *big.Rat) term {
	distance := smtlib.Add(x, smtlib.Mul(smtlib.Integer(-1), y))
	return smtlib.Distinct(smtlib.Mod(distance, smtlib.Number(new(big.Rat).Abs(stride), smtlib.Int)), smtlib.Integer(0))
}

// atStart returns the value of a term on entry to the loop, or nil.
func (g *program) atStart(l *loop, t term) term {
	changed := filter(g.varsOf(t), l.isChanged)
	starts := make([]term, len(changed))
	for i, v := range changed {
		starts[i] = l.starts[v]
		if starts[i] == nil {
			return nil
		}
	}
	return g.substitute([]term{t}, changed, starts)[0]
}

// neverWritten returns reasons why a write will not come to an address that lies ahead of it: the loop
// ends before, or it is the only write and steps over the cell.
func (g *program) neverWritten(address term, a access, c *clock, isOnly bool) (reasons []term) {
	stride := g.strideOf(a.address, c)
	if !linear.IsUnit(stride) && isOnly {
		reasons = append(reasons, isOffStride(address, a.address, stride))
	}
	// The bounds of the loop, at the iteration n that would write the cell, become bounds on the cell.
	n, cell := newCount(), smtlib.NewVar("k", smtlib.Int)
	later := c.after(c.counters, n)
	for _, bound := range g.commonLiterals(c.cycles) {
		r, isRelation := g.relation(bound)
		if !isRelation || bound.Op() != smtlib.OpLe || g.strideOf(r.Form.Term(smtlib.Int), c).Sign() <= 0 || bound.HasArray() {
			continue
		}
		at := g.substitute([]term{g.not(bound), precedes(cell, a.address, stride)}, c.counters, later)
		beyond := g.substitute(g.eliminate([]term{at[0], g.not(at[1])}, n), []term{cell}, []term{address})
		reasons = append(reasons, beyond...)
	}
	return reasons
}

func (g *program) commonLiterals(paths []*path) []term {
	return filter(paths[0].literals, func(t term) bool {
		return !slices.ContainsFunc(paths, func(p *path) bool { return !slices.Contains(p.literals, t) })
	})
}

// toCome returns a region for each way in which a later iteration passes the address: by each write of
// each cycle, and by a cycle that leaves the cell alone where another would write it.
func (g *program) toCome(l *loop, address term, arrays []term) (regions []region) {
	for _, clock := range l.clocks {
		targets := []term{}
		for _, cycle := range clock.cycles {
			for _, target := range g.writesOf(cycle, arrays) {
				if g.strideOf(target, clock).Sign() != 0 {
					targets = appendNew(targets, target)
				}
			}
		}
		for _, target := range targets {
			for _, cycle := range clock.cycles {
				n := newCount()
				later := clock.after(clock.counters, n)
				step := g.iteration(cycle, clock, later)
				hit := smtlib.Eq(address, g.substitute([]term{target}, clock.counters, later)[0])
				regions = append(regions, region{append(slices.Clone(step.literals), hit, atLeast(n, 0)), step})
			}
		}
	}
	return regions
}

// writesOf returns the addresses at which a cycle writes some of the arrays, or their rows.
func (g *program) writesOf(cycle *path, arrays []term) (addresses []term) {
	for i, param := range cycle.to.params {
		if !slices.Contains(arrays, param) || rootOf(cycle.args[i]) != param {
			continue
		}
		smtlib.Walk(func(t term) bool {
			if t.Op() == smtlib.OpStore && rootOf(t) == param {
				addresses = appendNew(addresses, t.Arg(1))
			}
			return t.Sort().IsArray()
		}, cycle.args[i])
	}
	return addresses
}
