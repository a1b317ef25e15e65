% The transitive closure of a ring with chords: n*n facts.

#const n = 1000.

edge(X,X\n+1) :- X = 1..n.
edge(X,7*X\n+1) :- X = 1..n.

path(X,Y) :- edge(X,Y).
path(X,Z) :- path(X,Y), edge(Y,Z).
