package decompose

// Two parts are twins if they differ only in the names of predicates and variables and in the
// order of clauses. They have the same verdict and the same models, so one stands for both.

import (
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/internal/pass/internal/canonical"
	"github.com/chcsplit/chcsplit/internal/pass/internal/trim"
)

// A twinFinder remembers the parts that it has seen, by a key that twins share.
type twinFinder struct {
	parts   map[string]*trim.Builder
	speller *canonical.Speller
}

func newTwinFinder() *twinFinder {
	return &twinFinder{map[string]*trim.Builder{}, canonical.NewSpeller()}
}

// adopt reports whether part has an earlier twin, and if so makes it use the twin's predicates.
func (f *twinFinder) adopt(part *trim.Builder) bool {
	places := canonical.Places(part.Predicates)
	clauses := make([]string, len(part.Clauses))
	for i, c := range part.Clauses {
		clauses[i] = f.speller.Key(c, places)
	}
	slices.Sort(clauses)
	key := strings.Join(clauses, "")
	twin := f.parts[key]
	if twin == nil {
		f.parts[key] = part
		return false
	}
	for wide, narrow := range part.Trimmed {
		part.Trimmed[wide] = trim.Predicate{Pred: twin.Predicates[places[narrow.Pred]], Kept: narrow.Kept}
	}
	return true
}
