package standin

import "testing"

// isContested reports whether chcsplit would answer the last question of text.
func isContested(text string) bool {
	s := scanScript(text, settings{})
	if s == nil {
		return false
	}
	system, _ := s.read(s.questions[len(s.questions)-1])
	return system != nil
}

func TestWhatIsLeftToZ3(t *testing.T) {
	const horn = "(declare-fun P (Int) Bool) (assert (forall ((x Int)) (P x)))"
	const rules = "(declare-rel P (Int)) (declare-rel Q ()) (declare-var x Int) (rule (P 0))"
	for text, want := range map[string]bool{
		horn + "(check-sat) (get-model) (exit) (push)":                  true,
		horn + "; a comment\r\n(check-sat)":                             true,
		horn + "; a comment\r(assert false)\n(check-sat)":               false,
		horn + "(push) (check-sat)":                                     false,
		horn + "(check-sat) (get-value ((P 1)))":                        false,
		horn + "(check-sat) (assert (P 1)) (get-model)":                 false,
		horn + `(echo "unsat") (check-sat)`:                             false,
		horn + `(echo "~a") (check-sat)`:                                false,
		horn + "(set-option :dump-models true) (check-sat)":             false,
		horn + `(set-option :regular-output-channel "log") (check-sat)`: false,
		horn + "(declare-const k Int) (check-sat)":                      false,
		horn + "(query P)":                                              false,
		rules + "(query Q) (rule Q) (query P :engine spacer)":           true,
		rules + "(rule (=> (P x) false)) (query Q)":                     false,
		rules + "(rule (=> (P x) (P (+ x 1))) step 3) (query Q)":        false,
		rules + "(query (and (P x) (< x 0)))":                           false,
		rules + "(query Q :print-statistics true)":                      false,
		rules + "(check-sat)":                                           false,
		rules:                                                           false,
	} {
		if got := isContested(text); got != want {
			t.Errorf("%q is contested: %v, want %v", text, got, want)
		}
	}
}
