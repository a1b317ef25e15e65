% The Sum and Product puzzle, from "On Program Completion, with an Application
% to the Sum and Product Puzzle" by Vladimir Lifschitz.
%
% Two integers satisfy 1 < M < N and M+N <= n. S knows their sum, and P their product.
%   P: I do not know the numbers.      S: I knew that you did not.
%   P: Now I know them.                S: Now I know them too.

#const n = 100.

% The pairs that are possible before anyone speaks.
b0(M,N) :- 1 < M, M < N, M+N <= n.

% S knew that P could not know.
puzzling0(I) :- b0(J1,K1), b0(J2,K2), I = J1*K1, J1*K1 = J2*K2, J1 != J2.
possibly_easy(I) :- b0(J,K), I = J+K, not puzzling0(J*K).
b1(M,N) :- b0(M,N), not possibly_easy(M+N).

% Then P knows.
puzzling1(I) :- b1(J1,K1), b1(J2,K2), I = J1*K1, J1*K1 = J2*K2, J1 != J2.
b2(M,N) :- b1(M,N), not puzzling1(M*N).

% Then S knows.
puzzling2(I) :- b2(J1,K1), b2(J2,K2), I = J1+K1, J1+K1 = J2+K2, J1 != J2.
b3(M,N) :- b2(M,N), not puzzling2(M+N).

#show b3/2.
