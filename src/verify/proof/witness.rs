//! Values for the private predicates of the side that is to be derived.
//!
//! The claim is that some values satisfy that side, so any that are well defined may be tried. A
//! definition without choice and without recursion through negation gives its own. For the other
//! predicates a value is guessed, and their rules are then among the goals.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

use super::completed::{Completed, equivalence, force, has_choice, support};
use super::counterparts::{Pairs, aliases};
use super::recursion::Recursion;
use super::rewriting::mentions;
use crate::analysis::components;
use crate::base::{Budget, Result};
use crate::logic::{Atom, Definition, Formula, Sort, Term, Var};
use crate::smt::quantified::{Equivalence, normal_form};
use crate::value::{Comparison, Predicate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Guess {
    /// The other side's private predicate that has the same rules, or the same name.
    Counterpart,
    /// True unless that would violate a rule, as the public predicates show.
    Effects,
    /// The nth of the other side's predicates that have this arity.
    Lookalike(usize),
    /// Only the least value that the rules allow, in the last argument.
    Least,
    Never,
}

pub const GUESSES: [Guess; 7] = [
    Guess::Counterpart,
    Guess::Effects,
    Guess::Lookalike(0),
    Guess::Lookalike(1),
    Guess::Lookalike(2),
    Guess::Least,
    Guess::Never,
];

#[derive(Default)]
pub struct Witnesses {
    /// The predicates that stand for one of the other side, which has the same rules.
    pub aliases: Pairs,
    pub guessed: IndexMap<Predicate, Equivalence>,
    /// The predicates that their own rules define.
    pub defined: IndexMap<Predicate, Equivalence>,
    /// Those of them that are least fixpoints.
    pub recursions: Vec<Recursion>,
}

impl Witnesses {
    pub fn new(
        wanted: &Completed,
        given: Option<&Completed>,
        counterparts: &Pairs,
        guess: Guess,
        budget: &Budget,
    ) -> Result<Witnesses> {
        let (open, fixpoints) = undetermined(wanted);
        let mut pairs = counterparts.clone();
        pairs.retain(|own, _| guess == Guess::Counterpart || !open.contains(own));
        let aliases = given.map(|given| aliases(wanted, given, pairs)).unwrap_or_default();
        let mut witnesses = Witnesses { aliases, ..Witnesses::default() };
        let guesser =
            Guesser { wanted, given, counterparts, unsettled: dependants(wanted, &open), budget };
        for (predicate, definition) in &wanted.definitions {
            if !wanted.privates.contains_key(predicate) || witnesses.aliases.contains_key(predicate)
            {
                continue;
            }
            match equivalence(definition).filter(|_| !open.contains(predicate)) {
                Some(own) => witnesses.defined.insert(*predicate, own),
                None => witnesses.guessed.insert(*predicate, guesser.value(definition, guess)?),
            };
        }
        let own = fixpoints
            .iter()
            .filter(|members| members.iter().all(|p| witnesses.defined.contains_key(p)));
        witnesses.recursions = own.map(|members| wanted.recursion(members)).collect();
        Ok(witnesses)
    }
}

/// The private predicates that need a guess, and the cycles of the others.
fn undetermined(side: &Completed) -> (IndexSet<Predicate>, Vec<Vec<Predicate>>) {
    let is_chosen = |predicate: &Predicate| side.definitions.get(predicate).is_some_and(has_choice);
    let mut open: IndexSet<Predicate> = side.privates.keys().copied().filter(is_chosen).collect();
    loop {
        let index = |p: &Predicate| side.privates.get_index_of(p).filter(|_| !open.contains(p));
        let edges = side
            .edges
            .iter()
            .filter_map(|e| Some((index(&e.from)?, index(&e.to)?, e)))
            .collect_vec();
        let component =
            components(side.privates.len(), edges.iter().map(|(from, to, _)| (*from, *to)));
        let cyclic =
            edges.iter().filter(|(from, to, _)| component[*from] == component[*to]).collect_vec();
        let is_obstructed = |p: &Predicate| {
            side.cycles.iter().any(|c| c.obstacle.is_some() && c.members.contains(p))
        };
        let members = |of: usize| {
            let all = side.privates.keys().zip(&component);
            all.filter(|(_, own)| **own == of).map(|(predicate, _)| *predicate).collect_vec()
        };
        let Some((from, ..)) = cyclic.iter().find(|(.., e)| !e.positive || is_obstructed(&e.from))
        else {
            let fixpoints = cyclic.iter().map(|(from, ..)| component[*from]).unique().map(members);
            let fixpoints = fixpoints.collect();
            return (open, fixpoints);
        };
        // What a public predicate uses is the easiest to guess.
        let is_seen = |p: &Predicate| {
            side.edges.iter().any(|e| e.to == *p && !side.privates.contains_key(&e.from))
        };
        open.extend(members(component[*from]).into_iter().min_by_key(|member| !is_seen(member)));
    }
}

/// These, and the private predicates that depend on them through private ones.
fn dependants(side: &Completed, of: &IndexSet<Predicate>) -> IndexSet<Predicate> {
    let (mut found, mut next) = (of.clone(), 0);
    while let Some(&used) = found.get_index(next) {
        let users =
            side.edges.iter().filter(|e| e.to == used && side.privates.contains_key(&e.from));
        found.extend(users.map(|edge| edge.from));
        next += 1;
    }
    found
}

struct Guesser<'a> {
    wanted: &'a Completed,
    given: Option<&'a Completed>,
    counterparts: &'a Pairs,
    /// The predicates whose values depend on a guess. No guess may depend on them.
    unsettled: IndexSet<Predicate>,
    budget: &'a Budget,
}

