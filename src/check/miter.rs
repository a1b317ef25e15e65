//! The formulas and the ground program as two sets of sentences in one circuit, in which what they
//! say alike is one node.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::alignment::{Alignment, Shared};
use super::inline::Inliner;
use crate::base::{Budget, Result, Ticker};
use crate::instance::{Circuit, Defined, Input, Instance, Lit, Node, Sentences, Sum};
use crate::stable::Status;

/// A longer conjunction stays an operand of its own, since it may be one of many others.
const LONGEST_MERGED: usize = 64;

pub type Conjuncts = IndexSet<Lit, FxBuildHasher>;

/// A circuit over the shared atoms, in which conjunctions are flat.
pub struct Joint {
    pub circuit: Circuit,
    /// By shared atom.
    pub atoms: Vec<Lit>,
}

pub struct Miter {
    pub joint: Joint,
    pub standard: Sentences,
    pub stable: Sentences,
}

impl Joint {
    pub fn and(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        let mut flat = Vec::new();
        for part in parts {
            let inner = self.circuit.conjuncts(part).filter(|inner| inner.len() <= LONGEST_MERGED);
            flat.extend_from_slice(inner.unwrap_or(&[part]));
        }
        self.circuit.and(flat)
    }

    /// A bound that any or only all terms reach is a flat disjunction or conjunction.
    pub fn at_least(&mut self, sum: &Sum, bound: i128) -> Lit {
        let lit = self.circuit.at_least(sum, bound);
        match self.circuit.conjuncts(lit.positive()).map(<[Lit]>::to_vec) {
            Some(parts) => self.and(parts).is(lit.is_positive()),
            None => lit,
        }
    }

    pub fn before(&mut self, earlier: Input, later: Input) -> Lit {
        if earlier == later { Lit::FALSE } else { self.circuit.before(earlier, later) }
    }

    /// Small formulas that together say what the sentences do: one for each rule instance, and one
    /// for the support of each atom.
    pub fn conjuncts(&mut self, sentences: &Sentences) -> Conjuncts {
        let mut all = Conjuncts::default();
        for &Defined { atom, forced, support } in &sentences.definitions {
            let failures = self.circuit.conjuncts(!forced).map_or(vec![!forced], <[Lit]>::to_vec);
            all.extend(
                failures
                    .into_iter()
                    .map(|failure| !self.and([!failure, !atom]))
                    .collect::<Vec<_>>(),
            );
            all.insert(!self.and([atom, !support]));
        }
        all.extend(&sentences.constraints);
        let parts = all
            .iter()
            .flat_map(|lit| self.circuit.conjuncts(*lit).unwrap_or(std::slice::from_ref(lit)));
        parts.copied().filter(|lit| *lit != Lit::TRUE).collect()
    }
}

