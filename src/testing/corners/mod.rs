//! The corners of the language, one small program a line.

use itertools::Itertools;

use super::clingo::Clingo;
use super::judgement::Judgement;
use super::lower::{against_clingo, stable_models};
use super::upper::against_stable_models;

fn judge_each(list: &str, mut judge: impl FnMut(&str) -> Result<(), String>) {
    let programs = list.lines().filter(|line| !line.is_empty() && !line.starts_with("% "));
    let failures = programs.filter_map(|text| Some(format!("{text}\n    {}", judge(text).err()?)));
    let failures = failures.collect_vec();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs clingo"]
fn both_routes_give_the_models_of_clingo() {
    let mut clingo = Clingo::start();
    let mut judge = |text: &str| -> Judgement {
        let (program, stable) = against_clingo(text, &mut clingo)?;
        against_stable_models(&program, &stable)
    };
    let lists = [
        include_str!("terms.lp"),
        include_str!("rules.lp"),
        include_str!("aggregates.lp"),
        include_str!("directives.lp"),
    ];
    judge_each(&lists.concat(), |text| judge(text).map_err(|objection| format!("{objection:?}")));
}

#[test]
#[ignore = "needs clingo"]
fn what_clingo_refuses_is_refused() {
    let mut clingo = Clingo::start();
    judge_each(include_str!("refused.lp"), |text| {
        match (clingo.models(text), stable_models(text)) {
            (Some(_), _) => Err("clingo accepts it".into()),
            (_, Ok(_)) => Err("ncheck accepts it".into()),
            _ => Ok(()),
        }
    });
}
