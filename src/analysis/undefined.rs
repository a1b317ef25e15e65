//! Predicates that a program uses and never defines.

use indexmap::IndexSet;

use crate::base::Note;
use crate::syntax::{BodyLiteral, Literal, Program, Rule};
use crate::value::Predicate;

/// One note for each, at its first use.
pub fn undefined_predicates(program: &Program) -> Vec<Note> {
    /// Past this many notes a suggestion no longer helps, and each costs a pass over the names.
    const MOST_SUGGESTIONS: usize = 50;
    let defined = program.defined_predicates();
    let mut known: IndexSet<Predicate> = defined.iter().chain(&program.declared).copied().collect();
    let in_shows =
        program.shown_terms.iter().flat_map(|shown| &shown.body).flat_map(BodyLiteral::literals);
    let used =
        program.rules.iter().flat_map(Rule::literals).chain(in_shows).filter_map(Literal::atom);
    let undefined = used.filter(|atom| known.insert(atom.predicate));
    let notes = undefined.enumerate().map(|(index, atom)| {
        let note = Note::new(
            atom.span,
            format!("no rule defines `{}`, so it is false everywhere", atom.predicate),
        );
        match nearest(atom.predicate, defined.iter().copied().filter(|_| index < MOST_SUGGESTIONS))
            .first()
        {
            Some(near) => note.help(format!("the nearest defined name is `{near}`")),
            None => note,
        }
    });
    notes.collect()
}

/// Up to three of the candidates that look like `wanted`, the most alike first.
pub fn nearest(
    wanted: Predicate,
    candidates: impl IntoIterator<Item = Predicate>,
) -> Vec<Predicate> {
    let name = wanted.name.as_str();
    let distance = |other: &Predicate| strsim::damerau_levenshtein(name, other.name.as_str());
    let is_comparable = |other: &Predicate| name.len().max(other.name.as_str().len()) <= 200;
    let mut alike: Vec<(usize, Predicate)> = candidates
        .into_iter()
        .filter(is_comparable)
        .map(|other| (distance(&other), other))
        .collect();
    alike.retain(|(distance, _)| *distance <= (name.len() / 2).max(1));
    alike.sort_by_key(|(distance, other)| (*distance, other.arity.abs_diff(wanted.arity)));
    alike.into_iter().take(3).map(|(_, predicate)| predicate).collect()
}
