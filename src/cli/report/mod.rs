//! The HTML page of `--report`.

mod graph;
mod listing;
mod page;
