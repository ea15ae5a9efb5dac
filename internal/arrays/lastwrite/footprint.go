package lastwrite

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/invariant"
	"github.com/chcsplit/chcsplit/smtlib"
)

// A family with more than manyWrites gets only the cheapest guesses, since there are as many
// footprints as writes, and as many addresses to compare each with.
const manyWrites = 96

// familyAnalysis holds what the footprints of one family share.
type familyAnalysis struct {
	*analysis
	*Partition
	sinks []*sink
	// The sinks, by index: those that feed a position, that are in a clause which it feeds, and
	// that are in a clause.
	feeding, fedBy map[flow.Position][]int
	within         map[*flow.Clause][]int
	steps          int64 // not yet charged
	// withRanges says that footprints are more than single cells.
	withRanges bool
}

type sink struct {
	flow.Sink
	facts    *clauseFacts
	position flow.Position
	ghosts   []*smtlib.Term
	// loop is the body atom whose array the sink only stores to, if it has the sink's position.
	loop []*smtlib.Term
}

func (a *analysis) newFamilyAnalysis(family *flow.Family) *familyAnalysis {
	f := &familyAnalysis{
		analysis: a, Partition: &Partition{Family: family, footprints: map[*flow.Write]footprints{}, passages: map[passage]*invariant.Facts{}},
		feeding: map[flow.Position][]int{}, fedBy: map[flow.Position][]int{}, within: map[*flow.Clause][]int{},
	}
	demanded := a.Flow.Demanded(family.Accesses)
	for _, position := range family.Positions {
		if !demanded[position] {
			continue
		}
		for _, s := range a.Flow.Feeding(position) {
			index := len(f.sinks)
			f.sinks = append(f.sinks, &sink{s, a.clauses[s.Clause], position, a.ghostCell(position.Sort(), false), a.loopArguments(s)})
			f.feeding[position], f.within[s.Clause] = append(f.feeding[position], index), append(f.within[s.Clause], index)
			for _, source := range s.Clause.Sources {
				if p := s.Clause.Position(source); a.Flow.FamilyAt(p) == family {
					f.fedBy[p] = append(f.fedBy[p], index)
				}
			}
		}
	}
	return f
}

func (a *analysis) loopArguments(s flow.Sink) []*smtlib.Term {
	array := s.Term()
	for flow.IsWrite(array) {
		array = array.Arg(0)
	}
	source, produced := s.Clause.Sources[array]
	if !produced || s.Clause.Position(source) != s.Position() || a.Flow.IsSummary(s.Position().Pred) {
		return nil
	}
	return s.Clause.Body[source.Atom].Args
}

// keeps reports whether the sink plainly preserves a footprint: no cell comes from elsewhere, and
// no argument that the footprint mentions changes.
func (s *sink) keeps(write *flow.Write, f *footprint) bool {
	return s.loop != nil && write.Clause != s.Clause &&
		!slices.ContainsFunc(f.support, func(arg int) bool { return s.loop[arg] != s.Clause.Head.Args[arg] })
}

// exhausted charges the steps of tracing, of which about four make a unit of work.
func (f *familyAnalysis) exhausted() bool {
	if f.steps >= 256 {
		f.budget.Charge(f.steps / 4)
		f.steps = 0
	}
	return f.hasTooManyForks || f.budget.Exhausted()
}

// findPassages returns false if the budget runs out.
func (f *familyAnalysis) findPassages() bool {
	queue := invariant.NewQueue(len(f.sinks))
	for i, s := range f.sinks {
		if s.Atom == flow.Head && f.Flow.IsSummary(s.position.Pred) {
			queue.Add(i)
		}
	}
	for i, ok := queue.Next(); ok; i, ok = queue.Next() {
		s := f.sinks[i]
		if s.Atom != flow.Head {
			continue
		}
		for _, input := range f.Flow.Inputs(s.position.Pred) {
			if f.Flow.FamilyAt(flow.Position{Pred: s.position.Pred, Arg: input}) != f.Family {
				continue
			}
			key := passage{s.position, input}
			if f.passages[key] == nil {
				f.passages[key] = &invariant.Facts{}
			}
			origins := f.ghostCell(s.position.Pred.Sorts[input], true)
			f.requeue(queue, s, f.refine(s, &tracer{input: input}, f.passages[key], origins))
		}
		if f.exhausted() {
			return false
		}
	}
	return true
}

