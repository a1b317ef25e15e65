//! A verifier for answer set programs.
#![allow(dead_code, unused_imports)]

mod analysis;
mod base;
mod check;
#[doc(hidden)]
pub mod cli;
mod completion;
mod explain;
#[cfg(fuzzing)]
#[doc(hidden)]
pub mod fuzzing;
mod instance;
mod join;
mod logic;
mod simplify;
mod smt;
mod stable;
mod syntax;
#[cfg(test)]
mod testing;
mod value;
mod verify;
