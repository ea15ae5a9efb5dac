; unsat: i gains 3 whenever s gains 2, so i = n + 3s/2. No Int term may hold that fraction.
(set-logic HORN)
(set-info :status unsat)
(declare-fun P (Int Int Int Int) Bool)
(assert (forall ((n Int)) (P n 0 n 1)))
(assert (forall ((i Int) (s Int) (n Int) (x Int) (y Int))
  (=> (and (P i s n x) (< x y) (<= y (* 2 x))) (P (+ i 3) (+ s 2) n y))))
(assert (forall ((i Int) (s Int) (n Int) (x Int)) (=> (and (P i s n x) (= (+ i s) 20) (= n 0) (= x 16)) false)))
(check-sat)
