//! Answers to the next question: why an atom holds, why there is no model, and what a program is
//! made of.
//!
//! The grounder settles most atoms and keeps no reasons. So an explanation is worked out afterwards
//! from the rules as written, by asking for their instances in the finished model.

mod bindings;
mod case;
mod conflict;
mod failure;
mod idle;
mod overview;
mod parts;
mod question;
mod reasons;
mod stages;
#[cfg(test)]
mod tests;
mod tree;
mod world;

pub use bindings::rule_text;
pub use overview::{Bounds, Overview, RuleSummary, overview};
pub use question::{Answer, Elsewhere, Question, answer, check_atom};
pub use tree::{Basis, Claim, Instance, Role};
