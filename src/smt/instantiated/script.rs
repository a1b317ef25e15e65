//! An instance as a problem, and as a script that a person can read.

use std::fmt::Write;

use itertools::Itertools;

use super::encoder::{Encoder, Problem};
use super::writer::write_problem;
use crate::base::{Budget, Result, Span};
use crate::instance::{Input, Instance, Lit};

/// A quoted symbol for each input, made of the atom's spelling.
///
/// `%7C` stands for a byte that a symbol cannot hold, and `%25` for `%`. An atom without arguments
/// gets `()`, since `|and|` is the same symbol as `and`. So no two atoms share a name.
pub fn atom_names(instance: &Instance) -> Vec<String> {
    let name = |input: Input| {
        let (predicate, args) = instance.meaning(input);
        let brackets = if args.is_empty() { "()" } else { "" };
        format!("|{}{brackets}|", escaped(&predicate.spell(args).to_string()))
    };
    (0..instance.input_count() as Input).map(name).collect()
}

fn escaped(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for byte in text.bytes() {
        match byte {
            b' '..=b'~' if !b"|\\%".contains(&byte) => result.push(byte.into()),
            _ => _ = write!(result, "%{byte:02X}"),
        }
    }
    result
}

/// `place` names the rule behind a constraint, for a comment.
pub fn instance_problem(
    instance: &Instance,
    place: &dyn Fn(Span) -> Option<String>,
    budget: &Budget,
) -> Result<Problem> {
    let sentences = &instance.sentences;
    let mut encoder = Encoder::new(&instance.circuit, instance.input_count(), budget);
    let numbered = (0..).zip(&sentences.definitions);
    for (predicate, mut own) in &numbered.chunk_by(|(input, _)| instance.meaning(*input).0) {
        let start = encoder.problem.assertions.len();
        own.try_for_each(|(_, defined)| encoder.define(defined, sentences))?;
        let is_free = encoder.problem.assertions.len() == start;
        let ending = if is_free { " leaves each of its atoms open" } else { "" };
        encoder.comment(start, format!("The completed definition of {predicate}{ending}"));
    }
    let mut last_span = None;
    for (&constraint, &span) in sentences.constraints.iter().zip(&instance.constraint_spans) {
        if last_span.replace(span) != Some(span)
            && let Some(place) = place(span)
        {
            encoder.comment(
                encoder.problem.assertions.len(),
                format!("The constraint from {}", escaped(&place)),
            );
        }
        encoder.require(constraint).map_err(|error| error.at(span))?;
    }
    Ok(encoder.problem)
}

/// A script whose models are the standard models.
pub fn write_script(
    instance: &Instance,
    place: &dyn Fn(Span) -> Option<String>,
    budget: &Budget,
    out: &mut dyn FnMut(&str) -> Result<()>,
) -> Result<()> {
    let problem = instance_problem(instance, place, budget)?;
    out(&header(instance))?;
    write_problem(&problem, &atom_names(instance), budget, out)?;
    out("\n(check-sat)\n; After `sat`, (get-model) gives a standard model.\n")
}

fn header(instance: &Instance) -> String {
    const MOST_LISTED: usize = 10;
    let kind = if instance.sentences.is_ordered { "ordered" } else { "natural" };
    let mut text = format!(
        "; The {kind} completion, with its quantifiers expanded over a finite universe.\n\
         ; Each atom whose truth is open is a Boolean constant; g1, g2, ... are shared\n\
         ; subformulas and bits of ranks. An atom outside the universe is false.\n"
    );
    for assumption in &instance.assumptions {
        _ = writeln!(text, "; Assumed: {assumption}.");
    }
    let mut certain = instance.atoms().filter(|(.., lit)| *lit == Lit::TRUE);
    let count = instance.atom_count() - instance.input_count();
    if count > 0 {
        let reason = match instance.settled {
            0 => "facts or arithmetic".to_owned(),
            settled => format!("facts, arithmetic or ({settled} of them) the definitions"),
        };
        _ = writeln!(text, "; True by {reason}, and so not declared ({count} in all):");
        for (predicate, args, _) in certain.by_ref().take(MOST_LISTED) {
            _ = writeln!(text, ";   {}", escaped(&predicate.spell(args).to_string()));
        }
        text.extend(certain.next().map(|_| ";   ...\n"));
    }
    text + "(set-option :produce-models true)\n(set-logic QF_BV)\n\n"
}
