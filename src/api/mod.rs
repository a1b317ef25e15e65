//! The library's interface. Its types are its own, so that the stages are free to change.

mod error;
mod options;
mod results;

use std::path::{Path, PathBuf};

pub use self::error::{Error, Location};
pub use self::options::{Options, Solver};
pub use self::results::{Check, Models};
use crate::base::{self, Budget, on_large_stack};
use crate::completion::{Placeholders, ncomp, rank};
use crate::logic::Theory;
use crate::logic::print::{self, Style};
use crate::syntax::{self, Sources};
use crate::{check, simplify, stable};

/// A program in clingo's language.
///
/// Names and terms are interned for the life of the process.
#[derive(Debug)]
pub struct Program {
    sources: Sources,
    tree: syntax::Program,
}

impl Program {
    /// Reads a program from text. An `#include` in it reads a file.
    pub fn parse(text: &str) -> Result<Program, Error> {
        Program::new(|sources| syntax::read_text(sources, text, &[], &Budget::default()))
    }

    /// Reads files as one program. Each of `constants` is a `NAME=TERM` that overrides a `#const`.
    pub fn read(files: &[impl AsRef<Path>], constants: &[&str]) -> Result<Program, Error> {
        let files: Vec<PathBuf> = files.iter().map(|file| file.as_ref().to_owned()).collect();
        let constants: Vec<String> = constants.iter().map(ToString::to_string).collect();
        Program::new(|sources| {
            syntax::read_program(sources, &files, &constants, &Budget::default())
        })
    }

    /// The sentences of the simplified natural completion, in anthem's syntax.
    pub fn completion(&self, options: &Options) -> Result<Vec<String>, Error> {
        self.run(options, |budget| {
            let theory = Theory { shown: None, ..ncomp(&self.tree, &Placeholders::new())? };
            let theory = if options.ordered { rank(&theory) } else { theory };
            let sentences = simplify::sentences(&simplify::theory(&theory, budget)?, budget)?;
            Ok(print::document(&sentences, Style::Ascii, print::UNBROKEN, budget)?.sentences)
        })
    }

    /// The stable models, by the built-in enumerator alone.
    pub fn stable_models(&self, options: &Options) -> Result<Models, Error> {
        self.run(options, |budget| {
            let own = stable::Options { int_range: options.int_range.clone(), seeds: Vec::new() };
            let grounding = stable::ground(&self.tree, &own, budget)?;
            let spelling = stable::Spelling::new(&grounding, &self.tree, options.all_atoms, budget);
            let listing = check::Listing::of_stable(&grounding, spelling?, options.most(), budget);
            listing.map(|listing| Models::new(&listing))
        })
    }

    /// Compares the completion's standard models with the stable models. If time runs out, the
    /// verdict is [`Verdict::Unknown`](crate::Verdict::Unknown).
    pub fn check(&self, options: &Options) -> Result<Check, Error> {
        self.run(options, |budget| {
            check::check(&self.tree, &options.for_check()?, budget).map(Check::new)
        })
    }

    fn new(
        read: impl FnOnce(&mut Sources) -> base::Result<syntax::Program> + Send,
    ) -> Result<Program, Error> {
        let mut sources = Sources::default();
        let tree = on_large_stack(|| read(&mut sources));
        Ok(Program { tree: tree.map_err(|error| Error::new(&error, &sources))?, sources })
    }

    fn run<T: Send>(
        &self,
        options: &Options,
        work: impl FnOnce(&Budget) -> base::Result<T> + Send,
    ) -> Result<T, Error> {
        on_large_stack(|| work(&options.budget())).map_err(|e| Error::new(&e, &self.sources))
    }
}
