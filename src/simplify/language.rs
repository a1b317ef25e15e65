//! Terms and formulas as nodes of an e-graph.
//!
//! Variables keep their identity, so an e-class holds what is equal under every assignment, and
//! that stays true below any quantifier.

use egg::{FromOp, Id, Language};
use smallvec::SmallVec;

use crate::logic::{Sort, Var};
use crate::value::{AggregateFunction, BinaryOp, Comparison, Name, Predicate, UnaryOp, Value};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Op {
    Value(Value),
    Var(Var),
    Placeholder(Name, Sort),
    Function(Name),
    Unary(UnaryOp),
    Binary(BinaryOp),
    Truth(bool),
    Atom(Predicate),
    Compare(Comparison),
    /// Over the arguments of both atoms. With `and_atom` it is `p ∧ Before(p, q)`, as one node
    /// that no rule takes apart.
    Before {
        first: Predicate,
        second: Predicate,
        and_atom: bool,
    },
    /// Over the term of each guard, then the elements.
    Aggregate(AggregateFunction, Vec<Comparison>),
    Not,
    And,
    Or,
    Implies,
    Iff,
    /// The variables that its parent binds.
    Binders(Vec<Var>),
    /// Over the binders and the body.
    Forall,
    Exists,
    /// Over the binders, the condition and the terms of the tuple.
    Element,
}

impl Op {
    pub fn binds(&self) -> bool {
        matches!(self, Op::Forall | Op::Exists | Op::Element)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node {
    pub op: Op,
    pub children: SmallVec<[Id; 4]>,
}

impl Node {
    pub fn new(op: Op, children: impl IntoIterator<Item = Id>) -> Node {
        Node { op, children: children.into_iter().collect() }
    }

    /// What the node itself costs a reader. The weights make `F → G` cheaper than `¬(F ∧ ¬G)`,
    /// `¬F` than `F → ⊥`, `¬∃` than `∀¬`, and `X = 1 ∧ Y = 2` than `(X,Y) = (1,2)`.
    pub fn weight(&self) -> usize {
        match &self.op {
            Op::Not => 5,
            Op::Truth(_) => 4,
            Op::Forall => 3,
            Op::Binders(vars) => 2 * vars.len(),
            Op::Function(_) => 3 + 4 * self.children.len(),
            _ => 2,
        }
    }
}

impl Language for Node {
    type Discriminant = Op;

    fn discriminant(&self) -> Op {
        self.op.clone()
    }

    fn matches(&self, other: &Node) -> bool {
        self.op == other.op && self.children.len() == other.children.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

/// The notation of the patterns in the list of rules.
impl FromOp for Node {
    type Error = String;

    fn from_op(symbol: &str, children: Vec<Id>) -> Result<Node, String> {
        let op = match symbol {
            "⊤" => Op::Truth(true),
            "⊥" => Op::Truth(false),
            "¬" => Op::Not,
            "∧" => Op::And,
            "∨" => Op::Or,
            "→" => Op::Implies,
            "↔" => Op::Iff,
            "∀" => Op::Forall,
            "∃" => Op::Exists,
            "=" => Op::Compare(Comparison::Equal),
            "≠" => Op::Compare(Comparison::NotEqual),
            "<" => Op::Compare(Comparison::Less),
            "≤" => Op::Compare(Comparison::LessEqual),
            ">" => Op::Compare(Comparison::Greater),
            "≥" => Op::Compare(Comparison::GreaterEqual),
            "-" if children.len() == 1 => Op::Unary(UnaryOp::Minus),
            "-" => Op::Binary(BinaryOp::Subtract),
            "+" => Op::Binary(BinaryOp::Add),
            "*" => Op::Binary(BinaryOp::Multiply),
            _ => match symbol.parse() {
                Ok(number) => Op::Value(Value::integer(number)),
                Err(_) if cfg!(test) => Op::Atom(Predicate::new(symbol, children.len())),
                Err(_) => return Err(format!("unknown operator `{symbol}`")),
            },
        };
        Ok(Node::new(op, children))
    }
}
