//! Likely slips in a program.
