//! The laws of flat conjunctions and disjunctions. Each gives a class that equals its node.

use egg::Id;
use itertools::{Either, Itertools};
use rustc_hash::FxHashSet;

use super::graph::{Formulas, Graph};
use super::language::{Node, Op};
use super::terms;
use crate::value::Comparison;

pub fn flatten(graph: &mut Graph, node: &Node) -> Option<Id> {
    let parts = node.children.iter().flat_map(|id| graph.parts(&node.op, *id)).collect();
    with_parts(graph, node, parts)
}

pub fn deduplicate(graph: &mut Graph, node: &Node) -> Option<Id> {
    let parts = node.children.iter().unique_by(|id| graph.find(**id)).copied().collect();
    with_parts(graph, node, parts)
}

pub fn annihilate(graph: &mut Graph, node: &Node) -> Option<Id> {
    let zero = Op::Truth(node.op == Op::Or);
    node.children.iter().copied().find(|id| graph.best(*id).op == zero)
}

pub fn complement(graph: &mut Graph, node: &Node) -> Option<Id> {
    let parts = classes(graph, node);
    let opposite = |part: &Node| match part.op {
        Op::Not => Some(graph.find(part.children[0])),
        Op::Compare(op) => graph.lookup(Node { op: Op::Compare(op.negated()), ..part.clone() }),
        _ => None,
    };
    let mut opposites = node.children.iter().filter_map(|id| opposite(graph.best(*id)));
    opposites.any(|id| parts.contains(&id)).then(|| graph.truth(node.op == Op::Or))
}

pub fn absorb(graph: &mut Graph, node: &Node) -> Option<Id> {
    let parts = classes(graph, node);
    let dual = if node.op == Op::And { Op::Or } else { Op::And };
    let is_absorbed = |part: &Node| {
        part.op == dual && part.children.iter().any(|id| parts.contains(&graph.find(*id)))
    };
    let kept = node.children.iter().copied().filter(|id| !is_absorbed(graph.best(*id))).collect();
    with_parts(graph, node, kept)
}

pub fn de_morgan(graph: &mut Graph, node: &Node) -> Option<Id> {
    let body = Some(graph.best(node.children[0])).filter(|body| body.op == Op::Or)?.clone();
    let negated = body.children.iter().map(|id| graph.node(Op::Not, [*id])).collect();
    Some(graph.junction(Op::And, negated))
}

/// Without a negation, the conclusion is the opposite of a bound on an aggregate, or of a last
/// `s ≠ t`. An earlier one may be the guard of a division, which stays before its use.
pub fn implication(graph: &mut Graph, node: &Node) -> Option<Id> {
    let body = Some(graph.best(node.children[0])).filter(|body| body.op == Op::And)?;
    let (mut premises, mut conclusions): (Vec<Id>, Vec<Id>) =
        body.children.iter().partition_map(|id| match graph.best(*id) {
            Node { op: Op::Not, children } => Either::Right(children[0]),
            _ => Either::Left(*id),
        });
    if conclusions.is_empty() {
        let last = premises.len().checked_sub(1)?;
        let concludes = |at: &usize| match &graph.best(premises[*at]).op {
            Op::Compare(Comparison::NotEqual) => *at == last,
            Op::Aggregate(_, guards) => matches!(guards[..], [op] if op != Comparison::Equal),
            _ => false,
        };
        let denied = premises.remove((0..=last).rfind(concludes)?);
        conclusions.push(terms::opposite(graph, denied)?);
    }
    let sides = [graph.junction(Op::And, premises), graph.junction(Op::Or, conclusions)];
    Some(graph.node(Op::Implies, sides))
}

fn classes(graph: &Graph, node: &Node) -> FxHashSet<Id> {
    node.children.iter().map(|id| graph.find(*id)).collect()
}

fn with_parts(graph: &mut Graph, node: &Node, parts: Vec<Id>) -> Option<Id> {
    (parts[..] != node.children[..]).then(|| graph.junction(node.op.clone(), parts))
}
