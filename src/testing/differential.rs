//! Both routes against clingo and against each other. A failure is shrunk before it is reported.
//!
//! A long run: `NCHECK_SEEDS=100000 cargo test --release --lib differential -- --ignored --nocapture`.
//! `NCHECK_FIRST_SEED` starts it elsewhere.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::clingo::{Clingo, MOST_MODELS, Models};
use super::defects::clingo_defect;
use super::shrink::shrink;
use super::{Fragment, count, program, setting};
use crate::base::{Budget, Error, ErrorKind, Limits};
use crate::stable::{self, Search, Spelling};
use crate::syntax::{Program, parse_program};
use crate::value::Value;

/// A run stops after this many failures.
const MOST_FAILURES: usize = 25;

const OTHER_MODELS: &str = "other models";

/// Why a program did not get to agree.
enum Objection {
    /// Nothing can be concluded from it, for this reason.
    Skip(&'static str),
    /// The kind of failure, which shrinking keeps, and its details.
    Failure(&'static str, String),
}

use Objection::{Failure, Skip};

type Judgement<T = ()> = Result<T, Objection>;

fn budget() -> Budget {
    let mut limits = Limits::default();
    (limits.atoms, limits.instance) = (150, 50_000);
    Budget::new(limits, None)
}

/// The refusals that the language's definition allows are skipped.
fn objection(error: Error) -> Objection {
    let message = error.to_string();
    let allowed =
        ["head cycle", "non-convex", "overflow", "disjunct with a condition", "#external"];
    match allowed.into_iter().find(|words| message.contains(words)) {
        Some(words) => Skip(words),
        None if error.kind() == ErrorKind::Limit => Skip("too large"),
        None => Failure("refused", message),
    }
}

fn stable_models(program: &Program) -> Judgement<Models> {
    let budget = &budget();
    let grounding = stable::ground(program, &Default::default(), budget).map_err(objection)?;
    let is_large =
        &mut |value: Value| value.as_integer().is_some_and(|number| number.abs() > 1_000);
    let mut rows = grounding.extensions().flat_map(|(_, extension)| extension.table().rows());
    if rows.any(|row| row.iter().any(|value| value.any_subterm(is_large))) {
        return Err(Skip("too large"));
    }
    let spelling = Spelling::new(&grounding, program, false, budget).map_err(objection)?;
    let mut search = Search::new(&grounding.program, budget).map_err(objection)?;
    let mut models = Models::new();
    while let Some(model) = search.next_model().map_err(objection)? {
        models.push(spelling.of(model).map(String::from).sorted().collect());
        if models.len() > MOST_MODELS {
            return Err(Skip("too many models"));
        }
    }
    models.sort();
    Ok(models)
}

fn against_clingo(text: &str, clingo: &mut Clingo) -> Judgement {
    let ours = parse_program(text).map_err(objection).and_then(|program| stable_models(&program));
    if let Err(Skip(reason)) = ours {
        return Err(Skip(reason));
    }
    let (theirs, ours) = (clingo.models(text).ok_or(Skip("clingo refuses it"))?, ours?);
    if ours != theirs {
        return Err(Failure(OTHER_MODELS, format!("ncheck: {ours:?}\nclingo: {theirs:?}")));
    }
    Ok(())
}

/// Judges the programs of the fragments in turn. Most must be compared, and none may fail.
fn run(usual: u64, mut judge: impl FnMut(&str) -> Judgement) {
    let (first, count) = (setting("NCHECK_FIRST_SEED").unwrap_or(0), count(usual));
    let fragments = [Fragment::Full, Fragment::Tight, Fragment::Full, Fragment::Regular];
    let (mut tally, mut failures) = (BTreeMap::<&str, u64>::new(), 0);
    for seed in first..first + count {
        let text = program(seed, fragments[seed as usize % fragments.len()]);
        let outcome = match judge(&text) {
            Ok(()) => "agreed",
            Err(Skip(reason)) => reason,
            Err(Failure(kind, _)) => {
                let small =
                    shrink(&text, |text| matches!(judge(text), Err(Failure(k, _)) if k == kind));
                let excuse = clingo_defect(&small).filter(|_| kind == OTHER_MODELS);
                if let Err(Failure(_, details)) = judge(&small) {
                    let verdict = excuse.unwrap_or(kind);
                    println!("seed {seed}, {verdict}:\n{}\n{details}\n", small.trim());
                }
                failures += usize::from(excuse.is_none());
                excuse.unwrap_or(kind)
            }
        };
        *tally.entry(outcome).or_default() += 1;
        if failures == MOST_FAILURES {
            break;
        }
    }
    println!("{tally:?}");
    assert_eq!(failures, 0);
    assert!(tally["agreed"] > count * 3 / 4, "{tally:?}");
}

#[test]
#[ignore = "needs clingo"]
fn the_stable_models_are_those_of_clingo() {
    let mut clingo = Clingo::start();
    run(2_000, |text| against_clingo(text, &mut clingo));
}
