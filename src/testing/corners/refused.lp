% Syntax
a
a :- b
a :- b,.
a :- , b.
a b.
.
a..
p(1,).
p(,1).
p(1.
p(01).
p(1.5).
p("a).
p("a\tb").
P.
1.
"a".
(a,b).
a+b.
--a.
not not not a.
a :- not not not b.
not {a}.
{a;}.
{a,b}.
{{a}}.
a :- #count{ X : #count{ Y : p(Y) } > X }.
a :- #avg{ 1 } > 0.
1 < 2 < {a}.
a :- b :- c.
%* never ends
#unknown.
#show a/0
#const n.
#const N = 1.
#const n = X.
#const n = 1..2.
#const n = (1;2).
#const n = 1. #const n = 2.
#const a = b. #const b = a.
#defined p.
#external 1.
#program P.
#include "no such file".
:~ a.
#minimize{ 1:a }
p(__).
not.
p(not).

% Safety
p(X).
p(_).
p(X) :- not q(X).
p(X) :- not not q(X).
:- X > 1.
:- X != 1.
p(X) :- X = Y.
p(X) :- X = X.
p(X) :- X = f(X).
p(X) :- q(X+Y).
p(X) :- q(0*X).
p(X) :- q(1..X).
p(X) :- q(X;1).
p(X) :- q(X) : r(X).
p(X) :- #count{ X : q(X) } > 0.
p(X) :- X < #count{ 1 : q }.
p(X) :- not X = #count{ 1 : q }.
{ p(X) }.
{ p(X) : not q(X) }.
X { a }.
{ a } = X.
#count{ X : a }.
a :- #count{ X } > 0.
a :- #count{ _ : b } > 0.
a :- X < 1 : b.
a :- not p(_+1).
p(X) ; q.
#show X.
#show X : not p(X).
#external p(X). [true]
