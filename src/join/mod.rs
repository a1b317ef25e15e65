//! Indexed relations, join planning, and bounds from inequalities.
