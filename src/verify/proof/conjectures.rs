//! Lemmas worth a try: that a private predicate of one side is one of the other, and that the
//! rules of one recursion hold of another.

use itertools::Itertools;

use super::completed::force;
use super::counterparts::Pairs;
use super::external::looked_up;
use super::recursion::Recursion;
use super::rewriting::renamed;
use super::witness::Witnesses;
use crate::logic::{Atom, Formula};
use crate::value::Predicate;

/// The most pairs of recursions that are compared.
const MOST_PAIRS: usize = 8;

/// A name and a claim.
pub type Conjecture = (String, Formula);

/// `ours` are the given side's recursions, and `theirs` those defined for the wanted side.
/// `founded` pairs predicates with their founded parts.
pub fn all(
    counterparts: &Pairs,
    witnesses: &Witnesses,
    ours: &[Recursion],
    theirs: &[Recursion],
    founded: &[(Predicate, Predicate)],
) -> Vec<Conjecture> {
    // What a predicate that is defined for the wanted side is likely to equal.
    let likely = |predicate: Predicate| {
        let whole = founded
            .iter()
            .find(|(_, part)| *part == predicate)
            .map_or(predicate, |(whole, _)| *whole);
        counterparts.get(&whole).copied().unwrap_or(whole)
    };
    let mut conjectures = Vec::new();
    let mut pairs = Vec::new();
    for other in theirs {
        let by_name = other.members.keys().map(|member| (likely(*member), *member)).collect_vec();
        let matches =
            |own: &&Recursion| by_name.iter().any(|(name, _)| own.members.contains_key(name));
        match ours.iter().find(matches) {
            Some(own) => pairs.push((own, other, by_name)),
            None => pairs.extend(ours.iter().flat_map(|own| {
                pairings(own, other).into_iter().map(move |all| (own, other, all))
            })),
        }
    }
    for (own, other, forth) in pairs.into_iter().take(MOST_PAIRS) {
        conjectures.extend(inclusion(own, &forth));
        if forth.iter().all(|(_, member)| witnesses.defined.contains_key(member)) {
            conjectures
                .extend(inclusion(other, &forth.iter().map(|(a, b)| (*b, *a)).collect_vec()));
        }
    }
    let is_recursive =
        |predicate: &Predicate| theirs.iter().any(|r| r.members.contains_key(predicate));
    for value in witnesses.defined.values().filter(|value| !is_recursive(&value.predicate)) {
        if let Some(&other) = counterparts.get(&value.predicate) {
            let same = renamed(&value.head(), &|_| other).iff(value.head());
            let name = format!("{} is {other}", value.predicate);
            conjectures.push((name, Formula::forall(value.params.clone(), same)));
        }
    }
    conjectures
}

/// Pairs the members of two recursions as they come, if their arities agree. Else any two that do.
fn pairings(own: &Recursion, other: &Recursion) -> Vec<Vec<(Predicate, Predicate)>> {
    let (ours, theirs) = (own.members.keys().copied(), other.members.keys().copied());
    if ours.clone().map(|p| p.arity).eq(theirs.clone().map(|p| p.arity)) {
        return vec![ours.zip(theirs).collect()];
    }
    ours.cartesian_product(theirs)
        .filter(|(a, b)| a.arity == b.arity)
        .map(|pair| vec![pair])
        .collect()
}

/// The counterparts of the members are closed under the members' rules, and so contain them.
fn inclusion(recursion: &Recursion, counterparts: &[(Predicate, Predicate)]) -> Vec<Conjecture> {
    let name = |predicate| looked_up(counterparts, predicate);
    let mut conjectures = Vec::new();
    for definition in recursion.members.values().filter(|d| name(d.predicate) != d.predicate) {
        let (own, other) = (definition.predicate, name(definition.predicate));
        let is_recursive = |atom: &&Atom| recursion.members.contains_key(&atom.predicate);
        let rules = force(definition).into_disjuncts().into_iter();
        let is_paired =
            |atom: &&Atom| !is_recursive(atom) || name(atom.predicate) != atom.predicate;
        let rules = rules.filter(|body| body.atoms().iter().all(is_paired));
        for (body, number) in rules.filter(|body| body.atoms().iter().any(is_recursive)).zip(1..) {
            let rule = Formula::forall(
                definition.params.clone(),
                body.implies(Formula::Atom(definition.head())),
            );
            conjectures.push((
                format!("{other} obeys recursive rule {number} of {own}"),
                renamed(&rule, &name),
            ));
        }
    }
    let holds = |atom: &Atom| match name(atom.predicate) {
        same if same == atom.predicate => Formula::Truth(true),
        predicate => Formula::Atom(Atom { predicate, args: atom.args.clone() }),
    };
    let names = counterparts.iter().map(|(own, other)| format!("{own} implies {other}")).join(", ");
    conjectures.push((names, recursion.always(&holds)));
    conjectures
}
