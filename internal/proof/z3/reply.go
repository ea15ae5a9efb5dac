package z3

// Reading Z3's replies.

import (
	"math/big"
	"strconv"

	"github.com/chcsplit/chcsplit/internal/status"
	"github.com/chcsplit/chcsplit/smtlib"
)

// parseCheck reads a result followed by (:rlimit N).
func parseCheck(reply string) (result status.Status, resources int64, ok bool) {
	parts, err := smtlib.Parse(reply)
	if err != nil || len(parts) != 2 || !parts[1].IsList() || parts[1].Len() != 2 {
		return status.Unknown, 0, false
	}
	result = status.Status(parts[0].String())
	ok = result == status.Sat || result == status.Unsat || result == status.Unknown
	resources, err = strconv.ParseInt(parts[1].At(1).String(), 10, 64)
	return result, resources, ok && err == nil
}

// parseValues reads a list of count pairs of a term and its value.
func parseValues(reply string, count int) (values []*smtlib.Term, ok bool) {
	parts, err := smtlib.Parse(reply)
	if err != nil || len(parts) != 1 || !parts[0].IsList() || parts[0].Len() != count {
		return nil, false
	}
	for pair := range parts[0].From(0) {
		if !pair.IsList() || pair.Len() != 2 {
			return nil, false
		}
		values = append(values, parseLiteral(pair.At(1)))
	}
	return values, true
}

// parseLiteral returns nil for anything but a Boolean or an integer.
func parseLiteral(e smtlib.Expr) *smtlib.Term {
	text := e.String()
	if text == "true" || text == "false" {
		return smtlib.Boolean(text == "true")
	}
	if e.IsList() && e.Len() == 2 && e.Head() == "-" {
		text = "-" + e.At(1).String()
	}
	value, ok := new(big.Int).SetString(text, 10)
	if !ok {
		return nil
	}
	return smtlib.Number(new(big.Rat).SetInt(value), smtlib.Int)
}
