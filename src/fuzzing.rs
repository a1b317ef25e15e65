//! The entry points of the fuzz targets in `fuzz/`. An error is a fine answer, and a panic is not.

use std::time::Duration;

use crate::base::{Budget, ErrorKind, Limits, Result, Span};
use crate::completion::reverse::{Axioms, confine, reverse};
use crate::completion::{Placeholders, classic, ncomp, rank};
use crate::logic::print::{self, Style};
use crate::logic::{Formula, Sort};
use crate::simplify;
use crate::syntax::formula::sentences;
use crate::syntax::guide::{read_annotated, read_guide};
use crate::syntax::{Source, Sources, read_text};
use crate::value::Name;

pub use crate::smt::process::read_arbitrary as replies;

/// Reads a program and completes it. What is printed must read back.
pub fn programs(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    // The fuzzer is not to open files.
    if text.contains("#include") {
        return;
    }
    with_placed_errors(|sources, budget| {
        let program = read_text(sources, &text, &[], budget)?;
        classic::comp(&program, budget)?;
        let theory = simplify::theory(&rank(&ncomp(&program, &Placeholders::new())?), budget)?;
        print_and_read(&simplify::sentences(&theory, budget)?, budget)
    });
}

/// Reads formulas, simplifies them and reverses them. What is printed must read back.
pub fn formulas(bytes: &[u8]) {
    with_source(bytes, |source, budget| {
        let read = sentences(source, budget)?;
        for sentence in &read {
            let closed = sentence.formula.clone().universal_closure();
            let simplified = simplify::formula(&closed, budget)?;
            assert!(simplified.free_vars().is_empty(), "{simplified}");
            // Only a guide can give a placeholder its sort in Unicode.
            if sentence.placeholders.is_empty() {
                print_and_read(&[(closed, sentence.span), (simplified, sentence.span)], budget)?;
            }
        }
        let mut axioms = Axioms::new(&read)?;
        confine(&mut axioms, &(0..=3), budget)?;
        let program = reverse(&axioms, &[], budget)?.program;
        if let Err(error) = read_text(&mut Sources::default(), &program, &[], budget) {
            let is_malformed =
                ["syntax error", "unexpected"].map(|m| error.to_string().starts_with(m));
            assert!(!is_malformed.contains(&true), "{error}, in {program}");
        }
        Ok(())
    });
}

pub fn guides(bytes: &[u8]) {
    with_source(bytes, |source, budget| read_guide(source, budget).map(drop));
}

/// Outlines and specifications have one syntax.
pub fn outlines(bytes: &[u8]) {
    let placeholders = Placeholders::from([(Name::new("n"), Sort::Integer)]);
    with_source(bytes, |source, budget| read_annotated(source, &placeholders, budget).map(drop));
}

fn with_source(bytes: &[u8], work: impl FnOnce(&Source, &Budget) -> Result<()>) {
    with_placed_errors(|sources, budget| {
        work(&*sources.add("<fuzz>", &String::from_utf8_lossy(bytes))?, budget)
    });
}

fn with_placed_errors(work: impl FnOnce(&mut Sources, &Budget) -> Result<()>) {
    let limits = Limits { atoms: 10_000, instance: 10_000, ..Limits::default() };
    let budget = Budget::new(limits, Some(Duration::from_secs(1)));
    let mut sources = Sources::default();
    if let Err(error) = work(&mut sources, &budget) {
        let span = error.note().span;
        assert!(span.is_nowhere() || sources.locate(span).is_some(), "{error} is misplaced");
    }
}

fn print_and_read(formulas: &[(Formula, Span)], budget: &Budget) -> Result<()> {
    for style in [Style::Ascii, Style::Unicode] {
        let text = print::document(formulas, style, 40, budget)?.to_string();
        match sentences(&*Sources::default().add("<printed>", &text)?, budget) {
            Ok(read) => assert_eq!(read.len(), formulas.len(), "{text}"),
            Err(error) => assert!(error.kind() != ErrorKind::Input, "{error}, in {text}"),
        }
    }
    for style in [Style::Latex, Style::Tptp] {
        let text = print::document(formulas, style, 40, budget).unwrap_or_default().to_string();
        assert!(text.bytes().all(|byte| matches!(byte, b'\n' | b' '..=b'~')), "{text}");
    }
    Ok(())
}
