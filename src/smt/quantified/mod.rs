//! The completion as it reads, in SMT-LIB.
