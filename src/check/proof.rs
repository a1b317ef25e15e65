//! Compares all models at once, by asking the solver for a model of one side that the other lacks.
//!
//! Mostly the two sides say the same, sentence by sentence, and a small query about the remaining
//! sentences settles it. Only if that fails does the solver get a whole side.

use super::alignment::Alignment;
use super::miter::{Conjuncts, Miter};
use super::report::Side;
use crate::base::{Budget, Result};
use crate::instance::{Lit, Sentences};
use crate::smt::instantiated::{Encoder, Reading};
use crate::smt::process::Solver;
use crate::smt::{Engine, Found};

#[derive(Debug)]
pub enum Proof {
    Equal,
    /// A model of this side, as the truth of each shared atom, that the solver says the other lacks.
    Lead(Side, Vec<bool>),
    Unknown,
}

pub struct Prover<'a> {
    pub alignment: &'a Alignment<'a>,
    pub solver: Option<&'a Solver>,
    pub budget: &'a Budget,
    pub version: Option<String>,
}

impl Prover<'_> {
    pub fn prove(&mut self) -> Result<Proof> {
        let _phase = self.budget.phase("comparing");
        let is_alike = self.is_alike()?;
        let Alignment { shared, instance, grounding, .. } = self.alignment;
        let has_assumed =
            shared.iter().any(|atom| atom.in_formulas.or(atom.by_grounder()).is_some());
        let has_same_ranks =
            instance.sentences.is_ordered || grounding.program.positive_components().is_acyclic();
        if is_alike && !has_assumed && has_same_ranks {
            return Ok(Proof::Equal);
        }
        let Miter { mut joint, standard, stable } = Miter::new(self.alignment, false, self.budget)?;
        let conjuncts = [&standard, &stable].map(|side| joint.conjuncts(side));
        for (side, own, other) in
            [(Side::Standard, &standard, &stable), (Side::Stable, &stable, &standard)]
        {
            let (own_parts, other_parts) = match side {
                Side::Standard => (&conjuncts[0], &conjuncts[1]),
                Side::Stable => (&conjuncts[1], &conjuncts[0]),
            };
            // Where only the program has ranks, they add to its sentences too: an atom that
            // supports itself is on no cycle of the joint circuit, but has lost that support.
            let is_implied = is_alike && (has_same_ranks || side == Side::Stable);
            let goals: Vec<Lit> = match is_implied {
                true => self.settled_by_other(side, other),
                false => other_parts.difference(own_parts).copied().collect(),
            };
            let may_lack_ranks = other.needs_ranks() && !(is_alike && own.is_ordered);
            if goals.is_empty() && !may_lack_ranks {
                continue;
            }
            let mut encoder = Encoder::new(&joint.circuit, shared.len(), self.budget);
            let all_hold = all(&mut encoder, goals, Reading::Plain)?;
            let unfounded =
                if may_lack_ranks { encoder.has_unfounded_set(other)? } else { Lit::FALSE };
            let is_lacked = encoder.problem.gates.or([!all_hold, unfounded]);
            encoder.assume(own)?;
            encoder.assert(is_lacked);
            match self.ask(encoder)? {
                Found::NoMore => {}
                Found::Model(atoms) => return Ok(Proof::Lead(side, atoms)),
                Found::Unknown => return Ok(Proof::Unknown),
            }
        }
        Ok(Proof::Equal)
    }

    /// Whether the two sets of sentences are equivalent, whatever the ranks, where the atoms that
    /// either route has settled have those values.
    fn is_alike(&mut self) -> Result<bool> {
        let Miter { mut joint, standard, stable } = Miter::new(self.alignment, true, self.budget)?;
        let [standard, stable]: [Conjuncts; 2] =
            [&standard, &stable].map(|side| joint.conjuncts(side));
        let mut encoder = Encoder::new(&joint.circuit, joint.atoms.len(), self.budget);
        let only_standard =
            all(&mut encoder, standard.difference(&stable).copied(), Reading::Free)?;
        let only_stable = all(&mut encoder, stable.difference(&standard).copied(), Reading::Free)?;
        let same = encoder.problem.gates.iff(only_standard, only_stable);
        encoder.assert(!same);
        self.budget
            .phase("comparing")
            .size(standard.symmetric_difference(&stable).count(), "sentences that differ");
        Ok(matches!(self.ask(encoder)?, Found::NoMore))
    }

    /// The literals that the other side has as constants, and `side` has not.
    fn settled_by_other(&self, side: Side, other: &Sentences) -> Vec<Lit> {
        let atoms = self.alignment.shared.iter().zip(&other.definitions);
        let literal = |(atom, defined): (&super::alignment::Shared, &crate::instance::Defined)| {
            let truth = if side == Side::Standard { atom.by_grounder() } else { atom.in_formulas };
            truth.map(|truth| defined.atom.is(truth))
        };
        atoms.filter_map(literal).collect()
    }

    fn ask(&mut self, encoder: Encoder<'_>) -> Result<Found> {
        let names = (0..encoder.problem.atoms.len()).map(|atom| format!("a{atom}")).collect();
        let engine = Engine::start(self.solver, self.budget)?;
        let mut solver = engine.load(&encoder.problem, names, self.budget)?;
        let found = solver.solve()?;
        self.version = solver.version();
        Ok(found)
    }
}

fn all(
    encoder: &mut Encoder<'_>,
    parts: impl IntoIterator<Item = Lit>,
    reading: Reading<'_>,
) -> Result<Lit> {
    let gates: Vec<Lit> =
        parts.into_iter().map(|lit| encoder.encode(lit, reading)).collect::<Result<_>>()?;
    Ok(encoder.problem.gates.and(gates))
}
