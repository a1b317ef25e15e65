//! A formula as a disjunction of drafts of rule bodies.

use std::rc::Rc;

use super::effort::Effort;
use super::rule::Literal;
use crate::base::{Error, Result};
use crate::logic::{Aggregate, Formula, Var};

/// Past this many rules for one conjunction, its disjunctions get helper predicates.
const MOST_RULES: usize = 8;
/// So do those of a conjunction of more parts than this, which each rule would repeat.
const MOST_REPEATED: usize = 32;

/// A conjunction. Its variables that do not come from outside are existential.
pub type Draft<'a> = Vec<Part<'a>>;

#[derive(Clone)]
pub enum Part<'a> {
    Literal(Literal),
    /// One of the drafts holds for these variables.
    Any(Rc<[Draft<'a>]>, Vec<Var>),
    /// None of them does.
    None(Rc<[Draft<'a>]>, Vec<Var>),
    /// With whether it must hold, or fail.
    Aggregate(&'a Aggregate, bool),
}

/// The drafts of `formula` if `holds`, and else those of its negation.
pub fn drafts<'a>(
    effort: &mut Effort,
    formula: &'a Formula,
    holds: bool,
) -> Result<Vec<Draft<'a>>> {
    effort.spend(1)?;
    let part = match formula {
        Formula::Truth(truth) => return Ok(Vec::from_iter((*truth == holds).then(Vec::new))),
        Formula::Before(..) => return Err(Error::fault("a rank reached reverse completion")),
        Formula::Atom(atom) if holds => Part::Literal(Literal::Atom(atom.clone())),
        Formula::Atom(atom) => Part::Literal(Literal::NotAtom(atom.clone())),
        Formula::Compare(left, op, right) => {
            let op = if holds { *op } else { op.negated() };
            Part::Literal(Literal::Compare(left.clone(), op, right.clone()))
        }
        Formula::Aggregate(aggregate) => Part::Aggregate(aggregate, holds),
        Formula::Not(body) => return drafts(effort, body, !holds),
        Formula::And(parts) | Formula::Or(parts) => {
            let are_all_needed = matches!(formula, Formula::And(_)) == holds;
            return junction(effort, are_all_needed, parts.iter().map(|part| (part, holds)));
        }
        Formula::Implies(left, right) => {
            return junction(effort, !holds, [(&**left, !holds), (&**right, holds)]);
        }
        Formula::Iff(left, right) => {
            let mut drafts = junction(effort, true, [(&**left, true), (&**right, holds)])?;
            drafts.extend(junction(effort, true, [(&**left, false), (&**right, !holds)])?);
            return Ok(drafts);
        }
        Formula::Exists(_, body) if holds => return drafts(effort, body, true),
        Formula::Forall(_, body) if !holds => return drafts(effort, body, false),
        Formula::Exists(_, body) | Formula::Forall(_, body) => {
            Part::None(drafts(effort, body, !holds)?.into(), Vec::from_iter(formula.free_vars()))
        }
    };
    Ok(vec![vec![part]])
}

fn junction<'a>(
    effort: &mut Effort,
    are_all_needed: bool,
    parts: impl IntoIterator<Item = (&'a Formula, bool), IntoIter: ExactSizeIterator>,
) -> Result<Vec<Draft<'a>>> {
    let parts = parts.into_iter();
    let most = if parts.len() > MOST_REPEATED { 1 } else { MOST_RULES };
    let mut whole = Vec::from_iter(are_all_needed.then(Vec::new));
    for (part, holds) in parts {
        let mut next = drafts(effort, part, holds)?;
        if !are_all_needed {
            whole.extend(next);
            continue;
        }
        let is_first = matches!(&whole[..], [only] if only.is_empty());
        if !is_first && next.len() > 1 && whole.len() * next.len() > most {
            next = vec![vec![Part::Any(next.into(), Vec::from_iter(part.free_vars()))]];
        }
        whole = product(effort, whole, &next)?;
    }
    Ok(whole)
}

fn product<'a>(
    effort: &mut Effort,
    firsts: Vec<Draft<'a>>,
    seconds: &[Draft<'a>],
) -> Result<Vec<Draft<'a>>> {
    let mut product = Vec::new();
    for first in firsts {
        let copied = if seconds.len() > 1 { first.len() } else { 0 };
        for (mut draft, second) in std::iter::repeat_n(first, seconds.len()).zip(seconds) {
            effort.spend(copied + second.len())?;
            draft.extend_from_slice(second);
            product.push(draft);
        }
    }
    Ok(product)
}
