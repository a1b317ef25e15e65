//! The grounder: from a program with variables to a ground program with the same stable models.

mod atoms;
mod grounding;

use std::ops::RangeInclusive;

pub use self::atoms::Status;
pub use self::grounding::{Extension, Grounding};
use crate::base::{Budget, Error, Result};
use crate::syntax::Program;
use crate::value::GroundAtom;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The values of the integer variables that have no bounds.
    pub int_range: Option<RangeInclusive<i64>>,
    /// Atoms that are taken as possibly true even where nothing derives them.
    pub seeds: Vec<GroundAtom>,
}

pub fn ground(_program: &Program, _options: &Options, _budget: &Budget) -> Result<Grounding> {
    Err(Error::input("grounding is not available yet"))
}
