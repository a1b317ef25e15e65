//! A guard on a count, in terms of "at least".

use super::Formula;
use crate::value::Comparison;

/// The count is so related to the bound. `None` where `at_least` cannot say what that needs.
pub fn count_guard(
    op: Comparison,
    bound: i64,
    at_least: impl Fn(i64) -> Option<Formula>,
) -> Option<Formula> {
    let reaches = || at_least(bound);
    let exceeds = || at_least(bound.checked_add(1)?);
    Some(match op {
        Comparison::GreaterEqual => reaches()?,
        Comparison::Greater => exceeds()?,
        Comparison::Less => !reaches()?,
        Comparison::LessEqual => !exceeds()?,
        Comparison::Equal => reaches()?.and_also(!exceeds()?),
        Comparison::NotEqual => Formula::or([!reaches()?, exceeds()?]),
    })
}
