//! The lower route: grounder, search and reduct check. It never sees a formula.

mod ground;
mod lists;
mod loops;
pub mod program;
#[cfg(test)]
mod random;
pub mod reduct;
mod search;
mod spelling;

pub use ground::*;
pub use lists::Lists;
pub use loops::Components;
pub use search::Search;
pub use spelling::{Spelling, Tables};
