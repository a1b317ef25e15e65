use super::{Axioms, Reversal, reverse};
use crate::base::{Budget, ErrorKind, Result};
use crate::syntax::Sources;
use crate::syntax::formula::sentences;

fn reversal(text: &str, sources: &mut Sources) -> Result<Reversal> {
    let budget = Budget::default();
    let axioms = Axioms::new(&sentences(&*sources.add("-", text)?, &budget)?)?;
    reverse(&axioms, &[], &budget)
}

/// The rules on one line, without the directives.
#[track_caller]
fn reverses(axioms: &str, expected: &str) {
    let program = reversal(axioms, &mut Sources::default()).unwrap().program;
    let rules: Vec<&str> = program.lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(rules.join(" "), expected);
}

#[test]
fn a_completion_gives_its_program_back() {
    reverses(
        "forall V (even(V) <-> exists X$ (-10 <= X$ <= 10 and V = 2*X$)). foo(V) -> even(V). foo(0).",
        "even(2*X) :- X = -10..10. { foo(V) } :- even(V). :- not foo(0).",
    );
    reverses("p(X,Y) <-> X = 1 and Y = a or X = 2 and Y = X.", "p(1,a). p(X,X) :- X = 2.");
    reverses("p(X) <-> X = 1 or p(X) and X = 2.", "p(1). { p(2) }.");
    reverses("p. not q(X). r -> #true. s <-> #false.", "p. { r }.");
    reverses("q(X) and r <-> p(X).", "p(X) :- q(X), r.");
}

#[test]
fn the_strongest_form_defines_and_the_others_constrain() {
    reverses("p -> q. p <-> r. q.", "p :- r. q. :- p, not q.");
    reverses("p(X) -> X = 1. not p(X).", ":- p(X), X != 1.");
    reverses("p(X) -> not q(X). p(X) -> X = 1. q(X) <-> X = 2.", "{ p(1) }. q(2). :- p(X), q(X).");
}

#[test]
fn connectives_become_rules() {
    reverses(
        "p <-> (a or b) and not (c and d).",
        "p :- a, not c. p :- a, not d. p :- b, not c. p :- b, not d.",
    );
    reverses("p <-> (a -> b).", "p :- not a. p :- b.");
    reverses("p <-> (a <-> b).", "p :- a, b. p :- not a, not b.");
    reverses("p <-> not (a <-> b).", "p :- a, not b. p :- not a, b.");
    reverses(
        "p(X) <-> (a or b) and (X = 1 or X = 2 or X = 3 or X = 4 or X = 5).",
        "aux1(1). aux1(2). aux1(3). aux1(4). aux1(5). p(X) :- a, aux1(X). \
         aux2(1). aux2(2). aux2(3). aux2(4). aux2(5). p(X) :- b, aux2(X).",
    );
}

#[test]
fn an_aggregate_keeps_both_bounds() {
    reverses("p <-> 1 < #count{X : q(X)} <= 3.", "p :- 1 < #count{ X : q(X) } <= 3.");
}

#[test]
fn a_helper_borrows_what_binds_its_variables() {
    reverses(
        "p(X) <-> d(X) and not exists Y e(X,Y).",
        "aux1(X) :- e(X,Y). p(X) :- d(X), not aux1(X).",
    );
    reverses(
        "p(X) <-> d(X) and aux1 and forall Y (d(Y) -> X <= Y).",
        "aux1_(X) :- d(X), d(Y), X > Y. p(X) :- d(X), aux1, not aux1_(X).",
    );
    reverses(
        "p(Z) <-> exists X (d(X) and Z = f(X)) and not exists Y (d(Y) and Y < Z).",
        "aux1(Z) :- Z = f(X), d(X), d(Y), Y < Z. p(Z) :- d(X), Z = f(X), not aux1(Z).",
    );
}

#[test]
fn an_integer_variable_matches_no_symbol() {
    reverses("p(I$) <-> q(I$).", "p(I) :- q(I), I = I+0.");
    reverses("p <-> exists I$ q(-I$).", "p :- q(-I), I = I+0.");
    reverses("p <-> exists I$ q(I$+1).", "p :- q(I+1).");
    reverses("p(I$) <-> q(I$). q(I$) <-> I$ = 1.", "p(I) :- q(I). q(I) :- I = 1.");
    reverses("p <-> #count{I$ : q(I$)} = 1.", "p :- #count{ I : q(I), I = I+0 } = 1.");
}

#[test]
fn inequalities_become_intervals() {
    reverses("p(M$,N$) <-> 1 < M$ < N$ and M$+N$ <= 100.", "p(M,N) :- M = 2..97, N = M+1..100-M.");
    reverses("p(X) <-> 3 >= X > -2.", "p(X) :- X = -1..3.");
    reverses("p(I$) <-> -7 <= 2*I$ <= 7.", "p(I) :- -7 <= 2*I, 2*I <= 7, I = -3..3.");
    reverses("p(I$) <-> exists N$ (q(N$) and 0 <= I$ < N$*N$).", "p(I) :- q(N), I = 0..N*N-1.");
    reverses("p(I$) <-> exists J$ (q(J$) and q(I$+J$)).", "p(I) :- q(J), q(K), K = I+J, I = K-J.");
}

