//! The e-graph, and what it knows of each class: its best member, free variables and sort.

use egg::{Analysis, DidMerge, EGraph, Id};

use super::language::{Node, Op};
use crate::logic::{Sort, Var};
use crate::value::{UnaryOp, Value};

pub type Graph = EGraph<Node, Best>;

#[derive(Clone, Default)]
pub struct Best;

/// A cheapest member of a class. A node costs more than its children, so no cycle leads through
/// such members.
#[derive(Debug)]
pub struct Member {
    pub node: Node,
    pub cost: usize,
    /// Sorted. All members are equal, so the class depends on no other variable.
    pub free: Vec<Var>,
    pub sort: Sort,
}

impl Analysis<Node> for Best {
    type Data = Member;

    fn make(graph: &mut Graph, node: &Node, _: Id) -> Member {
        let mut free: Vec<Var> = match node.op {
            Op::Var(var) => vec![var],
            _ => node.children.iter().flat_map(|id| &graph[*id].data.free).copied().collect(),
        };
        free.sort_unstable();
        free.dedup();
        let bound = graph.binders(node);
        free.retain(|var| !bound.contains(var));
        let sort = match node.op {
            Op::Value(value) => crate::logic::Term::Value(value).sort(),
            Op::Var(Var { sort, .. }) | Op::Placeholder(_, sort) => sort,
            Op::Unary(UnaryOp::Minus) if !graph.is_integer(node.children[0]) => Sort::General,
            Op::Unary(_) | Op::Binary(_) => Sort::Integer,
            _ => Sort::General,
        };
        Member { node: node.clone(), cost: graph.cost(node), free, sort }
    }

    fn merge(&mut self, kept: &mut Member, other: Member) -> DidMerge {
        let merge = DidMerge(other.cost < kept.cost, kept.cost < other.cost);
        if merge.0 {
            *kept = other;
        }
        merge
    }
}

/// What the rules ask of an e-graph, and add to it.
pub trait Formulas {
    fn member(&self, id: Id) -> &Member;

    fn node(&mut self, op: Op, children: impl IntoIterator<Item = Id>) -> Id;

    fn best(&self, id: Id) -> &Node {
        &self.member(id).node
    }

    fn cost(&self, node: &Node) -> usize {
        node.children
            .iter()
            .fold(node.weight(), |sum, id| sum.saturating_add(self.member(*id).cost))
    }

    fn is_integer(&self, id: Id) -> bool {
        self.member(id).sort == Sort::Integer
    }

    fn is_free(&self, var: Var, id: Id) -> bool {
        self.member(id).free.binary_search(&var).is_ok()
    }

    fn value(&self, id: Id) -> Option<Value> {
        if let Op::Value(value) = self.best(id).op { Some(value) } else { None }
    }

    /// The variables that a node binds.
    fn binders(&self, node: &Node) -> &[Var] {
        match node.op.binds().then(|| &self.best(node.children[0]).op) {
            Some(Op::Binders(vars)) => vars,
            _ => &[],
        }
    }

    /// A class as a conjunction or a disjunction, of however few parts.
    fn parts(&self, junction: &Op, id: Id) -> Vec<Id> {
        match self.best(id) {
            Node { op, children } if op == junction => children.to_vec(),
            Node { op, .. } if *op == Op::Truth(*junction == Op::And) => Vec::new(),
            _ => vec![id],
        }
    }

    /// The conjunction or the disjunction of however few parts.
    fn junction(&mut self, junction: Op, parts: Vec<Id>) -> Id {
        match parts[..] {
            [] => self.truth(junction == Op::And),
            [only] => only,
            _ => self.node(junction, parts),
        }
    }

    fn truth(&mut self, truth: bool) -> Id {
        self.node(Op::Truth(truth), [])
    }

    /// `op`, which binds `vars` in `scope`. A quantifier without variables is its body.
    fn bind(&mut self, op: Op, vars: Vec<Var>, scope: &[Id]) -> Id {
        if vars.is_empty() && op != Op::Element {
            return scope[0];
        }
        let binders = self.node(Op::Binders(vars), []);
        self.node(op, std::iter::once(binders).chain(scope.iter().copied()))
    }
}

impl Formulas for Graph {
    fn member(&self, id: Id) -> &Member {
        &self[id].data
    }

    fn node(&mut self, op: Op, children: impl IntoIterator<Item = Id>) -> Id {
        self.add(Node::new(op, children))
    }
}
