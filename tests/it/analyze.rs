//! `ncheck analyze`

use insta::assert_snapshot;
use serde_json::json;

use crate::support::{ncheck, ncheck_on};

const CARELESS: &str = "\
edge(1,2). edge(2,3). edge(3). colour(red;\"sky blue\").
path(X,Y) :- edge(X,Y).
path(X,Z) :- path(X,Y), egde(Y,Z).
far(X) :- path(X,Y), X > 5.
#show far/1.";

#[test]
fn the_puzzle() {
    assert_snapshot!(ncheck(&["analyze", "programs/sumprod.lp"]).exits(0).stdout);
}

#[test]
fn a_program_that_is_neither_regular_nor_tight() {
    assert_snapshot!(ncheck(&["analyze", "programs/hamilton.lp"]).exits(0).stdout);
}

#[test]
fn each_kind_of_slip() {
    let run = ncheck_on(CARELESS, &["analyze"]).exits(0);
    assert_eq!(run.stderr, "");
    assert_snapshot!(run.stdout);
}

#[test]
fn as_json() {
    let program = "n(1..2). n(a).\np(X+1) :- n(X), not q(X).\nq(X) :- q(X), n(X), n(Y).";
    assert_snapshot!(format!(
        "{:#}",
        ncheck_on(program, &["analyze", "--format=json"]).exits(0).json()
    ));
}

#[test]
fn the_graph() {
    assert_snapshot!(
        ncheck_on("a :- b, not -c. b :- a. -c.", &["analyze", "--dot"]).exits(0).stdout
    );
}

#[test]
fn a_rule_that_may_fire_in_some_model_is_no_slip() {
    for program in [
        "{p(1)}. q :- not p(1). r :- p(1).",
        "p(1). q(N) :- N = #count{ X : p(X) }, N > 0.",
        "p(1). q :- not not p(1), not p(2). :- p(X), X > 1.",
    ] {
        let report = ncheck_on(program, &["analyze", "--format=json"]).exits(0).json();
        assert_eq!(report["slips"], json!([]), "{program}");
    }
}

#[test]
fn a_program_without_bounds_is_still_analyzed() {
    let program = "even(2*X) :- X > 0.";
    let report = ncheck_on(program, &["analyze", "--format=json"]).exits(0).json();
    assert_eq!((&report["tight"], &report["unbounded"]["line"]), (&json!(true), &json!(1)));
    let ranged = ncheck_on(program, &["analyze", "--format=json", "--int-range=0..3"]).json();
    assert_eq!(ranged["predicates"][0]["bounds"][0]["integers"], json!([2, 6]));
}

#[test]
fn a_disjunction_that_the_reader_rewrites_is_one_rule() {
    let report = ncheck_on("q. p(1;2) : q ; r.", &["analyze", "--format=json"]).exits(0).json();
    assert_eq!(report["rules"].as_array().unwrap().len(), 1);
    assert_eq!(
        (&report["rules"][0]["reason"], &report["slips"]),
        (&json!("a disjunction"), &json!([]))
    );
}

#[test]
fn the_time_limit_ends_the_grounding() {
    let program = "n(1..3000). p :- n(X), n(Y), n(Z), n(U), (X*Y*Z*U)\\7 = 9.";
    let run = ncheck_on(program, &["analyze", "--time-limit=1"]).exits(3);
    assert!((run.stdout + &run.stderr).contains("the time limit was reached"));
}
