//! Intervals from inequalities. clingo needs `J = I+1..N` where an axiom says `I < J <= N`.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::binding::Bindings;
use super::effort::Effort;
use super::envelope::consequences;
use super::rule::Literal;
use crate::base::Result;
use crate::logic::{Sort, Term, Var};
use crate::value::{BinaryOp, Comparison, UnaryOp};

/// A bound that is built from more terms than this helps no reader.
const LONGEST_BOUND: usize = 32;

/// A sum of multiples of terms, and a constant.
#[derive(Clone, Default)]
struct Linear {
    terms: IndexMap<Term, i64>,
    constant: i64,
}

/// An end of a variable's range.
struct End {
    term: Linear,
    /// The position of a literal that says this and no more.
    restates: Option<usize>,
}

/// By variable, and by whether it is the upper end. The first that is found stays.
type Ends = FxHashMap<(Var, bool), End>;

/// Gives one unbound variable an interval, in place of the inequalities that this restates, and
/// says whether it found one.
pub fn add_interval(
    literals: &mut Vec<Literal>,
    bound: &Bindings,
    effort: &mut Effort,
) -> Result<bool> {
    let mut enclosed = enclosed_variable(literals, &[], bound, effort)?;
    if enclosed.is_none() {
        enclosed = enclosed_variable(literals, &consequences(literals, bound), bound, effort)?;
    }
    let Some((var, low, high)) = enclosed else { return Ok(false) };
    let restated = [low.restates, high.restates];
    let interval = match (low.term.to_term(), high.term.to_term()) {
        (low, high) if low == high => Literal::Compare(Term::Var(var), Comparison::Equal, low),
        (low, high) => Literal::Range(Term::Var(var), low, high),
    };
    let place = restated.into_iter().flatten().min().unwrap_or(literals.len());
    let mut positions = 0..;
    literals.retain(|_| !restated.contains(&positions.next()));
    literals.insert(place, interval);
    Ok(true)
}

/// A variable whose ends the inequalities state outright, or else the first whose ends follow.
fn enclosed_variable(
    literals: &[Literal],
    implied: &[Literal],
    bound: &Bindings,
    effort: &mut Effort,
) -> Result<Option<(Var, End, End)>> {
    let mut inequalities = Vec::new();
    for (at, literal) in literals.iter().chain(implied).enumerate() {
        effort.spend(1)?;
        inequalities.extend(at_most_zero(literal, bound).into_iter().map(|sum| (at, sum)));
    }
    let mut ends = Ends::default();
    let enclosed = |ends: &Ends| {
        let mut vars = literals.iter().flat_map(Literal::vars);
        vars.find(|var| [false, true].iter().all(|upper| ends.contains_key(&(*var, *upper))))
    };
    for round in 0.. {
        let mut found = Vec::new();
        for (at, sum) in &inequalities {
            let is_inequality = matches!(literals.get(*at), Some(Literal::Compare(_, op, _)) if *op != Comparison::Equal);
            for (var, factor) in sum.unknowns(bound) {
                effort.spend(sum.terms.len())?;
                let key = (var, factor > 0);
                if !ends.contains_key(&key)
                    && let Some(term) = solve(sum, var, factor, bound, &ends)
                {
                    let is_exact = is_inequality && factor.abs() == 1 && round == 0;
                    found.push((key, End { term, restates: is_exact.then_some(*at) }));
                }
            }
        }
        let is_last = found.is_empty();
        found.into_iter().for_each(|(key, end)| _ = ends.entry(key).or_insert(end));
        if is_last || (round == 0 && enclosed(&ends).is_some()) {
            break;
        }
    }
    Ok(enclosed(&ends)
        .and_then(|var| Some((var, ends.remove(&(var, false))?, ends.remove(&(var, true))?))))
}

/// The end that `sum ≤ 0` gives to `var`, with each other unknown at its most favourable end.
fn solve(sum: &Linear, var: Var, factor: i64, bound: &Bindings, ends: &Ends) -> Option<Linear> {
    let mut rest = sum.clone();
    for (other, its_factor) in sum.unknowns(bound) {
        rest.terms.shift_remove(&Term::Var(other));
        if other != var {
            rest.add(&ends.get(&(other, its_factor < 0))?.term, its_factor)?;
        }
    }
    let mut end = Linear::default();
    end.add(&rest, -factor.signum())?;
    if factor.abs() > 1 {
        // The quotient is rounded towards zero, which loses no integer at either end.
        let quotient = Term::binary(BinaryOp::Divide, end.to_term(), Term::integer(factor.abs()));
        end = match end.terms.is_empty() {
            true => Linear { constant: end.constant / factor.abs(), ..end },
            false => Linear::of(&quotient, bound)?,
        };
    }
    let length: usize = end.terms.keys().map(Term::size).sum();
    (length <= LONGEST_BOUND).then_some(end)
}

