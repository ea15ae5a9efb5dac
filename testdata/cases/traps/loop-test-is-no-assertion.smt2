; The loop goes on while it reads zeros, and stops at the 1 in cell 2. The first query catches only
; some of the cells that stop it, so the test cannot be dropped like an assertion.
(set-logic HORN)
(set-info :status sat)
(declare-fun P ((Array Int Int) Int) Bool)
(assert (forall ((a (Array Int Int)))
  (=> (and (= (select a 0) 0) (= (select a 1) 0)) (P (store a 2 1) 0))))
(assert (forall ((a (Array Int Int)) (i Int))
  (=> (and (P a i) (= (select a i) 0)) (P a (+ i 1)))))
(assert (forall ((a (Array Int Int)) (i Int))
  (=> (and (P a i) (or (< (select a i) 0) (> (select a i) 1))) false)))
(assert (forall ((a (Array Int Int)) (i Int)) (=> (and (P a i) (> i 2)) false)))
(check-sat)