#[test]
fn products_squares_and_absolute_values_give_intervals() {
    reverses("p(I$) <-> |I$-3| <= 2.", "p(I) :- |I-3| <= 2, I = 1..5.");
    reverses("p(I$) <-> 10 > I$*I$.", "p(I) :- 10 > I*I, I = -9..9.");
    reverses(
        "p <-> exists I$ J$ (I$ > 1 and J$ > 2 and I$*J$ = 12).",
        "p :- I = 2..4, J = 3..(18-3*I)/2, I*J = 12.",
    );
    reverses(
        "p(D$) <-> 1 <= D$ <= 6 and exists K$ (6 = D$*K$).",
        "p(D) :- D = 1..6, 6 = D*K, K = -|6|..|6|.",
    );
}

#[test]
fn an_atom_with_an_undefined_term_is_false() {
    reverses(
        "p(I$) <-> 0 <= I$ <= 2 and not q(4/I$).",
        "p(I) :- 0 <= I, I <= 2, I = 0. p(I) :- I = 0..2, not q(4/I).",
    );
    reverses(
        "p <-> exists I$ (q(I$) and (I$ > 0 and r or not q(4/I$))).",
        "p :- q(I), I > 0, r, I = I+0. p :- q(I), I = 0. p :- q(I), not q(4/I).",
    );
    reverses("p <-> #sum{4/I$ : q(I$)} > 1.", "p :- #sum{ 4/I : q(I), I != 0, I = I+0 } > 1.");
    reverses("p(I$) <-> 0 < I$ <= 2 and not q(4/I$).", "p(I) :- I = 1..2, not q(4/I).");
    reverses(
        "q(I$) <-> I$ = 1. q(I$) and I$ != 0 -> q(4/I$).",
        "q(I) :- I = 1. :- q(I), I != 0, not q(4/I).",
    );
}

#[test]
fn a_positive_cycle_gets_a_note() {
    let note = |text| reversal(text, &mut Sources::default()).unwrap().circularity;
    assert!(note("p <-> q. q -> p.").unwrap().message.contains("may have fewer models"));
    assert!(
        note("p <-> #count{1 : p} > 0.").unwrap().message.contains("`p/0` is positively circular")
    );
    assert_eq!(note("p <-> not q. q <-> not p. r <-> p."), None);
}

#[test]
fn a_refusal_marks_its_place() {
    let neither = "this axiom is neither a definition nor a constraint";
    for (text, message, marked) in [
        ("p or q.", neither, "p or q"),
        ("q. q -> p. r -> q and s. exists X s(X).", neither, "q -> p"),
        ("p(X,X) <-> X = 1.", neither, "p(X,X) <-> X = 1"),
        ("p(0) <-> #true.", neither, "p(0) <-> #true"),
        ("p(X) <-> X = Y.", neither, "p(X) <-> X = Y"),
        ("p <-> q. p <-> r.", "`p/0` is defined twice", "p <-> r"),
        ("p(X) <-> not q(X).", "variable `X` has no finite bound", "X"),
        ("p(I$) <-> I$ > 0.", "variable `I` has no finite bound", "I$"),
        ("p(X) <-> exists Y (q(Y) and 0 < X < Y).", "variable `X` has no finite bound", "X"),
        ("p <-> exists I$ q(I$*0).", "variable `I` has no finite bound", "I$"),
        ("p(I$) <-> exists J$ (J$ > 1 and I$*J$ = 6).", "variable `I` has no finite bound", "I$"),
        (
            "p(D$) <-> q(D$) and exists K$ (0 = D$*K$ and K$ > 5).",
            "variable `K` has no finite bound",
            "K$",
        ),
        ("p(K$) <-> exists D$ (q(D$) and 0 = D$*K$).", "variable `K` has no finite bound", "K$"),
        ("p(X) <-> X = n$i.", "the placeholder `n` has no value", "n$i"),
        ("p(X$s) <-> q(X$s).", "a rule cannot confine a variable to symbolic", "X$s"),
        ("p <-> #rank(p) < #rank(q).", "a program has no level ranks", "p <-> #rank(p) < #rank(q)"),
    ] {
        let mut sources = Sources::default();
        let error = reversal(text, &mut sources).err().expect(text);
        assert!(error.to_string().starts_with(message), "{text}: {error}");
        assert_eq!(sources.text(error.note().span), marked);
    }
}

#[test]
fn nested_equivalences_meet_a_limit() {
    let error = reversal(&format!("p <-> {}q.", "q <-> ".repeat(60)), &mut Sources::default());
    assert_eq!(error.err().unwrap().kind(), ErrorKind::Limit);
}
