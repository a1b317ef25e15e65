//! `ncheck reverse`

use std::path::PathBuf;

use itertools::Itertools;
use serde_json::json;

use super::options::RangeArg;
use super::{Context, Outcome};
use crate::analysis::nearest;
use crate::base::{Error, Note, Result};
use crate::completion::reverse::{Axioms, reverse};
use crate::syntax::formula::sentences;
use crate::value::Predicate;

#[derive(Debug, clap::Args)]
pub struct Args {
    /// Definitions and constraints, in the ascii or the unicode style; `-` is standard input
    #[arg(value_name = "AXIOMS")]
    file: PathBuf,
    /// Show only this predicate in models; may be repeated
    #[arg(long, value_name = "NAME/ARITY", allow_hyphen_values = true)]
    show: Vec<String>,
    #[command(flatten)]
    range: RangeArg,
}

pub fn run(args: &Args, context: &mut Context) -> Result<Outcome> {
    let phase = context.budget.phase("reversing");
    let source = context.sources.read(&args.file, &context.budget.limits)?;
    let axioms = Axioms::new(&sentences(&source, &context.budget)?)?;
    let shown: Vec<_> = args.show.iter().map(|name| predicate(name, &axioms)).try_collect()?;
    let reversal = reverse(&axioms, &shown, args.range.int_range.clone(), &context.budget)?;
    drop(phase);
    context.notes(&undefined(&axioms));
    context.notes(&reversal.notes);
    if context.wants_json() {
        let helpers = reversal.helpers.iter().map(Predicate::to_string).collect_vec();
        context.print_json(&json!({ "program": reversal.program, "helpers": helpers }))?;
    } else {
        context.print_exact(&reversal.program)?;
    }
    Ok(Outcome::Holds)
}

fn predicate(name: &str, axioms: &Axioms) -> Result<Predicate> {
    axioms.predicates.keys().copied().find(|known| known.to_string() == name).ok_or_else(|| {
        Error::input(format!("--show {name}: the axioms have no such predicate"))
            .help(format!("they have {}", axioms.predicates.keys().take(12).join(", ")))
    })
}

fn undefined(axioms: &Axioms) -> Vec<Note> {
    // Each suggestion costs a pass over the names.
    const MOST_SUGGESTIONS: usize = 50;
    let notes = axioms.undefined().enumerate().map(|(index, (predicate, span))| {
        let message =
            format!("no axiom defines `{predicate}`, so in the program it is false everywhere");
        let defined = axioms.definitions.keys().copied().take_while(|_| index < MOST_SUGGESTIONS);
        Note::new(span, message).help(match nearest(predicate, defined).first() {
            Some(near) => format!("the nearest defined name is `{near}`"),
            None => "define it, or give its facts to clingo beside the program".to_owned(),
        })
    });
    notes.collect()
}
