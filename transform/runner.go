package transform

// Applying passes: stages, time-outs, faults and taking steps back.

import (
	"context"
	"slices"
	"time"

	"github.com/chcsplit/chcsplit/chc"
)

// A pipeline is a Result in the making.
type pipeline struct {
	*Result
	ctx     context.Context
	env     *environment
	passes  []string
	stopped bool
	// idleOn has the system that each pass last left alone, so that it is not asked again.
	idleOn map[string]*chc.System
}

func (p *pipeline) wants(name string) bool { return p.passes == nil || slices.Contains(p.passes, name) }

// apply runs one pass, and reports whether it changed the system.
func (p *pipeline) apply(name string, pass pass) bool {
	if p.isOutOfTime("before", name) || p.idleOn[name] == p.System {
		return false
	}
	start := time.Now()
	s := p.attempt(name, pass)
	if s != nil {
		p.System, p.steps = s.system, append(p.steps, s)
	} else {
		if p.idleOn == nil {
			p.idleOn = map[string]*chc.System{}
		}
		p.idleOn[name] = p.System
	}
	p.Stages = append(p.Stages, describe(Stage{Pass: name, Changed: s != nil, Time: time.Since(start)}, p.System))
	p.isOutOfTime("during", name)
	return s != nil
}

// applyFor is apply for a step that belongs to a selectable pass.
func (p *pipeline) applyFor(selectable, name string, pass pass) bool {
	return p.wants(selectable) && p.apply(name, pass)
}

func (p *pipeline) isOutOfTime(when, name string) bool {
	if !p.stopped && p.ctx.Err() != nil {
		p.stopped = true
		p.env.note("the time was up %s %s: the output is correct, but less split", when, name)
	}
	return p.stopped
}

// attempt survives a fault in a pass, which cannot have changed its input.
func (p *pipeline) attempt(name string, pass pass) (s *step) {
	defer func() {
		if fault := recover(); fault != nil {
			s = nil
			p.env.note("internal error in %s, which was left out: %v", name, fault)
		}
	}()
	return pass(p.ctx, p.env, p.System)
}

// tentatively runs passes, and takes their steps back if it returns false.
func (p *pipeline) tentatively(passes func() (keep bool)) bool {
	system, steps, stages := p.System, len(p.steps), len(p.Stages)
	if passes() {
		return true
	}
	p.System, p.steps = system, p.steps[:steps]
	for i, stage := range p.Stages[stages:] {
		p.Stages[stages+i] = describe(Stage{Pass: stage.Pass, Time: stage.Time}, system)
	}
	return false
}

func describe(stage Stage, system *chc.System) Stage {
	stage.Predicates, stage.Clauses = len(system.Predicates), len(system.Clauses)
	for _, pred := range system.Predicates {
		stage.Arguments += len(pred.Sorts)
		for _, sort := range pred.Sorts {
			if sort.IsArray() {
				stage.Arrays++
			}
		}
	}
	return stage
}
