//! SMT-LIB encoders, solvers and the enumeration of standard models.

pub mod process;
pub mod quantified;
