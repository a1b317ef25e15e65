//! The predicates of a formula.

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

pub fn mentions(formula: &Formula, test: impl Fn(Predicate) -> bool) -> bool {
    formula.atoms().iter().any(|atom| test(atom.predicate))
}
