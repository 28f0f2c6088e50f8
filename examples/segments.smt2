; Two list segments in a row are one segment, whose length is their sum.

(set-logic QF_SHIDLIA)
(declare-sort Ref 0)
(declare-datatypes ((Node 0)) (((node (next Ref)))))
(declare-heap (Ref Node))

(define-fun-rec segment ((from Ref) (to Ref) (length Int)) Bool
  (or (and (= from to) (= length 0) (_ emp Ref Node))
      (exists ((second Ref))
        (sep (pto from (node second)) (segment second to (- length 1))))))

(declare-const x Ref)
(declare-const y Ref)
(declare-const z Ref)
(declare-const m Int)
(declare-const n Int)

(assert (and (> m 0) (sep (segment x y m) (segment y z n))))
(check-sat) ; sat: there is such a heap

(assert (not (segment x z (+ m n))))
(check-sat) ; unsat: the entailment is valid
