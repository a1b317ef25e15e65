% A round trip that visits each town once.
%
% `reached` is recursive, so the program is not tight. Its completion also accepts
% two separate trips, in one of which the towns only reach each other.

town(1..4).
road(1,2). road(2,1). road(2,3). road(3,4). road(4,3). road(4,1).

{ go(X,Y) : road(X,Y) } = 1 :- town(X).
:- town(Y), #count{ X : go(X,Y) } > 1.

reached(Y) :- go(1,Y).
reached(Y) :- reached(X), go(X,Y).
:- town(X), not reached(X).

#show go/2.
