//! Goals that imply a sentence by induction: on a recursion, or on an integer.
//!
//! Each starts from the ways in which the sentence could fail, and shows that none has a first case.

use indexmap::IndexMap;
use itertools::Itertools;

use super::completed::support;
use super::recursion::Recursion;
use crate::base::{Budget, Result};
use crate::logic::{Atom, Formula, Sort, Substitution, Term, Var};
use crate::smt::quantified::{Equivalence, normal_form};
use crate::value::{BinaryOp, Comparison, Predicate};

/// The most atoms that are replaced by their definitions, on the way to a recursion.
const MOST_UNFOLDED: usize = 12;
/// Induction is tried on this many atoms of a recursion, and on this many integers.
const MOST_CHOICES: usize = 2;

/// `∃vars ⋀conjuncts`: one way for a sentence to be false.
#[derive(Clone)]
struct Failure {
    vars: Vec<Var>,
    conjuncts: Vec<Formula>,
}

impl Failure {
    fn all_of(denial: &Formula, budget: &Budget) -> Result<Vec<Failure>> {
        let failure = |disjunct| match disjunct {
            Formula::Exists(vars, body) => Failure { vars, conjuncts: body.into_conjuncts() },
            other => Failure { vars: Vec::new(), conjuncts: other.into_conjuncts() },
        };
        Ok(normal_form(denial, budget)?.into_disjuncts().into_iter().map(failure).collect())
    }

    fn formula(&self) -> Formula {
        Formula::exists(self.vars.clone(), Formula::and(self.conjuncts.clone()))
    }

    fn atoms(&self) -> impl Iterator<Item = (usize, &Atom)> {
        self.conjuncts.iter().enumerate().filter_map(|(position, conjunct)| match conjunct {
            Formula::Atom(atom) => Some((position, atom)),
            _ => None,
        })
    }

    /// The failure, with another formula in place of one conjunct.
    fn with(&self, position: usize, formula: Formula) -> Formula {
        let mut changed = self.clone();
        changed.conjuncts[position] = formula;
        changed.formula()
    }

    /// The integer variables that a term without variables bounds from below.
    fn counters(&self) -> impl Iterator<Item = Var> {
        let bounded = self.conjuncts.iter().filter_map(|conjunct| match conjunct {
            Formula::Compare(low, Comparison::Less | Comparison::LessEqual, Term::Var(var))
            | Formula::Compare(
                Term::Var(var),
                Comparison::Greater | Comparison::GreaterEqual,
                low,
            ) => {
                let are_integers = (low.sort(), var.sort) == (Sort::Integer, Sort::Integer);
                (are_integers && low.vars().is_empty()).then_some(*var)
            }
            _ => None,
        });
        bounded.unique()
    }

    /// The failure at a value of the counter for which there is none at the value before.
    fn first(&self, counter: Var) -> Formula {
        let others = self.vars.iter().copied().filter(|var| *var != counter).collect();
        let before = Term::binary(BinaryOp::Subtract, Term::Var(counter), Term::integer(1));
        let earlier = Failure { vars: others, ..self.clone() }.formula();
        let mut first = self.clone();
        first.conjuncts.push(!earlier.substitute(&[(counter, before)].into_iter().collect()));
        first.formula()
    }
}

pub struct Inductions<'a> {
    recursions: &'a [Recursion],
    /// The definitions that lead to a recursion, and are not part of one.
    views: IndexMap<Predicate, &'a Equivalence>,
    budget: &'a Budget,
}

