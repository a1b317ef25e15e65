//! Replacing the atoms and the marks of a formula.

use crate::logic::{Atom, Formula};
use crate::value::Predicate;

/// Also renames the atoms of each [`Formula::Before`].
pub fn renamed(formula: &Formula, name: &impl Fn(Predicate) -> Predicate) -> Formula {
    let atom = |atom: &Atom| Atom { predicate: name(atom.predicate), args: atom.args.clone() };
    match formula {
        Formula::Atom(only) => Formula::Atom(atom(only)),
        Formula::Before(first, second) => Formula::Before(atom(first), atom(second)),
        _ => formula.map_children(&mut |child| renamed(child, name)),
    }
}

/// A [`Formula::Before`] marks a recursive use of an atom. Replaces each by what `meaning` says of
/// that atom and of the atom that it supports.
pub fn marked_as(formula: &Formula, meaning: &impl Fn(&Atom, &Atom) -> Formula) -> Formula {
    match formula {
        Formula::Before(used, head) => meaning(used, head),
        _ => formula.map_children(&mut |child| marked_as(child, meaning)),
    }
}

pub fn unmarked(formula: &Formula) -> Formula {
    marked_as(formula, &|_, _| Formula::Truth(true))
}

pub fn mentions(formula: &Formula, test: impl Fn(Predicate) -> bool) -> bool {
    formula.atoms().iter().any(|atom| test(atom.predicate))
}
