% The towers of Hanoi with n discs, in the least number of moves. Disc 1 is the smallest.

#const n = 6.

disc(1..n). peg(a;b;c). time(1..2**n-1).
on(D,a,0) :- disc(D).

{ move(D,P,T) : disc(D), peg(P) } = 1 :- time(T).
moved(D,T) :- move(D,_,T).
on(D,P,T) :- move(D,P,T).
on(D,P,T) :- on(D,P,T-1), not moved(D,T), time(T).

covered(D+1,P,T) :- on(D,P,T), disc(D).
covered(D+1,P,T) :- covered(D,P,T), disc(D).
:- moved(D,T), on(D,P,T-1), covered(D,P,T-1).
:- move(D,P,T), covered(D,P,T-1).
:- move(D,P,T), on(D,P,T-1).
:- disc(D), not on(D,c,2**n-1).
