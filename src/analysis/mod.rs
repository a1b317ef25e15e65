//! The dependency graph, tightness and regularity.
