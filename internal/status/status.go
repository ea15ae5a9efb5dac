// Package status has the answers to check-sat, which all solvers and provers here share.
package status

// A Status is one of the constants below. The zero value stands for a search that is still going on.
type Status string

// The answers. They have no type, so that they also serve as text and as other kinds of verdict.
const (
	Sat     = "sat"
	Unsat   = "unsat"
	Unknown = "unknown"
)
