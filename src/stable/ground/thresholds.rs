//! An aggregate as rules. Each end of a range of scores takes one weight rule.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::aggregate::Tally;
use super::builder::{Builder, Truth};
use super::cycles::Construct;
use super::window::{Window, Windows};
use crate::base::Result;
use crate::stable::program::Literal;
use crate::syntax::Sign;

/// The literals that stand for parts of one instance of an aggregate, so far.
#[derive(Default)]
pub struct Thresholds {
    /// Each undecided tuple with its weight, in ascending order of weight for `#min` and `#max`.
    tuples: Vec<(Literal, i64)>,
    /// "The score is this or more."
    reached: BTreeMap<i128, Literal>,
    whole: FxHashMap<Windows, Truth>,
}

struct Translation<'a> {
    tally: &'a Tally,
    made: &'a mut Thresholds,
    builder: &'a mut Builder,
}

impl Tally {
    /// The literal with its sign. The windows hold some scores and not all.
    pub fn translate(&self, windows: &Windows, builder: &mut Builder) -> Result<Truth> {
        let made = &mut *self.thresholds.borrow_mut();
        if let Some(&truth) = made.whole.get(windows) {
            return Ok(truth);
        }
        let truth = Translation { tally: self, made, builder }.signed(windows)?;
        made.whole.insert(windows.clone(), truth);
        Ok(truth)
    }
}

impl Translation<'_> {
    fn signed(&mut self, windows: &Windows) -> Result<Truth> {
        if self.made.tuples.is_empty() {
            self.name_tuples()?;
        }
        let bodies = windows.0.iter().map(|&window| self.within(window));
        let bodies: SmallVec<[_; 1]> = bodies.collect::<Result<_>>()?;
        let bodies = bodies.iter().map(|body| &body[..]);
        let Tally { sign, is_recursive, span, .. } = *self.tally;
        if let Some([rising, falling]) = self.opposed_tuples(windows) {
            let atom = self.builder.define(bodies)?;
            self.builder.cycles.add_fork(atom, [&rising, &falling], Construct::Aggregate, span);
            return Ok(Truth::Like(atom.positive()));
        }
        let mut truth = self.builder.any(bodies)?;
        for _ in 0..usize::from(sign != Sign::Positive) + usize::from(sign == Sign::NotNot) {
            truth = self.builder.negation(truth, is_recursive)?;
        }
        Ok(truth)
    }

    fn name_tuples(&mut self) -> Result<()> {
        let Tally { tuples, keys, conditions, .. } = self.tally;
        for (weight, range) in tuples {
            let bodies = keys[range.clone()].iter().map(|&key| &conditions[key as usize]);
            let literal = self.builder.any(bodies)?.literal();
            self.made.tuples.extend(literal.map(|literal| (literal, *weight)));
        }
        if !self.tally.is_sum() {
            self.made.tuples.sort_by_key(|(_, weight)| *weight);
        }
        Ok(())
    }

    /// Two sets of tuples that can take turns in making a recursive aggregate true and false:
    /// those with positive and with negative weights, or any if the scores have a gap.
    fn opposed_tuples(&self, windows: &Windows) -> Option<[Vec<Literal>; 2]> {
        if !self.tally.is_recursive || self.tally.sign != Sign::Positive {
            return None;
        }
        let sides = [1, -1].map(|sign| {
            let tuples = self.made.tuples.iter();
            let side = tuples.filter(|(_, weight)| windows.0.len() > 1 || weight.signum() == sign);
            side.map(|(literal, _)| *literal).collect::<Vec<_>>()
        });
        sides.iter().all(|side| !side.is_empty()).then_some(sides)
    }

    fn within(&mut self, (start, end): Window) -> Result<SmallVec<[Literal; 2]>> {
        let mut body = SmallVec::new();
        if start > self.tally.whole.0 {
            body.push(self.reaches(start)?);
        }
        if end < self.tally.whole.1 {
            body.push(self.stays_below(end)?);
        }
        Ok(body)
    }

    fn reaches(&mut self, score: i128) -> Result<Literal> {
        if let Some(&literal) = self.made.reached.get(&score) {
            return Ok(literal);
        }
        let literal = if self.tally.is_sum() {
            self.weigh(1, score - self.tally.whole.0)?
        } else {
            self.reaches_level(score)?
        };
        self.made.reached.insert(score, literal);
        Ok(literal)
    }

    /// Some tuple has this level, or one up to the next that has a literal already.
    fn reaches_level(&mut self, level: i128) -> Result<Literal> {
        let next = self.made.reached.range(level..).next();
        let below = |level: i128| self.made.tuples.partition_point(|t| i128::from(t.1) < level);
        let tuples = &self.made.tuples[below(level)..below(next.map_or(i128::MAX, |n| *n.0))];
        let literals = tuples.iter().map(|(literal, _)| literal).chain(next.map(|next| next.1));
        Ok(self.builder.define(literals.map(std::slice::from_ref))?.positive())
    }

    /// A tuple with a negative weight supports an upper bound, so in a recursion it must not end
    /// up under `not`.
    fn stays_below(&mut self, score: i128) -> Result<Literal> {
        let Tally { is_recursive, base, whole, .. } = *self.tally;
        if is_recursive && whole.0 < base {
            return self.weigh(-1, whole.1 - score);
        }
        let reached = self.reaches(score)?;
        self.builder.not(reached, is_recursive)
    }

    /// The score is `distance` or more above its least value, or for the direction -1 that far
    /// below its greatest. A tuple that leads the other way counts where it does not hold.
    fn weigh(&mut self, direction: i64, distance: i128) -> Result<Literal> {
        let (mut literals, mut weights) = (Vec::new(), Vec::new());
        for &(literal, weight) in &self.made.tuples {
            literals.push(match weight.signum() == direction {
                true => literal,
                false => self.builder.not(literal, self.tally.is_recursive)?,
            });
            weights.push(weight.unsigned_abs());
        }
        self.builder.at_least(distance as u64, &literals, &weights)
    }
}
