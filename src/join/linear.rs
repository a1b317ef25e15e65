//! Integer terms as sums of multiples.

use itertools::{EitherOrBoth, Itertools};

use super::expr::{Evaluation, Expr, Fault};
use crate::base::{Error, Span};
use crate::value::{BinaryOp, UnaryOp, Value};

/// `constant + Σ coefficient * factor`. A factor is a slot or a term that is not linear.
///
/// It equals the term that it was made from wherever that is defined, but may be defined in more
/// places: `X-X` is 0. So the term itself must still be evaluated.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Linear {
    /// Sorted by factor. No coefficient is 0 or `i64::MIN`.
    pub terms: Vec<(Expr, i64)>,
    pub constant: i128,
}

impl Linear {
    pub fn constant(constant: i128) -> Linear {
        Linear { terms: Vec::new(), constant }
    }

    pub fn factor(factor: Expr) -> Linear {
        Linear { terms: vec![(factor, 1)], constant: 0 }
    }

    pub fn of(expr: &Expr) -> Linear {
        Linear::decompose(expr).unwrap_or_else(|| Linear::factor(expr.clone()))
    }

    pub fn difference(left: &Expr, right: &Expr) -> Option<Linear> {
        Linear::of(left).combine(1, &Linear::of(right), -1)
    }

    fn decompose(expr: &Expr) -> Option<Linear> {
        match expr {
            _ if expr.all_slots(&|_| false) => {
                Some(Linear::constant(expr.number(&[], Span::NOWHERE).ok()?.into()))
            }
            Expr::Unary(UnaryOp::Minus, operand, _) => Linear::of(operand).times(-1),
            Expr::Binary(BinaryOp::Add, left, right, _) => {
                Linear::of(left).combine(1, &Linear::of(right), 1)
            }
            Expr::Binary(BinaryOp::Subtract, left, right, _) => Linear::difference(left, right),
            Expr::Binary(BinaryOp::Multiply, left, right, _) => {
                let (left, right) = (Linear::of(left), Linear::of(right));
                match left.as_constant() {
                    Some(multiple) => right.times(multiple),
                    None => left.times(right.as_constant()?),
                }
            }
            _ => None,
        }
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.constant.try_into().ok().filter(|_| self.terms.is_empty())
    }

    pub fn coefficient(&self, factor: &Expr) -> i64 {
        self.terms.iter().find(|(other, _)| other == factor).map_or(0, |term| term.1)
    }

    /// `a * self + b * other`, unless a coefficient overflows.
    pub fn combine(&self, a: i64, other: &Linear, b: i64) -> Option<Linear> {
        let mut terms = Vec::new();
        for pair in self.terms.iter().merge_join_by(&other.terms, |x, y| x.0.cmp(&y.0)) {
            let (factor, x, y) = match pair {
                EitherOrBoth::Left((factor, x)) => (factor, *x, 0),
                EitherOrBoth::Right((factor, y)) => (factor, 0, *y),
                EitherOrBoth::Both((factor, x), (_, y)) => (factor, *x, *y),
            };
            let coefficient = x.checked_mul(a)?.checked_add(y.checked_mul(b)?)?;
            if coefficient.checked_abs()? != 0 {
                terms.push((factor.clone(), coefficient));
            }
        }
        let (x, y) = (self.constant.checked_mul(a.into())?, other.constant.checked_mul(b.into())?);
        Some(Linear { terms, constant: x.checked_add(y)? })
    }

    pub fn times(&self, multiple: i64) -> Option<Linear> {
        self.combine(multiple, &Linear::default(), 0)
    }

    pub fn plus(mut self, constant: i128) -> Option<Linear> {
        self.constant = self.constant.checked_add(constant)?;
        Some(self)
    }

    /// The terms whose factors pass the test, and the other terms with the constant.
    pub fn split(&self, test: impl Fn(&Expr) -> bool) -> (Linear, Linear) {
        let (chosen, others) = self.terms.iter().cloned().partition(|(factor, _)| test(factor));
        (Linear { terms: chosen, constant: 0 }, Linear { terms: others, constant: self.constant })
    }

    /// The same inequality `self >= 0` over the integers, with the smallest coefficients.
    pub fn reduced(mut self) -> Linear {
        let divisor = self.terms.iter().fold(0, |divisor, term| gcd(divisor, term.1.abs()));
        if divisor > 1 {
            self.terms.iter_mut().for_each(|term| term.1 /= divisor);
            self.constant = self.constant.div_euclid(divisor.into());
        }
        self
    }

    /// Never `i128::MIN`, so that it can be negated.
    #[inline]
    pub fn value(&self, slots: &[Value]) -> Evaluation<i128> {
        let mut sum = Some(self.constant);
        for (factor, coefficient) in &self.terms {
            let term = i128::from(factor.number(slots, Span::NOWHERE)?) * i128::from(*coefficient);
            sum = sum.and_then(|sum| sum.checked_add(term));
        }
        sum.filter(|&sum| sum != i128::MIN).ok_or_else(|| Fault::Error(overflow()))
    }
}

pub(super) fn overflow() -> Error {
    Error::input("integer overflow: a variable takes a value that does not fit in 64 bits")
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
