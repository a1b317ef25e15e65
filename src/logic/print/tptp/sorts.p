% The sort general holds all terms, and `integer` embeds the integers in it.
tff(general_type, type, general: $tType).
tff(integer_type, type, integer: $int > general).
tff(infimum_type, type, infimum: general).
tff(supremum_type, type, supremum: general).
tff(less_type, type, less: (general * general) > $o).
tff(lesseq_type, type, lesseq: (general * general) > $o).
tff(less_irreflexive, axiom, ![X: general]: ~ less(X, X)).
tff(less_transitive, axiom, ![X: general, Y: general, Z: general]: ((less(X, Y) & less(Y, Z)) => less(X, Z))).
tff(less_total, axiom, ![X: general, Y: general]: (less(X, Y) | (X = Y) | less(Y, X))).
tff(lesseq_definition, axiom, ![X: general, Y: general]: (lesseq(X, Y) <=> ~ less(Y, X))).
tff(integer_order, axiom, ![I: $int, J: $int]: (less(integer(I), integer(J)) <=> $less(I, J))).
tff(infimum_least, axiom, ![X: general]: lesseq(infimum, X)).
tff(supremum_greatest, axiom, ![X: general]: lesseq(X, supremum)).
% `kind` numbers the forms of terms in clingo's order. Terms of different kinds are different.
tff(kind_type, type, kind: general > $int).
tff(kind_order, axiom, ![X: general, Y: general]: ($less(kind(X), kind(Y)) => less(X, Y))).
tff(infimum_kind, axiom, ![X: general]: ($lesseq(kind(X), 0) <=> (X = infimum))).
tff(integer_kind, axiom, ![X: general]: ((kind(X) = 1) <=> ?[I: $int]: (X = integer(I)))).
