//! Propagation of linear inequalities, by counting the weight that has become false.

use super::constraints::Inequality;
use super::trail::{FALSE, Lit, Reason, Trail};

#[derive(Clone, Copy, Debug)]
struct Term {
    lit: Lit,
    sum: u32,
    weight: i64,
}

#[derive(Debug)]
struct Sum {
    /// Its range in `terms`, heaviest first.
    start: u32,
    end: u32,
    /// The end of its entries in `fallen`, which begin at `start`.
    fallen_end: u32,
    /// A literal that satisfies it alone, or `FALSE`.
    escape: Lit,
    /// The weight that may be false, in all and from now on.
    allowance: i64,
    slack: i64,
}

#[derive(Debug, Default)]
pub struct Sums {
    sums: Vec<Sum>,
    terms: Vec<Term>,
    /// For each sum, the terms that were counted as false, in that order.
    fallen: Vec<Term>,
    /// The level and the sum of each count.
    history: Vec<(u32, u32)>,
}

impl Sums {
    pub fn add(&mut self, inequality: &Inequality) {
        let (sum, start) = (self.sums.len() as u32, self.terms.len() as u32);
        self.terms.extend(inequality.terms.iter().map(|&(lit, weight)| Term { lit, sum, weight }));
        self.fallen.extend_from_slice(&self.terms[start as usize..]);
        let (first, heaviest) = inequality.terms[0];
        let slack = inequality.slack();
        self.sums.push(Sum {
            start,
            end: self.terms.len() as u32,
            fallen_end: start,
            escape: if heaviest == inequality.bound { first } else { FALSE },
            allowance: slack,
            slack,
        });
    }

    /// The literal of each term, by its number.
    pub fn literals(&self) -> impl Iterator<Item = Lit> {
        self.terms.iter().map(|term| term.lit)
    }

    /// Counts a term as false, and makes true what must now be. Returns `false` on a conflict.
    #[inline]
    pub fn propagate(&mut self, number: u32, trail: &mut Trail) -> bool {
        let term = self.terms[number as usize];
        let sum = &mut self.sums[term.sum as usize];
        // The escape is of this level or a lower one, so it holds for as long as the term is false.
        if trail.is_true(sum.escape) {
            return true;
        }
        if term.weight > sum.slack {
            return false;
        }
        sum.slack -= term.weight;
        self.fallen[sum.fallen_end as usize] = term;
        sum.fallen_end += 1;
        self.history.push((trail.level(), term.sum));
        for (number, term) in (sum.start..).zip(&self.terms[sum.start as usize..sum.end as usize]) {
            if term.weight <= sum.slack {
                break;
            }
            // A false term is either counted already or still to come.
            trail.imply(term.lit, Reason::Term(number));
        }
        true
    }

    pub fn backtrack(&mut self, level: u32) {
        while let Some((_, sum)) = self.history.pop_if(|(counted, _)| *counted > level) {
            let sum = &mut self.sums[sum as usize];
            sum.fallen_end -= 1;
            sum.slack += self.fallen[sum.fallen_end as usize].weight;
        }
    }

    /// How many terms of this term's sum are counted as false.
    #[inline]
    pub fn fallen_beside(&self, number: u32) -> u32 {
        let sum = &self.sums[self.terms[number as usize].sum as usize];
        sum.fallen_end - sum.start
    }

    /// Whether `test` accepts each of some false literals that together force a term.
    #[inline]
    pub fn all_causes(&self, number: u32, mut test: impl FnMut(Lit) -> bool) -> bool {
        let forced = self.terms[number as usize];
        let sum = &self.sums[forced.sum as usize];
        let fallen = &self.fallen[sum.start as usize..sum.fallen_end as usize];
        // The shortest prefix that suffices was false before the term was forced.
        let (mut surplus, mut length) = (forced.weight - sum.allowance - 1, 0);
        while surplus < 0 {
            surplus += fallen[length].weight;
            length += 1;
        }
        fallen[..length].iter().rev().all(|term| {
            let is_spare = term.weight <= surplus;
            if is_spare {
                surplus -= term.weight;
            }
            is_spare || test(term.lit)
        })
    }
}
