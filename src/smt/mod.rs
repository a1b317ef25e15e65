//! SMT-LIB encoders, solvers and the enumeration of standard models.

mod enumeration;
pub mod instantiated;
pub mod process;
pub mod quantified;

pub use enumeration::{Engine, Enumeration, Found};
