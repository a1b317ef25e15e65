% A student graduates unless a required course is missing.
lacks(S) :- student(S), required(C), not passed(S,C).
graduate(S) :- student(S), not lacks(S).
