package lastwrite

// The second look. The first knows of a write only which single cell it has, or which it has not.
// That is enough for pointers to separate objects. Ranges and strides cost far more, so they are
// guessed only for a write that has no single cell, and shares its block with another write. If the
// work runs out, the first look stands.

import (
	"maps"
	"slices"

	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/smtlib"
)

// withSecondLook returns a partition that is at least as fine as p.
func (p *Partition) withSecondLook() *Partition {
	isOpen := map[*flow.Write]bool{}
	for _, block := range p.Blocks {
		if p.joining != nil && len(block.Writes) > 1 && slices.ContainsFunc(block.Writes, p.lacksSingleCell) {
			for _, write := range block.Writes {
				isOpen[write] = true
			}
		}
	}
	if len(isOpen) == 0 {
		return p
	}
	f := *p.joining.familyAnalysis
	f.Partition, f.withRanges = &Partition{Family: p.Family, footprints: maps.Clone(p.footprints), passages: p.passages}, true
	j := newJoining(&f)
	j.earlier = p.joining.sets
	for _, l := range p.Links {
		if !isOpen[l.Write] {
			j.link(l)
		}
	}
	if !j.joinAll(slices.DeleteFunc(slices.Clone(p.Family.Writes), func(w *flow.Write) bool { return !isOpen[w] })) {
		if p.Reason != "" && p.Reason != OneRead {
			p.Reason = j.whyExhausted()
		}
		return p
	}
	j.collectBlocks()
	return j.Partition
}

// lacksSingleCell reports whether, in some argument, more than one cell may have write as its last.
func (p *Partition) lacksSingleCell(write *flow.Write) bool {
	found, analysed := p.footprints[write]
	for _, f := range found {
		isFree := func(ghost *smtlib.Term) bool {
			return !slices.ContainsFunc(f.Atoms, func(t *smtlib.Term) bool { return t.Op() == smtlib.OpEq && t.Arg(0) == ghost })
		}
		if f.Reached && slices.ContainsFunc(f.ghosts, isFree) {
			return true
		}
	}
	return !analysed
}

// studyWrite finds the footprints of a write, or adds to those of the first look. It returns false
// if the budget runs out.
func (f *familyAnalysis) studyWrite(write *flow.Write) bool {
	if !f.lacksSingleCell(write) {
		return true
	}
	found := f.findFootprints(write)
	if found == nil {
		return false
	}
	// Each look is inductive by itself, and so is their conjunction.
	if earlier, analysed := f.footprints[write]; analysed {
		for position, later := range found {
			later.conjoin(earlier[position])
		}
	}
	f.footprints[write] = found
	return true
}

// conjoin takes nil for a footprint that is false.
func (f *footprint) conjoin(other *footprint) {
	if other == nil || !other.Reached {
		f.Reached, f.Atoms = false, nil
		return
	}
	f.Undecided = f.Undecided || other.Undecided
	for _, atom := range other.Atoms {
		if !slices.Contains(f.Atoms, atom) {
			f.Atoms = append(f.Atoms, atom)
		}
	}
}
