//! The cross-check: the completion's standard models against the program's stable models.

mod alignment;
mod comparison;
mod expectation;
mod inline;
mod listing;
mod miter;
mod proof;
mod reasons;
mod report;
#[cfg(test)]
mod tests;
mod witness;

use std::ops::RangeInclusive;

use self::alignment::Alignment;
use self::comparison::Comparison;
pub use self::expectation::{Expectation, Expected};
pub use self::report::{Basis, Listing, Report, Side, Universe, Verdict, Witness};
use crate::analysis::Dependencies;
use crate::base::{Budget, Result, joined, with_large_stack};
use crate::completion::{Placeholders, ncomp, rank};
use crate::instance::{self, Instances, instantiate};
use crate::logic::Theory;
use crate::smt::process::Solver;
use crate::smt::{Encoding, Engine};
use crate::stable::{self, Grounding};
use crate::syntax::Program;
use crate::value::Predicate;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `None` is the embedded solver.
    pub solver: Option<Solver>,
    pub encoding: Encoding,
    pub int_range: Option<RangeInclusive<i64>>,
    pub ordered: bool,
    /// The most models to list on each side.
    pub most: usize,
    /// Whether models are only counted.
    pub quiet: bool,
    pub all_atoms: bool,
    /// Predicates of the program that the theory does not have. The others must determine them.
    pub hidden: Vec<Predicate>,
    pub expected: Vec<Expected>,
}

/// The formulas that the solver gets: regularized, completed, ranked and simplified.
pub fn formulas(program: &Program, budget: &Budget) -> Result<Theory> {
    let phase = budget.phase("completing");
    let theory = ncomp(program, &Placeholders::new())?;
    phase.size(theory.definitions.len(), "definitions");
    phase.size(theory.constraints.len(), "constraints");
    drop(phase);
    prepared(&theory, budget)
}

/// A theory with its ranks, simplified.
pub fn prepared(theory: &Theory, budget: &Budget) -> Result<Theory> {
    let _phase = budget.phase("simplifying");
    crate::simplify::theory(&rank(theory), budget)
}

/// Compares a program with its own completion.
pub fn check(program: &Program, options: &Options, budget: &Budget) -> Result<Report> {
    let program = &stable::confine(program, &options.int_range, budget)?;
    check_against(program, |budget| formulas(program, budget), options, budget)
}

/// Compares a program with a theory that has its ranks. If time runs out, the verdict is unknown.
pub fn check_against(
    program: &Program,
    theory: impl FnOnce(&Budget) -> Result<Theory>,
    options: &Options,
    budget: &Budget,
) -> Result<Report> {
    let mut report = Report::new(Dependencies::new(program).is_tight(), options);
    let solver_budget = budget.child(None);
    let outcome = Engine::start(options.solver.as_ref(), &solver_budget).and_then(|engine| {
        let (theory, instances, grounding) = both_routes(program, theory, options, budget)?;
        report.describe(&instances, &grounding);
        let comparison =
            Comparison::new(program, &theory, &instances, &grounding, options, budget)?;
        comparison.run(engine, &solver_budget, &mut report)?;
        expectation::test(program, &grounding, options, budget, &mut report)
    });
    outcome.or_else(|error| if error.is_timeout() { Ok(()) } else { Err(error) }).map(|()| report)
}

/// Instantiates and grounds at the same time. If both refuse, the grounder's reason is given.
fn both_routes(
    program: &Program,
    theory: impl FnOnce(&Budget) -> Result<Theory>,
    options: &Options,
    budget: &Budget,
) -> Result<(Theory, Instances, Grounding)> {
    let (int_range, own) = (options.int_range.clone(), budget.child(None));
    let for_grounder = stable::Options { int_range: int_range.clone(), seeds: Vec::new() };
    let for_formulas = instance::Options {
        int_range,
        is_confined: program.is_confined,
        ordered: options.ordered,
        leaves_reasoning: true,
    };
    std::thread::scope(|scope| {
        let ground =
            || stable::ground(program, &for_grounder, budget).inspect_err(|_| own.cancel());
        let grounding = with_large_stack(scope, ground)?;
        let upper = theory(&own)
            .and_then(|theory| Ok((instantiate(&theory, &for_formulas, &own)?, theory)));
        let grounding = joined(grounding)?;
        upper.map(|(instances, theory)| (theory, instances, grounding))
    })
}