// findFootprints returns nil if the budget runs out.
func (f *familyAnalysis) findFootprints(write *flow.Write) footprints {
	found := footprints{}
	queue := invariant.NewQueue(len(f.sinks))
	queue.Add(f.within[write.Clause]...)
	for i, ok := queue.Next(); ok; i, ok = queue.Next() {
		s := f.sinks[i]
		current := found[s.position]
		f.steps++
		if current == nil {
			current = &footprint{Facts: invariant.Facts{NeverWeakened: !f.withRanges}, ghosts: s.ghosts}
			found[s.position] = current
		} else if s.keeps(write, current) {
			continue
		}
		change := f.refine(s, &tracer{write: write, footprints: found, sinceStart: s.Atom != flow.Head}, &current.Facts, nil)
		if change.Weakened {
			current.support = f.Vocabularies[s.position.Pred].Support(current.Atoms...)
		}
		f.requeue(queue, s, change)
		if f.exhausted() {
			return nil
		}
	}
	return found
}

func (f *familyAnalysis) requeue(queue *invariant.Queue, s *sink, change invariant.Change) {
	if change.Grew {
		queue.Add(f.feeding[s.position]...)
	}
	if change.Weakened {
		queue.Add(f.fedBy[s.position]...)
	}
}

// refine makes facts hold of every cell that the tracer finds in the sink's array.
func (f *familyAnalysis) refine(s *sink, t *tracer, facts *invariant.Facts, origins []*smtlib.Term) invariant.Change {
	if facts.Reached && len(facts.Atoms) == 0 {
		return invariant.Change{}
	}
	t.clauseFacts, t.passages = s.facts, f.passages
	found := t.trace(s.Term(), s.facts.cell(nil, s.ghosts...))
	f.steps += t.steps
	if found == smtlib.False {
		return invariant.Change{}
	}
	step := &invariant.Step{Given: smtlib.Conjuncts(found), Target: f.instance(s.Clause.Atom(s.Atom)), Moduli: f.moduli}
	step.Target.Ghosts = slices.Concat(s.ghosts, origins)
	step.Target.Cells = step.Target.Ghosts
	step.Assume(step.Given)
	path, stage := step.Given, len(s.Clause.Order)
	if s.Atom == flow.Head {
		step.Session = s.facts.headSession()
	} else {
		stage = slices.Index(s.Clause.Order, s.Atom)
		step.Session, step.Given = s.facts.sessionAt(stage), append(slices.Clip(path), s.facts.pure().beforeCall(stage))
	}
	step.Guess = func(first bool) ([]*smtlib.Term, bool) {
		return footprintGuess{f, s, step, onePath(path), stage, origins, t.write}.candidates(first)
	}
	f.steps += int64(4 * (len(path) + len(facts.Atoms)))
	return facts.Refine(step)
}

// onePath follows the first way in which a traced formula can hold.
func onePath(conjuncts []*smtlib.Term) []*smtlib.Term {
	var literals []*smtlib.Term
	seen := map[*smtlib.Term]bool{}
	for pending := slices.Clone(conjuncts); len(pending) > 0; pending = pending[1:] {
		if t := pending[0]; t.Op() != smtlib.OpOr || isEitherOrder(t) {
			literals = append(literals, t)
		} else if !seen[t] {
			seen[t] = true
			pending = append(pending, smtlib.Conjuncts(t.Arg(0))...)
		}
	}
	return literals
}
