//! Precomputed terms: interning, clingo's order, and checked 64-bit arithmetic.

mod arithmetic;
mod atom;
mod name;
mod term;

pub use arithmetic::{BinaryOp, Comparison, UnaryOp};
pub use atom::{AggregateFunction, GroundAtom, Predicate, Table};
pub use name::Name;
pub use term::{Value, View};
