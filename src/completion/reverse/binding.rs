//! Which variables the literals of a body bind, by rules that every version of clingo shares.

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::effort::Effort;
use super::rule::Literal;
use crate::base::Result;
use crate::logic::{Term, Var};
use crate::value::{BinaryOp, Comparison, UnaryOp, Value};

/// The bound variables, each with a literal that binds it.
#[derive(Clone, Default)]
pub struct Bindings(IndexMap<Var, Rc<Literal>>);

impl Bindings {
    pub fn has(&self, var: Var) -> bool {
        self.0.contains_key(&var)
    }

    pub fn covers(&self, term: &Term) -> bool {
        term.vars().into_iter().all(|var| self.has(var))
    }

    /// Adds all that the literals bind. Atoms come first: they make the best binders.
    pub fn close(&mut self, literals: &[Literal], effort: &mut Effort) -> Result<()> {
        literals.iter().filter(|l| matches!(l, Literal::Atom(_))).for_each(|atom| self.add(atom));
        loop {
            let before = self.0.len();
            for literal in literals.iter().chain(literals.iter().rev()) {
                effort.spend(1)?;
                self.add(literal);
            }
            if self.0.len() == before {
                return Ok(());
            }
        }
    }

    fn add(&mut self, literal: &Literal) {
        let mut vars = Vec::new();
        match literal {
            Literal::Atom(atom) => atom.args.iter().for_each(|arg| matched(arg, &mut vars)),
            Literal::Compare(left, Comparison::Equal, right) if self.covers(right) => {
                matched(left, &mut vars)
            }
            Literal::Compare(left, Comparison::Equal, right) if self.covers(left) => {
                matched(right, &mut vars)
            }
            Literal::Range(member, ..) => matched(member, &mut vars),
            Literal::Aggregate { holds: true, guards, .. } => {
                if let [(Comparison::Equal, Term::Var(var))] = guards[..] {
                    vars.push(var);
                }
            }
            _ => {}
        }
        vars.retain(|var| !self.has(*var));
        if !vars.is_empty() {
            let binder = Rc::new(literal.clone());
            self.0.extend(vars.into_iter().map(|var| (var, binder.clone())));
        }
    }

    /// The literals that bind `wanted`, and those that bind their variables in turn.
    pub fn support(&self, mut wanted: IndexSet<Var>) -> Vec<Literal> {
        let (mut literals, mut taken, mut next) = (Vec::new(), FxHashSet::default(), 0);
        while let Some(var) = wanted.get_index(next) {
            next += 1;
            if let Some(binder) = self.0.get(var)
                && taken.insert(Rc::as_ptr(binder))
            {
                wanted.extend(binder.vars());
                literals.push(Literal::clone(binder));
            }
        }
        literals
    }
}

/// Adds the variables that get a value when the term is matched against one.
fn matched(term: &Term, vars: &mut Vec<Var>) {
    match term {
        Term::Function(_, args) => args.iter().for_each(|arg| matched(arg, vars)),
        Term::Unary(UnaryOp::Minus, operand) => matched(operand, vars),
        _ => vars.extend(solved_for(term)),
    }
}

/// The variable of `2*I+1` and its like.
fn solved_for(term: &Term) -> Option<Var> {
    match term {
        Term::Var(var) => Some(*var),
        Term::Binary(
            op @ (BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply),
            left,
            right,
        ) => {
            let ((Term::Value(numeral), rest) | (rest, Term::Value(numeral))) = (&**left, &**right)
            else {
                return None;
            };
            solved_for(rest).filter(|_| *op != BinaryOp::Multiply || *numeral != Value::ZERO)
        }
        _ => None,
    }
}
