//go:build cvc5

package certificate_test

func init() { checkers = append(checkers, []string{"cvc5", "--incremental", "--lang=smt2"}) }
