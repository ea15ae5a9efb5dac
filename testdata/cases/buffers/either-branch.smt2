; sat: one clause puts a[0..n) before b[0..n), and another puts it after.
; blocks: 2
(set-logic HORN)
(set-info :status sat)
(declare-fun L ((Array Int Int) Int Int Int Int) Bool)
(assert (forall ((m (Array Int Int)) (a Int) (b Int) (n Int)) (=> (and (> n 0) (<= (+ a n) b)) (L m a b n 0))))
(assert (forall ((m (Array Int Int)) (a Int) (b Int) (n Int)) (=> (and (> n 0) (<= (+ b n) a)) (L m a b n 0))))
(assert (forall ((m (Array Int Int)) (a Int) (b Int) (n Int) (i Int))
  (=> (and (L m a b n i) (< i n)) (L (store (store m (+ a i) 1) (+ b i) 2) a b n (+ i 1)))))
(assert (forall ((m (Array Int Int)) (a Int) (b Int) (n Int) (i Int) (j Int))
  (=> (and (L m a b n i) (>= i n) (<= 0 j) (< j n) (or (not (= (select m (+ a j)) 1)) (not (= (select m (+ b j)) 2)))) false)))
(check-sat)
