//! Formulas of any size get a result or a located refusal.

use crate::support::ncheck_on;

fn list(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn what_nests_too_deep_is_refused_at_its_place() {
    for axioms in [
        format!("p <-> {}q{}.", "(".repeat(100_000), ")".repeat(100_000)),
        format!("p <-> {}q.", "not ".repeat(100_000)),
        format!("p(X) <-> X = {}0{}.", "f(".repeat(100_000), ")".repeat(100_000)),
        format!("p(X) <-> X = {}1.", "1+".repeat(100_000)),
    ] {
        let error = &ncheck_on(&axioms, &["reverse", "--format=json"]).exits(2).json()["error"];
        assert_eq!(error["message"], "this formula is nested more than 1000 deep");
        assert_eq!(error["line"], 1);
    }
}

#[test]
fn what_nests_just_less_is_reversed() {
    for (axioms, part, times) in [
        (format!("p <-> {}q.", "not exists X ".repeat(490)), ":- not aux", 490),
        (format!("p(X) <-> X = {}1.", "1+".repeat(990)), "1+", 990),
        (format!("p <-> {}q{}.", "q and (r or ".repeat(300), ")".repeat(300)), "#defined", 2),
    ] {
        assert_eq!(ncheck_on(&axioms, &["reverse"]).exits(0).stdout.matches(part).count(), times);
    }
}

#[test]
fn a_long_list_is_no_nesting() {
    let rules = |axioms: String| ncheck_on(&axioms, &["reverse"]).exits(0).stdout.lines().count();
    assert_eq!(
        rules(format!("p(X) <-> {}.", list(20_000, " or ", |n| format!("X = {n}")))),
        20_000
    );
    assert_eq!(rules(format!("p <-> {}.", list(20_000, " and ", |n| format!("0 <= {n}")))), 1);
}

#[test]
fn long_definitions_and_long_bodies_are_completed() {
    for (program, parts) in [
        (list(20_000, " ", |n| format!("p({n}).")), " or "),
        (format!("p(0) :- {}.", list(20_000, ", ", |n| format!("p({})", n + 1))), " and "),
    ] {
        let run = ncheck_on(&program, &["complete", "--style=ascii"]).exits(0);
        assert!(run.stdout.matches(parts).count() >= 19_999);
    }
}

#[test]
fn what_would_take_too_long_or_too_much_memory_is_refused() {
    let variables = list(5_000, " ", |n| format!("X{n}$"));
    let chain = format!("p <-> exists {variables} (0 < {} < 5).", variables.replace(' ', " < "));
    assert!(ncheck_on(&chain, &["reverse"]).exits(2).stderr.contains("steps to build"));
    let wide = format!("p({}) <-> q.", variables.replace(' ', ","));
    assert!(ncheck_on(&wide, &["reverse"]).exits(2).stderr.contains("more than 1000 arguments"));
    let run = ncheck_on("p(1,1). p(2,2). p(3,3).", &["complete", "--max-instance=100"]);
    assert!(run.exits(2).stderr.contains("more than 5 arguments"));
}

#[test]
fn a_long_disjunction_is_refused_before_it_is_shifted() {
    let run = ncheck_on(&(list(900, ";", |n| format!("p({n})")) + "."), &["complete"]).exits(2);
    assert!(run.stderr.contains("pairs of disjuncts"), "{}", run.stderr);
}

#[test]
fn what_has_no_end_is_completed_and_reversed_without_being_expanded() {
    for (program, sentence, rules) in [
        ("p(1..1000000000000).", "1 <= V <= 1000000000000", "p(V) :- V = 1..1000000000000.\n"),
        ("n(0). n(X+1) :- n(X).", "(n(X$) and V = X$+1)", "n(0).\nn(X+1) :- n(X).\n"),
        ("n(z). n(s(X)) :- n(X).", "(n(X) and V = s(X))", "n(z).\nn(s(X)) :- n(X).\n"),
        ("p(9**999999999).", "V = 9**999999999", "p(9**999999999).\n"),
    ] {
        let axioms = ncheck_on(program, &["complete", "--style=ascii"]).exits(0).stdout;
        assert!(axioms.contains(sentence), "{axioms}");
        assert_eq!(ncheck_on(&axioms, &["reverse"]).exits(0).stdout, rules);
        let solve = ["reverse", "--solve", "--solver=embedded", "--max-atoms=20000"];
        assert!(ncheck_on(&axioms, &solve).exits(2).stderr.contains("-->"), "{axioms}");
    }
}

#[test]
fn thirty_disjunctions_of_four_are_not_multiplied_out() {
    let choices =
        list(30, " and ", |n| format!("({})", list(4, " or ", |k| format!("X{n} = {k}"))));
    let axiom = format!("p({}) <-> {choices}.", list(30, ",", |n| format!("X{n}")));
    assert!(ncheck_on(&axiom, &["reverse"]).exits(0).stdout.lines().count() < 1_000);
}
