//! `--int-range` for axioms. The range goes into the axioms themselves, so that the solver and the
//! program confine the same variables.

use std::ops::RangeInclusive;

use indexmap::IndexSet;

use super::Axioms;
use super::translate::Translator;
use crate::base::{Budget, Note, Result};
use crate::logic::{Formula, Term, Var};
use crate::value::Comparison;

/// Confines each integer variable that has no bound to the range, and gives a note for each.
pub fn confine(
    axioms: &mut Axioms,
    range: &RangeInclusive<i64>,
    budget: &Budget,
) -> Result<Vec<Note>> {
    let (low, high) = (*range.start(), *range.end());
    let confiner = Confiner { vars: Translator::run(axioms, true, budget)?.unbounded, low, high };
    for definition in axioms.definitions.values_mut() {
        definition.body =
            confiner.formula(&definition.body).and_also(confiner.bounds(&definition.params()));
    }
    for constraint in &mut axioms.constraints {
        constraint.sentence = confiner.formula(&constraint.sentence);
    }
    let note = |var: &Var| {
        Note::new(
            var.span,
            format!("`{}` has no bound, and is confined to {low}..{high}", var.name),
        )
    };
    Ok(confiner.vars.iter().map(note).collect())
}

struct Confiner {
    vars: IndexSet<Var>,
    low: i64,
    high: i64,
}

impl Confiner {
    fn formula(&self, formula: &Formula) -> Formula {
        match formula.map_children(&mut |child| self.formula(child)) {
            Formula::Exists(vars, body) => {
                let body = body.and_also(self.bounds(&vars));
                Formula::exists(vars, body)
            }
            Formula::Forall(vars, body) if vars.iter().any(|var| self.vars.contains(var)) => {
                let body = self.bounds(&vars).implies(*body);
                Formula::forall(vars, body)
            }
            Formula::Aggregate(mut aggregate) => {
                for element in &mut aggregate.elements {
                    element.condition =
                        element.condition.clone().and_also(self.bounds(&element.vars));
                }
                Formula::Aggregate(aggregate)
            }
            other => other,
        }
    }

    fn bounds(&self, vars: &[Var]) -> Formula {
        let at_most = |left, right| Formula::Compare(left, Comparison::LessEqual, right);
        let confined =
            vars.iter().filter(|var| self.vars.contains(*var)).map(|var| Term::Var(*var));
        Formula::and(confined.flat_map(|var| {
            [at_most(Term::integer(self.low), var.clone()), at_most(var, Term::integer(self.high))]
        }))
    }
}
