% Empty parts
a :- .
:- .
#false.
#true.
#true :- a. #false :- a. {a}.
not #false. not not #true. a :- #true, not #false, not not #true. b :- #false.
not #true :- a. {a}.
{}.
{} :- a. {a}.
1 {}.
{} 0. #count{}. #sum{} = 0. #min{} = #sup. #max{} = #inf.
a :- {}. b :- 1 {}. c :- not {}. d :- #count{} = 0.
a : .
a : ; b.
a :- b : . {b}.
{a : }. {b : ; c}.
a :- #count{ : } = 1. b :- #count{ 1 : } = 1. c :- #count{ : a; : b } = 1.
a :- b; c. {b;c}.

% Negation
a :- not a.
a :- not b. b :- not a.
a :- not b. b :- not c. c :- not a.
a :- not not a. b :- not not a, not not b.
not a :- b. not not b :- a. {a;b}.
not not a.
a. -a.
{a; -a}.
-a :- not a. a :- not -a.
p(1..2). -p(2..3).
p(1). -p(1,1). -p. -q(X) :- p(X), not q(X).
{p(1..2)}. -p(X) :- X = 1..2, not p(X). #show -p/1.
a; -a.
p(-a). -p(a). -p(-b). q(X) :- -p(-X).
- a. b :- - a, not - b.
1 < 2. 1 > 2 :- a. {a}.
{p(1..3)}. X = Y :- p(X), p(Y).
{p(1..3)}. 1 < X < 3 :- p(X).
{p(1..3)}. not 1 < X < 3 :- p(X).
{p(1..3)}. X = 1..2 :- p(X).
p(X) :- X = 1..5, not 1 < X < 4. q(X) :- X = 1..5, not not 1 < X < 4.
p(X,Y) :- X = 1..2, Y = 1..2, X != Y != 1.

% Loops
a :- a.
a :- b. b :- a. {c}. a :- c.
a :- a. :- not a.
{a} :- a.
{a} :- b. {b} :- a. {c}. b :- c.
p(X) :- p(X).
p(X) :- q(X). q(X) :- p(X). {p(1)}.
p(0). p(X+1) :- p(X), X < 5.
p(5). p(X-1) :- p(X), X > 0.
p(0). p(X) :- p(X-1), X <= 3.
p(X) :- p(X+1), X >= 0. p(3).
n(z,0). n(s(X),N+1) :- n(X,N), N < 3.
p(f(f(f(a)))). p(X) :- p(f(X)).
l((1,(2,(3,())))). l(T) :- l((_,T)). m(H) :- l((H,_)).
f(0,0). f(1,1). f(N+1,A+B) :- f(N,A), f(N-1,B), N < 10.
g(12,18). g(B,A\B) :- g(A,B), B != 0.
c(6). c(X/2) :- c(X), X\2 = 0. c(3*X+1) :- c(X), X\2 = 1, X > 1.
{e(1,2);e(2,3);e(3,1)}. t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), t(Y,Z).
{e(1,2);e(2,1)}. r(1). r(Y) :- r(X), e(X,Y). u(X) :- X = 1..2, not r(X).
e(0). o(X+1) :- e(X), X < 4. e(X+1) :- o(X).
m(1,2;2,3;3,1;3,4). w(X) :- m(X,Y), not w(Y).
p(X,Y) :- p(Y,X). {p(1,2)}.
p(-X) :- p(X). p(1;a).
p(1). p(X+1) :- p(X), not q(X). q(3).
p(1). {p(X+1)} :- p(X), X < 3.
p(1). p(X+1) :- p(X), not p(X+2), X < 3.
p(0). p((X+2)\5) :- p(X).
d(a,0). d(Y,N+1) :- d(X,N), e(X,Y). e(a,b;b,c;a,c).
d(a,0). d(Y,N+1) :- d(X,N), e(X,Y). {e(a,b;b,c;a,c)}.

