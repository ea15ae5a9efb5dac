// Package transform rewrites Horn clauses into a system that is satisfiable exactly when they
// are, and easier to solve: it splits arrays by their last writes, makes scalars of their cells,
// slices, takes independent parts apart, and adds the invariants that it has proved.
//
// [Run] applies the passes. Its [Result] carries models and counterexamples back to the input,
// and writes the certificate of what was proved on the way.
package transform
