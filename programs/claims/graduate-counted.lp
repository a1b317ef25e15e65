% A rewrite with a flaw: it counts all passed courses.
graduate(S) :- student(S), N = #count{ C : required(C) },
               #count{ C : passed(S,C) } >= N.
