//! Simplification by equality saturation.

use crate::base::{Budget, Result};
use crate::logic::{Formula, Theory};

/// A theory whose cases and constraints are classically equivalent to those given, one by one.
pub fn theory(theory: &Theory, budget: &Budget) -> Result<Theory> {
    budget.check()?;
    Ok(theory.clone())
}

/// A formula that is classically equivalent to the one given.
pub fn formula(formula: &Formula, budget: &Budget) -> Result<Formula> {
    budget.check()?;
    Ok(formula.clone())
}
