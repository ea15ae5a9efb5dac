; The read matters only where p = q, and there it sees the second write. Under the condition of the
; other branch it would seem to see the first.
(set-logic HORN)
(set-info :status sat)
(declare-fun P ((Array Int Int) Int Int) Bool)
(assert (forall ((m (Array Int Int)) (p Int) (q Int)) (P (store (store m p 1) q 2) p q)))
(assert (forall ((m (Array Int Int)) (p Int) (q Int))
  (=> (and (P m p q) (= (ite (or (< p q) (< q p)) 0 (select m p)) 1)) false)))
(check-sat)
