//! Words that the text and the page of `check` share.

use super::place::place;
use super::text::counted;
use crate::check::{Expected, Witness};
use crate::syntax::Sources;

/// `a from b, by file.lp:2`, for each step of the loop.
pub fn loop_steps(witness: &Witness, sources: &Sources) -> impl Iterator<Item = String> {
    let steps = witness.cycle.iter().zip(witness.cycle.iter().cycle().skip(1));
    steps.map(|((atom, span), (premise, _))| {
        format!("{atom} from {premise}, by {}", place(*span, sources))
    })
}

pub fn expected(expected: &Expected) -> String {
    match expected {
        Expected::Models(count) => format!("exactly {}", counted(*count, "stable model")),
        Expected::Brave(atom) => format!("{atom} in some model"),
        Expected::Cautious(atom) => format!("{atom} in every model"),
    }
}
