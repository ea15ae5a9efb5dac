; Where both guards hold, the two definitions of b contradict each other. Taking the first and
; forgetting the second lets that case through.
(set-logic HORN)
(set-info :status sat)
(declare-fun P ((Array Int Int) (Array Int Int) Int) Bool)
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (x Int))
  (=> (and (or (< x 0) (= b (store a 0 1))) (or (> x 0) (= b (store a 0 2)))) (P b (store a 1 3) x))))
(assert (forall ((b (Array Int Int)) (c (Array Int Int)) (x Int))
  (=> (and (P b c x) (= x 0) (< (select b 0) (select c 1))) false)))
(check-sat)
