% A closed knight's tour of an n by n board.

#const n = 14.

square((1..n,1..n)).
jump((1;-1),(2;-2)). jump((2;-2),(1;-1)).
road((X,Y),(X+U,Y+V)) :- square((X,Y)), jump(U,V), square((X+U,Y+V)).

{ go(S,T) : road(S,T) } = 1 :- square(S).
{ go(S,T) : road(S,T) } = 1 :- square(T).

reached(T) :- go((1,1),T).
reached(T) :- reached(S), go(S,T).
:- square(S), not reached(S).
