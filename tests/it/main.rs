//! Tests that run the `ncheck` binary, as one program so that they are linked once.

mod analyze;
mod explain;
mod formulas;
mod models;
mod report;
mod support;
