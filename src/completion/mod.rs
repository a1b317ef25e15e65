//! Translations between programs and formulas.

pub mod classic;
pub mod reverse;
