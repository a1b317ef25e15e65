(set-logic ALL)

; The precomputed terms. A function symbol that stands over a variable has a constructor of its own.
; Every other constant, string and compound term is a `symbol`, whose index shows its kind:
; a constant is 1 modulo 6, a compound term 4, their negations 5 and 2, and a string 0 or 3.
(declare-datatypes ((General 0)) ((
  (infimum)
  (numeral (integer Int))
  (symbol (index Int))
  ; <constructors>
  (supremum))))

; <symbols>
(define-fun is-constant ((x General)) Bool (and ((_ is symbol) x) (= (mod (index x) 6) 1)))

; Unary minus. It leaves strings, #inf and #sup as they are.
(define-fun negative ((x General)) General
  (ite ((_ is numeral) x) (numeral (- (integer x)))
  (ite (and ((_ is symbol) x) (distinct (mod (index x) 3) 0)) (symbol (- (index x)))
  ; <negations>
  x)))

; The order: #inf, the integers, the other terms by their place, #sup.
; Places are reals, because every countable order fits into those.
; <place>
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
