; The program of "Different Maps for Different Uses". The answer sat means that it is safe.
;
;   p := malloc(); q := malloc(); mem[p] := 0; mem[q] := 0
;   while (*) { if (*) mem[p] := mem[p] + 1 else mem[q] := mem[q] - 1 }
;   assert mem[p] >= 0 and mem[q] <= 0
;
; blocks: 2
(set-logic HORN)
(set-info :status sat)
(declare-fun Loop ((Array Int Int) Int Int) Bool)
(assert (forall ((mem (Array Int Int)) (valid (Array Int Bool)) (p Int) (q Int))
  (=> (and (not (select valid p)) (not (select (store valid p true) q)))
      (Loop (store (store mem p 0) q 0) p q))))
(assert (forall ((mem (Array Int Int)) (p Int) (q Int))
  (=> (Loop mem p q) (Loop (store mem p (+ (select mem p) 1)) p q))))
(assert (forall ((mem (Array Int Int)) (p Int) (q Int))
  (=> (Loop mem p q) (Loop (store mem q (- (select mem q) 1)) p q))))
(assert (forall ((mem (Array Int Int)) (p Int) (q Int))
  (=> (and (Loop mem p q) (or (< (select mem p) 0) (> (select mem q) 0))) false)))
(check-sat)
