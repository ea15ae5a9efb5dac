package transform

import (
	"slices"

	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/accelerate"
	"github.com/chcsplit/chcsplit/internal/pass/clone"
	"github.com/chcsplit/chcsplit/internal/pass/decompose"
	"github.com/chcsplit/chcsplit/internal/pass/facts"
	"github.com/chcsplit/chcsplit/internal/pass/fixed"
	"github.com/chcsplit/chcsplit/internal/pass/flatten"
	"github.com/chcsplit/chcsplit/internal/pass/inline"
	"github.com/chcsplit/chcsplit/internal/pass/lemmas"
	"github.com/chcsplit/chcsplit/internal/pass/locals"
	"github.com/chcsplit/chcsplit/internal/pass/locations"
	"github.com/chcsplit/chcsplit/internal/pass/prune"
	"github.com/chcsplit/chcsplit/internal/pass/refute"
	"github.com/chcsplit/chcsplit/internal/pass/renumber"
	"github.com/chcsplit/chcsplit/internal/pass/repeats"
	"github.com/chcsplit/chcsplit/internal/pass/rows"
	"github.com/chcsplit/chcsplit/internal/pass/scalarize"
	"github.com/chcsplit/chcsplit/internal/pass/simplify"
	"github.com/chcsplit/chcsplit/internal/pass/slice"
	"github.com/chcsplit/chcsplit/internal/pass/split"
	"github.com/chcsplit/chcsplit/internal/pass/strengthen"
	"github.com/chcsplit/chcsplit/internal/pass/unroll"
	"github.com/chcsplit/chcsplit/internal/proof/heaps"
)

// The order of the passes. A new pass is one more entry here.

// cleanUp drops what no query depends on.
var cleanUp = pass.Repeat(
	inline.Pass,
	pass.After(scalarize.Unread, simplify.Pass),
	locals.Pass,
	slice.Pass,
	repeats.Pass,
)

// distinguishPlaces gives each program location and each call invariants and writes of its own.
var distinguishPlaces = pass.If(pass.HasStore, fixed.Pass, locations.Pass, inline.Calls, clone.Pass)

// separateArrays brings one more level of pointers out of memory each time that it runs.
var separateArrays = pass.Sequence(
	split.Pass,
	scalarize.Pass,
	rows.Pass,
)

// proveLinked comes before the split, which lists and trees would keep busy to little effect.
var proveLinked = pass.Sequence(
	pass.After(lemmas.Linked, prune.Pass),
	cleanUp,
	refute.Pass,
	unroll.Pass,
)

// pipeline is the main job.
var pipeline = pass.Sequence(
	prune.Pass,
	simplify.Pass,
	inline.Pass,
	pass.If(pass.HasStore, accelerate.All),
	cleanUp,
	pass.After(flatten.Pass, cleanUp),
	pass.After(flatten.Cells, simplify.Pass),
	pass.If(heaps.IsLinked, proveLinked),
	cleanUp,
	pass.Repeat(
		pass.Repeat(
			pass.After(facts.Cheap, simplify.Pass, prune.Pass, cleanUp),
			pass.After(
				pass.Tentatively(pass.After(distinguishPlaces, simplify.Pass, cleanUp), separateArrays),
				simplify.Pass, locals.Pass, cleanUp,
			),
			pass.After(renumber.Pass, simplify.Pass, cleanUp),
		),
		pass.After(decompose.Pass, cleanUp),
		pass.After(facts.Linear, simplify.Pass, prune.Pass, cleanUp),
	),
	pass.After(accelerate.Pass, prune.Pass, cleanUp, pass.After(facts.Linear, simplify.Pass, prune.Pass, cleanUp)),
	lemmas.Pass,
	refute.Pass,
	unroll.Pass,
	strengthen.Pass,
	prune.Pass,
)

// expose brings out the arrays, and the program points that use them. It keeps every read and
// write that can take place.
var expose = pass.Sequence(
	simplify.KeepingAccesses,
	flatten.Pass,
	flatten.Cells,
	pass.If(pass.HasStore, facts.Cheap),
	distinguishPlaces,
)

// paperPipeline is for a split without the passes that remove accesses. It is the paper's
// transformation, and does nothing if nothing splits.
var paperPipeline = pass.Sequence(
	pass.Tentatively(expose, split.Pass),
	decompose.Pass,
	facts.Linear,
	accelerate.Pass,
	lemmas.Pass,
	unroll.Pass,
	strengthen.Pass,
)

// planFor returns the order for a selection of passes, in which nil stands for all.
func planFor(selected []string) pass.Plan {
	if selected == nil || slices.Contains(selected, "slice") || slices.Contains(selected, "scalarize") {
		return pipeline
	}
	return paperPipeline
}
