//! The search for stable models: conflict-driven, with unfounded sets and native sums.

mod clauses;
mod constraints;
mod engine;
mod ladders;
mod learn;
mod order;
mod schedule;
mod solver;
mod sums;
#[cfg(test)]
mod tests;
mod trail;
mod translate;
mod unfounded;

use rustc_hash::FxHashSet;

use self::engine::Engine;
use self::solver::Solver;
use self::translate::{AtomLiterals, Translation, translate};
use super::program::{Atom, GroundProgram, Literal};
use super::reduct::{self, Recheck};
use super::{Components, Lists};
use crate::base::{Budget, Error, Phase, Result};

/// Lists the stable models of a ground program, each once, and answers queries about them.
///
/// A model is the truth of each atom, by its index. Each is checked against the reduct.
pub struct Search<'a> {
    program: &'a GroundProgram,
    components: Components,
    atoms: AtomLiterals,
    solver: Solver,
    budget: Budget,
    assumptions: Vec<Literal>,
    /// The last model, once there is one.
    model: Option<Vec<bool>>,
    /// From the second model on: the atoms of each variable, and the check of what has changed.
    updates: Option<(Lists<Atom>, Recheck<'a>)>,
}

impl<'a> Search<'a> {
    pub fn new(program: &'a GroundProgram, budget: &Budget) -> Result<Search<'a>> {
        let components = program.positive_components();
        let Translation { constraints, unfounded, atoms, first_body } =
            translate(program, &components, budget)?;
        let contradictory = constraints.contradictory;
        let engine = Engine::new(constraints, unfounded, budget)?;
        Ok(Search {
            program,
            components,
            atoms,
            solver: Solver::new(engine, first_body, contradictory),
            budget: budget.clone(),
            assumptions: Vec::new(),
            model: None,
            updates: None,
        })
    }

    /// The next model in which the assumptions hold. After an error of time it may be asked again.
    pub fn next_model(&mut self) -> Result<Option<&[bool]>> {
        if !self.solver.next_solution(&self.budget)? {
            return Ok(None);
        }
        if !self.read_model() {
            return Err(Error::fault("the built-in search found a model that is not stable"));
        }
        Ok(self.model.as_deref())
    }

    /// Whether there is a next model, unless it takes more than so many conflicts to tell. The work
    /// is not lost: [`Search::next_model`] goes on from there.
    pub fn look_ahead(&mut self, conflicts: u64) -> Result<Option<bool>> {
        self.solver.look_ahead(conflicts, &self.budget)
    }

    /// Takes the model from the solver's trail. Returns whether it is stable.
    fn read_model(&mut self) -> bool {
        let (program, trail) = (self.program, self.solver.trail());
        let holds = |atom: Atom| trail.is_true(self.atoms.of(atom.positive()));
        let Some(model) = &mut self.model else {
            let model = self.model.insert(program.atoms().map(holds).collect());
            return reduct::defect(program, model).is_none();
        };
        let (members, recheck) = self.updates.get_or_insert_with(|| {
            let members = Lists::group(trail.variables(), |emit| {
                let variable = |atom: Atom| self.atoms.of(atom.positive()).atom().index();
                program.atoms().for_each(|atom| emit(variable(atom), atom));
            });
            (members, Recheck::new(program, &self.components, model))
        });
        let atoms = self.solver.changes().iter().flat_map(|lit| &members[lit.atom().index()]);
        recheck.update(model, atoms.map(|atom| atom.is(holds(*atom))))
    }

    /// Starts the listing anew, for the models in which all these literals hold.
    pub fn assume(&mut self, literals: &[Literal]) {
        self.assumptions = literals.to_vec();
        self.solver.assume(literals.iter().map(|literal| self.atoms.of(*literal)));
    }

    /// Some model in which all these literals hold.
    pub fn solve(&mut self, literals: &[Literal]) -> Result<Option<&[bool]>> {
        self.assume(literals);
        self.next_model()
    }

    /// After a query without any model: some of its assumptions that have none either.
    pub fn core(&self) -> Vec<Literal> {
        let mut core: FxHashSet<_> = self.solver.core.iter().copied().collect();
        self.assumptions.iter().copied().filter(|a| core.remove(&self.atoms.of(*a))).collect()
    }

    /// Rules out for good the models in which all these literals hold, and starts the listing anew
    /// without assumptions.
    pub fn forbid(&mut self, literals: &[Literal]) {
        self.assumptions.clear();
        self.solver.add_clause(literals.iter().map(|literal| !self.atoms.of(*literal)).collect());
    }

    /// Records the work so far, for `--stats`.
    pub fn record(&self, phase: &Phase) {
        let statistics = self.solver.statistics;
        phase.size(statistics.variables, "variables");
        phase.size(statistics.decisions as usize, "decisions");
        phase.size(statistics.conflicts as usize, "conflicts");
    }
}
