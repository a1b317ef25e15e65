% The ways to split 1..n into three parts with equal sums, each part named by its turn.

#const n = 15.

part(1..3).
{ in(X,P) : part(P) } = 1 :- X = 1..n.
:- part(P), #sum{ X : in(X,P) } != n*(n+1)/6.
