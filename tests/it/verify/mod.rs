//! `ncheck verify`

mod cases;
pub mod claim;
mod files;
mod hostile;
mod mutants;
mod proofs;
