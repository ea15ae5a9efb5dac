package lastwrite

import (
	"slices"
	"strings"
	"testing"

	"github.com/chcsplit/chcsplit/internal/arrays/flow"
	"github.com/chcsplit/chcsplit/internal/proof/certificate"
	"github.com/chcsplit/chcsplit/internal/proof/prover"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
	"github.com/chcsplit/chcsplit/smtlib"
)

// checkers replay certificates. The build tag cvc5 adds one.
var checkers = [][]string{{"z3", "-in"}}

func analyzeText(t *testing.T, text string) *Result {
	t.Helper()
	p := prover.New(t.Context(), prover.Options{})
	defer p.Close()
	system := testkit.Read(t, text)
	return Analyze(t.Context(), flow.Recover(t.Context(), system, p), p, InFull)
}

func checkCertificate(t *testing.T, r *Result, wantValid bool) {
	t.Helper()
	var text strings.Builder
	script := certificate.New(&text)
	r.Certify(script)
	if err := script.Close(); err != nil {
		t.Fatal(err)
	}
	for _, checker := range checkers {
		answers := testkit.Solve(t, text.String(), checker...)
		if len(answers) == 0 || slices.Contains(answers, "unknown") || slices.Contains(answers, "sat") == wantValid {
			t.Errorf("%s answers %v, want valid = %v", checker[0], answers, wantValid)
		}
	}
}

func widest(r *Result) *Partition {
	return slices.MaxFunc(r.Partitions, func(a, b *Partition) int { return len(a.Blocks) - len(b.Blocks) })
}

var forgeries = map[string]func(*Result){
	"a write in a block of its own": func(r *Result) {
		p := widest(r)
		block := p.Blocks[slices.IndexFunc(p.Blocks, func(b *Block) bool { return len(b.Writes) > 1 })]
		p.Blocks = append(p.Blocks, &Block{Writes: block.Writes[:1]})
		block.Writes = block.Writes[1:]
	},
	"reads in each other's blocks": func(r *Result) {
		blocks := widest(r).Blocks
		blocks[0].Accesses, blocks[1].Accesses = blocks[1].Accesses, blocks[0].Accesses
	},
	"a false footprint": func(r *Result) {
		p := widest(r)
		for _, f := range p.footprints[p.Family.Writes[0]] {
			f.Atoms = append(f.Atoms, smtlib.False)
		}
	},
	"false support": func(r *Result) {
		for _, facts := range r.Support {
			facts.Atoms = append(facts.Atoms, smtlib.False)
		}
	},
	"no support": func(r *Result) {
		for _, facts := range r.Support {
			facts.Atoms = nil
		}
	},
}

func TestForgedCertificatesFail(t *testing.T) {
	for _, pattern := range []string{"heaps/malloc-large-safe", "heaps/nested-small-safe", "heaps/regions-large-safe"} {
		c := testkit.Cases(t, pattern)[0]
		checkCertificate(t, analyzeText(t, c.Text), true)
		for name, forge := range forgeries {
			t.Run(c.Name+"/"+name, func(t *testing.T) {
				t.Parallel()
				r := analyzeText(t, c.Text)
				forge(r)
				checkCertificate(t, r, false)
			})
		}
	}
}

// The read returns 1 only where it sees the first write, and the clause goes on only then. If the
// certificate let it assume so, the second write would seem to be out of its sight.
func TestCertificateDoesNotLetAReadVouchForItself(t *testing.T) {
	r := analyzeText(t, `(set-logic HORN)
(assert (forall ((m (Array Int Int)) (p Int) (q Int))
  (=> (= (select (store (store m p 1) q 2) p) 1) false)))`)
	p := r.Partitions[0]
	if len(p.Family.Writes) != 2 || len(p.Family.Accesses) != 1 {
		t.Fatalf("the family has %d writes and %d accesses", len(p.Family.Writes), len(p.Family.Accesses))
	}
	p.Blocks = []*Block{{Writes: p.Family.Writes[:1], Accesses: p.Family.Accesses}, {Writes: p.Family.Writes[1:]}}
	checkCertificate(t, r, false)
}
