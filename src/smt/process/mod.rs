//! External solvers: finding one, talking to it, and making sure that it ends.
//!
//! rsmt2 supplies each solver's flags and parses its answers and values. Its `Solver` type does not
//! run the process, because it cannot keep our promises: it hides the child, so nothing can kill a
//! solver while a read or a write blocks; it never drains standard error; and it reads replies of
//! any length into a parser that panics on some of them. So the pipes are ours, and rsmt2 gets each
//! reply once that is known to be whole, bounded and ASCII.

mod group;
mod pipes;
mod reply;
mod session;
mod solver;
#[cfg(test)]
mod tests;

pub use group::kill_all;
pub use reply::Answer;
#[cfg(any(test, fuzzing))]
pub use reply::read_arbitrary;
pub use session::Session;
pub use solver::{Solver, SolverChoice, SolverKind};
