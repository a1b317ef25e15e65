//! The laws of quantifiers. An element of an aggregate binds its variables as `∃` does.

use egg::Id;
use rustc_hash::FxHashMap;

use super::graph::{Formulas, Graph};
use super::language::{Node, Op};
use super::law::cheapest;
use crate::logic::{Sort, Var};
use crate::value::Comparison;

/// Variables with the terms that replace them. No variable that is replaced occurs in a term.
type Solution = Vec<(Var, Id)>;

/// Replaces at once as many variables as have independent equations. Each equation becomes
/// `t = t`, which other laws remove.
pub fn one_point(graph: &mut Graph, node: &Node) -> Option<Id> {
    let (vars, scope) = (graph.binders(node), &node.children[1..]);
    let premises = premises(graph, node)?;
    let mut solution = Solution::new();
    for &premise in &premises {
        let Node { op: Op::Compare(Comparison::Equal), children: sides } = graph.best(premise)
        else {
            continue;
        };
        let others = premises.iter().filter(|other| **other != premise).chain(&scope[1..]);
        let candidates = [(sides[0], sides[1]), (sides[1], sides[0])].into_iter();
        let solved = candidates.filter_map(|(side, term)| {
            let Op::Var(var) = graph.best(side).op else { return None };
            let is_unused =
                || node.op != Op::Forall && !others.clone().any(|id| graph.is_free(var, *id));
            // The name that an author gave to a compound term helps the reader, and the join.
            let is_wanted =
                graph.best(term).children.is_empty() || var.span.is_nowhere() || is_unused();
            (vars.contains(&var) && is_wanted && may_replace(graph, &solution, var, term))
                .then_some((var, term))
        });
        let least_missed = solved.max_by_key(|(var, _)| (var.span.is_nowhere(), *var));
        solution.extend(least_missed);
    }
    if solution.is_empty() {
        return None;
    }
    let rest = vars.iter().copied().filter(|var| !replaces(&solution, *var)).collect();
    let mut done = FxHashMap::default();
    let scope: Option<Vec<Id>> =
        scope.iter().map(|id| substitute(graph, *id, &solution, &mut done)).collect();
    Some(graph.bind(node.op.clone(), rest, &scope?))
}

/// The formulas that an instance of the variables must satisfy in order to matter.
fn premises(graph: &Graph, node: &Node) -> Option<Vec<Id>> {
    let mut conjunction = node.children[1];
    if node.op == Op::Forall {
        let is_conditional = |op: &Op| matches!(op, Op::Implies | Op::Not);
        conjunction = cheapest(graph, conjunction, is_conditional)?.children[0];
    }
    Some(graph.parts(&Op::And, conjunction))
}

/// `∃I (I = X ∧ F(I))` also says that `X` is an integer, so a general term cannot replace `I`.
fn may_replace(graph: &Graph, solution: &Solution, var: Var, term: Id) -> bool {
    let is_independent = |&(other, its_term): &(Var, Id)| {
        other != var && !graph.is_free(other, term) && !graph.is_free(var, its_term)
    };
    (var.sort == Sort::General || var.sort == graph.member(term).sort)
        && !graph.is_free(var, term)
        && solution.iter().all(is_independent)
}

fn replaces(solution: &Solution, var: Var) -> bool {
    solution.iter().any(|(replaced, _)| *replaced == var)
}

/// The best member of a class with the solution applied, unless a quantifier in it would capture
/// or hide a variable.
fn substitute(
    graph: &mut Graph,
    id: Id,
    solution: &Solution,
    done: &mut FxHashMap<Id, Id>,
) -> Option<Id> {
    if let Some(result) = done.get(&id) {
        return Some(*result);
    }
    let Some(&(_, term)) = solution.iter().find(|(var, _)| graph.is_free(*var, id)) else {
        return Some(id);
    };
    let mut node = graph.best(id).clone();
    if matches!(node.op, Op::Var(_)) {
        return Some(term);
    }
    let clashes = |bound: &Var| {
        solution.iter().any(|(var, term)| var == bound || graph.is_free(*bound, *term))
    };
    if graph.binders(&node).iter().any(clashes) {
        return None;
    }
    for child in &mut node.children {
        *child = substitute(graph, *child, solution, done)?;
    }
    let result = graph.add(node);
    done.insert(id, result);
    Some(result)
}

pub fn drop_unused(graph: &mut Graph, node: &Node) -> Option<Id> {
    let (vars, scope) = (graph.binders(node), &node.children[1..]);
    let is_used = |var: &Var| scope.iter().any(|id| graph.is_free(*var, *id));
    let used: Vec<Var> = vars.iter().copied().filter(is_used).collect();
    (used.len() < vars.len()).then(|| graph.bind(node.op.clone(), used, scope))
}

pub fn merge(graph: &mut Graph, node: &Node) -> Option<Id> {
    let (mut vars, mut scope) = (graph.binders(node).to_vec(), node.children[1..].to_vec());
    let (inner, mut parts) = match node.op {
        Op::Forall => (Op::Forall, vec![scope[0]]),
        _ => (Op::Exists, graph.parts(&Op::And, scope[0])),
    };
    let own = vars.len();
    for position in 0..parts.len() {
        let part = graph.best(parts[position]);
        let is_taken = |var: &Var| {
            vars.contains(var) || parts.iter().chain(&scope).any(|id| graph.is_free(*var, *id))
        };
        if part.op == inner && !graph.binders(part).iter().any(is_taken) {
            vars.extend(graph.binders(part));
            parts[position] = part.children[1];
        }
    }
    (vars.len() > own).then(|| {
        scope[0] = graph.junction(Op::And, parts);
        graph.bind(node.op.clone(), vars, &scope)
    })
}
