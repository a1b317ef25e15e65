//! `{ l : condition }` abbreviates a `#count` whose tuple names the literal `l`.

use crate::syntax::{HeadElement, Sign, Term, TermKind, Variables};
use crate::value::{Name, UnaryOp, Value};

/// An atom is counted once for each number of `not`s, and any other literal once for each
/// position in the braces and each value of its variables.
pub fn with_tuple(element: HeadElement, position: usize) -> HeadElement {
    let literal = &element.literal;
    let term = |kind| Term { kind, span: literal.span };
    let number = |number: usize| Term::value(Value::integer(number as i64), literal.span);
    let tuple = match literal.atom() {
        Some(atom) => {
            let mut named = term(TermKind::Function(atom.predicate.name, atom.args.clone()));
            if atom.predicate.negated {
                named = term(TermKind::Unary(UnaryOp::Minus, Box::new(named)));
            }
            match literal.sign {
                Sign::Positive => vec![named],
                Sign::Not => vec![projected(named), number(1)],
                Sign::NotNot => vec![projected(named), number(2)],
            }
        }
        None => {
            let mut variables = Variables::new();
            literal.collect_variables(&mut variables);
            let variables =
                variables.into_keys().map(|variable| term(TermKind::Variable(variable)));
            std::iter::once(number(position)).chain(variables).collect()
        }
    };
    HeadElement { tuple, ..element }
}

/// Under `not`, an anonymous variable is quantified away, and cannot be part of the tuple.
fn projected(mut named: Term) -> Term {
    named.rewrite(&mut |term| {
        if matches!(term.kind, TermKind::Variable(variable) if variable.is_anonymous()) {
            term.kind = TermKind::Function(Name::new("_any"), Vec::new());
        }
    });
    named
}
