; The natural completion, with its quantifiers expanded over a finite universe.
; Each atom whose truth is open is a Boolean constant; g1, g2, ... are shared
; subformulas and bits of ranks. An atom outside the universe is false.
; True by facts or arithmetic, and so not declared (5 in all):
;   even(-4)
;   even(-2)
;   even(0)
;   even(2)
;   even(4)
(set-option :produce-models true)
(set-logic QF_BV)

(declare-const |foo(-4)| Bool)
(declare-const |foo(-2)| Bool)
(declare-const |foo(0)| Bool)
(declare-const |foo(2)| Bool)
(declare-const |foo(4)| Bool)

; The completed definition of foo/1 leaves each of its atoms open

; The constraint from programs/even.lp:8
(assert |foo(0)|)

(check-sat)
; After `sat`, (get-model) gives a standard model.
