use std::time::Duration;

use super::*;
use crate::base::ErrorKind;
use crate::smt::process::SolverChoice;
use crate::syntax::guide::Direction;

/// What is made of a false claim for which a solver says `unsat` to every obligation.
fn outcome(left: &str, right: &str, bypass_tightness: bool) -> Result<Option<Note>> {
    let folder = tempfile::tempdir().unwrap();
    let paths = [("left.lp", left), ("right.lp", right)].map(|(name, text)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    });
    let (mut sources, budget) = (Sources::default(), Budget::default());
    let what = (Kind::External, Direction::Universal);
    let claim = Claim::read(&mut sources, &paths, &[], what, &budget)?;
    let plans = proof::plans(&claim, bypass_tightness, &sources, &budget)?;
    let findings = race::run(&claim, &[], &mut Portfolio::new(&plans, &[], 1), &budget)?;
    let solvers = Vec::from_iter(Solver::choose(SolverChoice::Z3, Some("true"))?);
    let mut portfolio = Portfolio::new(&plans, &solvers, 1);
    while let Some((ticket, _)) = portfolio.next() {
        portfolio.record(ticket, &Ok(Reply::Unsat), Duration::ZERO)?;
    }
    contradiction(&portfolio, &findings)
}

#[test]
fn a_proof_of_a_refuted_claim_is_the_solver_s_failure() {
    let error = outcome("q(X) :- p(X).", "q(X) :- p(X), X != 2.", false).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Solver);
}

#[test]
fn unless_it_took_tightness_on_trust() {
    let note = outcome("{ q(X) } :- p(X).", "q(X) :- q(X), p(X).", true).unwrap().unwrap();
    assert!(note.message.contains("not locally tight"));
}
