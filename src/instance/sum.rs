//! Weighted sums of literals, in a normal form: two ways to write one sum give one node.

use super::circuit::{Circuit, Lit, Weighted};

/// `offset + scale * s`, where `s` adds the positive weights of the circuit's sum `terms`.
#[derive(Clone, Copy, Debug)]
pub struct Sum {
    offset: i128,
    scale: i128,
    terms: usize,
    lightest: i128,
    total: i128,
}

fn greatest_common_divisor(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { greatest_common_divisor(b, a % b) }
}

impl Circuit {
    /// Weights may have either sign, and literals may be constant or repeat.
    pub fn sum(&mut self, terms: impl IntoIterator<Item = Weighted>) -> Sum {
        let mut offset = 0;
        let mut signed: Vec<Weighted> = Vec::new();
        for (lit, weight) in terms {
            // w * not x = w - w * x
            offset += if lit.is_positive() { 0 } else { weight };
            let weight = if lit.is_positive() { weight } else { -weight };
            if lit.is_constant() { offset += weight } else { signed.push((lit.positive(), weight)) }
        }
        signed.sort_unstable();
        signed.dedup_by(|later, earlier| {
            earlier.1 += if later.0 == earlier.0 { later.1 } else { 0 };
            later.0 == earlier.0
        });
        signed.retain(|(_, weight)| *weight != 0);
        let divisor = signed.iter().fold(0, |so_far, term| greatest_common_divisor(so_far, term.1));
        let scale = signed.first().map_or(1, |(_, weight)| divisor * weight.signum());
        for (lit, weight) in &mut signed {
            let scaled = *weight / scale;
            offset += if scaled < 0 { *weight } else { 0 };
            (*lit, *weight) = (lit.is(scaled > 0), scaled.abs());
        }
        let weights = signed.iter().map(|(_, weight)| *weight);
        let (lightest, total) = (weights.clone().min().unwrap_or(0), weights.sum());
        Sum { offset, scale, lightest, total, terms: self.add_sum(signed) }
    }

    /// `sum >= bound`
    pub fn at_least(&mut self, sum: &Sum, bound: i128) -> Lit {
        let (excess, step) = (bound - sum.offset, sum.scale.abs());
        match sum.scale > 0 {
            true => self.reaches(sum, -(-excess).div_euclid(step)),
            false => !self.reaches(sum, (-excess).div_euclid(step) + 1),
        }
    }

    /// `s >= bound`
    fn reaches(&mut self, sum: &Sum, bound: i128) -> Lit {
        let lits =
            |own: &Circuit| -> Vec<Lit> { own.terms(sum.terms).iter().map(|t| t.0).collect() };
        if bound <= 0 || bound > sum.total {
            Lit::constant(bound <= 0)
        } else if bound <= sum.lightest {
            self.or(lits(self))
        } else if bound > sum.total - sum.lightest {
            self.and(lits(self))
        } else {
            self.threshold(sum.terms, bound)
        }
    }
}
