//! Which private predicate of one side stands for which of the other.

use indexmap::IndexMap;
use itertools::Itertools;

use super::completed::{Completed, renamed_definition};
use crate::logic::{Definition, Formula};
use crate::simplify::Canon;
use crate::value::Predicate;

/// From the wanted side's predicates to the given side's.
pub type Pairs = IndexMap<Predicate, Predicate>;

/// For each, the predicate whose rules look the same but for private names, or else its namesake.
pub fn counterparts(wanted: &Completed, given: &Completed) -> Pairs {
    let mut canon = Canon::default();
    let [ours, theirs] = [wanted, given].map(|side| {
        let nameless = |predicate: Predicate| match side.privates.contains_key(&predicate) {
            true => Predicate::new("#private", predicate.arity),
            false => predicate,
        };
        let private =
            side.definitions.values().filter(|d| side.privates.contains_key(&d.predicate));
        private
            .map(|d| (form(&renamed_definition(d, &nameless), &mut canon), d.predicate))
            .into_group_map()
    });
    let by_name: Pairs = given.privates.iter().map(|(own, written)| (*written, *own)).collect();
    let mut twins = Pairs::new();
    for (shape, group) in &ours {
        let others = theirs.get(shape).map_or(&[][..], Vec::as_slice);
        let namesake = |own: &Predicate| by_name.get(&wanted.privates[own]);
        let is_unmatched =
            |own: &&Predicate| namesake(own).is_none_or(|other| !others.contains(other));
        let alike = group.iter().zip(others.iter().cycle());
        let alike = alike.filter(|(own, other)| is_unmatched(own) && own.arity == other.arity);
        twins.extend(alike.map(|(own, other)| (*own, *other)));
    }
    let pair = |(own, written)| Some((own, *twins.get(&own).or(by_name.get(written))?));
    wanted.privates.iter().map(|(own, written)| (*own, written)).filter_map(pair).collect()
}

/// The largest set of these pairs whose definitions are the same once all are identified.
pub fn aliases(wanted: &Completed, given: &Completed, mut pairs: Pairs) -> Pairs {
    let mut canon = Canon::default();
    loop {
        let known = pairs.clone();
        let name = |predicate: Predicate| known.get(&predicate).copied().unwrap_or(predicate);
        pairs.retain(|own, other| {
            let both = wanted.definitions.get(own).zip(given.definitions.get(other));
            both.is_some_and(|(own, other)| {
                form(&renamed_definition(own, &name), &mut canon) == form(other, &mut canon)
            })
        });
        if pairs.len() == known.len() {
            return pairs;
        }
    }
}

/// The same for two definitions only if they have the same facts, cases and marks.
pub fn form(definition: &Definition, canon: &mut Canon) -> Vec<(Formula, bool)> {
    let facts = definition.fact_formulas().map(|fact| (fact, false));
    let cases = definition.cases.iter().map(|case| (case.formula.clone(), case.choice));
    let rule = |(body, choice): (Formula, bool)| {
        let head = Formula::Atom(definition.head());
        (canon.form(&Formula::forall(definition.params.clone(), head.implies(body))), choice)
    };
    facts.chain(cases).map(rule).sorted().collect()
}
