//! The models of each route, one by one.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::alignment::Alignment;
use crate::base::{Budget, Error, Result};
use crate::instance::{Breach, Instance};
use crate::smt::{Enumeration, Found};
use crate::stable::{Grounding, Search};

/// The conflicts that the search may spend on whether a listing that is full is also complete.
const LOOK_AHEAD: u64 = 2_000;

/// Each model is the truth of each input, or of each atom of the ground program.
#[derive(Debug, Default)]
pub struct Models {
    pub truths: Vec<Vec<bool>>,
    pub exhausted: bool,
}

/// What the solver's listing has shown so far.
#[derive(Debug, Default)]
pub struct Standard {
    pub models: IndexSet<Vec<bool>, FxBuildHasher>,
    pub exhausted: bool,
    pub gave_up: bool,
    /// The first model that is not stable.
    pub unstable: Option<Vec<bool>>,
    pub version: Option<String>,
}

fn check_room(count: usize, atoms: usize, budget: &Budget) -> Result<()> {
    /// What a model takes beside its atoms, in bytes.
    const OVERHEAD: usize = 48;
    if count.saturating_mul(atoms + OVERHEAD) / 8 > budget.limits.instance {
        return Err(Error::limit(format!("there is no room to keep more than {count} models"))
            .help("list fewer with -n, since the verdict covers all; or raise --max-instance"));
    }
    Ok(())
}

pub fn list_stable(
    grounding: &Grounding,
    most: usize,
    budget: &Budget,
    found: &mut Models,
) -> Result<()> {
    let phase = budget.phase("searching");
    let mut search = Search::new(&grounding.program, budget)?;
    while found.truths.len() < most && !found.exhausted {
        check_room(found.truths.len(), grounding.program.atom_count(), budget)?;
        match search.next_model()? {
            Some(model) => found.truths.push(model.to_vec()),
            None => found.exhausted = true,
        }
    }
    found.exhausted = found.exhausted || search.look_ahead(LOOK_AHEAD)? == Some(false);
    search.record(&phase);
    Ok(())
}

/// Evaluates the formulas in each model that the solver gives. `on_unstable` is called for the
/// first that is not stable.
pub fn list_standard(
    solver: &mut Enumeration,
    alignment: &Alignment<'_>,
    most: usize,
    budget: &Budget,
    found: &mut Standard,
    on_unstable: impl Fn(),
) -> Result<()> {
    let instance = alignment.instance;
    loop {
        let answer = solver.solve()?;
        found.version = solver.version();
        let Found::Model(model) = answer else {
            found.exhausted = matches!(answer, Found::NoMore);
            found.gave_up = !found.exhausted && found.models.len() < most;
            return Ok(());
        };
        if let Some(breach) = instance.breach(&model) {
            return Err(broken(breach, instance));
        }
        if found.models.contains(&model) {
            return Err(
                Error::solver("the solver returned a model that had been ruled out").help(ADVICE)
            );
        }
        if found.unstable.is_none() && !alignment.is_stable(&model) {
            found.unstable = Some(model.clone());
            on_unstable();
        }
        if found.models.len() == most {
            return Ok(());
        }
        check_room(found.models.len(), model.len(), budget)?;
        // Two models that agree on the other atoms agree on those that have explicit definitions.
        let values = model.iter().copied().enumerate();
        solver.exclude(values.filter(|(input, _)| !instance.is_determined[*input]))?;
        found.models.insert(model);
    }
}

pub const ADVICE: &str = "try another --solver; for a bug report, save the script with \
                          `ncheck smt FILE... -o bug.smt2`";

fn broken(breach: Breach, instance: &Instance) -> Error {
    let atom = |input| {
        let (predicate, args) = instance.meaning(input);
        predicate.spell(args).to_string()
    };
    let failure = |what: String| {
        Error::solver(format!("the solver returned a model that breaks the formulas: {what}"))
            .help(ADVICE)
    };
    match breach {
        Breach::Missing(input) => failure(format!("`{}` is false, and must be true", atom(input))),
        Breach::Unsupported(input) => {
            failure(format!("`{}` is true, and must be false", atom(input)))
        }
        Breach::Unfounded(input) => failure(format!("`{}` has no level rank", atom(input))),
        Breach::Constraint(position) => {
            failure("it violates a constraint".into()).at(instance.constraint_spans[position])
        }
    }
}
