//! What every stage needs: places in the input, errors, and the limits of a run.

mod budget;
mod error;
mod phase;

pub use budget::{Budget, Limits, Ticker, joined, on_large_stack, with_large_stack};
pub use error::{Error, ErrorKind, Note, Result, Span};
pub use phase::{Phase, PhaseRecord, Phases};
