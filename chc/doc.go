// Package chc holds constrained Horn clauses, and the witnesses of their verdicts.
//
// [Read] turns an SMT-LIB script into a [System], whether it uses assert and check-sat or Z3's rule
// and query. It takes any formula that is equivalent to Horn clauses by Boolean laws, and reports
// the place and the cause of any other. [System.Write] prints the format of CHC-COMP.
//
// A system is satisfiable if it has a [Model], and unsatisfiable if it has a [Derivation] of a
// query. [ReadModel] and [WriteModel] exchange models with solvers.
//
// Systems, clauses and terms are not changed once they are built, so they may share their parts
// and be used from several goroutines. [System.With] makes a new system from an old one.
package chc
