//! What the text of a program shows: dependencies, tightness, regularity and likely slips.

mod dependency;
mod graph;
mod regularity;
pub mod slips;
mod undefined;

pub use dependency::{Dependencies, Edge};
pub use graph::components;
pub use regularity::{
    Irregularity, collect_critical, collect_critical_in, critical_variables, irregularity,
};
pub use undefined::{nearest, undefined_predicates};
