//! Bounds on an integer slot, by Fourier–Motzkin elimination.
//!
//! Each round removes one unknown, so elimination ends whatever the inequalities say. Dropping an
//! inequality only loosens the bounds, and the comparisons themselves are still tested.

use indexmap::IndexSet;
use itertools::Itertools;

use super::expr::{Evaluation, Expr, Slot};
use super::linear::Linear;
use crate::value::{BinaryOp, Comparison, UnaryOp, Value};

/// How many inequalities one round of elimination may add.
const MOST_DERIVED: usize = 48;

/// Sums that are at least 0 in every solution.
#[derive(Clone, Debug, Default)]
pub(super) struct Inequalities(Vec<Linear>);

impl Inequalities {
    /// Both sides must be integers.
    pub fn add(&mut self, left: &Expr, op: Comparison, right: &Expr) {
        let mut at_least = |larger, smaller, gap: i128| {
            self.0.extend(Linear::difference(larger, smaller).and_then(|sum| sum.plus(-gap)));
        };
        match op {
            Comparison::Less => at_least(right, left, 1),
            Comparison::LessEqual => at_least(right, left, 0),
            Comparison::Greater => at_least(left, right, 1),
            Comparison::GreaterEqual => at_least(left, right, 0),
            Comparison::Equal => {
                at_least(left, right, 0);
                at_least(right, left, 0);
            }
            Comparison::NotEqual => {}
        }
    }

    /// Adds linear facts about the unknown factors that are not linear.
    pub fn relax(&mut self, is_known: &impl Fn(&Expr) -> bool) {
        let mut factors: IndexSet<Expr> = unknowns(&self.0, is_known).cloned().collect();
        let mut done = 0;
        while let Some(factor) = factors.get_index(done).cloned() {
            let facts = self.facts_about(&factor).unwrap_or_default();
            factors.extend(unknowns(&facts, is_known).cloned());
            self.0.extend(facts);
            done += 1;
        }
    }

    fn facts_about(&self, factor: &Expr) -> Option<Vec<Linear>> {
        let whole = Linear::factor(factor.clone());
        match factor {
            Expr::Unary(UnaryOp::Absolute, operand, _) => {
                [1, -1].iter().map(|&sign| whole.combine(1, &Linear::of(operand), sign)).collect()
            }
            Expr::Binary(BinaryOp::Multiply, left, right, _) if left == right => {
                tangents(&whole, &Linear::of(left))
            }
            Expr::Binary(BinaryOp::Power, base, exponent, _) if **exponent == Expr::integer(2) => {
                tangents(&whole, &Linear::of(base))
            }
            Expr::Binary(BinaryOp::Multiply, left, right, _) => {
                // McCormick's inequality: (x - a)(y - b) >= 0 for x >= a and y >= b.
                let (a, b) = (self.least(left)?, self.least(right)?);
                let sum = whole.combine(1, &Linear::of(left), b.checked_neg()?)?;
                let sum = sum.combine(1, &Linear::of(right), a.checked_neg()?)?;
                Some(vec![sum.plus(i128::from(a) * i128::from(b))?])
            }
            Expr::Binary(BinaryOp::Divide, dividend, divisor, _) => {
                let divisor = Linear::of(divisor).as_constant()?;
                let rest = whole.combine(divisor, &Linear::of(dividend), -1)?;
                let most = i128::from(divisor).abs() - 1;
                [1, -1].iter().map(|&sign| rest.times(sign)?.plus(most)).collect()
            }
            _ => None,
        }
    }

    /// A constant that the term is never below.
    fn least(&self, term: &Expr) -> Option<i64> {
        let Expr::Slot(slot) = term else { return None };
        let lower = self.bounds(*slot, &|_| false).lower;
        lower.iter().filter_map(|limit| limit.rest.as_constant()?.checked_neg()).max()
    }

    /// What follows for the slot in terms of the known factors.
    pub fn bounds(&self, slot: Slot, is_known: &impl Fn(&Expr) -> bool) -> Bounds {
        let target = Expr::Slot(slot);
        let mut sums = self.connected(&target, is_known);
        loop {
            let others = unknowns(&sums, is_known).filter(|&factor| *factor != target);
            let Some(next) = others.unique().min_by_key(|factor| pairs(&sums, factor)) else {
                return Bounds::new(&target, sums);
            };
            sums = eliminate(&next.clone(), sums);
        }
    }

    /// The inequalities that are tied to the target through unknown factors.
    fn connected(&self, target: &Expr, is_known: &impl Fn(&Expr) -> bool) -> Vec<Linear> {
        let mut open = vec![target];
        let mut remaining: Vec<&Linear> = self.0.iter().collect();
        let mut connected = Vec::new();
        while let Some(factor) = open.pop() {
            for sum in remaining.extract_if(.., |sum| sum.coefficient(factor) != 0) {
                open.extend(unknowns(std::slice::from_ref(sum), is_known));
                connected.push(sum.clone().reduced());
            }
        }
        connected
    }
}

