; Each round stores some y with i < y < 4. At i = 3 there is none, so the loop stops, although no
; condition bounds its counter.
(set-logic HORN)
(set-info :status sat)
(declare-fun P ((Array Int Int) Int) Bool)
(assert (forall ((a (Array Int Int))) (=> (= (select a 3) 0) (P a 0))))
(assert (forall ((a (Array Int Int)) (i Int) (y Int))
  (=> (and (P a i) (< i y) (< y 4)) (P (store a i y) (+ i 1)))))
(assert (forall ((a (Array Int Int)) (i Int))
  (=> (and (P a i) (or (> i 3) (distinct (select a 3) 0))) false)))
(check-sat)
