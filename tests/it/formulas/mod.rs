//! `ncheck complete` and `ncheck reverse`.

mod complete;
mod limits;
mod random;
mod reverse;
