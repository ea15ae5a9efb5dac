; Round i writes 1 to cell 2i, and then 2 to cell 3i. The second write wins in cell 0, where they
; meet in one round. The first wins in cell 6, which it reaches a round later.
(set-logic HORN)
(set-info :status unsat)
(declare-fun P ((Array Int Int) Int) Bool)
(assert (forall ((a (Array Int Int))) (P a 0)))
(assert (forall ((a (Array Int Int)) (i Int))
  (=> (and (P a i) (< i 4)) (P (store (store a (* 2 i) 1) (* 3 i) 2) (+ i 1)))))
(assert (forall ((a (Array Int Int)) (i Int))
  (=> (and (P a i) (>= i 4) (= (select a 0) 2) (= (select a 6) 1)) false)))
(check-sat)
