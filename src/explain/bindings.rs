//! Values for variables, and what they make of a rule's parts and of its text.

use std::collections::BTreeMap;
use std::ops::Range;

use indexmap::IndexMap;

use crate::base::Span;
use crate::syntax::{
    BodyLiteral, Literal, Rule, Sign, Sources, Term, TermKind, Variable, Variables, variable_ranges,
};
use crate::value::{Name, Value};

pub type Bindings = IndexMap<Variable, Value>;

pub fn bind(part: &BodyLiteral, bindings: &Bindings) -> BodyLiteral {
    let mut part = part.clone();
    part.terms_mut().into_iter().for_each(|term| bind_term(term, bindings));
    part
}

pub fn bind_all(parts: &[BodyLiteral], bindings: &Bindings) -> Vec<BodyLiteral> {
    parts.iter().map(|part| bind(part, bindings)).collect()
}

pub fn bind_literal(literal: &Literal, bindings: &Bindings) -> Literal {
    let mut literal = literal.clone();
    literal.terms_mut().into_iter().for_each(|term| bind_term(term, bindings));
    literal
}

fn bind_term(term: &mut Term, bindings: &Bindings) {
    term.rewrite(&mut |term| {
        if let TermKind::Variable(variable) = &term.kind
            && let Some(value) = bindings.get(variable)
        {
            term.kind = TermKind::Value(*value);
        }
    });
}

/// The variables of a part, less each `_` under `not`, to which no instance gives a value.
pub fn variables_of(part: &BodyLiteral) -> Vec<Variable> {
    let mut variables = Variables::new();
    part.clone().terms_mut().iter().for_each(|term| term.collect_variables(&mut variables));
    let projects = matches!(part, BodyLiteral::Literal(literal)
        if literal.sign != Sign::Positive && literal.atom().is_some());
    variables.into_keys().filter(|variable| !(projects && variable.is_anonymous())).collect()
}

pub fn parts(literals: &[Literal]) -> Vec<BodyLiteral> {
    literals.iter().cloned().map(BodyLiteral::Literal).collect()
}

/// The author's text of the rule.
pub fn rule_text(rule: &Rule, sources: &Sources) -> String {
    instance_text(rule, &Bindings::new(), sources)
}

/// The same, with values in place of variables.
pub fn instance_text(rule: &Rule, bindings: &Bindings, sources: &Sources) -> String {
    if !rule.is_implicit() {
        return part_text(rule, rule.span, bindings, sources);
    }
    let mut bound = rule.clone();
    bound.terms_mut().for_each(|term| bind_term(term, bindings));
    bound.to_string()
}

/// The same for a stretch of the rule.
pub fn part_text(rule: &Rule, span: Span, bindings: &Bindings, sources: &Sources) -> String {
    // By the text, since a pool has global variables in readings that are not in this rule.
    let written = sources.text(span);
    let global = |range: Range<usize>| {
        let variable = Variable { name: Name::new(&written[range.clone()]), serial: 0 };
        let [start, end] = [range.start, range.end].map(|offset| span.start + offset as u32);
        Some((Span { start, end }, *bindings.get(&variable)?))
    };
    let mut places: BTreeMap<_, _> = variable_ranges(written).filter_map(global).collect();
    for term in rule.clone().terms_mut() {
        term.visit(&mut |term| {
            if let TermKind::Variable(variable) = term.kind
                && let Some(value) = bindings.get(&variable)
                && (span.start..span.end).contains(&term.span.start)
                && sources.text(term.span) == variable.name.as_str()
            {
                places.insert(term.span, *value);
            }
        });
    }
    let (mut text, mut start) = (String::new(), span.start);
    for (place, value) in places {
        text += sources.text(Span { start, end: place.start });
        text += &value.to_string();
        start = place.end;
    }
    text + sources.text(Span { start, end: span.end })
}
