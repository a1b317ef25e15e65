//! What a user expects of the stable models, as a unit test of an encoding.

use super::{Options, Report};
use crate::base::{Budget, Result};
use crate::stable::{Grounding, Search, Spelling, Status};
use crate::syntax::Program;
use crate::value::GroundAtom;

#[derive(Clone, Debug)]
pub enum Expected {
    /// There are exactly this many models.
    Models(usize),
    /// The atom is in some model.
    Brave(GroundAtom),
    /// The atom is in every model.
    Cautious(GroundAtom),
}

#[derive(Clone, Debug)]
pub struct Expectation {
    pub expected: Expected,
    /// `None` if time ran out.
    pub holds: Option<bool>,
    /// For a count: the models found, which is one more than expected if there are more.
    pub found: Option<usize>,
    /// A model with a brave atom, one without a cautious atom, or one too many.
    pub witness: Option<Vec<String>>,
}

impl Expectation {
    pub(super) fn open(expected: &Expected) -> Expectation {
        Expectation { expected: expected.clone(), holds: None, found: None, witness: None }
    }
}

/// Each is decided by a search of its own, whatever was listed.
pub fn test(
    program: &Program,
    grounding: &Grounding,
    options: &Options,
    budget: &Budget,
    report: &mut Report,
) -> Result<()> {
    if report.expectations.is_empty() {
        return Ok(());
    }
    let _phase = budget.phase("testing expectations");
    let mut search = Search::new(&grounding.program, budget)?;
    let spelling = Spelling::new(grounding, program, options.all_atoms, budget)?;
    let spell = |model: &[bool]| spelling.of(model).map(str::to_owned).collect::<Vec<_>>();
    for Expectation { expected, holds, found, witness } in &mut report.expectations {
        match expected {
            Expected::Models(wanted) => {
                search.assume(&[]);
                let mut count = 0;
                while witness.is_none()
                    && let Some(model) = search.next_model()?
                {
                    count += 1;
                    *witness = (count > *wanted).then(|| spell(model));
                }
                (*holds, *found) = (Some(count == *wanted), Some(count));
            }
            Expected::Brave(atom) | Expected::Cautious(atom) => {
                let status = grounding.find(atom.predicate, &atom.args);
                let truth = matches!(expected, Expected::Brave(_));
                *witness = match status {
                    Some(Status::Atom(atom)) => search.solve(&[atom.is(truth)])?.map(spell),
                    settled if settled.is_some() == truth => search.solve(&[])?.map(spell),
                    _ => None,
                };
                *holds = Some(witness.is_some() == truth);
            }
        }
    }
    Ok(())
}
