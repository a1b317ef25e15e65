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
    for axioms in [
        format!("p <-> {}q.", "not exists X ".repeat(490)),
        format!("p(X) <-> X = {}1.", "1+".repeat(990)),
        format!("p <-> {}q{}.", "q and (q or ".repeat(300), ")".repeat(300)),
    ] {
        assert!(ncheck_on(&axioms, &["reverse"]).exits(0).stdout.contains("p"));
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
