package randomchc

// The statements and expressions within the loops.

import (
	"fmt"
	"slices"
)

func constant(n int) formula {
	text := fmt.Sprint(n)
	if n < 0 {
		text = fmt.Sprintf("(- %d)", -n)
	}
	return formula{text, func(*machine) int { return n }}
}

func truth(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

var loopOperators = map[string]func(a, b int) int{
	"+":        func(a, b int) int { return a + b },
	"*":        func(a, b int) int { return a * b },
	"mod":      func(a, b int) int { return (a%b + b) % b },
	"and":      func(a, b int) int { return a & b },
	"<":        func(a, b int) int { return truth(a < b) },
	"=":        func(a, b int) int { return truth(a == b) },
	"distinct": func(a, b int) int { return truth(a != b) },
}

func operate(operator string, a, b formula) formula {
	f := loopOperators[operator]
	return formula{fmt.Sprintf("(%s %s %s)", operator, a.text, b.text), func(m *machine) int { return f(a.in(m), b.in(m)) }}
}

func (p *loopProgram) variable(v int) formula {
	return formula{p.names[v], func(m *machine) int { return m.scalars[v] }}
}

func (p *loopProgram) cell(m *machine, array int, address formula) *int {
	k := reach + address.in(m)
	if k < 0 || k >= 2*reach {
		p.isTooLarge, k = true, 0
	}
	return &m.arrays[array-firstArray][k]
}

func (p *loopProgram) read(array int, address formula) formula {
	return formula{fmt.Sprintf("(select %s %s)", p.names[array], address.text), func(m *machine) int { return *p.cell(m, array, address) }}
}

// address is mostly the counter, and else near it, spread out, mirrored, wrapped or fixed.
func (p *loopProgram) address(counter int) formula {
	i := p.variable(counter)
	if counter == innerCounter {
		i = operate("+", operate("*", constant(2+p.IntN(3)), p.variable(outerCounter)), i)
	}
	switch p.IntN(12) {
	case 0, 1, 2:
		return operate("+", i, constant([]int{-2, -1, -1, 1}[p.IntN(4)]))
	case 3:
		return operate("+", operate("*", constant(2), i), constant(p.IntN(3)))
	case 4:
		return operate("+", p.variable(sizeParameter), operate("*", constant(-1), i))
	case 5:
		return []formula{operate("mod", i, constant(4)), constant(p.IntN(3)), p.variable(accumulator)}[p.IntN(3)]
	}
	return i
}

func (p *loopProgram) anyCell(counter int) formula {
	return p.read(firstArray+p.IntN(2), p.address(counter))
}

func (p *loopProgram) loopValue(counter int) formula {
	values := []formula{constant(0), p.variable(counter), p.variable(accumulator), p.anyCell(counter), p.anyCell(counter)}
	return operate("+", values[p.IntN(len(values))], constant(p.IntN(4)))
}

func (p *loopProgram) loopCondition(counter int) formula {
	subjects := []formula{p.variable(counter), p.variable(counter), operate("mod", p.variable(counter), constant(2)), p.anyCell(counter)}
	return operate([]string{"<", "=", "distinct"}[p.IntN(3)], subjects[p.IntN(len(subjects))], constant(p.IntN(4)))
}

func forEach(change func(*machine)) action {
	return func(states []machine) []machine {
		states = slices.Clone(states)
		for i := range states {
			change(&states[i])
		}
		return states
	}
}

func (p *loopProgram) set(v int, value formula) action {
	p.assign(v, value.text)
	return forEach(func(m *machine) { m.scalars[v] = value.in(m) })
}

// update assigns text to v if condition holds. It says so with an ite, two implications or two clauses.
func (p *loopProgram) update(condition formula, v int, text string, change func(*machine)) action {
	old := p.names[v]
	p.names[v] = p.fresh(v)
	then, otherwise := fmt.Sprintf("(= %s %s)", p.names[v], text), fmt.Sprintf("(= %s %s)", p.names[v], old)
	switch style := p.IntN(3); {
	case condition.text == "true":
		p.assume(then)
	case style == 0:
		p.assume(fmt.Sprintf("(= %s (ite %s %s %s))", p.names[v], condition.text, text, old))
	case style == 1:
		p.assume(fmt.Sprintf("(=> %s %s) (or %[1]s %[3]s)", condition.text, then, otherwise))
	default:
		var forked [][]string
		for _, path := range p.paths {
			forked = append(forked, append(slices.Clip(path), condition.text, then), append(slices.Clip(path), "(not "+condition.text+")", otherwise))
		}
		p.paths = forked
	}
	return forEach(func(m *machine) {
		if condition.in(m) != 0 {
			change(m)
		}
	})
}

func (p *loopProgram) write(condition formula, address, value formula) action {
	array := firstArray + p.IntN(2)
	return p.update(condition, array, fmt.Sprintf("(store %s %s %s)", p.names[array], address.text, value.text),
		func(m *machine) { *p.cell(m, array, address) = value.in(m) })
}

func (p *loopProgram) accumulate(condition, value formula) action {
	return p.update(condition, accumulator, value.text, func(m *machine) { m.scalars[accumulator] = value.in(m) })
}

func (p *loopProgram) loopStatement(counter int) action {
	condition := formula{"true", constant(1).in}
	if p.IntN(3) == 0 {
		condition = p.loopCondition(counter)
	}
	switch kind := p.IntN(20); {
	case kind < 3:
		amounts := []formula{constant(1), constant([]int{-2, 3, 5}[p.IntN(3)]), p.variable(counter), p.anyCell(counter)}
		return p.accumulate(condition, operate("+", p.variable(accumulator), amounts[p.IntN(len(amounts))]))
	case kind == 3 && p.IntN(2) == 0:
		return p.accumulate(operate("<", p.anyCell(counter), constant(1+p.IntN(2))), constant(1))
	case kind == 3:
		return p.accumulate(condition, p.loopValue(counter))
	case kind == 4:
		candidate := p.anyCell(counter)
		return p.accumulate(operate("<", candidate, p.variable(accumulator)), candidate)
	case kind < 7:
		return p.assertion(operate("distinct", p.anyCell(counter), constant(2+p.IntN(6))))
	case kind < 9:
		return p.arbitraryWrite(condition, counter)
	case kind < 11 && counter == outerCounter:
		return p.loop(innerCounter)
	}
	return p.write(condition, p.address(counter), p.loopValue(counter))
}

// assertion ends the runs in which holds is false, and mostly has a query for them.
func (p *loopProgram) assertion(holds formula) action {
	isReported := p.IntN(5) > 0
	if isReported {
		p.conclude("false", "(not "+holds.text+")")
	}
	p.assume(holds.text)
	return func(states []machine) []machine {
		passed := slices.DeleteFunc(slices.Clone(states), func(m machine) bool { return holds.in(&m) == 0 })
		p.hasFailed = p.hasFailed || isReported && len(passed) < len(states)
		return passed
	}
}

// arbitraryWrite takes one of two values, unless the upper bound leaves fewer.
func (p *loopProgram) arbitraryWrite(condition formula, counter int) action {
	least, bound := []formula{constant(1), p.variable(counter)}[p.IntN(2)], constant(2+p.IntN(12))
	chosen := formula{p.fresh(accumulator), func(m *machine) int { return m.chosen }}
	p.assume(fmt.Sprintf("(<= %s %s (+ %[1]s 1))", least.text, chosen.text), operate("<", chosen, bound).text)
	write := p.write(condition, p.address(counter), chosen)
	return func(states []machine) (next []machine) {
		for _, m := range states {
			for m.chosen = least.in(&m); m.chosen <= least.in(&m)+1 && m.chosen < bound.in(&m); m.chosen++ {
				next = append(next, m)
			}
		}
		return forEach(func(m *machine) { m.chosen = 0 })(write(next))
	}
}
