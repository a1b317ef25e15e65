//! The instantiated encoding: Boolean constants for atoms, and nothing but Boolean gates over them.
//!
//! So one problem suits z3, cvc5 and the embedded SAT solver alike.

mod embedded;
mod encoder;
mod pairs;
mod script;
mod sums;
#[cfg(test)]
mod tests;
mod writer;

pub use embedded::Embedded;
pub use encoder::{Encoder, Problem, Reading};
pub use script::{atom_names, instance_problem, write_script};
pub use writer::write_problem;
