package standin

// chcsplit's answer to one question, in Z3's sense and in Z3's words.

import (
	"context"
	"runtime"
	"slices"
	"strings"

	"github.com/chcsplit/chcsplit/chc"
	"github.com/chcsplit/chcsplit/internal/solving/z3option"
	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
	"github.com/chcsplit/chcsplit/solve"
	"github.com/chcsplit/chcsplit/transform"
)

type answer struct {
	// pieces are what is printed for commands, of which the first is the question.
	commands []span
	pieces   []string
	// epilogue is printed after all else, as Z3 prints the model for -model.
	epilogue         string
	printsStatistics bool
	isChecked        bool
}

func (a *answer) add(command span, piece string) {
	a.commands, a.pieces = append(a.commands, command), append(a.pieces, piece)
}

// read returns the clauses of a question, and their text. It returns nil unless Z3 asks the same of them.
func (s *script) read(q *question) (*chc.System, string) {
	text := s.problem(q)
	system, err := chc.Read("script", strings.NewReader(text))
	if err != nil {
		return nil, ""
	}
	// The reader takes a rule without a relation in its head for one more query.
	if first := slices.IndexFunc(system.Clauses, (*chc.Clause).IsQuery); q.relation != "" && first != len(system.Clauses)-1 {
		return nil, ""
	}
	return system, text
}

// solve returns nil if it has no verdict, or lacks a witness that the caller asks for.
func (s *script) solve(ctx context.Context, q *question, line commandLine) (a *answer) {
	defer func() {
		if recover() != nil { // Z3 is still at work.
			a = nil
		}
	}()
	if ctx.Err() != nil {
		return nil
	}
	system, text := s.readUnlessDone(ctx, q)
	endsWithModel := line.printsModel && q.relation == "" && q == s.questions[len(s.questions)-1] && q.settings["model"] != "false"
	wantsModel, wantsProof := q.wantsModel() || endsWithModel, q.wantsProof()
	if system == nil || (wantsModel || wantsProof) && !s.canPrintWitnesses(q, system, text) {
		return nil
	}
	result, err := solveStepByStep(ctx, system, solve.Options{
		Jobs:   max(1, runtime.GOMAXPROCS(0)-1), // The caller's Z3 keeps a core to itself.
		Memory: q.settings.number("memory_max_size") << 20, Script: text, Model: wantsModel, Counterexample: wantsProof,
	})
	if err != nil || result.Verdict == solve.Unknown ||
		result.Verdict == solve.Sat && wantsModel && result.Model == nil ||
		result.Verdict == solve.Unsat && wantsProof && result.Counterexample == nil {
		return nil
	}
	a = &answer{isChecked: result.Checked}
	if q.relation != "" {
		a.add(q.span, ruleVerdict(result)+q.ruleWitness(system, result))
		a.printsStatistics = line.printsStatistics
		return a
	}
	q.answerCheckSat(a, system, result)
	if endsWithModel && result.Verdict == solve.Sat {
		a.epilogue = modelText(system, result.Model)
	}
	return a
}

// solveStepByStep is solve.Solve for a counterexample in which each step is one clause. Z3's proofs
// have no step for many rounds of a loop, so the clauses are solved again if accelerate made one.
func solveStepByStep(ctx context.Context, system *chc.System, options solve.Options) (*solve.Result, error) {
	result, err := solve.Solve(ctx, system, options)
	if err != nil || result.Counterexample == nil || usesOnlyClausesOf(system, result.Counterexample) {
		return result, err
	}
	options.Transform.Passes = slices.DeleteFunc(transform.Passes(), func(pass string) bool { return pass == "accelerate" })
	return solve.Solve(ctx, system, options)
}

