package solve

import (
	"testing"

	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

// These models have facts about all cells of a copy. The update in place overwrites those cells
// from another block.
func TestWitnessesAboutRangesComeBack(t *testing.T) {
	for _, name := range []string{"in-place", "copy", "either-order", "three-objects"} {
		c := testkit.Cases(t, "buffers/"+name)[0]
		t.Run(name, func(t *testing.T) { requireWitness(t, c.Text, c.Verdict, Options{NoPortfolio: true}) })
	}
}
