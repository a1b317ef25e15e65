//! Simplification by equality saturation.
