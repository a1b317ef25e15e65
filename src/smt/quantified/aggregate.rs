//! The aggregates that first-order formulas can express: extrema, and counts with small bounds.

use itertools::Itertools;

use crate::logic::{Aggregate, Element, Formula, Substitution, Term, Var, count_guard};
use crate::value::{AggregateFunction, Comparison, Value};

/// The most tuples that a formula names at once.
const MOST_TUPLES: i64 = 5;
/// The most ways to take those from the elements.
const MOST_WAYS: usize = 60;

/// An equivalent formula with no aggregate at its top, where there is a short one.
pub fn first_order(aggregate: &Aggregate) -> Option<Formula> {
    match aggregate.function {
        AggregateFunction::Count => {
            let guards = aggregate.guards.iter().map(|(op, bound)| {
                count_guard(*op, bound.as_integer()?, |count| at_least(&aggregate.elements, count))
            });
            guards.collect::<Option<Vec<_>>>().map(Formula::and)
        }
        _ => extremum(aggregate),
    }
}

/// A minimum or a maximum, said with quantifiers.
pub fn extremum(aggregate: &Aggregate) -> Option<Formula> {
    let (beyond, of_none) = match aggregate.function {
        AggregateFunction::Min => (Comparison::Less, Value::supremum()),
        AggregateFunction::Max => (Comparison::Greater, Value::infimum()),
        _ => return None,
    };
    let some = |op: Comparison, bound: &Term| {
        let cases = aggregate.elements.iter().map(fresh).filter_map(|element| {
            let test = Formula::Compare(element.tuple.first()?.clone(), op, bound.clone());
            Some(Formula::exists(element.vars, element.condition.and_also(test)))
        });
        Formula::or(cases.chain([Formula::Compare(Term::Value(of_none), op, bound.clone())]))
    };
    let equals = |bound| some(Comparison::Equal, bound).and_also(!some(beyond, bound));
    Some(Formula::and(aggregate.guards.iter().map(|(op, bound)| match *op {
        Comparison::Equal => equals(bound),
        Comparison::NotEqual => !equals(bound),
        op if op == beyond || op == beyond.flipped().negated() => some(op, bound),
        op => !some(op.negated(), bound),
    })))
}

/// The elements give `count` different tuples.
pub fn at_least(elements: &[Element], count: i64) -> Option<Formula> {
    if count <= 0 {
        return Some(Formula::Truth(true));
    }
    let count = (count <= MOST_TUPLES).then_some(count as usize)?;
    let ways = elements.iter().combinations_with_replacement(count).take(MOST_WAYS + 1);
    let ways = Some(ways.collect_vec()).filter(|ways| count == 1 || ways.len() <= MOST_WAYS)?;
    let ways = if count == 1 { elements.iter().map(|only| vec![only]).collect() } else { ways };
    Some(Formula::or(ways.into_iter().map(|way| {
        let taken = way.into_iter().map(fresh).collect_vec();
        let pairs = (0..count).flat_map(|second| (0..second).map(move |first| (first, second)));
        let differ = pairs.map(|(first, second)| !same(&taken[first].tuple, &taken[second].tuple));
        let conditions = taken.iter().map(|element| element.condition.clone());
        let vars = taken.iter().flat_map(|element| element.vars.clone()).collect();
        Formula::exists(vars, Formula::and(conditions.chain(differ)))
    })))
}

pub fn same(left: &[Term], right: &[Term]) -> Formula {
    if left.len() != right.len() {
        return Formula::Truth(false);
    }
    Formula::and(left.iter().zip(right).map(|(a, b)| Formula::equal(a.clone(), b.clone())))
}

pub fn fresh(element: &Element) -> Element {
    instance(element, &Substitution::default())
}

/// The element with `outer` applied, and with variables that nothing else binds.
pub fn instance(element: &Element, outer: &Substitution) -> Element {
    let vars =
        element.vars.iter().map(|var| Var::fresh(var.name, var.sort, var.span)).collect_vec();
    let mut inner = outer.clone();
    inner.extend(element.vars.iter().zip(&vars).map(|(old, new)| (*old, Term::Var(*new))));
    let tuple = element.tuple.iter().map(|term| term.substitute(&inner)).collect();
    Element { vars, tuple, condition: element.condition.substitute(&inner) }
}
