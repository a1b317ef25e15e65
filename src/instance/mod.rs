//! The finite universe, and the formulas expanded over it. It never sees a ground rule.
//!
//! Each completed definition bounds its predicate from above, and atoms outside that bound are
//! false. Quantifiers are expanded by joins, into one [`Circuit`].

mod circuit;
mod code;
mod compile;
mod conjunction;
mod domain;
mod evaluate;
mod expand;
mod joins;
mod pass;
mod recursion;
mod sentences;
mod strategy;
mod sum;
mod tally;
mod world;

use std::ops::RangeInclusive;

use indexmap::IndexMap;
use itertools::Itertools;

pub use self::circuit::{Circuit, Input, Lit, Node, Weighted};
pub use self::evaluate::Breach;
pub use self::sentences::{Cycles, Defined, Sentences};
pub use self::strategy::{Instances, instantiate};
pub use self::sum::Sum;
use crate::base::Span;
use crate::join::{Relation, Row};
use crate::value::{Predicate, Table, Value};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub int_range: Option<RangeInclusive<i64>>,
    /// Whether the range is already written into some formulas.
    pub is_confined: bool,
    /// Whether a model must give its atoms level ranks.
    pub ordered: bool,
    /// Whether to try for an instance in which nothing but facts and arithmetic is evaluated.
    pub leaves_reasoning: bool,
}

/// The atoms of one predicate that may hold, each with its literal: true, or an input.
#[derive(Debug)]
pub struct Extent {
    pub predicate: Predicate,
    relation: Relation,
    lits: Vec<Lit>,
}

impl Extent {
    pub fn atoms(&self) -> impl Iterator<Item = (&[Value], Lit)> {
        self.relation.table().rows().zip(self.lits.iter().copied())
    }

    /// True, false or an input. It is quick if the atom is in the row `guess`.
    pub fn find_near(&self, args: &[Value], guess: usize) -> Lit {
        match self.lits.get(guess) {
            Some(lit) if self.relation.table().row(guess) == args => *lit,
            _ => self.relation.find(args).map_or(Lit::FALSE, |row| self.lits[row as usize]),
        }
    }
}

/// A theory over its finite universe.
#[derive(Debug, Default)]
pub struct Instance {
    pub circuit: Circuit,
    pub sentences: Sentences,
    /// By constraint: the rule that it comes from.
    pub constraint_spans: Vec<Span>,
    /// By input: whether its definition is explicit, so that earlier inputs decide it.
    pub is_determined: Vec<bool>,
    /// The terms of `#show t : body.`
    pub shown_terms: Vec<(Value, Lit)>,
    /// The atoms that were found to be true beforehand, beyond facts and arithmetic.
    pub settled: usize,
    /// What the universe takes for granted, as phrases. None if it holds every standard model.
    pub assumptions: Vec<String>,
    extents: IndexMap<Predicate, Extent>,
    /// By input: the position of its extent, and its row there.
    places: Vec<(u32, Row)>,
    /// The predicates on a loop whose atoms are not known to be all in the universe.
    assumed: Vec<Predicate>,
    /// The places of the variables that needed `--int-range`, each with that range.
    pub ranged: Vec<(Span, RangeInclusive<i64>)>,
    work: usize,
}

impl Instance {
    pub fn is_exact(&self) -> bool {
        self.assumptions.is_empty()
    }

    /// The arguments of the atoms that may hold, for each predicate.
    pub fn universe(&self) -> impl Iterator<Item = (Predicate, &Table)> {
        self.extents.iter().map(|(predicate, extent)| (*predicate, extent.relation.table()))
    }

    pub fn extents(&self) -> impl Iterator<Item = &Extent> {
        self.extents.values()
    }

    pub fn extent(&self, predicate: Predicate) -> Option<&Extent> {
        self.extents.get(&predicate)
    }

    /// Each atom of the universe, with its literal.
    pub fn atoms(&self) -> impl Iterator<Item = (Predicate, &[Value], Lit)> {
        self.extents()
            .flat_map(|extent| extent.atoms().map(|(args, lit)| (extent.predicate, args, lit)))
    }

    pub fn atom_count(&self) -> usize {
        self.extents.values().map(|extent| extent.lits.len()).sum()
    }

    pub fn input_count(&self) -> usize {
        self.places.len()
    }

    /// Why the set of atoms with these inputs is no model, if it is none.
    pub fn breach(&self, inputs: &[bool]) -> Option<Breach> {
        self.sentences.breach(&self.circuit, &self.circuit.evaluate(inputs))
    }

    /// The inputs for the set of atoms that `inputs` are in another instance.
    pub fn restate(&self, other: &Instance, inputs: &[bool]) -> Vec<bool> {
        let holds = |input: Input| {
            let (predicate, args) = self.meaning(input);
            let lit =
                other.extent(predicate).map_or(Lit::FALSE, |extent| extent.find_near(args, 0));
            other.circuit.as_input(lit).map_or(lit == Lit::TRUE, |input| inputs[input as usize])
        };
        (0..self.input_count() as Input).map(holds).collect()
    }

    /// The atom that an input stands for.
    pub fn meaning(&self, input: Input) -> (Predicate, &[Value]) {
        let (position, row) = self.places[input as usize];
        let extent = &self.extents[position as usize];
        (extent.predicate, extent.relation.row(row))
    }

    fn describe(&mut self, options: &Options, reach: &str) {
        const MOST_NAMES: usize = 5;
        let is_ranged = options.is_confined || !self.ranged.is_empty();
        if let Some(range) = options.int_range.as_ref().filter(|_| is_ranged) {
            let (low, high) = (range.start(), range.end());
            self.assumptions.push(format!("an integer without a bound lies in {low}..{high}"));
        }
        if !options.ordered && !self.assumed.is_empty() {
            let mut names = self.assumed.iter().take(MOST_NAMES).join(", ");
            if self.assumed.len() > MOST_NAMES {
                names += ", ...";
            }
            self.assumptions.push(format!("a recursive predicate ({names}) holds {reach}"));
        }
    }
}
