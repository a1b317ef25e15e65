//! Stability by its definition: a stable model is the least model of its reduct.
//!
//! Nothing here uses the search, whose models it checks.

mod auxiliary;
mod derivation;
mod recheck;
#[cfg(test)]
mod tests;

pub use auxiliary::complete_auxiliary;
pub use derivation::Derivation;
pub use recheck::Recheck;

use super::program::{Atom, GroundProgram, Head, Rule};
use crate::base::Span;

/// Why a set of atoms is not a stable model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Defect {
    /// The body of the rule with this number holds, and its head does not.
    Violated(u32),
    /// The atom is in the set, and no rule for it has a body that holds.
    Unsupported(Atom),
    /// The set is a supported model, but these atoms have no support from outside. Each comes with
    /// the place of a rule that derives it from the next, and the last from the first. Auxiliary
    /// atoms are left out.
    Loop(Vec<(Atom, Span)>),
}

/// `None` for a stable model. Takes linear time.
pub fn defect(program: &GroundProgram, truth: &[bool]) -> Option<Defect> {
    let mut supported = vec![false; truth.len()];
    let mut applied = Vec::new();
    for (number, rule) in (0..).zip(program.rules()).filter(|(_, rule)| rule.body.holds(truth)) {
        if is_violated_by_body(rule, truth) {
            return Some(Defect::Violated(number));
        }
        if let Some(head) = rule.head.atom().filter(|head| truth[head.index()]) {
            supported[head.index()] = true;
            applied.push(number);
        }
    }
    let first_not =
        |among: &[bool]| program.atoms().find(|a| truth[a.index()] && !among[a.index()]);
    if let Some(atom) = first_not(&supported) {
        return Some(Defect::Unsupported(atom));
    }
    let mut derivation = Derivation::new(program, applied.clone(), None);
    derivation.run(truth, |_| true);
    let derived = derivation.derived();
    Some(Defect::Loop(loop_behind(first_not(derived)?, program, &applied, truth, derived)))
}

/// Whether a rule is violated, given that its body holds.
fn is_violated_by_body(rule: Rule<'_>, truth: &[bool]) -> bool {
    match rule.head {
        Head::None => true,
        Head::Atom(head) => !truth[head.index()],
        Head::Choice(_) => false,
    }
}

/// Follows the rules that apply, through atoms that cannot be derived, until an atom repeats.
fn loop_behind(
    start: Atom,
    program: &GroundProgram,
    applied: &[u32],
    truth: &[bool],
    derived: &[bool],
) -> Vec<(Atom, Span)> {
    let mut steps = vec![None; truth.len()];
    for rule in applied.iter().rev().map(|number| program.rule(*number)) {
        let needed = rule.body.positive_atoms().find(|a| truth[a.index()] && !derived[a.index()]);
        if let (Some(head), Some(needed)) = (rule.head.atom(), needed) {
            steps[head.index()] = Some((needed, rule.span));
        }
    }
    let (mut path, mut atom) = (Vec::new(), start);
    while let Some((needed, span)) = steps[atom.index()].take() {
        path.push((atom, span));
        atom = needed;
    }
    let cycle = path.into_iter().skip_while(|(member, _)| *member != atom);
    cycle.filter(|(member, _)| !program.is_auxiliary(*member)).collect()
}
