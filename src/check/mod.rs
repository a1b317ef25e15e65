//! The cross-check of the two routes.
