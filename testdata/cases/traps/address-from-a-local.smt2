; The two addresses come from two derivations of P. A fact that names x makes them seem equal, and
; the first write seem overwritten.
(set-logic HORN)
(set-info :status unsat)
(declare-fun P (Real Int) Bool)
(assert (forall ((x Real)) (=> (and (< 0.0 x) (< x 5.0)) (P (+ x 1.0) 0))))
(assert (forall ((a Real) (n Int)) (=> (P a n) (P a (+ n 1)))))
(assert (forall ((a Real) (b Real) (n Int) (k Int))
  (=> (and (P a n) (P b k) (= (select (store (store ((as const (Array Real Int)) 0) a 1) b 2) a) 1)) false)))
(check-sat)
