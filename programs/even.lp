% The three-rule example of "On Program Completion, with an Application to the
% Sum and Product Puzzle": foo is any set of the even numbers that contains 0.

#const n = 10.

even(2*X) :- X = -n..n.
{foo(X)} :- even(X).
:- not foo(0).
