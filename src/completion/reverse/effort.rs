//! A limit on the work of reverse completion.

use crate::base::{Budget, Error, Result, Ticker};
use crate::logic::Formula;

/// Each `↔` inside a formula doubles what it encloses, and each inferred interval takes a pass over
/// its rule. The steps are limited to a base, and so many more for each part of the axioms.
const BASE: usize = 1_000_000;
const FOR_EACH_PART: usize = 50;

pub struct Effort {
    ticker: Ticker,
    steps_left: usize,
}

impl Effort {
    pub fn new(budget: &Budget) -> Effort {
        Effort { ticker: budget.ticker(), steps_left: BASE }
    }

    pub fn allow_for(&mut self, axiom: &Formula) {
        axiom.visit(&mut |_| self.steps_left += FOR_EACH_PART);
    }

    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(|| {
            Error::limit(format!("the rules for this axiom take more than {BASE} steps to build"))
                .help("define predicates for its parts, above all for those inside a `<->`")
        })?;
        self.ticker.tick()
    }
}
