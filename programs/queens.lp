% Place n queens on an n by n board so that none attacks another.

#const n = 6.

{ queen(R,1..n) } = 1 :- R = 1..n.
:- C = 1..n, #count{ R : queen(R,C) } > 1.
:- D = 2..2*n, #count{ R : queen(R,D-R) } > 1.
:- D = 1-n..n-1, #count{ R : queen(R,R-D) } > 1.
