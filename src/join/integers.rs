//! Which slots hold an integer in every solution.

use rustc_hash::FxHashSet;

use super::expr::{Expr, Slot};
use super::query::{Conjunct, Query, SlotSort};
use crate::value::Comparison;

#[derive(Clone, Debug)]
pub(super) struct Integers(Vec<bool>);

impl Integers {
    /// By sort, by use in arithmetic, and because what lies between two integers is an integer.
    pub fn infer(query: &Query, assumed: &[Slot]) -> Integers {
        let by_sort = query.slots.iter().map(|slot| slot.sort != SlotSort::General);
        let mut integers = Integers(by_sort.collect());
        assumed.iter().for_each(|&slot| integers.0[slot] = true);
        let mut ordered = Vec::new();
        for conjunct in &query.conjuncts {
            for term in conjunct.terms() {
                term.numeric_slots(&mut |slot| integers.0[slot] = true);
                if let Conjunct::Range { .. } = conjunct {
                    integers.mark(term);
                }
            }
            if let Conjunct::Compare(left, op, right) = conjunct {
                match op {
                    Comparison::Less | Comparison::LessEqual => ordered.push((left, right)),
                    Comparison::Greater | Comparison::GreaterEqual => ordered.push((right, left)),
                    Comparison::Equal => ordered.extend([(left, right), (right, left)]),
                    Comparison::NotEqual => {}
                }
            }
        }
        while integers.mark_enclosed(&ordered) {}
        integers
    }

    /// Marks the terms that pairs `lower <= upper` enclose in integers. Says whether any is new.
    fn mark_enclosed(&mut self, ordered: &[(&Expr, &Expr)]) -> bool {
        let above = self.reached(ordered.iter().copied());
        let below = self.reached(ordered.iter().map(|&(lower, upper)| (upper, lower)));
        above.intersection(&below).filter(|term| self.mark(term)).count() > 0
    }

    /// The terms to which a path of edges leads from an integer.
    fn reached<'a>(
        &self,
        edges: impl Iterator<Item = (&'a Expr, &'a Expr)>,
    ) -> FxHashSet<&'a Expr> {
        let successors = itertools::Itertools::into_group_map(edges);
        let mut open: Vec<&Expr> = successors.keys().copied().filter(|t| self.has(t)).collect();
        let mut reached = FxHashSet::default();
        while let Some(term) = open.pop() {
            let next = successors.get(term).into_iter().flatten();
            open.extend(next.filter(|&&next| reached.insert(next)));
        }
        reached
    }

    fn mark(&mut self, term: &Expr) -> bool {
        matches!(term.unsigned(), Expr::Slot(slot) if !std::mem::replace(&mut self.0[*slot], true))
    }

    pub fn has_slot(&self, slot: Slot) -> bool {
        self.0.get(slot).is_some_and(|&is_integer| is_integer)
    }

    pub fn has(&self, term: &Expr) -> bool {
        match term.unsigned() {
            Expr::Slot(slot) => self.has_slot(*slot),
            Expr::Value(value) => value.as_integer().is_some(),
            other => other.is_arithmetic(),
        }
    }
}
