; sat: b[i] is 1 where a[i] is not negative, and 0 elsewhere. Only the contents of a tell the two writes apart.
; blocks: 2
(set-logic HORN)
(set-info :status sat)
(define-sort A () (Array Int Int))
(declare-fun L (A A Int) Bool)
(assert (forall ((a A) (b A)) (L a b 0)))
(assert (forall ((a A) (b A) (i Int)) (=> (and (L a b i) (>= (select a i) 0)) (L a (store b i 1) (+ i 1)))))
(assert (forall ((a A) (b A) (i Int)) (=> (and (L a b i) (< (select a i) 0)) (L a (store b i 0) (+ i 1)))))
(assert (forall ((a A) (b A) (i Int) (j Int))
  (=> (and (L a b i) (<= 0 j) (< j i) (>= (select a j) 0) (= (select b j) 0)) false)))
(assert (forall ((a A) (b A) (i Int) (j Int))
  (=> (and (L a b i) (<= 0 j) (< j i) (< (select a j) 0) (= (select b j) 1)) false)))
(check-sat)
