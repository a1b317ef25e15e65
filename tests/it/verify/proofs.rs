//! What a proof may rest on.
//!
//! The false claims here cannot be grounded, so that no counterexample hides a wrong proof.

use std::fs;
use std::process::Command;

use serde_json::Value;

use super::claim::Claim;
use crate::support::feed;

const GUIDE: &str = "input: p/1. output: q/1.";
/// With this rule no input can be grounded, so the search finds nothing.
const ENDLESS: &str = "endless(X+1) :- X > 0.";

const VIEW: &str = "t(X) :- e(1,X). t(Y) :- t(X), e(X,Y). q(X) :- t(X). q(X) :- p(X).";

/// A wrong proof would be found at once, and a counterexample never.
#[track_caller]
fn assert_unproved(files: &[(&str, &str)], options: &[&str]) -> Value {
    let right = format!("{} {ENDLESS}", files[1].1);
    let claim = Claim::new(&[&[files[0], (files[1].0, &right)], &files[2..]].concat());
    let report = claim.report(&[options, &["--solver=z3"]].concat());
    assert_eq!(report["verdict"], "unknown", "{files:?}");
    report
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn false_claims_are_not_proved_when_the_search_is_blind() {
    let table = [
        // The completions are the same.
        ("{ q(X) } :- p(X).", "q(X) :- q(X), p(X).", GUIDE),
        ("{ q(X) } :- p(X).", "q(X) :- p(X), #count{ 1 : q(X); 2 : q(X) } != 1, q(X).", GUIDE),
        // A private predicate that has no value.
        ("q(X) :- p(X).", "q(X) :- p(X). h :- p(_), not h.", GUIDE),
        // Private predicates with one name and other rules.
        ("h(X) :- p(X). q(X) :- h(X).", "h(X) :- p(X), X != 1. q(X) :- h(X).", GUIDE),
        // An induction that has no base, and one on integers without a bound.
        (
            "q(X) :- X = 0..n.",
            "q(1) :- n > 0. q(X+1) :- q(X), X < n.",
            "input: n -> integer. output: q/1.",
        ),
        (
            "q(X) :- p(X). q(Y) :- q(X), e(X,Y).",
            "q(X) :- p(X). q(Y) :- p(X), e(X,Y).",
            "input: p/1. input: e/2. output: q/1.",
        ),
        // Counts of a projection, and of parts that overlap.
        (
            "q(N) :- N = #count{ X,Y : e(X,Y) }.",
            "q(N) :- N = #count{ X : e(X,_) }.",
            "input: e/2. output: q/1.",
        ),
        (
            "q(N) :- N = #count{ X : p(X); X : s(X) }.",
            "q(A+B) :- A = #count{ X : p(X) }, B = #count{ X : s(X) }.",
            "input: p/1. input: s/1. output: q/1.",
        ),
        // Infinite sets, of which one is a proper subset of the other.
        (
            "b(X) :- not p(X). q(1) :- #count{ X : b(X) } = N, #count{ X : b(X); X : p(X) } > N.",
            "q(1) :- p(_).",
            GUIDE,
        ),
        // Failures of which none is the first, and one that the recursion has no part in.
        ("", ":- X+0 > Y+0, not q(X).", GUIDE),
        (VIEW, &format!("{VIEW} :- q(X), not e(_,X)."), "input: p/1. input: e/2. output: q/1."),
        // Stable models that are no least fixpoints.
        ("q(1); q(2). q(1) :- q(2). q(2) :- q(1).", "", GUIDE),
        ("q(1) :- q(2) : q(1). q(1) :- q(2). q(2) :- q(1).", "", GUIDE),
    ];
    for (left, right, guide) in table {
        assert_unproved(
            &[("left.lp", left), ("right.lp", right), ("guide.ug", guide)],
            &["--direction=forward", "--time-limit=0.7"],
        );
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn a_lemma_is_used_only_after_it_is_proved() {
    for lemma in [
        "lemma: #false.",
        "inductive-lemma: N$ >= 0 -> #false.",
        "inductive-lemma: N$ >= 0 -> N$ < 1.",
    ] {
        let files = [
            ("left.lp", "q(X) :- p(X)."),
            ("right.lp", ""),
            ("guide.ug", GUIDE),
            ("outline.po", lemma),
        ];
        let report = assert_unproved(&files, &[]);
        let mut obligations = report["obligations"].as_array().unwrap().iter();
        assert!(
            obligations
                .any(|own| own["status"] == "open"
                    && own["name"].as_str().unwrap().contains("lemma"))
        );
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn classical_equivalence_is_not_strong() {
    let left = format!("q(X) :- p(X), not s(X). {ENDLESS}");
    assert_unproved(
        &[("left.lp", &left), ("right.lp", "s(X) :- p(X), not q(X).")],
        &["--equivalence=strong"],
    );
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn a_direction_can_hold_alone() {
    let claim = Claim::of_programs("q(X) :- p(X).", "{ q(X) } :- p(X).", Some(GUIDE));
    assert_eq!(claim.report(&["--direction=forward"])["verdict"], "proved");
    assert_eq!(claim.report(&["--direction=backward"])["counterexample"]["side"], "right");
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn an_assumption_for_one_direction_is_not_used_in_the_other() {
    let guide = format!("{GUIDE} assumption(forward): not exists X p(X).");
    let files = [("left.lp", "q(X) :- p(X)."), ("right.lp", ""), ("guide.ug", &guide)];
    assert_eq!(Claim::new(&files).report(&["--direction=forward"])["verdict"], "proved");
    assert_unproved(&files, &["--direction=backward"]);
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn a_proof_that_bypasses_tightness_says_so() {
    let rule = "q(X+1) :- p(X), #sum{ 1 : q(X) } = 1.";
    let claim = Claim::of_programs(
        &format!("q(0). {rule}"),
        &format!("q(0) :- 1 < 2. {rule}"),
        Some(GUIDE),
    );
    let endless = Claim::of_programs(
        &format!("q(0). {rule}"),
        &format!("q(0) :- 1 < 2. {rule} {ENDLESS}"),
        Some(GUIDE),
    );
    let run = endless.run(&["--solver=z3"]).exits(3);
    assert!(run.stderr.contains("is not tight") && run.stderr.contains("--bypass-tightness"));
    assert!(
        claim.run(&["--bypass-tightness"]).exits(0).stdout.contains("rests on --bypass-tightness")
    );
    let claim = Claim::of_programs("{ q(X) } :- p(X).", "q(X) :- q(X), p(X).", Some(GUIDE));
    assert_eq!(claim.report(&["--bypass-tightness", "--solver=embedded"])["verdict"], "refuted");
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn contradictory_assumptions_get_a_warning() {
    let guide = format!("{GUIDE} assumption: p(1). assumption: forall X not p(X).");
    let run =
        Claim::of_programs("q(X) :- p(X).", "", Some(&guide)).run(&["--format=json"]).exits(0);
    assert!(run.stderr.contains("contradict each other"), "{}", run.stderr);
    assert_eq!(run.json()["contradictory_assumptions"], true);
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn saved_problems_stand_alone_whatever_the_names() {
    let strings = r#"X != "|", X != "%7C", X != "a\n(assert false)", X != "\\\"é;""#;
    let left = format!("q'(X) :- assert(X), {strings}, not div(X,sqrt). div(X,X) :- assert(X).");
    let right = format!("q'(X) :- assert(X), {strings}, X != sqrt.");
    let files = [
        ("l\n(assert false)\u{1b}.lp", &left[..]),
        ("r|.lp", &right),
        ("g.ug", "input: assert/1. output: q'/1."),
    ];
    let claim = Claim::new(&files);
    let run = claim.run(&["--save-problems=saved"]).exits(0);
    assert!(!(run.stdout + &run.stderr).contains('\u{1b}'));
    let saved = Vec::from_iter(fs::read_dir(claim.folder.path().join("saved")).unwrap());
    assert_eq!(saved.len(), 4);
    for entry in saved {
        let script = fs::read_to_string(entry.unwrap().path()).unwrap();
        assert!(script.bytes().all(|byte| byte == b'\n' || (b' '..=b'~').contains(&byte)));
        let without_goal = script.split("; the goal").next().unwrap().to_owned() + "(check-sat)";
        for (solver, flag) in [("z3", "-in"), ("cvc5", "--lang=smt2")] {
            let answer = |script: &str| {
                let mut command = Command::new(solver);
                command.arg(flag);
                feed(command, script.as_bytes()).exits(0).stdout
            };
            assert_eq!(answer(&script), "unsat\n", "{script}");
            assert_ne!(answer(&without_goal), "unsat\n", "{script}");
        }
    }
}
