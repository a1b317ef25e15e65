//! Reverse completion: from axioms to a program.
