% The rewrite, mended: only required courses count.
graduate(S) :- student(S), N = #count{ C : required(C) },
               #count{ C : passed(S,C), required(C) } >= N.
