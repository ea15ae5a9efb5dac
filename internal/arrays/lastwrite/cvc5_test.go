//go:build cvc5

package lastwrite

func init() { checkers = append(checkers, []string{"cvc5", "--incremental", "--lang=smt2"}) }
