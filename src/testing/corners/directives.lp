% #show
a. b. #show.
a. b. #show a/0.
a. b. #show. #show a/0. #show a/0.
a. #show b.
a. #show a.
a. #show. #show a.
{a}. #show b : a. #show c : not a. #show.
p(1). p(1,2). p. #show p/1.
p(1). -p(2). #show p/1.
p(1). -p(2). #show -p/1.
p(1). #show q/3.
p(1). #show p / 1 .
#show 1. #show "s". #show (1,2). #show -a. #show #sup. #show f(g(1)). #show ().
#show 1..3. #show (a;b). #show f(1;2,3). #show 1/0. #show 6/2.
p(1). #show (p/1).
p(1). #show p/1 : p(1).
{p(1..2)}. #show X : p(X). #show X+1 : p(X). #show.
{p(1..2)}. #show p(X) : p(X), X > 1. #show p/1.
{p(1..2)}. #show n(N) : N = { p(X) }. #show.
{p(1..2)}. #show all : p(X) : X = 1..2. #show none : not p(_).
{p(1..2)}. #show (X,Y) : p(X); p(Y); X < Y.
{a;b}. #show x : a. #show x : b. #show.
{a}. #show c : #false.
{a}. #show -a : a. #show -X : X = (1;b;"s").
#show b. a :- b.
#show X : X = 1..2. #show X : 4 < X < 7.

% #const
#const n = 2. p(n). q(1..n). r(f(n)). s(-n). t(n(1)). n. u("n").
p(n). #const n = 2.
#const a = b. #const b = c+1. #const c = 1. p(a).
#const n = f(m,"s"). #const m = (1,2). p(n). q(-n).
#const n = -a. p(n). p(-n).
#const n = 1/0. p(n). ok.
#const n = a+1. p(n). ok.
#const n = 1. [default] p(n).
#const n = 1. #const n = 2. [override] p(n).
#const n = 2. [override] #const n = 1. [default] p(n).
#const n = 2. {a;b;c} = n. :- n { a; b }.
#const n = 2. #show n. #show f(n) : n = 2.
#const n = 2. n. a :- n. #show n/0. #show a/0.
#const n = 2. -n. a :- -n.
#const n = 2. {n}. a :- 1 { n }. b :- #count{ n : n; 2 : n } = 1.
#const n = 2. {n;m} = 2.
#const n = m. {n;m} = 2.
#const n = #sup. p(n). #const m = |-3|**2. p(m).
#const n = 2. p(n()).
#const n = (). p(n). #const m = (1,). p(m).
#const n = 3. #external e(n). [true]
#const true = false. #external e. [true]
#program other. #const n = 1. #program base. p(n).
#const n' = 1. #const _n = 2. p(n',_n).

% #external
#external a. b :- a. c :- not a.
#external a. [true] b :- a.
#external a. [false] b :- not a.
#external a. [free] b :- a.
#external a. [release] b :- not a.
#external -a. [true] b :- -a.
#external -a. [free] #external a. [free]
#external p(1..2). [free] #external q(1;2). [true]
d(1..2). #external p(X) : d(X). [free] q(X) :- p(X).
d(1..2). #external p(X) : d(X), X > 1. [true]
{d(1..2)}. #external p(X) : d(X). q :- p(_).
#external a. a.
#external a. {a}.
#external a. a :- b. {b}.
#external a. [true] a.
#external a. [true] #external a. [true]
v(a,true;b,free;c,false). #external p(X) : v(X,V). [V]
#external a. [other]
#external p(1/0). [true] ok.
#external a : . [true]
#external a. b :- #count{ 1:a } = 0. c :- b : a.

% #program and #defined
a. #program other. b. #program base. c.
#program base. a.
#program base(). a.
#program step(t). p(t). #program check(t,u). :- p(t). #program base. q(t).
#program base(k). a.
a. b. #program other. #show a/0.
a. #program other. #show x.
a. #program other. #external e. [true]
#defined p/1. #defined -q/0. a :- not p(1), not -q.

% What leaves the stable models as they are
{a;b}. #minimize{ 1:a; 2@1,x:b }. #maximize{ 1@2:a }. #minimise{}. #maximise{ 1 }.
{a}. :~ a. [1] :~ not a. [1@2,x,y] :~ . [1]
{p(1..2)}. :~ p(X), #count{ Y : p(Y) } > 1. [X@1..2,(a;b)]
{a}. #minimize{ 1 : ; x : a }.
{a;b}. #heuristic a. [1,sign] #heuristic b : a. [1@2,level] #heuristic -a. [1,true]
{a;b}. #project a/0. #project b : a. #project a.