impl Guesser<'_> {
    fn value(&self, definition: &Definition, guess: Guess) -> Result<Equivalence> {
        let (predicate, head) = (definition.predicate, definition.head());
        let other = self.given.and_then(|given| match guess {
            Guess::Counterpart => self.counterparts.get(&predicate).copied(),
            Guess::Lookalike(position) => self.lookalikes(predicate, given).get(position).copied(),
            Guess::Effects | Guess::Least | Guess::Never => None,
        });
        let mut body = match other {
            Some(predicate) => Formula::Atom(Atom { predicate, args: head.args }),
            None if guess == Guess::Never => Formula::Truth(false),
            None => self.by_effects(&head)?,
        };
        // The guess keeps to the predicate's rules, unless they lead back to it.
        let users = dependants(self.wanted, &IndexSet::from([predicate]));
        let allowed = support(definition).without_ranks();
        if has_choice(definition) && !mentions(&allowed, |used| users.contains(&used)) {
            if let Some(last) = definition.params.last().filter(|_| guess == Guess::Least) {
                body = is_least(*last, &allowed);
            }
            body = Formula::or([force(definition), allowed.and_also(body)]);
        }
        Ok(Equivalence { predicate, params: definition.params.clone(), body })
    }

    /// The chosen ones come first, and among those the one in the same position as ours.
    fn lookalikes(&self, predicate: Predicate, given: &Completed) -> Vec<Predicate> {
        let alike = |side: &Completed| {
            let all = side.definitions.values().filter(|d| d.predicate.arity == predicate.arity);
            let rank =
                |d: &&Definition| (!has_choice(d), !side.privates.contains_key(&d.predicate));
            all.sorted_by_key(rank).map(|definition| definition.predicate).collect_vec()
        };
        let mut found = alike(given);
        let own = alike(self.wanted).iter().position(|other| *other == predicate).unwrap_or(0);
        let shift = own.checked_rem(found.len()).unwrap_or(0);
        found.rotate_left(shift);
        found
    }

    /// Looks at the ways to violate a public rule or a constraint that depend on this atom alone.
    fn by_effects(&self, head: &Atom) -> Result<Formula> {
        let public = self
            .wanted
            .definitions
            .values()
            .filter(|d| !self.wanted.privates.contains_key(&d.predicate));
        let sentences =
            public.flat_map(super::completed::parts).chain(self.wanted.constraint_parts());
        let (mut if_true, mut if_false) = (Vec::new(), Vec::new());
        for part in sentences {
            for denial in normal_form(&!part.sentence, self.budget)?.into_disjuncts() {
                let (vars, body) = match denial {
                    Formula::Exists(vars, body) => (vars, *body),
                    other => (Vec::new(), other),
                };
                let is_unsettled =
                    |part: &Formula| mentions(part, |used| self.unsettled.contains(&used));
                let (unsettled, rest): (Vec<_>, Vec<_>) =
                    body.into_conjuncts().into_iter().partition(is_unsettled);
                let (harms, literal) = match &unsettled[..] {
                    [Formula::Not(literal)] => (&mut if_false, &**literal),
                    [literal] => (&mut if_true, literal),
                    _ => continue,
                };
                if let Formula::Atom(atom) = literal
                    && atom.predicate == head.predicate
                {
                    let tie = |(own, arg): (&Term, &Term)| Formula::equal(own.clone(), arg.clone());
                    let ties = head.args.iter().zip(&atom.args).map(tie);
                    harms.push(Formula::exists(vars, Formula::and(rest.into_iter().chain(ties))));
                }
            }
        }
        Ok(match if_true.is_empty() && !if_false.is_empty() {
            true => Formula::or(if_false),
            false => !Formula::or(if_true),
        })
    }
}

/// The formula holds of no lower value of the variable.
fn is_least(var: Var, formula: &Formula) -> Formula {
    let lower = Var::auxiliary("W", Sort::General);
    let holds = formula.substitute(&[(var, Term::Var(lower))].into_iter().collect());
    !Formula::exists(
        vec![lower],
        holds.and_also(Formula::Compare(Term::Var(lower), Comparison::Less, Term::Var(var))),
    )
}
