; Declarations for the tests of `heaplore entail`, which add their own assertions.

(set-logic SHIDLIA)
(declare-sort L 0)
(declare-sort K 0)
(declare-sort P 0)
(declare-datatypes ((Link 0) (Item 0) (Pair 0))
  (((link (next L))) ((item (key Int) (rest K))) ((pair (left P) (right P)))))
(declare-heap (L Link) (K Item) (P Pair))

; Segments: any, without a cycle, and built from the far end.
(define-fun-rec seg ((a L) (b L)) Bool
  (or (and (= a b) (_ emp L Link))
      (exists ((u L)) (sep (pto a (link u)) (seg u b)))))
(define-fun-rec acyclic ((a L) (b L)) Bool
  (or (and (= a b) (_ emp L Link))
      (exists ((u L)) (and (distinct a b) (sep (pto a (link u)) (acyclic u b))))))
(define-fun-rec backward ((a L) (b L)) Bool
  (or (and (= a b) (_ emp L Link))
      (exists ((u L)) (sep (backward a u) (pto u (link b))))))

; Segments that know their length, or its parity.
(define-fun-rec sized ((a L) (b L) (n Int)) Bool
  (or (and (= a b) (= n 0) (_ emp L Link))
      (exists ((u L) (m Int)) (and (= n (+ m 1)) (sep (pto a (link u)) (sized u b m))))))
(define-funs-rec ((even ((a L) (b L)) Bool) (odd ((a L) (b L)) Bool))
  ((or (and (= a b) (_ emp L Link))
       (exists ((u L)) (sep (pto a (link u)) (odd u b))))
   (exists ((u L)) (sep (pto a (link u)) (even u b)))))
(define-fun-rec parity ((a L) (b L) (f Bool)) Bool
  (or (and (= a b) (not f) (_ emp L Link))
      (exists ((u L) (g Bool)) (and (xor f g) (sep (pto a (link u)) (parity u b g))))))

; Definitions that own no cell themselves, and two that hold of nothing.
(define-fun-rec either ((a L) (b L)) Bool (or (even a b) (odd a b)))
(define-fun-rec looping ((a L) (b L)) Bool (or (looping a b) (acyclic a b)))
(define-fun-rec never ((a L) (b L)) Bool (never b a))
(define-fun-rec endless ((a L) (b L)) Bool (exists ((u L)) (sep (pto a (link u)) (endless u b))))

; Keys: sorted from a bound on, and with an exact minimum.
(define-fun-rec sorted ((a K) (b K) (lo Int)) Bool
  (or (and (= a b) (_ emp K Item))
      (exists ((u K) (k Int)) (and (<= lo k) (sep (pto a (item k u)) (sorted u b k))))))
(define-fun-rec least ((a K) (b K) (m Int)) Bool
  (or (pto a (item m b))
      (exists ((u K) (k Int) (r Int))
        (and (= m (ite (< k r) k r)) (sep (pto a (item k u)) (least u b r))))))

; Doubly-linked segments from `a` to `q`, between `p` and `b`.
(define-fun-rec doubly ((a P) (p P) (q P) (b P)) Bool
  (or (and (= a b) (= p q) (_ emp P Pair))
      (exists ((u P)) (sep (pto a (pair p u)) (doubly u a q b)))))
(define-fun-rec doubly-back ((a P) (p P) (q P) (b P)) Bool
  (or (and (= a b) (= p q) (_ emp P Pair))
      (exists ((u P)) (sep (doubly-back a p u q) (pto q (pair u b))))))

; Trees: any, of a height, and with a hole.
(define-fun-rec tree ((a P)) Bool
  (or (and (= a (as nil P)) (_ emp P Pair))
      (exists ((l P) (r P)) (sep (pto a (pair l r)) (tree l) (tree r)))))
(define-fun-rec tall ((a P) (h Int)) Bool
  (or (and (= a (as nil P)) (= h 0) (_ emp P Pair))
      (exists ((l P) (r P) (i Int) (j Int))
        (and (= h (+ 1 (ite (< i j) j i))) (<= (abs (- i j)) 1)
             (sep (pto a (pair l r)) (tall l i) (tall r j))))))
(define-fun-rec context ((a P) (b P)) Bool
  (or (and (= a b) (_ emp P Pair))
      (exists ((l P) (r P)) (sep (pto a (pair l r)) (context l b) (tree r)))
      (exists ((l P) (r P)) (sep (pto a (pair l r)) (tree l) (context r b)))))
