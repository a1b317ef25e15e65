//! Least fixpoints, and proofs by induction on them.

use indexmap::IndexMap;
use itertools::Itertools;

use super::completed::{renamed_definition, support};
use crate::logic::{Atom, Definition, Formula, Sort, Term, Var};
use crate::value::{Comparison, Predicate};

/// Predicates in which each true atom has a well-founded support: what its marks name comes first.
#[derive(Clone)]
pub struct Recursion {
    pub members: IndexMap<Predicate, Definition>,
}

impl Recursion {
    /// Marks of other predicates than these are dropped.
    pub fn new(definitions: impl Iterator<Item = Definition>) -> Recursion {
        let mut members: IndexMap<_, _> = definitions.map(|d| (d.predicate, d)).collect();
        let own = members.keys().copied().collect_vec();
        let keep = |used: &Atom, head: &Atom| match own.contains(&used.predicate) {
            true => Formula::Before(used.clone(), head.clone()),
            false => Formula::Truth(true),
        };
        for case in members.values_mut().flat_map(|definition| &mut definition.cases) {
            case.formula = case.formula.with_ranks_as(&keep);
        }
        Recursion { members }
    }

    pub fn renamed(&self, name: &impl Fn(Predicate) -> Predicate) -> Recursion {
        Recursion::new(self.members.values().map(|definition| renamed_definition(definition, name)))
    }

    /// `property` holds of every true atom.
    pub fn always(&self, property: &impl Fn(&Atom) -> Formula) -> Formula {
        Formula::and(self.members.values().map(|definition| {
            let head = definition.head();
            Formula::forall(
                definition.params.clone(),
                Formula::Atom(head.clone()).implies(property(&head)),
            )
        }))
    }

    /// `property` passes from what supports a true atom to the atom. Then it holds [`Self::always`].
    pub fn inherited(&self, property: &impl Fn(&Atom) -> Formula) -> Formula {
        Formula::and(self.members.values().map(|definition| {
            let (head, earlier) =
                (definition.head(), support(definition).with_ranks_as(&|used, _| property(used)));
            let premise = Formula::Atom(head.clone()).and_also(earlier);
            Formula::forall(definition.params.clone(), premise.implies(property(&head)))
        }))
    }

    /// The least part of each member that is closed under its rules, as the predicate `name`.
    /// It is all of the member exactly if each true atom has a well-founded support.
    pub fn founded_parts(&self, name: &impl Fn(Predicate) -> Predicate) -> Recursion {
        let part_of =
            |atom: &Atom| Atom { predicate: name(atom.predicate), args: atom.args.clone() };
        Recursion::new(self.members.values().map(|definition| {
            let mut part =
                Definition { predicate: name(definition.predicate), ..definition.clone() };
            let founded = |used: &Atom, head: &Atom| {
                Formula::Atom(part_of(used)).and_also(Formula::Before(part_of(used), part_of(head)))
            };
            for case in &mut part.cases {
                let holds = Formula::Atom(definition.head());
                (case.formula, case.choice) =
                    (case.formula.with_ranks_as(&founded).and_also(holds), false);
            }
            part
        }))
    }

    /// Ways to say that the program is locally tight here: in each support of a true atom, one
    /// argument is a natural number below the atom's own.
    pub fn descents(&self) -> Vec<Formula> {
        let fewest = self.members.keys().map(|member| member.arity).min().unwrap_or(0);
        let descent = |from_end: usize| {
            let is_lower = |used: &Atom, head: &Atom| {
                let [low, high] =
                    [used, head].map(|atom| atom.args[atom.args.len() - from_end].clone());
                let number = Var::auxiliary("N", Sort::Integer);
                let conjuncts = [
                    Formula::equal(Term::Var(number), high),
                    Formula::Compare(Term::integer(0), Comparison::LessEqual, low.clone()),
                    Formula::Compare(low, Comparison::Less, Term::Var(number)),
                ];
                Formula::exists(vec![number], Formula::and(conjuncts))
            };
            Formula::and(self.members.values().map(|definition| {
                let supported = support(definition).with_ranks_as(&is_lower);
                Formula::forall(
                    definition.params.clone(),
                    Formula::Atom(definition.head()).implies(supported),
                )
            }))
        };
        (1..=fewest).map(descent).collect()
    }
}
