//! The predicate dependency graph, and tightness.

use std::collections::VecDeque;

use indexmap::{IndexMap, IndexSet};

use super::components;
use crate::base::Span;
use crate::syntax::{BodyLiteral, Head, Literal, Program, Rule, Sign};
use crate::value::Predicate;

/// A rule for `from` has `to` in its body or in a condition.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: Predicate,
    pub to: Predicate,
    /// `to` is neither under `not` nor in the condition of a conditional literal of the body.
    pub positive: bool,
    /// The first rule that makes this edge.
    pub rule: Span,
}

#[derive(Clone, Debug)]
pub struct Dependencies {
    pub predicates: IndexSet<Predicate>,
    /// At most one positive and one negative edge for each pair.
    pub edges: Vec<Edge>,
    positive_component: Vec<usize>,
}

impl Dependencies {
    pub fn new(program: &Program) -> Dependencies {
        let predicates = program.predicates();
        let mut edges = IndexMap::new();
        for edge in program.rules.iter().flat_map(edges_of) {
            edges.entry((edge.from, edge.to, edge.positive)).or_insert(edge);
        }
        let edges: Vec<Edge> = edges.into_values().collect();
        let ends = |edge: &Edge| {
            Some((predicates.get_index_of(&edge.from)?, predicates.get_index_of(&edge.to)?))
        };
        let positive = edges.iter().filter(|edge| edge.positive).filter_map(ends);
        let positive_component = components(predicates.len(), positive);
        Dependencies { predicates, edges, positive_component }
    }

    /// The predicate's component by the positive edges. What it depends on has no higher number.
    pub fn positive_component(&self, predicate: Predicate) -> Option<usize> {
        self.predicates.get_index_of(&predicate).map(|index| self.positive_component[index])
    }

    pub fn is_on_positive_cycle(&self, edge: &Edge) -> bool {
        edge.positive && self.positive_component(edge.from) == self.positive_component(edge.to)
    }

    /// A program is tight if its positive predicate dependency graph is acyclic.
    pub fn is_tight(&self) -> bool {
        !self.edges.iter().any(|edge| self.is_on_positive_cycle(edge))
    }

    /// Each edge leads to the start of the next, and the last to the start of the first.
    pub fn shortest_positive_cycle(&self) -> Option<Vec<Edge>> {
        let mut leaving: IndexMap<Predicate, Vec<Edge>> = IndexMap::new();
        for edge in self.edges.iter().filter(|edge| self.is_on_positive_cycle(edge)) {
            leaving.entry(edge.from).or_default().push(*edge);
        }
        let mut shortest: Option<Vec<Edge>> = None;
        // A shortest cycle through a predicate is known once it has been a start, so it can go.
        while let Some(&start) = leaving.keys().next() {
            let found = shortest_cycle_through(start, &leaving);
            shortest = shortest.into_iter().chain(found).min_by_key(Vec::len);
            leaving.shift_remove(&start);
        }
        shortest
    }
}

fn shortest_cycle_through(
    start: Predicate,
    leaving: &IndexMap<Predicate, Vec<Edge>>,
) -> Option<Vec<Edge>> {
    let mut reached_by: IndexMap<Predicate, Edge> = IndexMap::new();
    let mut queue = VecDeque::from([start]);
    while !reached_by.contains_key(&start) {
        for edge in leaving.get(&queue.pop_front()?).into_iter().flatten() {
            reached_by.entry(edge.to).or_insert_with(|| {
                queue.push_back(edge.to);
                *edge
            });
        }
    }
    let earlier = |edge: &Edge| reached_by.get(&edge.from).copied().filter(|_| edge.from != start);
    let mut cycle: Vec<Edge> =
        std::iter::successors(reached_by.get(&start).copied(), earlier).collect();
    cycle.reverse();
    Some(cycle)
}

fn edges_of(rule: &Rule) -> Vec<Edge> {
    fn uses(literals: &[Literal], positive: bool) -> impl Iterator<Item = (Predicate, bool)> {
        literals
            .iter()
            .filter_map(move |l| Some((l.atom()?.predicate, positive && l.sign == Sign::Positive)))
    }
    let mut used = IndexSet::new();
    for part in &rule.body {
        match part {
            BodyLiteral::Literal(literal) => used.extend(uses(std::slice::from_ref(literal), true)),
            BodyLiteral::Conditional { alternatives, condition, .. } => {
                used.extend(uses(alternatives, true).chain(uses(condition, false)));
            }
            BodyLiteral::Aggregate(sign, aggregate) => {
                used.extend(
                    aggregate
                        .elements
                        .iter()
                        .flat_map(|e| uses(&e.condition, *sign == Sign::Positive)),
                );
            }
        }
    }
    // A disjunct is derived where the others fail.
    if let Head::Disjunction(disjuncts) = &rule.head {
        for disjunct in disjuncts {
            used.extend(
                uses(std::slice::from_ref(&disjunct.literal), false)
                    .chain(uses(&disjunct.condition, false)),
            );
        }
    }
    let mut edges = Vec::new();
    for (literal, condition) in rule.head.elements() {
        let Some(head) = literal.positive_atom() else { continue };
        let all = used.iter().copied().chain(uses(condition, true));
        edges.extend(all.map(|(to, positive)| Edge {
            from: head.predicate,
            to,
            positive,
            rule: rule.span,
        }));
    }
    edges
}