func usesOnlyClausesOf(system *chc.System, root *chc.Derivation) bool {
	isOwn, seen := map[*chc.Clause]bool{}, map[*chc.Derivation]bool{}
	for _, c := range system.Clauses {
		isOwn[c] = true
	}
	for pending := []*chc.Derivation{root}; len(pending) > 0; pending = pending[1:] {
		if !isOwn[pending[0].Clause] {
			return false
		}
		if !seen[pending[0]] {
			seen[pending[0]] = true
			pending = append(pending, pending[0].Premises...)
		}
	}
	return true
}

// readUnlessDone is read, which cannot be cut short. When ctx ends it runs out unseen.
func (s *script) readUnlessDone(ctx context.Context, q *question) (*chc.System, string) {
	var system *chc.System
	var text string
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() { _ = recover() }() // Z3 is still at work.
		system, text = s.read(q)
	}()
	select {
	case <-done:
		return system, text
	case <-ctx.Done():
		return nil, ""
	}
}

func (q *question) asks(kind string) bool {
	return slices.ContainsFunc(q.requests, func(r request) bool { return r.kind == kind })
}

func (q *question) wantsModel() bool {
	if q.relation != "" {
		return q.settings.isOn(printCertificate)
	}
	return q.asks(getModel) && q.settings["model"] != "false"
}

func (q *question) wantsProof() bool {
	if q.relation != "" {
		return q.settings.isOn(printCertificate) || q.settings.isOn(printAnswer)
	}
	return q.asks(getProof) && q.settings.isOn("proof")
}

// canPrintWitnesses reports whether a witness of the system is the one that Z3 would print, and in the
// caller's own sorts. Z3's Datalog engine, which it picks for finite sorts, prints whole relations instead.
func (s *script) canPrintWitnesses(q *question, system *chc.System, text string) bool {
	commands, _ := smtlib.Parse(text) // The reader has taken it.
	if s.hasOwnSymbols || slices.ContainsFunc(commands, hasSeveralIndices) {
		return false
	}
	if engine := q.settings[z3option.Engine]; q.relation == "" || engine != "" && engine != "auto-config" {
		return q.relation == "" || engine == "spacer"
	}
	return slices.ContainsFunc(system.Predicates, func(p *chc.Predicate) bool {
		return slices.ContainsFunc(p.Sorts, func(sort *smtlib.Sort) bool { return sort != smtlib.Bool && sort.Kind() != smtlib.KindBitVec })
	})
}

func hasSeveralIndices(e smtlib.Expr) bool {
	for item := range e.From(0) {
		if hasSeveralIndices(item) {
			return true
		}
	}
	return e.Head() == "Array" && e.Len() > 3
}

// answerCheckSat leaves a request for the other verdict's witness to Z3, which has the error for it.
func (q *question) answerCheckSat(a *answer, system *chc.System, result *solve.Result) {
	a.add(q.span, string(result.Verdict)+"\n")
	for _, r := range q.requests {
		switch {
		case r.kind == getModel && result.Verdict == solve.Sat && q.wantsModel():
			a.add(r.span, modelText(system, result.Model))
		case r.kind == getProof && result.Verdict == solve.Unsat && q.wantsProof():
			a.add(r.span, proofText(system, result.Counterexample))
		case r.kind == getReason:
			a.add(r.span, "(:reason-unknown \"\")\n")
		}
	}
}

// ruleVerdict is sat if the query is reachable.
func ruleVerdict(result *solve.Result) string {
	if result.Verdict == solve.Sat {
		return status.Unsat + "\n"
	}
	return status.Sat + "\n"
}

// ruleWitness is what follows the verdict on a query. A derivation serves as answer and as certificate.
func (q *question) ruleWitness(system *chc.System, result *solve.Result) (text string) {
	for _, option := range []string{printAnswer, printCertificate} {
		switch {
		case !q.settings.isOn(option):
		case result.Verdict == solve.Unsat:
			text += derivationText(system, result.Counterexample)
		case option == printCertificate:
			text += invariantsText(system, result.Model)
		}
	}
	return text
}
