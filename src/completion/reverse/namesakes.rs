//! Two variables with one name, which the author probably took for one.

use indexmap::IndexSet;
use itertools::Itertools;

use crate::base::Note;
use crate::logic::{Term, Var};
use crate::syntax::formula::Sentence;

/// A note on the first free variable whose name an earlier variable of the sentence has.
pub fn namesake(sentence: &Sentence) -> Option<Note> {
    let mut all: IndexSet<Var> = IndexSet::new();
    sentence.formula.visit(&mut |part| all.extend(part.terms().into_iter().flat_map(Term::vars)));
    let first = all.into_iter().into_grouping_map_by(|var| var.name).min_by_key(|_, var| var.span);
    let free = sentence.formula.free_vars();
    let var = free.iter().find(|var| first[&var.name] != **var)?;
    let name = var.name;
    Some(if first[&name].sort == var.sort {
        Note::new(var.span, format!("this `{name}` is outside the quantifier that binds `{name}`"))
            .help("a quantifier governs one atom or one pair of parentheses")
    } else {
        Note::new(var.span, format!("`{name}` and `{name}$` are two variables"))
            .help("an integer variable has its `$` wherever it occurs")
    })
}
