//! A minimal set of rules that leave no stable model.
//!
//! To drop a rule that derives atoms may lose models as well as gain them, so such a rule is not
//! dropped but made optional: it may still derive its head. Fewer rules then never mean fewer
//! models, and a set from which no single rule can go is minimal.

use std::collections::BTreeMap;

use crate::base::{Budget, Result, Span};
use crate::stable::Search;
use crate::stable::program::{Atom, Body, GroundProgram, Head, Literal};

/// A rule of the set, with a model that has the others and violates this one.
pub struct Culprit {
    pub span: Span,
    pub model: Vec<bool>,
}

pub struct Conflict {
    /// Whether the culprits are constraints and bounds, with all other rules in force.
    pub among_constraints: bool,
    /// In the order of the text.
    pub culprits: Vec<Culprit>,
}

/// `program` has no model. Its rules without a place are never blamed.
pub fn minimal_conflict(program: &GroundProgram, budget: &Budget) -> Result<Conflict> {
    let culprits = minimize(program, true, budget)?;
    if !culprits.is_empty() {
        return Ok(Conflict { among_constraints: true, culprits });
    }
    Ok(Conflict { among_constraints: false, culprits: minimize(program, false, budget)? })
}

/// Tries to do without each rule in turn, and drops with it all that the core does not have.
fn minimize(program: &GroundProgram, constraints: bool, budget: &Budget) -> Result<Vec<Culprit>> {
    let (switched, switches) = with_switches(program, constraints);
    let mut search = Search::new(&switched, budget)?;
    if search.solve(&[])?.is_none() {
        return Ok(Vec::new());
    }
    let mut open: Vec<(Span, Literal)> = switches.into_iter().collect();
    let (mut needed, mut culprits) = (Vec::new(), Vec::new());
    while let Some((span, switch)) = open.pop() {
        let others: Vec<_> = needed.iter().chain(open.iter().map(|(_, on)| on)).copied().collect();
        if let Some(model) = search.solve(&others)? {
            needed.push(switch);
            culprits.push(Culprit { span, model: model.to_vec() });
        } else {
            let core: rustc_hash::FxHashSet<_> = search.core().into_iter().collect();
            open.retain(|(_, on)| core.contains(on));
        }
    }
    culprits.reverse();
    Ok(culprits)
}

/// A copy in which each constraint, or else each other rule, is in force only while the atom of
/// its place is true. In the second case the constraints are gone.
fn with_switches(
    program: &GroundProgram,
    constraints: bool,
) -> (GroundProgram, BTreeMap<Span, Literal>) {
    let mut copy = program.without_rules();
    let mut switches = BTreeMap::new();
    for rule in program.rules() {
        let (body, span) = (rule.body, rule.span);
        let unmet: Option<Atom> = match rule.head {
            Head::None if span.is_nowhere() || constraints => None,
            Head::None => continue,
            Head::Atom(head) if !constraints && !program.is_auxiliary(head) => Some(head),
            head => {
                copy.add_rule(head, body, span);
                continue;
            }
        };
        let mut violation = match body {
            Body::All(literals) => literals.to_vec(),
            Body::Sum { .. } => {
                let holds = copy.add_auxiliary();
                copy.add_rule(Head::Atom(holds), body, span);
                vec![holds.positive()]
            }
        };
        if let Some(head) = unmet {
            copy.add_rule(Head::Choice(head), body, span);
            violation.push(head.negative());
        }
        if !span.is_nowhere() {
            violation.push(*switches.entry(span).or_insert_with(|| {
                let switch = copy.add_atom();
                copy.add_rule(Head::Choice(switch), Body::All(&[]), span);
                switch.positive()
            }));
        }
        copy.add_rule(Head::None, Body::All(&violation), span);
    }
    (copy, switches)
}
