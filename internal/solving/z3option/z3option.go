// Package z3option spells Z3's options in one way, whether they come from set-option, from an
// attribute or from the command line.
package z3option

import "strings"

// Engine is the option that chooses the Horn engine.
const Engine = "fp.engine"

// Name turns both :fp.Print-Answer and fp.print_answer into the latter, since Z3 takes them as one.
func Name(spelling string) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimPrefix(spelling, ":")), "-", "_")
}

// Value returns a value without the bars or quotes around it.
func Value(spelling string) string { return strings.Trim(spelling, `|"`) }
