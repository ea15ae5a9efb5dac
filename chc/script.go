package chc

// script holds what a file says besides its clauses.
type script struct{}