fn unknowns<'a>(
    sums: &'a [Linear],
    is_known: &impl Fn(&Expr) -> bool,
) -> impl Iterator<Item = &'a Expr> {
    sums.iter().flat_map(|sum| &sum.terms).map(|term| &term.0).filter(|factor| !is_known(factor))
}

/// `x*x >= 2*k*x - k*k`, at points so spaced that one of them is close to any root.
fn tangents(square: &Linear, root: &Linear) -> Option<Vec<Linear>> {
    let points = (0..6).flat_map(|step| [1i64 << (5 * step), -1 << (5 * step)]);
    points.map(|k| square.combine(1, root, -2 * k)?.plus((k * k).into())).collect()
}

fn pairs(sums: &[Linear], factor: &Expr) -> usize {
    let count = |sign| sums.iter().filter(|sum| sum.coefficient(factor).signum() == sign).count();
    count(1) * count(-1)
}

fn eliminate(factor: &Expr, mut sums: Vec<Linear>) -> Vec<Linear> {
    let lower: Vec<Linear> = sums.extract_if(.., |sum| sum.coefficient(factor) > 0).collect();
    let upper: Vec<Linear> = sums.extract_if(.., |sum| sum.coefficient(factor) < 0).collect();
    let derived = lower.iter().cartesian_product(&upper).filter_map(|(lower, upper)| {
        lower.combine(-upper.coefficient(factor), upper, lower.coefficient(factor))
    });
    let most = sums.len() + MOST_DERIVED;
    sums.extend(derived.take(MOST_DERIVED * MOST_DERIVED).map(Linear::reduced));
    sums.retain(|sum| !sum.terms.is_empty() || sum.constant < 0);
    // Short ones come first, and of those with the same terms the strongest.
    sums.sort_by(|a, b| a.terms.len().cmp(&b.terms.len()).then_with(|| a.cmp(b)));
    sums.dedup_by(|weaker, stronger| weaker.terms == stronger.terms);
    sums.truncate(most);
    sums
}

/// `rest + multiple * slot >= 0` as a lower limit, `rest - multiple * slot >= 0` as an upper one.
#[derive(Clone, Debug)]
struct Limit {
    multiple: i64,
    rest: Linear,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Bounds {
    lower: Vec<Limit>,
    upper: Vec<Limit>,
    /// There is no solution unless these are at least 0.
    conditions: Vec<Linear>,
}

impl Bounds {
    fn new(target: &Expr, sums: Vec<Linear>) -> Bounds {
        let mut bounds = Bounds::default();
        for sum in sums {
            let coefficient = sum.coefficient(target);
            let rest = sum.split(|factor| factor == target).1;
            match coefficient {
                0 => bounds.conditions.push(rest),
                1.. => bounds.lower.push(Limit { multiple: coefficient, rest }),
                _ => bounds.upper.push(Limit { multiple: -coefficient, rest }),
            }
        }
        bounds
    }

    fn is_contradictory(&self) -> bool {
        self.conditions.iter().any(|sum| sum.terms.is_empty() && sum.constant < 0)
    }

    pub fn is_finite(&self) -> bool {
        self.is_contradictory() || !(self.lower.is_empty() || self.upper.is_empty())
    }

    /// The most values that the slot can take, if that does not depend on other slots.
    pub fn width(&self) -> Option<f64> {
        if self.is_contradictory() {
            return Some(0.0);
        }
        let widths = self.lower.iter().cartesian_product(&self.upper).filter_map(|(low, high)| {
            let gap = low.rest.combine(high.multiple, &high.rest, low.multiple)?;
            let scale = low.multiple as f64 * high.multiple as f64;
            gap.terms.is_empty().then(|| (gap.constant as f64 / scale + 1.0).max(0.0))
        });
        widths.min_by(f64::total_cmp)
    }

    /// The least and the greatest value. The bounds must be finite.
    #[inline]
    pub fn range(&self, slots: &[Value]) -> Evaluation<(i128, i128)> {
        for condition in &self.conditions {
            if condition.value(slots)? < 0 {
                return Ok((1, 0));
            }
        }
        let tightest = |limits: &[Limit]| {
            limits.iter().try_fold(i128::MAX, |least, Limit { multiple, rest }| {
                let rest = rest.value(slots)?;
                Ok(least.min(if *multiple == 1 {
                    rest
                } else {
                    rest.div_euclid((*multiple).into())
                }))
            })
        };
        Ok((-tightest(&self.lower)?, tightest(&self.upper)?))
    }
}
