// Package scalarize replaces array arguments by their cells.
//
// If all that is ever read of an array argument is a few cells whose addresses are
// terms over the other arguments, the predicate can carry those cells instead. That is an exact
// projection and needs no invariant: a read over a write becomes an ite on their addresses. After
// a split, a copy usually has one such cell, and the ite disappears.
package scalarize

import (
	"github.com/chcsplit/chcsplit/internal/pass"
	"github.com/chcsplit/chcsplit/internal/pass/internal/cells"
)

// Pass keeps an array whole if too many of its cells are read.
var Pass = &pass.Pass{
	Name:        "scalarize",
	Description: "Replaces an array argument by the few cells that are ever read of it.",
	SelectedBy:  []string{"scalarize"},
	Run:         cells.Projection{Limits: cells.Limits{Fixed: 2048, Relative: 16, Aliasing: 8}}.Run,
}

// Unread is the cheap case of Pass, in which no cell is read at all.
var Unread = &pass.Pass{
	Name:        "unread",
	Description: "Drops the array arguments that flow to no read, and the writes to them.",
	SelectedBy:  []string{"slice"},
	Run:         cells.Projection{}.Run,
}
