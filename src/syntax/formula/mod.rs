//! The parser of formulas, in anthem's syntax and in Unicode.
