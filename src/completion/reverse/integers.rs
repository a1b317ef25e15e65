//! A variable of a rule matches symbols too. What keeps an integer variable to the integers?

use rustc_hash::{FxHashMap, FxHashSet};

use super::rule::Literal;
use crate::logic::{Sort, Term, Var};
use crate::value::{BinaryOp, Comparison, Predicate, UnaryOp};

/// For each predicate, which of its arguments are always integers.
pub type Signatures = FxHashMap<Predicate, Vec<bool>>;

/// Adds `I = I+0` for each integer variable among `vars` that nothing else keeps from a symbol.
pub fn guard(body: &mut Vec<Literal>, vars: impl Iterator<Item = Var>, signatures: &Signatures) {
    let mut known = FxHashSet::default();
    for literal in body.iter() {
        literal.terms().into_iter().for_each(|term| add_operands(term, &mut known));
        match literal {
            Literal::Atom(atom) => {
                let places =
                    atom.args.iter().zip(signatures.get(&atom.predicate).into_iter().flatten());
                known.extend(
                    places.filter(|(_, is_integer)| **is_integer).flat_map(|(arg, _)| arg.vars()),
                );
            }
            Literal::Range(..) => known.extend(literal.vars()),
            Literal::Compare(left, Comparison::Equal, right) => {
                let is_number = |term: &Term| {
                    matches!(term, Term::Value(_) | Term::Binary(..))
                        && term.sort() == Sort::Integer
                };
                if is_number(left) || is_number(right) {
                    known.extend(literal.vars());
                }
            }
            _ => {}
        }
    }
    for var in vars.filter(|var| var.sort == Sort::Integer && !known.contains(var)) {
        let sum = Term::binary(BinaryOp::Add, Term::Var(var), Term::integer(0));
        body.push(Literal::Compare(Term::Var(var), Comparison::Equal, sum));
    }
}

/// Arithmetic on a symbol drops the instance of the rule, except for a lone minus.
fn add_operands(term: &Term, known: &mut FxHashSet<Var>) {
    match term {
        Term::Function(_, args) => args.iter().for_each(|arg| add_operands(arg, known)),
        Term::Unary(UnaryOp::Minus, operand) => add_operands(operand, known),
        Term::Unary(..) | Term::Binary(..) => known.extend(term.vars()),
        _ => {}
    }
}
