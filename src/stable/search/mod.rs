//! The search for stable models.