impl<'a> Inductions<'a> {
    pub fn new(
        recursions: &'a [Recursion],
        equivalences: &'a [Equivalence],
        budget: &'a Budget,
    ) -> Inductions<'a> {
        let is_member = |p: &Predicate| recursions.iter().any(|r| r.members.contains_key(p));
        let mut views = IndexMap::new();
        for _ in 0..if recursions.is_empty() { 0 } else { MOST_UNFOLDED } {
            for known in equivalences.iter().filter(|known| !is_member(&known.predicate)) {
                let leads = |atom: &&Atom| {
                    is_member(&atom.predicate) || views.contains_key(&atom.predicate)
                };
                if known.body.atoms().iter().any(leads) {
                    views.insert(known.predicate, known);
                }
            }
        }
        Inductions { recursions, views, budget }
    }

    /// By induction on the support of a recursive atom.
    pub fn on_recursions(&self, sentence: &Formula) -> Result<Vec<Formula>> {
        if self.recursions.is_empty() {
            return Ok(Vec::new());
        }
        let failures = self.unfolded(sentence)?;
        let choices = (0..MOST_CHOICES).cartesian_product(self.recursions);
        Ok(choices
            .filter_map(|(choice, recursion)| on_recursion(recursion, &failures, choice))
            .collect())
    }

    /// By induction on an integer that is bounded from below.
    pub fn on_integers(&self, sentence: &Formula) -> Result<Vec<Formula>> {
        let failures = self.unfolded(sentence)?;
        let goal = |choice: usize| {
            let counters = failures.iter().map(|own| own.counters().nth(choice)).collect_vec();
            let firsts = failures.iter().zip(&counters).map(|(own, counter)| {
                counter.map_or_else(|| own.formula(), |counter| own.first(counter))
            });
            counters.iter().any(Option::is_some).then(|| !Formula::or(firsts))
        };
        Ok((0..MOST_CHOICES).filter_map(goal).collect())
    }

    /// The ways to fail, with the recursive atoms that they rest on brought to light.
    fn unfolded(&self, sentence: &Formula) -> Result<Vec<Failure>> {
        let mut failures = Failure::all_of(&!sentence.clone(), self.budget)?;
        for _ in 0..MOST_UNFOLDED {
            let found = failures.iter().enumerate().find_map(|(index, failure)| {
                let view = |(position, atom): (usize, &Atom)| {
                    Some((position, self.views.get(&atom.predicate)?.at(&atom.args)))
                };
                let (position, body) = failure.atoms().find_map(view)?;
                let cases = body.into_disjuncts().into_iter();
                Some((index, Formula::or(cases.map(|case| failure.with(position, case)))))
            });
            let Some((index, cases)) = found else { break };
            failures.splice(index..=index, Failure::all_of(&cases, self.budget)?);
        }
        Ok(failures)
    }
}

/// That no atom of the recursion is the first to take part in a failure. `choice` says which of a
/// failure's atoms is meant. `None` if no failure has that many.
fn on_recursion(recursion: &Recursion, failures: &[Failure], choice: usize) -> Option<Formula> {
    let (mut harms, mut others, mut is_new) = (Vec::new(), Vec::new(), false);
    for failure in failures {
        let members =
            failure.atoms().filter(|(_, atom)| recursion.members.contains_key(&atom.predicate));
        let members = members.take(choice + 1).collect_vec();
        is_new |= members.len() > choice;
        let Some((position, atom)) = members.last() else {
            others.push(!failure.formula());
            continue;
        };
        let params = atom.args.iter().map(|_| Var::auxiliary("V", Sort::General)).collect_vec();
        let ties = params.iter().zip(&atom.args);
        let ties = ties.map(|(param, arg)| Formula::equal(Term::Var(*param), arg.clone()));
        let body = failure.with(*position, Formula::and(ties));
        harms.push(Equivalence { predicate: atom.predicate, params, body });
    }
    let step = || recursion.inherited(&|atom| harmless(atom, recursion, &harms, &[]));
    is_new.then(|| step().and_also(Formula::and(others)))
}

/// The atom takes part in no failure. Of a predicate that has none, it is said that harmless atoms
/// support it. `path` has the predicates that led here.
fn harmless(
    atom: &Atom,
    recursion: &Recursion,
    harms: &[Equivalence],
    path: &[Predicate],
) -> Formula {
    const LONGEST_PATH: usize = 3;
    let own = harms.iter().filter(|harm| harm.predicate == atom.predicate).collect_vec();
    match recursion.members.get(&atom.predicate) {
        Some(definition)
            if own.is_empty() && !path.contains(&atom.predicate) && path.len() < LONGEST_PATH =>
        {
            let args: Substitution =
                definition.params.iter().copied().zip(atom.args.clone()).collect();
            let path = [path, &[atom.predicate]].concat();
            let supported = support(definition).substitute(&args);
            supported.with_ranks_as(&|used, _| harmless(used, recursion, harms, &path))
        }
        _ => Formula::and(own.into_iter().map(|harm| !harm.at(&atom.args))),
    }
}
