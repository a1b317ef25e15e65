//! Reverse completion: from definitions and constraints to a program whose completion they are.
//!
//! The paper replaces `↔` by `:-` and drops `∃`. Here a disjunction also becomes several rules,
//! `p → F` a choice, and a quantifier under a negation a helper predicate.

mod axioms;
mod binding;
mod confine;
mod draft;
mod effort;
mod envelope;
mod implicit;
mod integers;
mod namesakes;
mod range;
mod rule;
#[cfg(test)]
mod tests;
mod translate;

use indexmap::IndexSet;

pub use self::axioms::Axioms;
pub use self::confine::confine;
pub use self::namesakes::namesake;
use self::rule::Rule;
use self::translate::Translator;
use crate::analysis::components;
use crate::base::{Budget, Note, Result};
use crate::value::Predicate;

pub struct Reversal {
    /// In clingo's syntax.
    pub program: String,
    /// The predicates that the program has and the axioms lack.
    pub helpers: Vec<Predicate>,
    /// A note on the first definition that depends positively on itself.
    pub circularity: Option<Note>,
}

/// The program shows the predicates `shown`, or all those of the axioms if there are none.
pub fn reverse(axioms: &Axioms, shown: &[Predicate], budget: &Budget) -> Result<Reversal> {
    let Translator { rules, helpers, .. } = Translator::run(axioms, false, budget)?;
    let mut lines = Vec::new();
    for rule in &rules {
        budget.check()?;
        lines.push(rule.to_string());
    }
    let derived: IndexSet<Predicate> = rules.iter().filter_map(Rule::predicate).collect();
    let own = || axioms.predicates.keys();
    let underived = own().chain(&helpers).filter(|predicate| !derived.contains(*predicate));
    lines.extend(underived.map(|predicate| format!("#defined {predicate}.")));
    if shown.is_empty() && !helpers.is_empty() {
        lines.extend(axioms.predicates.is_empty().then(|| "#show.".to_owned()));
        lines.extend(own().map(|predicate| format!("#show {predicate}.")));
    }
    lines.extend(shown.iter().map(|predicate| format!("#show {predicate}.")));
    let program = lines.iter().flat_map(|line| [line, "\n"]).collect();
    Ok(Reversal { program, helpers, circularity: circularity(axioms, &rules) })
}

fn circularity(axioms: &Axioms, rules: &[Rule]) -> Option<Note> {
    let (mut vertices, mut edges) = (IndexSet::new(), Vec::new());
    for (head, rule) in rules.iter().filter_map(|rule| Some((rule.predicate()?, rule))) {
        let from = vertices.insert_full(head).0;
        let positive = rule.body.iter().flat_map(|literal| literal.positive_predicates());
        edges.extend(positive.map(|predicate| (from, vertices.insert_full(predicate).0)));
    }
    let component = components(vertices.len(), edges.iter().copied());
    let definition = edges
        .iter()
        .filter(|(from, to)| component[*from] == component[*to])
        .find_map(|(from, _)| axioms.definitions.get(&vertices[*from]))?;
    let message = format!(
        "the definition of `{}` is positively circular, so the program may have fewer models than \
         the axioms",
        definition.head.predicate
    );
    Some(Note::new(definition.span, message))
}
