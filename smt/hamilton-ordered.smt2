; The ordered completion, with its quantifiers expanded over a finite universe.
; Each atom whose truth is open is a Boolean constant; g1, g2, ... are shared
; subformulas and bits of ranks. An atom outside the universe is false.
; True by facts or arithmetic, and so not declared (10 in all):
;   town(1)
;   town(2)
;   town(3)
;   town(4)
;   road(1,2)
;   road(2,1)
;   road(2,3)
;   road(3,4)
;   road(4,3)
;   road(4,1)
(set-option :produce-models true)
(set-logic QF_BV)

(declare-const |go(1,2)| Bool)
(declare-const |go(2,1)| Bool)
(declare-const |go(2,3)| Bool)
(declare-const |go(3,4)| Bool)
(declare-const |go(4,3)| Bool)
(declare-const |go(4,1)| Bool)
(declare-const |reached(2)| Bool)
(declare-const |reached(1)| Bool)
(declare-const |reached(3)| Bool)
(declare-const |reached(4)| Bool)

; The completed definition of go/2 leaves each of its atoms open

; The completed definition of reached/1
(assert (=> (or |go(1,2)| (and |go(1,2)| |reached(1)|)) |reached(2)|))
(declare-const g14 Bool)
(declare-const g15 Bool)
(declare-const g16 Bool)
(declare-const g17 Bool)
(declare-const g20 Bool)
(assert (= g20 (and (not g15) g17)))
(declare-const g21 Bool)
(assert (= g21 (and g15 (not g17))))
(assert (=> |reached(2)| (or |go(1,2)| (and |go(1,2)| |reached(1)| (or g20 (and (and (not g14) g16) (not g21)))))))
(assert (=> (or (and |go(2,1)| |reached(2)|) (and |go(4,1)| |reached(4)|)) |reached(1)|))
(declare-const g32 Bool)
(declare-const g33 Bool)
(assert (=> |reached(1)| (or (and |go(2,1)| |reached(2)| (or g21 (and (and g14 (not g16)) (not g20)))) (and |go(4,1)| |reached(4)| (or (and g15 (not g33)) (and (and g14 (not g32)) (or g15 (not g33))))))))
(assert (=> (or (and |go(2,3)| |reached(2)|) (and |go(4,3)| |reached(4)|)) |reached(3)|))
(declare-const g45 Bool)
(declare-const g46 Bool)
(declare-const g56 Bool)
(assert (= g56 (and (not g33) g46)))
(declare-const g57 Bool)
(assert (= g57 (and g33 (not g46))))
(assert (=> |reached(3)| (or (and |go(2,3)| |reached(2)| (or (and (not g17) g46) (and (and (not g16) g45) (or (not g17) g46)))) (and |go(4,3)| |reached(4)| (or g56 (and (and (not g32) g45) (not g57)))))))
(assert (=> (and |go(3,4)| |reached(3)|) |reached(4)|))
(assert (=> |reached(4)| (and |go(3,4)| |reached(3)| (or g57 (and (and g32 (not g45)) (not g56))))))

; The constraint from programs/hamilton.lp:9
(assert |go(1,2)|)
(assert (and (or |go(2,1)| |go(2,3)|) (or (not |go(2,1)|) (not |go(2,3)|))))
(assert |go(3,4)|)
(assert (and (or |go(4,3)| |go(4,1)|) (or (not |go(4,3)|) (not |go(4,1)|))))

; The constraint from programs/hamilton.lp:10
(assert (or (not |go(2,1)|) (not |go(4,1)|)))
(assert (or (not |go(2,3)|) (not |go(4,3)|)))

; The constraint from programs/hamilton.lp:14
(assert |reached(1)|)
(assert |reached(2)|)
(assert |reached(3)|)
(assert |reached(4)|)

(check-sat)
; After `sat`, (get-model) gives a standard model.
