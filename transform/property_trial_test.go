package transform

// Running seeds on all cores, counting what happens to them, and reporting failures.

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/testing/randomchc"
	"github.com/chcsplit/chcsplit/internal/testing/testkit"
)

const (
	maxReportedFailures = 3
	failed              = "failed"
	undecided           = "a run that could not be checked"
)

// A trial is the test of one seed.
type trial struct {
	t      *testing.T
	seed   int
	random *rand.Rand
	events map[string]bool
}

// A tally says in how many trials each event took place.
type tally struct {
	t      *testing.T
	trials int
	counts map[string]int
}

func setting(t *testing.T, name string, fallback int) int {
	t.Helper()
	if os.Getenv(name) == "" {
		return fallback
	}
	value, err := strconv.Atoi(os.Getenv(name))
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return value
}

func runTrials(t *testing.T, count int, try func(*trial)) tally {
	// The heap is tiny and short-lived, so that by default the collector would run all the time.
	defer debug.SetGCPercent(debug.SetGCPercent(800))
	first, total := setting(t, "CHCSPLIT_SEED", 0), tally{t, count, map[string]int{}}
	var started atomic.Int64
	var mutex sync.Mutex
	record := func(r *trial) (goOn bool) {
		mutex.Lock()
		defer mutex.Unlock()
		for event := range r.events {
			total.counts[event]++
		}
		return total.counts[failed] < maxReportedFailures
	}
	var group sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		group.Go(func() {
			for i := int(started.Add(1)) - 1; i < count; i = int(started.Add(1)) - 1 {
				r := &trial{t, first + i, rand.New(rand.NewPCG(uint64(first+i), 0)), map[string]bool{}}
				try(r)
				if !record(r) {
					return
				}
			}
		})
	}
	group.Wait()
	for _, event := range slices.Sorted(maps.Keys(total.counts)) {
		t.Logf("%7d of %d: %s", total.counts[event], count, event)
	}
	return total
}

func (c tally) share(event string) float64 { return float64(c.counts[event]) / float64(c.trials) }

// require fails if an event has less than its share of the trials, or too many went unchecked.
func (c tally) require(shares map[string]float64) {
	c.t.Helper()
	if c.t.Failed() || c.trials < 50 {
		return
	}
	for event, share := range shares {
		if c.share(event) < share {
			c.t.Errorf("%q is rare: %d of %d systems", event, c.counts[event], c.trials)
		}
	}
	if c.counts[undecided] > c.trials/10 {
		c.t.Errorf("%d of %d systems had %s", c.counts[undecided], c.trials, undecided)
	}
}

func (r *trial) count(event string) { r.events[event] = true }

func (r *trial) oneOf(choices []string) string { return choices[r.random.IntN(len(choices))] }

// read takes the result of a generator. It returns nil after a failure.
func (r *trial) read(text string, err error) (system *chc.System) {
	if err == nil {
		system, err = chc.Read("generated", strings.NewReader(text))
	}
	if err != nil {
		r.count(failed)
		r.t.Errorf("seed %d: %v\n%s", r.seed, err, text)
		return nil
	}
	if r.random.IntN(2) == 0 {
		return sharingVariables(system)
	}
	return system
}

// replay has Z3 check what the runs claim to have proved. That finds a wrong invariant even where
// no query depends on it.
func (r *trial) replay(system *chc.System, results []*Result) {
	var script strings.Builder
	for _, result := range results {
		if err := result.WriteCertificate(&script); err != nil {
			r.fail("the certificate", err, system)
		}
		script.WriteString("(reset)\n")
	}
	if !strings.Contains(script.String(), "(check-sat)") {
		return
	}
	r.count("a certificate replayed")
	// The limit is lifted after each check, since old versions apply it to a push as well.
	command := exec.CommandContext(r.t.Context(), "z3", "-in")
	command.Stdin = strings.NewReader(strings.ReplaceAll(script.String(), "(check-sat)", "(set-option :rlimit 300000)(check-sat)(set-option :rlimit 0)"))
	output, err := command.Output()
	if rest := strings.NewReplacer("unsat\n", "", "unknown\n", "").Replace(string(output)); rest != "" {
		r.fail("the certificate", fmt.Errorf("the replay gives %q", rest), system)
	} else if err != nil {
		r.fail("the replay of the certificate", err, system)
	}
}

func (r *trial) fail(what string, err error, system *chc.System) {
	r.count(failed)
	r.t.Errorf("seed %d, %s, %+v: %v\n%s", r.seed, what, r.options(), err, testkit.Print(r.t, system))
}

// minimize returns a small system with the same kind of fault.
func (r *trial) minimize(system *chc.System, p plan, fault error, check func(*chc.System, *Result) error) *chc.System {
	kind := func(err error) string { return strings.SplitN(fmt.Sprint(err), ":", 2)[0] }
	return randomchc.Minimize(system, func(candidate *chc.System) bool {
		result, err := r.run(p, candidate)
		if err == nil {
			err = check(candidate, result)
		}
		return kind(err) == kind(fault)
	})
}
