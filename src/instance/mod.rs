//! The finite universe, and the formulas expanded over it.
