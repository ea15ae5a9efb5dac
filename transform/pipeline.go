package transform

// The order of the passes.

// maxRounds bounds how often the split and scalarize take turns. Each round can bring one more
// level of pointers out of memory.
const maxRounds = 4

func (p *pipeline) transform() {
	if !p.wants("slice") && !p.wants("scalarize") {
		// The paper's transformation alone keeps every access, and does nothing if nothing splits.
		p.tentatively(func() bool { return p.wants("split") && p.splitExposed() })
	} else {
		p.applyFor("slice", "prune", pruneUnreachable)
		p.apply("simplify", simplifyClauses)
		if p.narrow(); p.apply("flatten", flattenRecords) {
			p.narrow()
		}
		p.separateArrays()
		p.narrow()
	}
	if p.applyFor("decompose", "decompose", decomposeQueries) {
		p.narrow()
	}
	if p.applyFor("strengthen", "strengthen", strengthenClauses) {
		p.applyFor("slice", "prune", pruneUnreachable)
	}
}

// expose brings out the arrays, and the program points that use them, and keeps every access.
func (p *pipeline) expose() {
	p.apply("simplify", simplifyKeepingAccesses)
	p.apply("flatten", flattenRecords)
	p.distinguishPlaces()
}

// distinguishPlaces gives each program location and each call invariants and writes of its own.
func (p *pipeline) distinguishPlaces() bool {
	if !hasStore(p.System) {
		return false
	}
	fixed, located := p.apply("fixed", dropFixedArguments), p.apply("locations", splitLocations)
	inlined, cloned := p.apply("calls", inlineCalls), p.apply("clone", cloneCallees)
	return fixed || located || inlined || cloned
}

func (p *pipeline) splitExposed() bool {
	p.expose()
	return p.apply("split", splitArrays)
}

// narrow drops what no query depends on.
func (p *pipeline) narrow() {
	if !p.wants("slice") {
		return
	}
	p.apply("inline", inlinePredicates)
	if p.apply("unread", dropUnreadArrays) {
		p.apply("simplify", simplifyClauses)
	}
	p.applyFor("scalarize", "locals", eliminateLocalArrays)
	if p.apply("slice", sliceArguments) {
		p.apply("inline", inlinePredicates)
	}
}

// separateArrays splits and scalarizes while that makes progress.
func (p *pipeline) separateArrays() {
	for round := range maxRounds {
		progress := p.tentatively(func() bool {
			if round == 0 && p.wants("split") && p.distinguishPlaces() {
				p.apply("simplify", simplifyClauses)
				p.narrow()
			}
			split := p.applyFor("split", "split", splitArrays)
			return p.applyFor("scalarize", "scalarize", scalarizeArrays) || split
		})
		if !progress {
			return
		}
		p.apply("simplify", simplifyClauses)
		p.applyFor("scalarize", "locals", eliminateLocalArrays)
	}
}
