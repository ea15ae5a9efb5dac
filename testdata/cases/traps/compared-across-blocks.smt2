; The two sides of the comparison have no write in common. They must still be compared on one copy,
; in which each has its writes.
; blocks: 2
(set-logic HORN)
(set-info :status unsat)
(declare-fun P ((Array Int Int) (Array Int Int) (Array Int Int)) Bool)
(assert (forall ((m (Array Int Int))) (=> (= (select m 0) 0) (P (store m 0 1) (store m 0 (select (store m 5 1) 5)) (store m 1 2)))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (c (Array Int Int)))
  (=> (and (P a b c) (= a b) (= (select c 1) 2)) false)))
(check-sat)
