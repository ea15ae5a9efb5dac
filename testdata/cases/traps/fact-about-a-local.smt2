; P is reached with x + 1 for many x. A fact that names x, such as a = x + 1, makes its two uses agree.
(set-logic HORN)
(set-info :status unsat)
(set-info :status unsat)
(declare-fun P (Real Int) Bool)
(assert (forall ((x Real)) (=> (and (< 0.0 x) (< x 5.0)) (P (+ x 1.0) 0))))
(assert (forall ((a Real) (n Int)) (=> (P a n) (P a (+ n 1)))))
(assert (forall ((a Real) (b Real) (n Int) (m Int)) (=> (and (P a n) (P b m) (< a b) (> n 2) (> m n)) false)))
(check-sat)
