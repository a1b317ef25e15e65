//! Formulas into the e-graph, and the best of a class back out.

use egg::Id;

use super::graph::{Formulas, Graph};
use super::language::{Node, Op};
use crate::logic::{Aggregate, Atom, Element, Formula, Term};
use crate::value::Predicate;

pub fn add(graph: &mut Graph, formula: &Formula) -> Id {
    let (op, children) = match formula {
        Formula::Truth(truth) => (Op::Truth(*truth), Vec::new()),
        Formula::Atom(atom) => (Op::Atom(atom.predicate), add_terms(graph, &atom.args)),
        Formula::Compare(left, op, right) => (Op::Compare(*op), add_terms(graph, [left, right])),
        Formula::Before(first, second) => return add_before(graph, first, second, false),
        Formula::Aggregate(aggregate) => return add_aggregate(graph, aggregate),
        Formula::Not(body) => (Op::Not, vec![add(graph, body)]),
        Formula::And(parts) => return add_conjunction(graph, parts),
        Formula::Or(parts) => {
            let parts = parts.iter().map(|part| add(graph, part)).collect();
            return graph.junction(Op::Or, parts);
        }
        Formula::Implies(left, right) => (Op::Implies, vec![add(graph, left), add(graph, right)]),
        Formula::Iff(left, right) => (Op::Iff, vec![add(graph, left), add(graph, right)]),
        Formula::Forall(vars, body) | Formula::Exists(vars, body) => {
            let op = if matches!(formula, Formula::Forall(..)) { Op::Forall } else { Op::Exists };
            let body = add(graph, body);
            return graph.bind(op, vars.clone(), &[body]);
        }
    };
    graph.node(op, children)
}

fn add_conjunction(graph: &mut Graph, mut parts: &[Formula]) -> Id {
    let mut ids = Vec::new();
    loop {
        parts = match parts {
            [] => return graph.junction(Op::And, ids),
            [Formula::Atom(atom), Formula::Before(first, second), rest @ ..] if atom == first => {
                ids.push(add_before(graph, first, second, true));
                rest
            }
            [part, rest @ ..] => {
                ids.push(add(graph, part));
                rest
            }
        };
    }
}

fn add_before(graph: &mut Graph, first: &Atom, second: &Atom, and_atom: bool) -> Id {
    let args = add_terms(graph, first.args.iter().chain(&second.args));
    graph.node(Op::Before { first: first.predicate, second: second.predicate, and_atom }, args)
}

fn add_aggregate(graph: &mut Graph, aggregate: &Aggregate) -> Id {
    let mut children = add_terms(graph, aggregate.guards.iter().map(|(_, term)| term));
    for element in &aggregate.elements {
        let mut scope = vec![add(graph, &element.condition)];
        scope.extend(add_terms(graph, &element.tuple));
        children.push(graph.bind(Op::Element, element.vars.clone(), &scope));
    }
    let comparisons = aggregate.guards.iter().map(|(op, _)| *op).collect();
    graph.node(Op::Aggregate(aggregate.function, comparisons), children)
}

fn add_terms<'a>(graph: &mut Graph, terms: impl IntoIterator<Item = &'a Term>) -> Vec<Id> {
    terms.into_iter().map(|term| add_term(graph, term)).collect()
}

fn add_term(graph: &mut Graph, term: &Term) -> Id {
    let (op, children) = match term {
        Term::Value(value) => (Op::Value(*value), Vec::new()),
        Term::Var(var) => (Op::Var(*var), Vec::new()),
        Term::Placeholder(name, sort) => (Op::Placeholder(*name, *sort), Vec::new()),
        Term::Function(name, args) => (Op::Function(*name), add_terms(graph, args)),
        Term::Unary(op, operand) => (Op::Unary(*op), vec![add_term(graph, operand)]),
        Term::Binary(op, left, right) => (Op::Binary(*op), add_terms(graph, [&**left, &**right])),
    };
    graph.node(op, children)
}

/// The formula that a node is, with the best member of each class below it.
pub fn extract(graph: &Graph, node: &Node) -> Option<Formula> {
    let children = &node.children[..];
    let part = |id: &Id| extract(graph, graph.best(*id));
    let parts = || children.iter().map(part).collect::<Option<Vec<Formula>>>();
    let atom = |predicate: Predicate, args| Some(Atom { predicate, args: terms(graph, args)? });
    Some(match (&node.op, children) {
        (Op::Truth(truth), _) => Formula::Truth(*truth),
        (Op::Atom(predicate), args) => Formula::Atom(atom(*predicate, args)?),
        (Op::Compare(op), [left, right]) => {
            Formula::Compare(term(graph, *left)?, *op, term(graph, *right)?)
        }
        (Op::Before { first, second, and_atom }, args) => {
            let (own, other) = args.split_at_checked(first.arity)?;
            let first = atom(*first, own)?;
            let holds = and_atom.then(|| Formula::Atom(first.clone()));
            Formula::and(holds.into_iter().chain([Formula::Before(first, atom(*second, other)?)]))
        }
        (Op::Aggregate(function, comparisons), _) => {
            let (bounds, elements) = children.split_at_checked(comparisons.len())?;
            Formula::Aggregate(Aggregate {
                function: *function,
                elements: elements.iter().map(|id| element(graph, *id)).collect::<Option<_>>()?,
                guards: comparisons.iter().copied().zip(terms(graph, bounds)?).collect(),
            })
        }
        (Op::Not, [body]) => !part(body)?,
        (Op::And, _) => Formula::and(parts()?),
        (Op::Or, _) => Formula::or(parts()?),
        (Op::Implies, [left, right]) => part(left)?.implies(part(right)?),
        (Op::Iff, [left, right]) => part(left)?.iff(part(right)?),
        (Op::Forall, [_, body]) => Formula::forall(graph.binders(node).to_vec(), part(body)?),
        (Op::Exists, [_, body]) => Formula::exists(graph.binders(node).to_vec(), part(body)?),
        _ => return None,
    })
}

fn element(graph: &Graph, id: Id) -> Option<Element> {
    let node = graph.best(id);
    let [_, condition, tuple @ ..] = &node.children[..] else { return None };
    Some(Element {
        vars: graph.binders(node).to_vec(),
        tuple: terms(graph, tuple)?,
        condition: extract(graph, graph.best(*condition))?,
    })
}

fn terms(graph: &Graph, ids: &[Id]) -> Option<Vec<Term>> {
    ids.iter().map(|id| term(graph, *id)).collect()
}

fn term(graph: &Graph, id: Id) -> Option<Term> {
    let node = graph.best(id);
    Some(match (&node.op, &node.children[..]) {
        (Op::Value(value), _) => Term::Value(*value),
        (Op::Var(var), _) => Term::Var(*var),
        (Op::Placeholder(name, sort), _) => Term::Placeholder(*name, *sort),
        (Op::Function(name), args) => Term::Function(*name, terms(graph, args)?),
        (Op::Unary(op), [operand]) => Term::Unary(*op, Box::new(term(graph, *operand)?)),
        (Op::Binary(op), [left, right]) => {
            Term::binary(*op, term(graph, *left)?, term(graph, *right)?)
        }
        _ => return None,
    })
}
