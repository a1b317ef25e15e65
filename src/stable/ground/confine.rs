//! Writes the range of `--int-range` into the rules.
//!
//! In `p(X,Y) :- X+Y = 5.` a range for either variable bounds the other. Both routes must take the
//! same one, so it is chosen before they part.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::compile::Compiler;
use crate::base::{Budget, Result, Span};
use crate::join::{Database, SlotInfo};
use crate::syntax::{BodyLiteral, Head, Literal, Program, Term, TermKind, Variable, Variables};
use crate::value::Value;

/// The program with `X = LO..HI` for each variable that needs it.
pub fn confine<'a>(
    program: &'a Program,
    range: &Option<RangeInclusive<i64>>,
    budget: &Budget,
) -> Result<Cow<'a, Program>> {
    let mut confined = Cow::Borrowed(program);
    let Some(range) = range else { return Ok(confined) };
    for (number, rule) in program.rules.iter().enumerate() {
        for info in unbounded(|compiler| compiler.rule(rule), range, budget)? {
            let Program { rules, is_confined, .. } = confined.to_mut();
            let own = &mut rules[number];
            *is_confined |=
                add(info, range, &rule.global_variables(), &mut own.head, &mut own.body);
        }
    }
    for (number, shown) in program.shown_terms.iter().enumerate() {
        for info in unbounded(|compiler| compiler.shown_term(shown), range, budget)? {
            let Program { shown_terms, is_confined, .. } = confined.to_mut();
            let body = &mut shown_terms[number].body;
            *is_confined |= add(info, range, &shown.global_variables(), &mut Head::None, body);
        }
    }
    Ok(confined)
}

/// The variables that the grounder would take from the range.
fn unbounded(
    compile: impl FnOnce(&mut Compiler<'_>) -> Result<()>,
    range: &RangeInclusive<i64>,
    budget: &Budget,
) -> Result<Vec<SlotInfo>> {
    let mut database = Database::new(budget, Some(range.clone()));
    let mut compiler = Compiler::new(&mut database);
    compile(&mut compiler)?;
    let (statements, _) = compiler.finish();
    let mut found: Vec<SlotInfo> = Vec::new();
    for conjunction in statements.iter().flat_map(|statement| statement.conjunctions()) {
        found.extend(conjunction.planned.plan(&database)?.ranged_slots());
    }
    found.sort_by_key(|info| info.span);
    found.dedup_by_key(|info| info.span);
    Ok(found)
}

/// Adds the range to the body, or to the condition that the variable is local to. A variable
/// that has neither, such as `_`, is left to each route.
fn add(
    SlotInfo { name, span, .. }: SlotInfo,
    range: &RangeInclusive<i64>,
    globals: &Variables,
    head: &mut Head,
    body: &mut Vec<BodyLiteral>,
) -> bool {
    let variable = name.map(|name| Variable { name, serial: 0 });
    let Some(variable) = variable.filter(|variable| !variable.is_anonymous()) else { return false };
    let [low, high] =
        [range.start(), range.end()].map(|&end| Term::value(Value::integer(end), span));
    let term = |kind| Term { kind, span };
    let interval = term(TermKind::Interval(low.into(), high.into()));
    let membership = Literal::equation(term(TermKind::Variable(variable)), interval);
    if globals.contains_key(&variable) {
        body.push(BodyLiteral::Literal(membership));
        return true;
    }
    let is_here = |place: Span| place.start <= span.start && span.end <= place.end;
    let mut is_added = false;
    let mut offer = |tuple: &[Term], literal: Option<&Literal>, condition: &mut Vec<Literal>| {
        let terms = condition.iter().chain(literal).flat_map(Literal::terms);
        if terms.chain(tuple).any(|term| is_here(term.span)) {
            condition.push(membership.clone());
            is_added = true;
        }
    };
    match head {
        Head::Disjunction(all) => {
            all.iter_mut().for_each(|d| offer(&[], Some(&d.literal), &mut d.condition));
        }
        Head::Aggregate(all) => {
            all.elements
                .iter_mut()
                .for_each(|e| offer(&e.tuple, Some(&e.literal), &mut e.condition));
        }
        Head::None | Head::Literal(_) => {}
    }
    for part in body {
        match part {
            BodyLiteral::Conditional { condition, .. } => offer(&[], None, condition),
            BodyLiteral::Aggregate(_, all) => {
                all.elements.iter_mut().for_each(|e| offer(&e.tuple, None, &mut e.condition));
            }
            BodyLiteral::Literal(_) => {}
        }
    }
    is_added
}
