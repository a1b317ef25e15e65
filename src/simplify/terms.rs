//! The laws of terms and comparisons that need the values of their operands.

use egg::Id;

use super::graph::{Formulas, Graph};
use super::language::{Node, Op};
use crate::logic::Sort;
use crate::value::{Comparison, Name, Value, View};

pub fn evaluate(graph: &mut Graph, node: &Node) -> Option<Id> {
    let args: Vec<Value> =
        node.children.iter().map(|id| graph.value(*id)).collect::<Option<_>>()?;
    let value = match (&node.op, &args[..]) {
        (Op::Function(name), args) => Value::function(*name, args, false).ok()?,
        (Op::Unary(op), [operand]) => op.apply(*operand).ok()??,
        (Op::Binary(op), [left, right]) => op.apply(*left, *right).ok()??,
        _ => return None,
    };
    Some(graph.node(Op::Value(value), []))
}

pub fn decide(graph: &mut Graph, node: &Node) -> Option<Id> {
    let (Op::Compare(op), &[left, right]) = (&node.op, &node.children[..]) else { return None };
    // All integers lie on one side of any other term, so 0 can stand for each of them.
    let integer_against = |integer: Id, other: Value| {
        (graph.is_integer(integer) && other.as_integer().is_none()).then_some(Value::ZERO)
    };
    let truth = match (graph.value(left), graph.value(right)) {
        _ if graph.find(left) == graph.find(right) => op.holds(0, 0),
        (Some(left), Some(right)) => op.holds(left, right),
        (None, Some(right)) => op.holds(integer_against(left, right)?, right),
        (Some(left), None) => op.holds(left, integer_against(right, left)?),
        (None, None) => return None,
    };
    Some(graph.truth(truth))
}

pub fn negate(graph: &mut Graph, node: &Node) -> Option<Id> {
    opposite(graph, node.children[0])
}

/// The comparison that holds exactly when this one does not.
pub fn opposite(graph: &mut Graph, comparison: Id) -> Option<Id> {
    let body = graph.best(comparison);
    let op = match &body.op {
        Op::Compare(op) => Op::Compare(op.negated()),
        Op::Aggregate(function, guards) if guards.len() == 1 => {
            Op::Aggregate(*function, vec![guards[0].negated()])
        }
        _ => return None,
    };
    Some(graph.node(op, body.children.clone()))
}

pub fn decompose(graph: &mut Graph, node: &Node) -> Option<Id> {
    let (Op::Compare(Comparison::Equal), &[left, right]) = (&node.op, &node.children[..]) else {
        return None;
    };
    if ![left, right].iter().any(|id| matches!(graph.best(*id).op, Op::Function(_))) {
        return None;
    }
    let (left, right) = (construction(graph, left)?, construction(graph, right)?);
    match left.zip(right) {
        Some(((f, left), (g, right))) if f == g && left.len() == right.len() => {
            let equal = |(s, t)| graph.node(node.op.clone(), [s, t]);
            let equations = left.into_iter().zip(right).map(equal).collect();
            Some(graph.junction(Op::And, equations))
        }
        _ => Some(graph.truth(false)),
    }
}

/// The name and arguments of `f(..)`, `Some(None)` for a term that has another form whatever its
/// variables are, and `None` if that depends on them.
fn construction(graph: &mut Graph, id: Id) -> Option<Option<(Name, Vec<Id>)>> {
    let node = graph.best(id);
    match node.op {
        Op::Function(name) => Some(Some((name, node.children.to_vec()))),
        Op::Value(value) => Some(match value.view() {
            View::Function { name, args, negated: false } => {
                Some((name, args.iter().map(|arg| graph.node(Op::Value(*arg), [])).collect()))
            }
            _ => None,
        }),
        _ => (graph.member(id).sort == Sort::Integer).then_some(None),
    }
}

pub fn equal_guards(graph: &mut Graph, node: &Node) -> Option<Id> {
    use Comparison::{Equal, GreaterEqual, LessEqual};
    let Op::Aggregate(function, guards) = &node.op else { return None };
    let encloses = matches!(guards[..], [GreaterEqual, LessEqual] | [LessEqual, GreaterEqual]);
    (encloses && graph.find(node.children[0]) == graph.find(node.children[1])).then(|| {
        graph.node(Op::Aggregate(*function, vec![Equal]), node.children[1..].iter().copied())
    })
}
