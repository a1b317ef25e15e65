//! Linear inequalities that follow from comparisons of products, squares and absolute values.

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::binding::Bindings;
use super::rule::Literal;
use crate::logic::{Term, Var};
use crate::value::{BinaryOp, Comparison, UnaryOp};

/// The most estimates of one term: all those of a sum of three squares.
const MOST_ESTIMATES: usize = 27;
/// Each estimate is a copy of its term, so a term of more symbols gets none.
const LONGEST_TERM: usize = 200;

/// From `1 < I`, `1 < J` and `I*J = N` follows `2*I+2*J-4 <= N`, which bounds `I` and `J`.
pub fn consequences(literals: &[Literal], bound: &Bindings) -> Vec<Literal> {
    let least = literals.iter().filter_map(least_value).into_grouping_map().max();
    let envelope = Envelope { least: least.into_iter().collect(), bound };
    let mut found = Vec::new();
    for (small, op, large) in literals.iter().flat_map(ascending) {
        if small.size() > LONGEST_TERM {
            continue;
        }
        let estimates = envelope.below(small).into_iter().filter(|estimate| estimate != small);
        found.extend(estimates.map(|estimate| Literal::Compare(estimate, op, large.clone())));
    }
    found
}

/// What a literal says in terms of `<` and `<=`.
fn ascending(literal: &Literal) -> Vec<(&Term, Comparison, &Term)> {
    use Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
    match literal {
        Literal::Compare(left, op @ (Less | LessEqual), right) => vec![(left, *op, right)],
        Literal::Compare(left, op @ (Greater | GreaterEqual), right) => {
            vec![(right, op.flipped(), left)]
        }
        Literal::Compare(left, Equal, right) => {
            vec![(left, LessEqual, right), (right, LessEqual, left)]
        }
        Literal::Range(member, low, _) => vec![(low, LessEqual, member)],
        _ => Vec::new(),
    }
}

fn least_value(literal: &Literal) -> Option<(Var, i64)> {
    ascending(literal).into_iter().find_map(|(small, op, large)| {
        let Term::Var(var) = large else { return None };
        Some((*var, small.as_integer()?.checked_add((op == Comparison::Less).into())?))
    })
}

struct Envelope<'a> {
    least: FxHashMap<Var, i64>,
    bound: &'a Bindings,
}

impl Envelope<'_> {
    /// Terms that are never greater than this one.
    fn below(&self, term: &Term) -> Vec<Term> {
        use BinaryOp::{Add, Multiply, Power, Subtract};
        let either_sign = |root: &Term| {
            let negative = Term::Unary(UnaryOp::Minus, Box::new(root.clone()));
            vec![Term::integer(0), root.clone(), negative]
        };
        let combined = |op, lefts: Vec<Term>, rights: Vec<Term>| {
            let pairs = iproduct!(lefts, rights).take(MOST_ESTIMATES);
            pairs.map(|(left, right)| Term::binary(op, left, right)).collect()
        };
        match term {
            Term::Binary(Add, left, right) => combined(Add, self.below(left), self.below(right)),
            Term::Binary(Subtract, left, right) => {
                combined(Subtract, self.below(left), vec![Term::clone(right)])
            }
            _ if self.bound.covers(term) => vec![term.clone()],
            Term::Unary(UnaryOp::Absolute, root) => either_sign(root),
            Term::Binary(Multiply, root, other) if root == other => either_sign(root),
            Term::Binary(Power, root, two) if two.as_integer() == Some(2) => either_sign(root),
            Term::Binary(Multiply, left, right) => {
                vec![self.below_product(left, right).unwrap_or_else(|| term.clone())]
            }
            _ => vec![term.clone()],
        }
    }

    /// If `x >= a` and `y >= b` then `(x-a)*(y-b) >= 0`, and so `x*y >= b*x + a*y - a*b`.
    fn below_product(&self, x: &Term, y: &Term) -> Option<Term> {
        let (Term::Var(first), Term::Var(second)) = (x, y) else { return None };
        let (a, b) = (*self.least.get(first)?, *self.least.get(second)?);
        let times = |number, term: &Term| {
            Term::binary(BinaryOp::Multiply, Term::integer(number), term.clone())
        };
        let sum = Term::binary(BinaryOp::Add, times(b, x), times(a, y));
        Some(Term::binary(BinaryOp::Subtract, sum, Term::integer(a.checked_mul(b)?)))
    }
}
