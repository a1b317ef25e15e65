//! Clauses and linear inequalities, simplified as they are collected.

use super::trail::{Lit, TRUE, Trail};
use crate::base::{Budget, Result};
use crate::stable::Lists;

/// The weights of the true literals sum to `bound` or more.
///
/// No variable occurs twice, the weights fall, and none is above the bound.
#[derive(Debug)]
pub struct Inequality {
    pub terms: Vec<(Lit, i64)>,
    pub bound: i64,
}

impl Inequality {
    /// The weight that may be false.
    pub fn slack(&self) -> i64 {
        self.terms.iter().fold(-self.bound, |slack, (_, weight)| slack + weight)
    }

    /// Whether it says that at most one of its literals is false.
    pub fn spares_one(&self) -> bool {
        self.terms[0].1 == 1 && self.slack() == 1
    }
}

#[derive(Debug)]
pub struct Constraints {
    /// What holds in every model.
    pub facts: Trail,
    /// Each has two literals or more, of different variables.
    pub clauses: Lists<Lit>,
    pub inequalities: Vec<Inequality>,
    pub contradictory: bool,
    scratch: Vec<Lit>,
}

impl Constraints {
    pub fn new() -> Constraints {
        let mut facts = Trail::new(1);
        facts.assign_fact(TRUE);
        let (clauses, inequalities, scratch) = Default::default();
        Constraints { facts, clauses, inequalities, contradictory: false, scratch }
    }

    pub fn add_clause(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.scratch.clear();
        self.scratch.extend(clause);
        if !normalize_clause(&mut self.scratch, &self.facts) {
            return;
        }
        match self.scratch[..] {
            [] => self.contradictory = true,
            [fact] => self.facts.assign_fact(fact),
            _ => self.clauses.push(self.scratch.iter().copied()),
        }
    }

    /// The weights are positive, and their sum less the bound fits 64 bits.
    pub fn add_inequality(&mut self, terms: Vec<(Lit, i64)>, bound: i64) {
        let Some(inequality) = self.normalize_inequality(terms, bound) else { return };
        let (slack, bound, terms) = (inequality.slack(), inequality.bound, &inequality.terms);
        let (Some(&(first, heaviest)), Some(&(_, lightest)), 0..) =
            (terms.first(), terms.last(), slack)
        else {
            self.contradictory = true;
            return;
        };
        if lightest == bound {
            self.add_clause(terms.iter().map(|(lit, _)| *lit));
        } else if heaviest > slack {
            let needed = terms.iter().take_while(|(_, weight)| *weight > slack);
            needed.for_each(|(lit, _)| self.facts.assign_fact(*lit));
            self.add_inequality(inequality.terms, bound);
        } else if heaviest == bound && slack - heaviest < lightest {
            // Without the first literal, all others are needed.
            terms[1..].iter().for_each(|(lit, _)| self.add_clause([first, *lit]));
        } else {
            self.inequalities.push(inequality);
        }
    }

    /// `None` if the inequality always holds.
    fn normalize_inequality(&self, mut terms: Vec<(Lit, i64)>, bound: i64) -> Option<Inequality> {
        terms.sort_unstable();
        let mut bound = i128::from(bound);
        let mut merged = Vec::with_capacity(terms.len());
        for group in terms.chunk_by(|one, other| one.0.atom() == other.0.atom()) {
            let lit = group[0].0;
            let weight = |of: Lit| -> i128 {
                group.iter().filter(|term| term.0 == of).map(|term| i128::from(term.1)).sum()
            };
            let (with, against) = (weight(lit), weight(!lit));
            let heavier = if with > against { lit } else { !lit };
            let excess = (with - against).abs();
            bound -= with.min(against);
            if self.facts.is_true(heavier) {
                bound -= excess;
            } else if excess > 0 && self.facts.is_open(heavier) {
                merged.push((heavier, i64::try_from(excess).unwrap_or(i64::MAX)));
            }
        }
        let mut bound = i64::try_from(bound).ok().filter(|bound| *bound > 0)?;
        merged.iter_mut().for_each(|(_, weight)| *weight = bound.min(*weight));
        merged.sort_by_key(|(_, weight)| -weight);
        if let [(_, heaviest), .., (_, lightest)] = merged[..]
            && heaviest == lightest
        {
            bound = (bound - 1) / lightest + 1;
            merged.iter_mut().for_each(|(_, weight)| *weight = 1);
        }
        Some(Inequality { terms: merged, bound })
    }

    /// Applies the facts to what was added before they were known.
    ///
    /// A few passes settle the short chains that aggregates make. Longer ones are left to the
    /// search, which follows them in linear time.
    pub fn simplify(&mut self, budget: &Budget) -> Result<()> {
        const PASSES: usize = 6;
        let mut applied = 1;
        for _ in 0..PASSES {
            if applied == self.facts.literals.len() {
                break;
            }
            budget.check()?;
            applied = self.facts.literals.len();
            let clauses = std::mem::take(&mut self.clauses);
            for clause in clauses.iter() {
                if clause.iter().all(|lit| self.facts.is_open(*lit)) {
                    self.clauses.push(clause.iter().copied());
                } else {
                    self.add_clause(clause.iter().copied());
                }
            }
            for inequality in std::mem::take(&mut self.inequalities) {
                if inequality.terms.iter().all(|(lit, _)| self.facts.is_open(*lit)) {
                    self.inequalities.push(inequality);
                } else {
                    self.add_inequality(inequality.terms, inequality.bound);
                }
            }
        }
        Ok(())
    }
}

/// Sorts a clause, and drops repeated and false literals. Returns `false` if it always holds.
pub fn normalize_clause(clause: &mut Vec<Lit>, facts: &Trail) -> bool {
    if clause.iter().any(|lit| facts.is_true(*lit)) {
        return false;
    }
    clause.retain(|lit| facts.is_open(*lit));
    clause.sort_unstable();
    clause.dedup();
    clause.windows(2).all(|pair| pair[0] != !pair[1])
}
