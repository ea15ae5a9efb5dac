; The read of a sees through the store, to a read of b. That cell of b is then needed as well.
(set-logic HORN)
(set-info :status sat)
(declare-fun P ((Array Int Int) (Array Int Int) Int Int) Bool)
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (p Int) (q Int)) (P (store a p 1) (store b q 2) p q)))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (p Int) (q Int))
  (=> (and (P a b p q) (< (select (store a q (select b q)) p) 1)) false)))
(check-sat)
