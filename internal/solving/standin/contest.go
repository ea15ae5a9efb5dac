package standin

// One question, for which Z3 and package solve compete.
//
// Z3's sat or unsat is passed on as it comes. A verdict of solve wins if it was checked against the
// clauses. One that could not be checked counts only once Z3 has given up.

import (
	"context"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/chcsplit/chcsplit/internal/status"
)

const (
	// headStart lets Z3 answer an easy question alone.
	headStart = 100 * time.Millisecond
	// patience is how long after its start a question stays open once Z3 has given up, unless the
	// caller has set a time limit. A caller may have a watchdog that Z3's unknown would have met:
	// solc's drops all its results if one question takes 10 seconds.
	patience = 8 * time.Second
)

type contest struct {
	*session
	index    int
	began    time.Time
	hasLimit bool // of time, from the caller

	hurry, withdraw func()       // start solve without the head start, and end it
	outcome         chan *answer // nil once solve has ended
	answer          *answer

	held       []string // what Z3 has printed about the question
	hasGivenUp bool
}

// settle prints the verdict on question index, if there is one, and what precedes it.
func (s *session) settle(index int) {
	c := s.startContest(index)
	defer c.end()
	for !c.hasGivenUp || c.outcome != nil {
		lines := s.z3.lines
		if c.hasGivenUp {
			lines = nil // They are about the next question.
		}
		select {
		case line, isOpen := <-lines:
			if c.hear(line, isOpen) {
				s.print(c.held...)
				return
			}
		case c.answer = <-c.outcome:
			c.outcome = nil
		case <-s.interrupts:
			c.withdraw()
			if !c.hasGivenUp {
				s.z3.interrupt()
			}
		}
		if c.answer != nil && (c.answer.isChecked || c.hasGivenUp) && c.takeOver() {
			return
		}
	}
	s.print(c.held...)
}

func (s *session) startContest(index int) *contest {
	q := s.script.questions[index]
	c := &contest{session: s, index: index, began: time.Now()}
	ctx, withdraw := c.withLimits(q)
	hurried, outcome := make(chan struct{}), make(chan *answer, 1)
	c.hurry, c.withdraw, c.outcome = sync.OnceFunc(func() { close(hurried) }), withdraw, outcome
	go func() {
		select {
		case <-time.After(headStart):
		case <-hurried:
		case <-ctx.Done():
		}
		outcome <- s.script.solve(ctx, q, s.line)
	}()
	return c
}

// withLimits returns a context that ends with the first of the caller's limits on time.
func (c *contest) withLimits(q *question) (context.Context, context.CancelFunc) {
	var deadline time.Time
	if c.line.hardLimit > 0 {
		deadline = c.started.Add(c.line.hardLimit)
	}
	if own := c.began.Add(q.settings.timeout()); q.settings.timeout() > 0 && (deadline.IsZero() || own.Before(deadline)) {
		deadline = own
	}
	c.hasLimit = !deadline.IsZero()
	if c.hasLimit {
		return context.WithDeadline(c.ctx, deadline)
	}
	return context.WithCancel(c.ctx)
}

// hear takes a line of Z3's, or the end of its output, and reports whether that settles the question.
func (c *contest) hear(line string, isOpen bool) bool {
	if !isOpen {
		if c.ctx.Err() != nil || !c.z3.hasCrashed() {
			return true
		}
		c.giveUp()
		return false
	}
	if c.z3.hasMarks && content(line) == endMark { // Z3 has rejected the question itself.
		c.z3.isAtEndMark = true
		return true
	}
	c.held = append(c.held, line)
	switch word := content(line); {
	case word == status.Sat || word == status.Unsat:
		return true
	case isVerdict(word):
		c.giveUp()
	case c.script.isRejection(line):
		c.withdraw()
	}
	return false
}

func (c *contest) giveUp() {
	c.hasGivenUp = true
	c.hurry()
	if !c.hasLimit {
		time.AfterFunc(patience-time.Since(c.began), c.withdraw)
	}
}

// takeOver replaces Z3 by one that skips the question, and prints the answer's verdict. It drops
// the answer and reports false if the new Z3 rejects a clause.
func (c *contest) takeOver() bool {
	a := c.answer
	c.answer = nil
	z3 := c.restart(c.index, a)
	if z3 == nil {
		return false
	}
	var before []string
	for {
		line, isOpen := c.next(z3)
		if !isOpen || c.script.isRejection(line) {
			z3.stop()
			return false
		}
		if content(line) == answerMark {
			break
		}
		before = append(before, line)
	}
	c.z3.stop()
	c.z3, c.pieces, c.epilogue = z3, a.pieces, a.epilogue
	c.print(before...)
	c.printPiece()
	if !a.isChecked && !c.line.isQuiet {
		fmt.Fprintln(os.Stderr, "WARNING: chcsplit could not check its verdict against the clauses")
	}
	return true
}

// end waits until solve has left nothing behind, but lets the caller read the verdict first.
func (c *contest) end() {
	c.withdraw()
	_ = c.out.Flush() // The error sticks.
	if c.outcome != nil {
		<-c.outcome
	}
}
