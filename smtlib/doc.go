// Package smtlib reads and prints SMT-LIB 2.6 as sorted, shared terms. It knows nothing of Horn
// clauses: package chc builds on it.
//
// A [Parser] splits text into s-expressions. A [Scope] carries out declarations, and turns
// s-expressions into terms, checking their sorts. A [Printer] turns terms back into text, with
// names that do not clash and with a let for each large shared subterm.
//
// Terms are immutable and hash-consed: two terms of equal structure are one pointer, so == compares
// them and they serve as map keys. Variables and declared functions have an identity of their own,
// and their names are only wishes for the printer. No context has to be passed around, terms may be
// built from several goroutines, and unused ones are collected.
//
// A term is a DAG that may be exponentially smaller than its tree. [Walk] and [Substitution] visit
// each subterm once; a recursion of your own must remember its results too.
//
// Reading expands let, match and define-fun, and spells the theories with few operators: see [Op].
// The builders, such as [And] and [Store], do not check sorts; [Theory] does.
package smtlib
