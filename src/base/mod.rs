//! What every stage needs: places in the input, errors, and the limits of a run.

mod budget;
mod error;

pub use budget::{Budget, Limits, Ticker, with_large_stack};
pub use error::{Error, ErrorKind, Note, Result, Span};
