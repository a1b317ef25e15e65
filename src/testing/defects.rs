//! Where clingo 5.8 departs from the definition of its language, which ncheck follows.
//!
//! These tests are put to a failing program only after it has been shrunk.

use crate::syntax::{Head, Literal, LiteralKind, Rule, parse_program};
use crate::value::AggregateFunction;

pub fn clingo_defect(text: &str) -> Option<&'static str> {
    let program = parse_program(text).ok()?;
    // `p(X;7) : X = 1..2.` has the model {p(2)}.
    if !program.shifted.is_empty() && text.contains(char::is_uppercase) {
        return Some("clingo loses atoms of a pool in a disjunct with local variables");
    }
    program.rules.iter().find_map(defect_in)
}

fn defect_in(rule: &Rule) -> Option<&'static str> {
    let is_in_head = |literal: &Literal| {
        let same =
            |atom: &crate::syntax::Atom| rule.head.atoms().any(|a| a.predicate == atom.predicate);
        literal.positive_atom().is_some_and(same)
    };
    let mut conditional =
        rule.head.elements().into_iter().filter(|(_, condition)| !condition.is_empty());
    match &rule.head {
        // `#sum+{ -2 : a; 2 : a } 0.` has the model {a}.
        Head::Aggregate(head) if head.function == AggregateFunction::SumPlus => {
            Some("clingo counts negative weights in a head's #sum+")
        }
        // `2 { p; q : p }.` has no model.
        Head::Aggregate(head) if !head.guards.is_empty() => conditional
            .any(|(_, condition)| condition.iter().any(is_in_head))
            .then_some("clingo misses a condition that the same head derives"),
        // `X > 1 : X = 1..2.` has no model, and `{b}. b : b :- b.` lacks {b}.
        Head::Disjunction(_) => {
            let is_in_body = rule.body.iter().flat_map(|part| part.literals()).any(is_in_head);
            conditional
                .any(|(literal, _)| {
                    is_in_body || matches!(literal.kind, LiteralKind::Comparison(..))
                })
                .then_some("clingo misreads a disjunct with a condition")
        }
        _ => None,
    }
}
