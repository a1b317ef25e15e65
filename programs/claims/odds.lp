% total(I,S): the first I odd numbers sum to S.
total(0,0).
total(I+1,S+2*I+1) :- total(I,S), I < n.