impl Miter {
    /// With `assuming`, an atom that one route has settled is that constant for both, and the
    /// program has ranks only if the formulas do. Without it, each side has exactly its models.
    pub fn new(alignment: &Alignment<'_>, assuming: bool, budget: &Budget) -> Result<Miter> {
        let Alignment { instance, grounding, shared, positions, .. } = alignment;
        let mut circuit = Circuit::default();
        let atom = |(input, atom): (Input, &Shared)| match atom.in_formulas.xor(atom.by_grounder())
        {
            Some(truth) if assuming => Lit::constant(truth),
            _ => circuit.add_input(input),
        };
        let atoms: Vec<Lit> = (0..).zip(shared).map(atom).collect();
        let mut joint = Joint { circuit, atoms: atoms.clone() };
        let settled = |truth: Option<bool>| {
            (Lit::constant(truth == Some(true)), Lit::constant(truth == Some(true)))
        };
        let defined = |atom: Lit, (forced, support): (Lit, Lit)| Defined { atom, forced, support };

        let mut copier = Copier::new(instance, &mut joint, budget);
        let mut definitions = Vec::new();
        for (position, (&atom, known)) in atoms.iter().zip(shared).enumerate() {
            let own =
                instance.sentences.definitions.get(position).map(|own| copier.definition(own));
            definitions.push(defined(atom, own.transpose()?.unwrap_or(settled(known.in_formulas))));
        }
        let constraints = instance.sentences.constraints.iter().map(|lit| copier.copy(*lit, false));
        let constraints = constraints.collect::<Result<_>>()?;
        let is_ordered = instance.sentences.is_ordered;
        let standard = Sentences::new(&joint.circuit, definitions, constraints, is_ordered);

        let is_ordered = is_ordered || !assuming;
        let mut inliner =
            Inliner::new(&grounding.program, positions, &mut joint, is_ordered, budget);
        let mut definitions = Vec::new();
        for (&atom, known) in atoms.iter().zip(shared) {
            definitions.push(match known.in_program {
                Some(Status::Atom(own)) => defined(atom, inliner.definition(own)?),
                _ => defined(atom, settled(known.by_grounder())),
            });
        }
        let constraints = inliner.constraints()?;
        let stable = Sentences::new(&joint.circuit, definitions, constraints, is_ordered);
        Ok(Miter { joint, standard, stable })
    }
}

/// Carries the instance's formulas into the joint circuit.
struct Copier<'a> {
    instance: &'a Instance,
    joint: &'a mut Joint,
    /// By node: without ranks, and with them.
    known: Vec<[Option<Lit>; 2]>,
    sums: FxHashMap<(usize, bool), Sum>,
    ticker: Ticker,
}

impl<'a> Copier<'a> {
    fn new(instance: &'a Instance, joint: &'a mut Joint, budget: &Budget) -> Copier<'a> {
        let known = vec![[None; 2]; instance.circuit.node_count()];
        Copier { instance, joint, known, sums: FxHashMap::default(), ticker: budget.ticker() }
    }

    fn definition(&mut self, own: &Defined) -> Result<(Lit, Lit)> {
        let is_ranked = self.instance.sentences.needs_ranks();
        Ok((self.copy(own.forced, false)?, self.copy(own.support, is_ranked)?))
    }

    fn copy(&mut self, lit: Lit, is_ranked: bool) -> Result<Lit> {
        let is_ranked = is_ranked && self.instance.circuit.has_rank(lit);
        let copy = match self.known[lit.node()][usize::from(is_ranked)] {
            Some(copy) => copy,
            None => self.node(lit.node(), is_ranked)?,
        };
        self.known[lit.node()][usize::from(is_ranked)] = Some(copy);
        Ok(copy.is(lit.is_positive()))
    }

    fn node(&mut self, node: usize, is_ranked: bool) -> Result<Lit> {
        self.ticker.tick()?;
        let Instance { circuit, sentences, .. } = self.instance;
        Ok(match circuit.node(node) {
            Node::Input(input) => self.joint.atoms[input as usize],
            Node::Before(earlier, later)
                if is_ranked && sentences.cycles.share_cycle(earlier, later) =>
            {
                self.joint.before(earlier, later)
            }
            Node::True | Node::Before(..) => Lit::TRUE,
            Node::And(operands) => {
                let parts = operands.iter().map(|lit| self.copy(*lit, is_ranked));
                let parts: Vec<Lit> = parts.collect::<Result<_>>()?;
                self.joint.and(parts)
            }
            Node::AtLeast { sum, terms, bound } => {
                if !self.sums.contains_key(&(sum, is_ranked)) {
                    let terms =
                        terms.iter().map(|&(lit, weight)| Ok((self.copy(lit, is_ranked)?, weight)));
                    let terms: Vec<_> = terms.collect::<Result<_>>()?;
                    self.sums.insert((sum, is_ranked), self.joint.circuit.sum(terms));
                }
                self.joint.at_least(&self.sums[&(sum, is_ranked)], bound)
            }
        })
    }
}
