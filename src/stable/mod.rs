//! The lower route: grounder, search and reduct check. It never sees a formula.

pub mod search;
