//! The quantified encoding: formulas as they read, over a datatype of all precomputed terms.
//!
//! The standard interpretations are among the models of the script of a [`Problem`]. So `unsat` is a
//! proof, while `sat` may rest on an order or an operation that the script leaves open.

mod aggregate;
mod elements;
mod finite;
mod finiteness;
mod laws;
mod names;
mod normal;
#[cfg(test)]
mod oracle;
mod problem;
mod signature;
mod sorts;
#[cfg(test)]
mod tests;
mod totals;
mod triggers;
mod writer;

pub use finite::finite_script;
pub use normal::{normal_form, pieces};
#[cfg(test)]
pub use oracle::valid;
pub use problem::{Encoding, Equivalence, Problem, Statement};
