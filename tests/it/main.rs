//! Tests that run the `ncheck` binary, as one program so that they are linked once.

mod formulas;
mod support;
