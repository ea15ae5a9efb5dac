; The product of two widened bit-vectors need not fit the width that they had: 2 * 2 is above 3.
(set-logic HORN)
(set-info :status unsat)
(declare-fun P ((_ BitVec 2) (_ BitVec 2) Bool) Bool)
(assert (forall ((x (_ BitVec 2)) (y (_ BitVec 2))) (=> (and (bvule x #b01) (bvule y #b01)) (P x y false))))
(assert (forall ((x (_ BitVec 2)) (y (_ BitVec 2)) (e Bool))
  (=> (P x y e) (P (bvadd x #b01) (bvadd y #b01) (bvugt (bvmul ((_ zero_extend 2) x) ((_ zero_extend 2) y)) #x3)))))
(assert (forall ((x (_ BitVec 2)) (y (_ BitVec 2))) (=> (P x y true) false)))
(check-sat)
