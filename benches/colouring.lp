% Four colours for a graph in which each vertex has up to six neighbours, scattered by arithmetic.

#const n = 20000.

vertex(1..n).
edge(X,Y) :- vertex(X), K = 1..3, Y = (X*(6*K+1) + 31*K)\n + 1, X != Y.

{ colour(X,1..4) } = 1 :- vertex(X).
:- edge(X,Y), colour(X,C), colour(Y,C).
