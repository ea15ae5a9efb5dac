package witness

// Putting one strategy's questions to Z3.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/chcsplit/chcsplit/internal/logic/unspecified"
	"github.com/chcsplit/chcsplit/smtlib"
)

const (
	// minBatch is how many obligations are worth a process of their own.
	minBatch = 12
	// Instances are a decidable question and nearly always enough, so they get that much more patience.
	instancePatience = 8
)

// shareOut is proveByZ3 in up to c.Jobs processes.
func (c Checker) shareOut(ctx context.Context, obligations []*obligation, s strategy, patience time.Duration) (failed *obligation, open []*obligation, err error) {
	if !s.isExact && !c.Hasty {
		patience *= instancePatience
	}
	count := min(c.Jobs, len(obligations)/minBatch)
	if count <= 1 {
		return c.proveByZ3(ctx, obligations, s, patience)
	}
	batches := make([][]*obligation, count)
	for i, o := range obligations {
		batches[i%count] = append(batches[i%count], o)
	}
	var mutex sync.Mutex
	var processes sync.WaitGroup
	for _, batch := range batches {
		processes.Go(func() {
			ownFailed, ownOpen, ownErr := c.proveByZ3(ctx, batch, s, patience)
			mutex.Lock()
			defer mutex.Unlock()
			failed, open, err = cmp.Or(failed, ownFailed), append(open, ownOpen...), cmp.Or(err, ownErr)
		})
	}
	processes.Wait()
	return failed, open, err
}

// limited returns the command that applies a tactic for some time.
func limited(tactic string, patience time.Duration) string {
	return fmt.Sprintf("(check-sat-using (or-else (try-for %s %d) skip))", tactic, patience.Milliseconds())
}

// proveByZ3 tries one strategy, in one process.
func (c Checker) proveByZ3(ctx context.Context, obligations []*obligation, s strategy, patience time.Duration) (failed *obligation, open []*obligation, err error) {
	check := limited(s.tactic, patience)
	printer := smtlib.NewPrinter(smtlib.StyleQuery)
	var script strings.Builder
	asked := map[*obligation]*smtlib.Term{}
	for _, o := range obligations {
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		if formula := s.formula(ctx, o); formula != nil && !slices.Contains(o.exhausted, formula) {
			asked[o] = formula
			script.WriteString(printer.Declare(formula))
			script.WriteString("(push 1)\n(assert " + printer.Term(formula) + ")\n" + check + "\n(pop 1)\n")
		}
	}
	if len(asked) == 0 {
		return nil, obligations, nil
	}
	replies, err := c.ask(ctx, script.String(), func(line string) bool { return s.isExact && strings.TrimSpace(line) == sat })
	if err != nil {
		return nil, nil, err
	}
	for _, o := range obligations {
		var reply string
		if asked[o] != nil && len(replies) > 0 {
			reply, replies = replies[0].String(), replies[1:]
		}
		switch {
		case reply == unsat && !unspecified.MayCoverAnIndexSort(asked[o]):
			continue
		case reply == sat && s.isExact:
			o.refutedBy = check
			return o, nil, nil
		case reply == sat || reply == unsat:
			o.exhausted = append(o.exhausted, asked[o])
		case asked[o] != nil && !s.isExact:
			o.isStuck = true
		}
		open = append(open, o)
	}
	return nil, open, nil
}
