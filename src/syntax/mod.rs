//! Source files, the parsers and the program tree.

mod decode;
pub mod formula;
mod source;
mod tree;
mod walk;

pub use source::{Location, Source, Sources};
pub use tree::*;
pub use walk::Variables;
