//! Formulas as text.

mod layout;
mod names;
mod notation;
mod term;
#[cfg(test)]
mod tests;
mod tptp;

use std::fmt;

pub use layout::links;
pub use names::Names;
pub use term::RuleSpeller;

use super::{Atom, Formula, Sort, Term};
use crate::base::{Budget, Result, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Style {
    /// The symbols of logic
    #[default]
    Unicode,
    /// anthem's syntax, which `reverse` and `verify` read
    Ascii,
    /// For the amsmath and amssymb packages
    Latex,
    /// Typed first-order form, with the axioms of the two sorts
    Tptp,
}

/// A width at which no line breaks.
pub const UNBROKEN: usize = usize::MAX / 4;

/// A formula in Unicode, broken at its connectives to fit `width` columns.
pub fn unicode(formula: &Formula, width: usize) -> String {
    layout::render(formula, &notation::UNICODE, width, "")
}

/// A formula in anthem's syntax, without a full stop.
pub fn ascii(formula: &Formula, width: usize) -> String {
    layout::render(formula, &notation::ASCII, width, "")
}

/// Sentences in one style. `preamble`, the sentences and `closing` make a whole file.
#[derive(Debug, Default)]
pub struct Document {
    pub preamble: String,
    pub sentences: Vec<String>,
    pub closing: String,
}

/// Only TPTP can refuse a sentence, and the error then has the sentence's place.
pub fn document(
    sentences: &[(Formula, Span)],
    style: Style,
    width: usize,
    budget: &Budget,
) -> Result<Document> {
    let each = |print: &dyn Fn(&Formula) -> String| -> Result<Vec<String>> {
        sentences.iter().map(|(formula, _)| budget.check().map(|()| print(formula))).collect()
    };
    let plain = |notation| {
        let sentences = each(&|formula| layout::render(formula, notation, width, "."))?;
        Ok(Document { sentences, ..Document::default() })
    };
    match style {
        Style::Unicode => plain(&notation::UNICODE),
        Style::Ascii => plain(&notation::ASCII),
        Style::Tptp => tptp::document(sentences, budget),
        Style::Latex => {
            let mut rows = each(&latex_rows)?;
            rows.iter_mut().rev().skip(1).for_each(|row| row.push_str(r" \\"));
            let preamble = "% Needs amsmath and amssymb.\n\\begin{align*}\n".to_owned();
            Ok(Document { preamble, sentences: rows, closing: "\\end{align*}\n".to_owned() })
        }
    }
}

/// The rows of an `align*`. Their width is that of a page, whatever the terminal's is.
fn latex_rows(formula: &Formula) -> String {
    const PAGE_WIDTH: usize = 68;
    let text = layout::render(formula, &notation::LATEX, PAGE_WIDTH, "");
    let rows = text.lines().map(|line| {
        let content = line.trim_start();
        format!("&{} {content}", r"\quad".repeat((line.len() - content.len()) / layout::INDENT))
    });
    rows.collect::<Vec<_>>().join(" \\\\\n")
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.preamble)?;
        self.sentences.iter().try_for_each(|sentence| writeln!(f, "{sentence}"))?;
        f.write_str(&self.closing)
    }
}

/// In anthem's syntax, on one line.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&ascii(self, UNBROKEN))
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Formula::Atom(self.clone()).fmt(f)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = Names::new(&Formula::equal(self.clone(), self.clone()));
        f.write_str(&term::Speller { notation: &notation::ASCII, names }.term(self).text)
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Sort::General => "general",
            Sort::Integer => "integer",
            Sort::Symbol => "symbol",
        })
    }
}