% Choices
{a;b}. {a}. {b} :- a.
{a;a} = 1.
{a; not a} = 1.
{a; not b; not not c} = 2. {b;c}.
{#true; a} = 1.
{#true; #true; a} = 2.
{1 < 2; 1 < 2; a} = 2.
{X < 3 : X = 1..4; a} = 3.
1 {a;b;c} 2.
1 < {a;b;c} < 3.
2 > {a;b;c}.
1 != {a;b;c} != 2.
2 = {a;b;c} = 2.
3 {a;b} 1.
-1 {a;b} 5.
x {a;b}.
{a;b} x.
#inf {a;b} #sup.
1..2 {a;b}.
{a;b} 1/0.
N {a;b;c} N :- N = 2.
{p(X) : X = 1..3} = N :- n(N). n(1;1).
{p(X,Y) : Y = 1..2} = 1 :- X = 1..2.
{p(X) : q(X); p(X) : r(X)} = 1. {q(1);r(1)}.
{p(1..2,1..2)} = 3.
{p(1/0); q} = 1.
{p(X) : q(X), not p(X+1)}. q(1..2).
{a : b; b : a}.
{a : a}.
{a : not a}.
{a : not b; b : not a} = 1.
{-a; a} 1.
{p(X)} :- q(X). {q(X) : X = 1..2} 1 :- not p(3).
{p(X) : q(X,_)}. q(1,1;1,2;2,1).

% Disjunctions
a | b.
a, b.
a ; b | c.
a ; a.
a ; b. a ; c.
a ; b. b ; c. a ; c.
a ; b :- c. {c}. :- a.
a ; not a.
a ; not b. b ; not a.
a ; not not b. {b}.
not a ; not b. {a;b}.
a ; #true.
a ; #false.
a ; 1 < 2. b ; 2 < 1.
p(X) ; X > 1 :- X = 1..2.
p(1/0) ; q.
p(X) ; q(X) :- X = 1..2.
p(X) ; p(X+1) :- X = 1..3.
p(X) : q(X). q(1..3).
p(X) : q(X). {q(1..2)}.
p(X) : q(X) ; r. {q(1..2)}.
p(X) : X = 1..0.
not p(X) : q(X). q(1..2). {p(1..2)}.
a : b, c ; d. {b;c}.
a : not b ; b : not a.
#false : a ; b. {a}.
#true : a ; b. {a}.
c(X,C) : k(C) :- X = 1..2. k(r;g). :- c(1,C), c(2,C).
a ; b. c :- a. c :- b. a :- c, d. {d}.
a ; b :- a.
a ; b :- not a.
p(1). p(X+1) ; q(X) :- p(X), X < 3.

% Conditional literals
a :- b : c. {b;c}.
a :- not b : c. {b;c}.
a :- not not b : not c. {b;c}.
a :- b : c, d; e. {b;c;d;e}.
a :- #false : p(X). {p(1..2)}.
a :- #true : p(X). {p(1)}.
a :- X > 1 : p(X). {p(1..3)}.
a :- 1 < X < 3 : p(X). {p(1..3)}.
a :- not 1 < X < 3 : p(X). {p(1..3)}.
a :- X = 1..2 : p(X). {p(1..3)}.
a :- p(1..2) : q. {p(1..2);q}.
a :- not p(1..2) : q. {p(1..2);q}.
a :- q : p(1..2). {p(1..2);q}.
a :- p(X) : q(X); r(X) : q(X). {p(1);q(1);r(1)}.
a :- p(X,_) : q(X). {p(1,1..2);q(1)}.
a :- not p(X,_) : q(X). {p(1,1..2);q(1)}.
a :- p(X) : q. {p(1..2);q}.
a :- p(X,Y) : q(X). {p(1..2,1..2)}. q(1..2).
a :- p(1/X) : q(X). q(0;1). {p(1)}.
a :- not p(1/X) : q(X). q(0;1). {p(1)}.
a :- #false : q(X), 1/X = 1. {q(0;1)}.
n(X,Y) :- p(X), p(Y), X < Y, #false : X < Z, Z < Y, p(Z). {p(1..3)}.
f(X) :- p(X), X <= Y : p(Y). {p(1;a;"s")}.
:- not p(X) : X = 1..2. {p(1..2)}.
a :- a : b. {b}.
a :- b : a. {b}.
a :- not a : a.
a :- a : not a.
a :- #false : a.
p(X) :- X = 1..3, p(Y) : Y = 1..X-1.
d(X) :- n(X), d(Y) : e(Y,X). n(1..2). {e(1,2);e(2,1)}.
a :- b : c. b :- a. {c}.

% Conjunctions in a disjunction
p(X;Y) : X = 1..3, Y = 1..3, X < Y. p(1).
p(X;Y) : X = 1..4, Y = 1..4, X+Y = S :- S = (4;5).
2 { p(1..4) } 3. p(X;Y) : X = 1..4, Y = 1..4, X+Y = S, X < Y :- S = 4..5.
p(1..X) : X = 1..3.
p(1..X) : X = 0..1; q.
p(1;1,2) : #true; p(1,2..3) : #true.
p(4/(0..2)) : q; r. {q}.
not p(1;2) : q; r. {q;p(1..2)}.
p(X;X+1) : q(X,_) :- #count{ X : q(X,_) } > 1. {q(1..2,a)}.
p(X;Y) : q(Y) :- q(X). {q(1..2)}.
p(X;X\3+1) : X = 1..3.
p(X;X+1) : X = 1..2; p(1;4).

% Chains with an undefined link
v(0;z;1). a(X) :- v(X), not 2 < 1 < 1/X. b(X) :- v(X), not 1 < 2 < 3/X.
v(0;z;1). a(X) :- v(X), not 2 < (1..2) < X+1, not 2 < 1 < (1..X)+1.
v(0;z). {p(X)} :- v(X). 2 < 1 < 1/X :- p(X).
v(0;z). {p(X)} :- v(X). 1 < 2 < 1/X; q :- p(X).
v(0;z). n(N) :- N = { not 2 < 1 < 1/X : v(X) }.
v(1..3). { p(X) : not 1 < X+0 < 3, v(X) }. n(N) :- N = { not 1 < X+0 < 3 : p(X) }.
v(1..3). {p(1..3)}. a :- p(X) : not 1 < X+0 < 3, v(X).
v(z). {p(X)} :- v(X). X = 1..2 :- p(X).
