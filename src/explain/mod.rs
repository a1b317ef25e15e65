//! Why an atom holds or does not, and why a program has no model.
