package transform

// The order of the passes.

const maxRounds = 4

func (p *pipeline) transform() {
	for range maxRounds {
		split := p.applyFor("split", "split", splitArrays)
		if scalarized := p.applyFor("scalarize", "scalarize", scalarizeArrays); !split && !scalarized {
			break
		}
	}
	p.applyFor("slice", "unread", dropUnreadArrays)
	p.applyFor("strengthen", "strengthen", strengthenClauses)
}

func (p *pipeline) expose() {}
