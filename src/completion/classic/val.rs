//! `val_t(Z)`: the formula that says that `Z` is a value of the term `t`.

use super::body::Translator;
use crate::logic::{Formula, Sort, Term, Var};
use crate::syntax::{self, TermKind};
use crate::value::{BinaryOp, Comparison, UnaryOp};

impl Translator {
    pub fn val(&mut self, term: &syntax::Term, z: Term) -> Formula {
        if let Some(numeral) = negative_numeral(term) {
            return Formula::equal(z, numeral);
        }
        let integers = || ["I", "J", "K"].map(|name| Var::auxiliary(name, Sort::Integer));
        let unary = |op, operand: Var| Term::Unary(op, Box::new(Term::Var(operand)));
        let (vars, parts) = match &term.kind {
            TermKind::Value(value) => return Formula::equal(z, Term::Value(*value)),
            TermKind::Variable(variable) => {
                return Formula::equal(z, Term::Var(self.variable(*variable, term.span)));
            }
            TermKind::Binary(op, left, right) => {
                let [i, j, _] = integers();
                let result = Formula::equal(z, Term::binary(*op, Term::Var(i), Term::Var(j)));
                let (left, right) = (self.val(left, Term::Var(i)), self.val(right, Term::Var(j)));
                (vec![i, j], vec![result, left, right, is_defined(*op, i, j)])
            }
            TermKind::Interval(low, high) => {
                let [i, j, k] = integers();
                let at_most =
                    |a, b| Formula::Compare(Term::Var(a), Comparison::LessEqual, Term::Var(b));
                let (low, high) = (self.val(low, Term::Var(i)), self.val(high, Term::Var(j)));
                let result = Formula::equal(z, Term::Var(k));
                (vec![i, j, k], vec![low, high, at_most(i, k), at_most(k, j), result])
            }
            TermKind::Function(name, args) => {
                let (vars, args, values) = self.values(args);
                (vars, vec![Formula::equal(z, Term::Function(*name, args)), values])
            }
            // Minus also applies to symbols. It is undefined on the terms that it leaves alone, but 0.
            TermKind::Unary(UnaryOp::Minus, operand) => {
                let y = Var::auxiliary("Y", Sort::General);
                let minus = unary(UnaryOp::Minus, y);
                let moves = Formula::Compare(minus.clone(), Comparison::NotEqual, Term::Var(y));
                let defined = Formula::or([versus_zero(y, Comparison::Equal), moves]);
                (vec![y], vec![Formula::equal(z, minus), self.val(operand, Term::Var(y)), defined])
            }
            TermKind::Unary(op, operand) => {
                let [i, ..] = integers();
                (vec![i], vec![Formula::equal(z, unary(*op, i)), self.val(operand, Term::Var(i))])
            }
        };
        Formula::exists(vars, Formula::and(parts))
    }

    /// Fresh general variables `Z` for the terms `t`, the same as terms, and `val_t(Z)`.
    pub fn values<'a>(
        &mut self,
        terms: impl IntoIterator<Item = &'a syntax::Term>,
    ) -> (Vec<Var>, Vec<Term>, Formula) {
        let terms = Vec::from_iter(terms);
        let name = |at| if terms.len() == 1 { "Z".to_owned() } else { format!("Z{at}") };
        let vars: Vec<Var> =
            (1..=terms.len()).map(|at| Var::auxiliary(&name(at), Sort::General)).collect();
        let args: Vec<Term> = vars.iter().copied().map(Term::Var).collect();
        let values = Formula::and(terms.iter().zip(&args).map(|(t, z)| self.val(t, z.clone())));
        (vars, args, values)
    }
}

/// `-n`, where `#const` makes `n` a numeral, is a numeral too.
fn negative_numeral(term: &syntax::Term) -> Option<Term> {
    let TermKind::Unary(UnaryOp::Minus, operand) = &term.kind else { return None };
    let TermKind::Value(value) = operand.kind else { return None };
    value.as_integer()?.checked_neg().map(Term::integer)
}

/// Not shared with NCOMP, so that the tests of the Main Lemma compare two statements of it.
fn is_defined(op: BinaryOp, left: Var, right: Var) -> Formula {
    match op {
        BinaryOp::Divide | BinaryOp::Remainder => versus_zero(right, Comparison::NotEqual),
        BinaryOp::Power => Formula::or([
            versus_zero(left, Comparison::NotEqual),
            versus_zero(right, Comparison::GreaterEqual),
        ]),
        _ => Formula::Truth(true),
    }
}

fn versus_zero(var: Var, op: Comparison) -> Formula {
    Formula::Compare(Term::Var(var), op, Term::integer(0))
}
