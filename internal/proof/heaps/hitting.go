package heaps

// The search for a hitting set: depth first, on the witness that leaves the fewest choices.

import (
	"math/bits"
	"slices"
)

// extend adds facts of a total cost of at most budget to those chosen, until they have no witness. The
// open witnesses break no chosen fact, and the facts in passed have been tried already.
func (c *cube) extend(budget int, open []*factSet, passed factSet) bool {
	if len(open) == 0 {
		p, first, second := c.witness(c.chosen, c.cells)
		if p == nil {
			return true
		}
		broken := new(factSet)
		for i, f := range c.facts {
			if !c.holds(p, f, first, second) {
				broken.add(i)
			}
		}
		c.steps += int64(2 * len(c.facts))
		c.broken, open = append(c.broken, broken), []*factSet{broken}
	}
	if budget < plainCost || c.isSpent() {
		return false
	}
	choices := c.choices(open, &passed, budget < 2*plainCost)
	for word := range c.words {
		for ; choices[word] != 0; choices[word] &= choices[word] - 1 {
			i := 64*word + bits.TrailingZeros64(choices[word])
			cost := int(c.facts[i].cost)
			if cost > budget {
				return false
			}
			rest, known := c.stillOpen(open, i), len(c.broken)
			c.chosen = append(c.chosen, c.facts[i])
			if c.extend(budget-cost, rest, passed) {
				return true
			}
			// The witnesses that were found below are open here too.
			c.chosen, open = c.chosen[:len(c.chosen)-1], append(slices.Clip(open), c.broken[known:]...)
			passed.add(i)
		}
	}
	return false
}

// stillOpen returns the witnesses that do not break a fact. It reuses the list of its last call at this depth.
func (c *cube) stillOpen(open []*factSet, fact int) []*factSet {
	c.steps += int64(8 + len(open))
	depth := len(c.chosen)
	for len(c.lists) <= depth {
		c.lists = append(c.lists, nil)
	}
	rest := c.lists[depth][:0]
	for _, broken := range open {
		if !broken.has(fact) {
			rest = append(rest, broken)
		}
	}
	c.lists[depth] = rest
	return rest
}

// choices returns the facts that the witness with the fewest breaks, or for the last fact, that all do.
func (c *cube) choices(open []*factSet, passed *factSet, isLast bool) (choices factSet) {
	fewest := maxFacts + 1
	for n, broken := range open {
		count := 0
		for word := range c.words {
			if isLast && n > 0 {
				choices[word] &= broken[word]
				count += bits.OnesCount64(choices[word])
			} else {
				count += bits.OnesCount64(broken[word] &^ passed[word])
			}
		}
		if n == 0 || !isLast && count < fewest {
			for word := range c.words {
				choices[word] = broken[word] &^ passed[word]
			}
		}
		c.steps += int64(c.words)
		fewest = min(fewest, count)
		if count == 0 {
			break
		}
	}
	return choices
}

// separate returns the facts of the cheapest lemma against a counter-model.
func (l *learner) separate(p *picture, maxCost int) (facts []fact, found bool) {
	var cubes [3][]*cube
	for budget := 0; budget <= maxCost && !l.isSpent(); budget++ {
		for cells := range cubes {
			// A lemma over two cells has at least two literals, and most counter-models need none.
			if budget == 2*plainCost*(cells/2) {
				cubes[cells] = l.cubesOf(p, cells)
			}
			for _, c := range cubes[cells] {
				if c.extend(budget, slices.Clip(c.broken), factSet{}) {
					return c.withoutIdleFacts(), true
				}
			}
		}
	}
	return nil, false
}

func (l *learner) cubesOf(p *picture, cells int) (cubes []*cube) {
	add := func(first, second int) {
		if c := l.newCube(p, cells, first, second); c != nil {
			cubes = append(cubes, c)
		}
	}
	if cells == 0 {
		add(0, 0)
	}
	for first := range p.cells {
		if cells == 1 {
			add(first, 0)
		}
		for second := 0; cells == 2 && second < first; second++ {
			add(first, second)
		}
	}
	return cubes
}

func (c *cube) withoutIdleFacts() []fact {
	facts := c.chosen
	for i := len(facts) - 1; i >= len(c.given); i-- {
		fewer := slices.Delete(slices.Clone(facts), i, i+1)
		if p, _, _ := c.witness(fewer, c.cells); p == nil {
			facts = fewer
		}
	}
	return facts
}
