package transform

// The ways in which a generated system goes through the passes.

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
)

// stepsByName has every pass that the pipeline applies, under the name of its stage.
var stepsByName = map[string]pass{
	"prune": pruneUnreachable, "simplify": simplifyClauses, "flatten": flattenRecords,
	"locations": splitLocations, "calls": inlineCalls, "clone": cloneCallees, "inline": inlinePredicates,
	"split": splitArrays, "scalarize": scalarizeArrays, "unread": dropUnreadArrays, "locals": eliminateLocalArrays,
	"slice": sliceArguments, "decompose": decomposeQueries, "strengthen": strengthenClauses,
}

type plan struct {
	name   string
	passes []string
	apply  func(*pipeline)
}

func wholePipeline() plan { return plan{name: "all passes", apply: (*pipeline).transform} }

// selected is what --passes makes of one name.
func selected(name string) plan {
	return plan{name: name, passes: []string{name}, apply: (*pipeline).transform}
}

// inOrder applies steps without those that prepare for them.
func inOrder(names ...string) plan {
	return plan{name: "the steps " + strings.Join(names, ", "), apply: func(p *pipeline) {
		for _, name := range names {
			p.apply(name, stepsByName[name])
		}
	}}
}

// shuffledSteps has the split twice as often as other steps, since it has the most to get wrong.
func (r *trial) shuffledSteps(count int) plan {
	choices := append(slices.Sorted(maps.Keys(stepsByName)), "split")
	names := make([]string, count)
	for i := range names {
		names[i] = r.oneOf(choices)
	}
	return inOrder(names...)
}

// options leave Z3 out for most seeds, since starting it costs more than all the rest.
func (r *trial) options() Options {
	if r.seed%100 < 2 {
		return Options{OnlyZ3: r.seed%100 == 0}
	}
	return Options{Z3: "no-such-z3"}
}

// run takes a fault that the pipeline has survived for an error.
func (r *trial) run(p plan, system *chc.System) (*Result, error) {
	options := r.options()
	options.Passes = p.passes
	result := run(r.t.Context(), system, options, p.apply)
	for _, warning := range result.Warnings {
		if strings.Contains(warning, "internal error") {
			return nil, errors.New(warning)
		}
	}
	if names := stepNames(result); len(names) != len(result.steps) {
		return nil, fmt.Errorf("the stages do not match the steps: %v for %d", names, len(result.steps))
	}
	return result, nil
}

func stepNames(result *Result) (names []string) {
	if result == nil {
		return nil
	}
	for _, stage := range result.Stages {
		if stage.Changed {
			names = append(names, stage.Pass)
		}
	}
	return names
}

// reallySplit is for a split that adds array arguments, and so does more than drop unread writes.
const reallySplit = "more arrays after the split"

func (r *trial) countSteps(p plan, result *Result) {
	for i, stage := range result.Stages {
		if stage.Changed {
			r.count("step " + stage.Pass)
		}
		if stage.Changed && stage.Pass == "split" && i > 0 && stage.Arrays > result.Stages[i-1].Arrays && !strings.HasPrefix(p.name, "the steps") {
			r.count(p.name + ": " + reallySplit)
		}
	}
}
