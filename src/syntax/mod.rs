//! Source files, the parsers and the program tree.

mod constants;
mod decode;
mod display;
mod externals;
pub mod formula;
pub mod guide;
mod lexer;
pub mod lexical;
mod parser;
mod read;
mod rewrite;
mod shift;
mod source;
mod tree;
mod walk;

pub use lexer::variable_ranges;
#[cfg(test)]
pub use read::parse_program;
pub use read::{exclusion, open_atom, parse_ground_atom, read_program, read_text};
pub use source::{Location, Source, Sources};
pub use tree::*;
pub use walk::Variables;
