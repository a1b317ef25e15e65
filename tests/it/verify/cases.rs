//! The tables of claims in `tests/cases`.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::claim::Claim;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    left: String,
    right: String,
    guide: Option<String>,
    verdict: String,
}

const SMALL: &str = include_str!("../../cases/claims.toml");
const QUERIES: &str = include_str!("../../cases/queries.toml");

/// Runs the cases that have this verdict, and gives each with its report.
fn run(table: &str, verdict: &str, options: &[&str]) -> Vec<(Claim, serde_json::Value)> {
    let cases: BTreeMap<String, Case> = toml::from_str(table).unwrap();
    let run = |(name, case): (String, Case)| {
        let claim = Claim::of_programs(&case.left, &case.right, case.guide.as_deref());
        let kind = if case.guide.is_some() { "external" } else { "strong" };
        let report =
            claim.report(&[options, &["--equivalence", kind, "--time-limit=200"]].concat());
        assert_eq!(report["verdict"], verdict, "{name}: {report:#}");
        (claim, report)
    };
    let reports =
        Vec::from_iter(cases.into_iter().filter(|(_, case)| case.verdict == verdict).map(run));
    assert!(!reports.is_empty());
    reports
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn true_claims_are_proved() {
    for (_, report) in [SMALL, QUERIES].into_iter().flat_map(|table| run(table, "proved", &[])) {
        let mut obligations = report["obligations"].as_array().unwrap().iter();
        assert!(obligations.all(|own| own["status"] == "proved"), "{report:#}");
    }
}

#[test]
#[ignore = "needs z3, cvc5 and clingo"]
fn false_claims_have_counterexamples_that_replay() {
    for (claim, report) in [SMALL, QUERIES].into_iter().flat_map(|table| run(table, "refuted", &[]))
    {
        claim.assert_replays(&report["counterexample"]);
    }
}

#[test]
fn the_search_needs_no_solver() {
    run(QUERIES, "refuted", &["--solver=embedded"]);
}

#[test]
#[ignore = "needs cvc5"]
fn cvc5_alone_proves_the_small_claims() {
    run(SMALL, "proved", &["--solver=cvc5"]);
}
