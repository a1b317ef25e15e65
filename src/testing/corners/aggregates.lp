% Tuples are sets
{a;b}. n(N) :- N = #count{ 1:a; 1:b }.
{a;b}. n(N) :- N = #sum{ 2:a; 2:b; 2,x:b }.
{a}. n(N) :- N = #count{ 1,2:a; (1,2):a; 1:a; (1,):a; :a; ():a }.
p(1,a;1,b;2,a). n(N) :- N = #sum{ X : p(X,_) }. m(N) :- N = #sum{ X,Y : p(X,Y) }.
n(N) :- N = #count{ 1..3; 2..5 }. m(N) :- N = #sum{ 1..3,1..2 }.
n(N) :- N = #count{ X/2 : X = 0..5 }. m(N) :- N = #count{ 6/X : X = -1..1 }.
{p(1..2)}. n(N) :- N = { p(X); p(1); not p(1); not not p(1) }.
{p(1..2)}. n(N) :- N = { p(1..3) }. m(N) :- N = { not p(1..3) }.
{p(1,1..2)}. n(N) :- N = { p(_,_) }. m(N) :- N = { not p(1,_) }.
{p(1);-p(2)}. n(N) :- N = { p(X); -p(X) }.
n(N) :- N = { 1 < 2; 1 < 2; #true; #true; not #false }.
n(N) :- N = { X < 3 : X = 1..5 }. m(N) :- N = { 1 < 3 : X = 1..5 }. k(N) :- N = { #true : X = 1..5 }.
n(N) :- N = { 1..3 < 3 }. m(N) :- N = { (1;2) < 3 }.
n(N) :- N = { X = 1..3 }.
n(N) :- N = { X+Y < 4 : X = 1..2, Y = 1..2 }.
n(N) :- N = { 0 < X < 3 : X = 0..4 }. m(N) :- N = { not 0 < X < 3 : X = 0..4 }.

% Weights
{a;b}. n(N) :- N = #sum{ -3:a; 0:a; 2:b; x:b; "s":b; #sup:a; (1,2):b; :a }.
{a;b}. n(N) :- N = #sum+{ -3:a; 0:a; 2:b; x:b; :a }.
{a;b}. n(N) :- N = #min{ 3:a; x:b; f(1):a; 7 }. m(N) :- N = #max{ 3:a; x:b; "s":a; -7 }.
{a}. n(N) :- N = #min{ #sup:a }. m(N) :- N = #max{ #inf:a }. k(N) :- N = #min{ #inf:a }.
{a}. n(N) :- N = #min{ :a }. m(N) :- N = #max{ 1,9:a; 2,0:a }.
{p((1,b);(1,a);(0,z))}. m(X,Y) :- (X,Y) = #max{ T : p(T) }.
{p(1..2)}. m(X) :- f(X) = #min{ f(Y) : p(Y) }.
{p(1..2)}. m(X+1) :- X = #max{ Y : p(Y) }.
{p(1..2)}. m(X) :- X = #min{ Y : p(Y) }, X != #sup.
{p(1..2)}. m(1..X) :- X = #max{ Y : p(Y) }.
{a;b}. c :- #sum{ 1000000000,a:a; 1000000000,b:b } > 1500000000.
{a;b}. c :- #sum{ 5:a; -5:b } = 0. d :- #sum{ 5:a; -5:b } != 0. e :- -5 < #sum{ 5:a; -5:b } < 5.

% Guards
{p(1..3)}. a :- 1 #count{ X : p(X) } 2. b :- 2 >= #count{ X : p(X) }. c :- 1 != #count{ X : p(X) } != 2.
{p(1..3)}. a :- not 1 { p(X) } 2. b :- not not 1 { p(X) } 2. c :- 1 < { p(X) } > 2.
{a}. b :- #count{ 1:a }. c :- not #count{ 1:a }. d :- not not { a }.
{a}. b :- #count{ 1:a } < x. c :- #sum{ 1:a } > "s". d :- #inf < { a } < #sup. e :- { a } != f(1).
{a}. b :- #min{ 1:a } < #sup. c :- #min{ 1:a } >= #sup. d :- #max{ 1:a } <= #inf. e :- #max{ 1:a } != #inf.
{a;b}. c :- 1 <= #min{ 1:a; 2:b } <= 1. d :- #max{ 1:a; 2:b } != 1. e :- not #min{ 1:a; x:b } > 5.
{a}. b :- { a } = 0..1. c :- not { a } = 0..1. d :- { a } > 1..0.
{a}. b :- { a } < 1/0. c :- not { a } < 1/0. d :- x+1 { a }.
{p(1..2)}. n(N) :- N = 0..3, N { p(X) }. m(N) :- N = 0..3, not N { p(X) } N.
{p(1..2)}. n(N) :- { p(X) } = N. m(N) :- 1 <= { p(X) } = N. k(N) :- N = { p(X) } < 2.
{p(1..2)}. n(N,M) :- N = { p(X) } = M.
{p(1..3)}. n(N) :- 2*N = { p(X) }. m(N) :- N+1 = { p(X) }. k(N) :- -N = { p(X) }.
{p(1..2)}. n(N) :- N = { p(X) }, N = #sum{ X : p(X) }.
{p(1..2)}. n(N,M) :- N = { p(X) }, M = #sum{ X : p(X), X < N }.
{p(1..2)}. n(N,M) :- M = #count{ X : X = 1..N }, N = #sum{ X : p(X) }.
{p(1..2)}. n(S/C) :- S = #sum{ X : p(X) }, C = #count{ X : p(X) }.
{p(1..2)}. a :- _ = { p(X) }.
{p(1..2)}. n(N) :- N = { p(X) }, p(Y) : Y = 1..N.
{p(1..2)}. N { q(1..2) } N :- N = { p(X) }.
{p(1..2)}. n(N) :- N = { p(X) }, not p(N).
{p(1..2)}. :- N = { p(X) }, N > 1.
{p(1..2)}. n(N) :- 0 < N < 3, not N = { p(X) }.

% Scope
p(1..2). q(1,a;1,b;2,a). n(X,N) :- p(X), N = #count{ Y : q(X,Y) }.
p(1..2). q(3). n(N) :- N = #count{ X : p(X); X : q(X) }.
p(1..2). n(X,N) :- N = #sum{ X : p(X) }, p(X).
p(1..2). { q(X) : p(X) } = 1 :- #count{ X : p(X) } = 2.
p(1..2). { q(X) : p(X) } = 1 :- p(X) : X = 1..2.
p(1;a). n(X,N) :- p(X), N = #count{ X+1; 0 }.
p(1;a). n(X,N) :- p(X), N = #count{ Y : Y = 1..X }.
{p(1..2)}. n(N) :- N = #count{ X : X = 1..3, not p(X) }. m(N) :- N = #count{ X : X = 1..3, not not p(X) }.
{p(1,1..2)}. n(N) :- N = #count{ X : X = 1..2, not p(X,_) }.

% Heads
#count{ 1:a; 1:b; 2:c } = 1.
#count{ X : p(X) : X = 1..3 } 1.
2 #sum{ 1,a:a; 2,b:b; -1,c:c } 2.
#sum+{ 1:a; 2:b; 3:c } = 3.
#min{ 1:a; 2:b; 3:c } = 2.
#max{ 1:a; x:b; 3:c } >= 3.
#min{ 1:a; 2:b } > 2.
#max{ 1:a; 2:b } != 1.
#sum{ 1:a; 2:b }.
#sum{ 1:not a; 2:b; 4:not not a } = 3. {a}.
#sum{ 1:#true; 2:a; 4:1>2 } = 3.
#count{ :a; :b } = 1.
#sum{ X : p(X) : q(X) } = 3. {q(1..3)}.
#count{ 1..2 : a; 3 : b } = 2.
#count{ 1 : p(1..2) } = 1.
#count{ (1;2) : p(1;2) } = 2.
#sum{ 0:a } = 0.
#sum{ x:a; 1:b } >= 0.
#sum{ x:a; 1:b } = 1.
#sum{ x:a }.
#sum{ x:a; y:b }.
#sum{ :a }. #min{ :b; :c }.
#sum{ :p:b; :r }. #min{ :s:c; :t }. {c}.
#sum{ 1:p:b; x:r }. b.
#sum{ :a; 1:b } = 1.
#sum+{ 0:a; x:c; 1:b } = 1.
#min{ :a; 1:b } = 1.
#count{ 1/0:a; 1:b } = 1.
v(1;x). #sum{ X : p(X) : v(X) } >= 0.
v(1;x). #sum{ X : p(X) : v(X) }.
#sum{ X : p(X,Y) : X = 1..2 } = Y :- Y = 1..3.

% Recursion
a :- 1 { a }.
a :- 0 { a }.
a :- { a } 0.
a :- { a } 1.
a :- not { a } 0.
a :- not 1 { a }.
a :- { a } = 1.
a :- { not a } 0.
a :- { a } != 0.
a :- { a } != 1.
a :- 1 { b; c }. b :- a. {c}.
a :- 2 { b; c; d }. b :- a. {c;d}.
a :- 1 { b; c } 1. b :- a. {c}.
a :- 1 { b; c; d } 2. b :- a. {c;d}.
a :- #sum{ 2:b; 1:c } >= 1. b :- a. {c}.
a :- #sum{ -2:b; -1:c } < 0. b :- a. {c}.
a :- #sum{ 2:b; -1:c } >= 0. b :- a. {c}.
a :- #sum{ -2:b; 1:c } >= -1. b :- a. {c}.
a :- #sum{ 1:a; 1,x:not a } >= 1.
a :- #count{ 1:a; 1:not a } >= 1.
a :- #sum+{ 1:a; -1:b } > 0. {b}.
a :- #min{ 1:a; 2:b } <= 2. {b}.
a :- #min{ 1:a; 2:b } = 1. {b}.
a :- #max{ 1:a; 2:b } >= 1. {b}.
a :- #max{ 1:a; 2:b } = 2. {b}.
a :- #max{ 1:a; 2:b } < 2. {b}.
a :- #max{ 1:a; 2:b } != 2. {b}.
p(1). p(N+1) :- N = 1..3, N { p(X) }.
p(X) :- X = 1..3, #count{ Y : p(Y), Y < X } = X-1.
p(X) :- X = 1..3, #sum{ Y : p(Y) } >= X-1.
p(1). p(N) :- N = #max{ X : p(X) }.
p(1). p(2) :- N = #count{ X : p(X) }, N >= 1.
p(N) :- N = #count{ X : p(X) }, N < 3.
p(N) :- N = #min{ X : p(X); 2 }.
s(0,0). s(T+1,N) :- T = 0..2, N = #sum{ X : s(T,X); 1,one }.
d(a,0). d(Y,N) :- e(_,Y), N = #min{ M+1 : d(X,M), e(X,Y) }, N < 4. e(a,b;b,c;a,c).
{k(1,2;2,1;1,3;2,3)}. c(1). c(X) :- X = 2..3, 1 { c(Y) : k(Y,X) }.
1 { a; b } :- c. c :- a. {c}.
1 { p(X+1) : p(X), X < 3 } :- p(1). p(1).
p(1). #sum{ X : p(X+1) : p(X), X < 3 } >= 1.
{p(1..2);q}. :- N = { p(X) }, q.
{p(1..2)}. :- N = { p(X) }.
p(N) :- N = { not not p(_) }.
d(1..2). p(N) :- N = #sum{ X : d(X), not not p(_) }.