/// The sums that a comparison says are at most 0. A general unknown may be in one: whatever lies
/// between two integers is an integer.
fn at_most_zero(literal: &Literal, bound: &Bindings) -> Vec<Linear> {
    let Literal::Compare(left, op, right) = literal else { return Vec::new() };
    let difference = |small: &Term, large: &Term, gap: i64| {
        let mut sum = Linear { constant: gap, ..Linear::default() };
        sum.add(&Linear::of(small, bound)?, 1)?;
        sum.add(&Linear::of(large, bound)?, -1)?;
        Some(sum)
    };
    let sums = match op {
        Comparison::Less => [difference(left, right, 1), None],
        Comparison::LessEqual => [difference(left, right, 0), None],
        Comparison::Greater => [difference(right, left, 1), None],
        Comparison::GreaterEqual => [difference(right, left, 0), None],
        Comparison::Equal => [difference(left, right, 0), difference(right, left, 0)],
        Comparison::NotEqual => [None, None],
    };
    sums.into_iter().flatten().collect()
}

impl Linear {
    /// Over unbound variables, and integer terms that have a value.
    fn of(term: &Term, bound: &Bindings) -> Option<Linear> {
        let combined = |parts: &[(&Term, i64)]| {
            let mut sum = Linear::default();
            parts
                .iter()
                .try_for_each(|(part, factor)| sum.add(&Linear::of(part, bound)?, *factor))?;
            Some(sum)
        };
        let whole = || Some(Linear { terms: IndexMap::from([(term.clone(), 1)]), constant: 0 });
        match term {
            Term::Var(var) if !bound.has(*var) => whole(),
            _ if term.sort() != Sort::Integer => None,
            Term::Value(value) => {
                Some(Linear { constant: value.as_integer()?, ..Linear::default() })
            }
            Term::Unary(UnaryOp::Minus, operand) => combined(&[(operand, -1)]),
            Term::Binary(BinaryOp::Add, left, right) => combined(&[(left, 1), (right, 1)]),
            Term::Binary(BinaryOp::Subtract, left, right) => combined(&[(left, 1), (right, -1)]),
            Term::Binary(BinaryOp::Multiply, left, right) if left.as_integer().is_some() => {
                combined(&[(right, left.as_integer()?)])
            }
            Term::Binary(BinaryOp::Multiply, left, right) if right.as_integer().is_some() => {
                combined(&[(left, right.as_integer()?)])
            }
            _ => whole().filter(|_| bound.covers(term)),
        }
    }

    /// Adds a multiple of another sum, unless a number overflows or has no negative.
    fn add(&mut self, other: &Linear, factor: i64) -> Option<()> {
        let plus = |own: i64, number: i64| {
            own.checked_add(number.checked_mul(factor)?).filter(|sum| *sum != i64::MIN)
        };
        self.constant = plus(self.constant, other.constant)?;
        for (term, its_factor) in &other.terms {
            let own = self.terms.entry(term.clone()).or_insert(0);
            *own = plus(*own, *its_factor)?;
        }
        self.terms.retain(|_, factor| *factor != 0);
        Some(())
    }

    fn unknowns(&self, bound: &Bindings) -> impl Iterator<Item = (Var, i64)> {
        self.terms.iter().filter_map(|(term, factor)| match term {
            Term::Var(var) if !bound.has(*var) => Some((*var, *factor)),
            _ => None,
        })
    }

    /// What is added comes before what is subtracted.
    fn to_term(&self) -> Term {
        let multiple = |(term, factor): (&Term, &i64)| match factor.abs() {
            1 => (term.clone(), *factor < 0),
            size => {
                (Term::binary(BinaryOp::Multiply, Term::integer(size), term.clone()), *factor < 0)
            }
        };
        let mut parts: Vec<(Term, bool)> = self.terms.iter().map(multiple).collect();
        if parts.is_empty() {
            return Term::integer(self.constant);
        }
        parts.extend(
            (self.constant != 0).then(|| (Term::integer(self.constant.abs()), self.constant < 0)),
        );
        parts.sort_by_key(|(_, is_subtracted)| *is_subtracted);
        let sum = parts.into_iter().fold(None, |sum, (part, is_subtracted)| {
            Some(match (sum, is_subtracted) {
                (None, false) => part,
                (None, true) => Term::Unary(UnaryOp::Minus, Box::new(part)),
                (Some(sum), false) => Term::binary(BinaryOp::Add, sum, part),
                (Some(sum), true) => Term::binary(BinaryOp::Subtract, sum, part),
            })
        });
        sum.unwrap_or(Term::integer(0))
    }
}
