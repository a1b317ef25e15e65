spec: forall S (graduate(S) <-> student(S) and forall C (required(C) -> passed(S,C))).
