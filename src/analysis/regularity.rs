//! Regular rules and critical variables, as Sections 2.1 and 3.1 of the paper define them.

use crate::base::Span;
use crate::syntax::{
    BodyLiteral, Head, Literal, LiteralKind, Rule, Sign, Term, TermKind, Variables,
};
use crate::value::{BinaryOp, UnaryOp};

/// The variables that stand under an arithmetic operation or in a comparison `t1 = t2..t3`,
/// outside aggregate elements and conditional literals. They range over the integers only.
pub fn critical_variables(rule: &Rule) -> Variables {
    let mut critical = Variables::new();
    let is_global = match &rule.head {
        Head::Aggregate(aggregate) => aggregate.guards.is_empty() && aggregate.elements.len() == 1,
        _ => true,
    };
    for (literal, condition) in if is_global { rule.head.elements() } else { Vec::new() } {
        if condition.is_empty() {
            collect_critical(&literal.negation(), &mut critical);
        }
    }
    if let Head::Aggregate(aggregate) = &rule.head {
        aggregate.guards.iter().for_each(|(_, term)| collect_critical_in(term, &mut critical));
    }
    for part in &rule.body {
        match part {
            BodyLiteral::Literal(literal) => collect_critical(literal, &mut critical),
            BodyLiteral::Aggregate(_, aggregate) => {
                aggregate
                    .guards
                    .iter()
                    .for_each(|(_, term)| collect_critical_in(term, &mut critical));
            }
            BodyLiteral::Conditional { .. } => {}
        }
    }
    critical
}

/// Of a literal in a body. One in a head counts as its negation does.
pub fn collect_critical(literal: &Literal, critical: &mut Variables) {
    match literal.as_membership() {
        Some(_) => literal.collect_variables(critical),
        None if literal.has_partial_links() => {}
        None => literal.terms().into_iter().for_each(|term| collect_critical_in(term, critical)),
    }
}

/// Unary minus makes no variable critical, because it also applies to symbols.
pub fn collect_critical_in(term: &Term, critical: &mut Variables) {
    match term.kind {
        TermKind::Function(..) | TermKind::Unary(UnaryOp::Minus, _) => {
            term.children().for_each(|child| collect_critical_in(child, critical));
        }
        TermKind::Value(_) | TermKind::Variable(_) => {}
        _ => term.collect_variables(critical),
    }
}

/// The first construct that keeps a rule from being regular.
#[derive(Clone, Copy, Debug)]
pub struct Irregularity {
    /// A noun phrase: "an aggregate".
    pub construct: &'static str,
    pub span: Span,
}

type Regular = Result<(), Irregularity>;

fn has(construct: &'static str, span: Span) -> Regular {
    Err(Irregularity { construct, span })
}

pub fn irregularity(rule: &Rule) -> Option<Irregularity> {
    let body = |part: &BodyLiteral| match part {
        BodyLiteral::Literal(literal) => regular_literal(literal),
        BodyLiteral::Conditional { span, .. } => has("a conditional literal", *span),
        BodyLiteral::Aggregate(_, aggregate) => has("an aggregate", aggregate.span),
    };
    regular_head(rule).and_then(|()| rule.body.iter().try_for_each(body)).err()
}

fn regular_head(rule: &Rule) -> Regular {
    match (&rule.head, &rule.head.elements()[..]) {
        (Head::None, _) => Ok(()),
        (Head::Disjunction(_), _) => has("a disjunction", rule.span),
        (Head::Aggregate(choice), _) if !choice.guards.is_empty() => {
            has("a choice with bounds", choice.span)
        }
        (_, [(literal, [])]) if literal.positive_atom().is_some() => regular_literal(literal),
        (_, [(literal, [])]) => has("a head that is not an atom", literal.span),
        (_, [(literal, _)]) => has("a choice with a condition or an interval", literal.span),
        _ => has("a choice of several atoms", rule.span),
    }
}

fn regular_literal(literal: &Literal) -> Regular {
    let mut variables = Variables::new();
    literal.collect_variables(&mut variables);
    let projects = variables.keys().any(|variable| variable.is_anonymous());
    if let Some((member, low, high)) = literal.as_membership() {
        return [member, low, high].into_iter().try_for_each(regular_term);
    }
    match (&literal.kind, literal.sign) {
        (LiteralKind::Truth(_), _) => has("`#true` or `#false`", literal.span),
        (_, Sign::NotNot) => has("`not not`", literal.span),
        (LiteralKind::Atom(atom), _) if atom.predicate.negated => {
            has("classical negation", atom.span)
        }
        (LiteralKind::Atom(_), Sign::Not) if projects => has("`_` under `not`", literal.span),
        (LiteralKind::Comparison(..), Sign::Not) => has("a negated comparison", literal.span),
        (LiteralKind::Comparison(_, links), _) if links.len() > 1 => {
            has("a chain of comparisons", literal.span)
        }
        _ => literal.terms().into_iter().try_for_each(|term| match term.kind {
            TermKind::Value(value) if value.as_constant().is_some() => Ok(()),
            _ => regular_term(term),
        }),
    }
}

fn regular_term(term: &Term) -> Regular {
    match &term.kind {
        TermKind::Variable(_) => Ok(()),
        TermKind::Value(value) if value.as_integer().is_some() => Ok(()),
        TermKind::Value(value) if value.as_constant().is_some() => {
            has("arithmetic on a symbol", term.span)
        }
        TermKind::Value(_) => {
            has("a term that is neither a numeral nor a symbolic constant", term.span)
        }
        TermKind::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, ..) => {
            term.children().try_for_each(regular_term)
        }
        // After `#const`, `-n` is a negative numeral.
        TermKind::Unary(UnaryOp::Minus, operand) if matches!(operand.kind, TermKind::Value(_)) => {
            regular_term(operand)
        }
        TermKind::Binary(..) | TermKind::Unary(..) => {
            has("an operation other than `+`, `-` and `*`", term.span)
        }
        TermKind::Function(..) => has("a function term or a tuple", term.span),
        TermKind::Interval(..) => has("an interval outside `t1 = t2..t3`", term.span),
    }
}
