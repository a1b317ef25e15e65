//! A formula as a disjunction of drafts of rule bodies.

use std::rc::Rc;

use super::rule::Literal;
use crate::base::{Budget, Error, Result, Ticker};
use crate::logic::{Aggregate, Formula, Var};

/// Past this many rules for one conjunction, its disjunctions get helper predicates.
const MOST_RULES: usize = 8;
/// Each `↔` inside a formula doubles what it encloses, so the work needs a limit: this many parts,
/// and a multiple of the axioms' own size.
const MOST_PARTS: usize = 1_000_000;
const GROWTH: usize = 20;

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

pub struct Drafter {
    ticker: Ticker,
    allowance: usize,
}

impl Drafter {
    pub fn new(budget: &Budget) -> Drafter {
        Drafter { ticker: budget.ticker(), allowance: MOST_PARTS }
    }

    /// As [`Drafter::drafts`], for the whole of an axiom or of the right side of a definition.
    pub fn axiom<'a>(&mut self, formula: &'a Formula, holds: bool) -> Result<Vec<Draft<'a>>> {
        formula.visit(&mut |_| self.allowance += GROWTH);
        self.drafts(formula, holds)
    }

    /// Accounts for parts that are made or copied.
    pub fn spend(&mut self, parts: usize) -> Result<()> {
        self.allowance = self.allowance.checked_sub(parts).ok_or_else(|| {
            Error::limit(format!("this axiom grows to more than {MOST_PARTS} literals"))
                .help("define predicates for its parts, above all for those inside a `<->`")
        })?;
        self.ticker.tick()
    }

    /// The drafts of `formula` if `holds`, and else those of its negation.
    pub fn drafts<'a>(&mut self, formula: &'a Formula, holds: bool) -> Result<Vec<Draft<'a>>> {
        self.spend(1)?;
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
            Formula::Not(body) => return self.drafts(body, !holds),
            Formula::And(parts) | Formula::Or(parts) => {
                let are_all_needed = matches!(formula, Formula::And(_)) == holds;
                return self.junction(are_all_needed, parts.iter().map(|part| (part, holds)));
            }
            Formula::Implies(left, right) => {
                return self.junction(!holds, [(&**left, !holds), (&**right, holds)]);
            }
            Formula::Iff(left, right) => {
                let mut drafts = self.junction(true, [(&**left, true), (&**right, holds)])?;
                drafts.extend(self.junction(true, [(&**left, false), (&**right, !holds)])?);
                return Ok(drafts);
            }
            Formula::Exists(_, body) if holds => return self.drafts(body, true),
            Formula::Forall(_, body) if !holds => return self.drafts(body, false),
            Formula::Exists(_, body) | Formula::Forall(_, body) => {
                Part::None(self.drafts(body, !holds)?.into(), Vec::from_iter(formula.free_vars()))
            }
        };
        Ok(vec![vec![part]])
    }

    fn junction<'a>(
        &mut self,
        are_all_needed: bool,
        parts: impl IntoIterator<Item = (&'a Formula, bool)>,
    ) -> Result<Vec<Draft<'a>>> {
        let mut whole = Vec::from_iter(are_all_needed.then(Vec::new));
        for (part, holds) in parts {
            let mut next = self.drafts(part, holds)?;
            if !are_all_needed {
                whole.extend(next);
                continue;
            }
            let is_first = matches!(&whole[..], [only] if only.is_empty());
            if !is_first && next.len() > 1 && whole.len() * next.len() > MOST_RULES {
                next = vec![vec![Part::Any(next.into(), Vec::from_iter(part.free_vars()))]];
            }
            whole = self.product(whole, &next)?;
        }
        Ok(whole)
    }

    fn product<'a>(
        &mut self,
        firsts: Vec<Draft<'a>>,
        seconds: &[Draft<'a>],
    ) -> Result<Vec<Draft<'a>>> {
        let mut product = Vec::new();
        for first in firsts {
            let copied = if seconds.len() > 1 { first.len() } else { 0 };
            for (mut draft, second) in std::iter::repeat_n(first, seconds.len()).zip(seconds) {
                self.spend(copied + second.len())?;
                draft.extend_from_slice(second);
                product.push(draft);
            }
        }
        Ok(product)
    }
}
