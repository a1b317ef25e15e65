; The natural completion, with its quantifiers.
; Each predicate is a table over the finite universe, with a Boolean constant for each atom
; whose truth is open. An atom outside the universe is false.
(set-option :produce-models true)
(set-logic ALL)

; The precomputed terms. A function symbol that stands over a variable has a constructor of its own.
; Every other constant, string and compound term is a `symbol`, whose index shows its kind:
; a constant is 1 modulo 6, a compound term 4, their negations 5 and 2, and a string 0 or 3.
(declare-datatypes ((General 0)) ((
  (infimum)
  (numeral (integer Int))
  (symbol (index Int))
  (supremum))))

(define-fun is-constant ((x General)) Bool (and ((_ is symbol) x) (= (mod (index x) 6) 1)))

; Unary minus. It leaves strings, #inf and #sup as they are.
(define-fun negative ((x General)) General
  (ite ((_ is numeral) x) (numeral (- (integer x)))
  (ite (and ((_ is symbol) x) (distinct (mod (index x) 3) 0)) (symbol (- (index x)))
  x)))

; The order: #inf, the integers, the other terms by their place, #sup.
; Places are reals, because every countable order fits into those.
(define-fun place ((x General)) Real 0.0)
(define-fun tier ((x General)) Int
  (ite ((_ is infimum) x) 0 (ite ((_ is numeral) x) 1 (ite ((_ is supremum) x) 3 2))))
(define-fun less ((x General) (y General)) Bool
  (ite (and ((_ is numeral) x) ((_ is numeral) y)) (< (integer x) (integer y))
  (ite (and (= (tier x) 2) (= (tier y) 2))
    (or (< (place x) (place y)) (and (= (place x) (place y)) (< (index x) (index y))))
  (< (tier x) (tier y)))))

; Division truncates towards zero, and a remainder has the sign of the dividend.
(define-fun quotient ((i Int) (j Int)) Int (ite (>= i 0) (div i j) (- (div (- i) j))))
(define-fun remainder ((i Int) (j Int)) Int (ite (>= i 0) (mod i j) (- (mod (- i) j))))


(declare-const |foo(-4)| Bool)
(declare-const |foo(-2)| Bool)
(declare-const |foo(0)| Bool)
(declare-const |foo(2)| Bool)
(declare-const |foo(4)| Bool)
(define-fun even/1 ((x1 Int)) Bool (or 
  (= x1 (- 4)) 
  (= x1 (- 2)) 
  (= x1 0) 
  (= x1 2) 
  (= x1 4)))
(define-fun foo/1 ((x1 Int)) Bool (or 
  (and (= x1 (- 4)) |foo(-4)|) 
  (and (= x1 (- 2)) |foo(-2)|) 
  (and (= x1 0) |foo(0)|) 
  (and (= x1 2) |foo(2)|) 
  (and (= x1 4) |foo(4)|)))

; The rule for even/1 from programs/even.lp:6
(assert (forall ((X!1 Int)) (or (> (- 2) X!1) (> X!1 2) (even/1 (* 2 X!1)))))
; Nothing else gives even/1
(assert (forall ((V!1 Int)) (or (not (even/1 V!1)) (exists ((X!2 Int)) (and (<= (- 2) X!2) (<= X!2 2) (= V!1 (* 2 X!2)))))))
; Nothing else gives foo/1
(assert (forall ((V!1 Int)) (or (not (foo/1 V!1)) (even/1 V!1))))
; The constraint from programs/even.lp:8
(assert (foo/1 0))

(check-sat)
; After `sat`, (get-model) gives a standard model.
