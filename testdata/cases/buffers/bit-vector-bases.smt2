; unsat: a[0..n) and b[0..n) are disjoint wherever they lie, even across the end of memory, but b holds 2s and not 1s.
; blocks: 2
(set-logic HORN)
(set-info :status unsat)
(define-sort W () (_ BitVec 16))
(declare-fun L ((Array W W) W W W W) Bool)
(assert (forall ((m (Array W W)) (a W) (b W) (n W))
  (=> (and (bvule n (bvsub b a)) (bvule n (bvsub a b))) (L m a b n #x0000))))
(assert (forall ((m (Array W W)) (a W) (b W) (n W) (i W))
  (=> (and (L m a b n i) (distinct i n)) (L (store (store m (bvadd a i) #x0001) (bvadd b i) #x0002) a b n (bvadd i #x0001)))))
(assert (forall ((m (Array W W)) (a W) (b W) (n W) (j W))
  (=> (and (L m a b n n) (bvult j n) (distinct (select m (bvadd a j)) (select m (bvadd b j)))) false)))
(check-sat)
