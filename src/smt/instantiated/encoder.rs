//! From a circuit with sums and ranks to one of conjunctions alone.

use rustc_hash::FxHashMap;

use super::pairs;
use super::sums::SumGates;
use crate::base::{Budget, Result, Ticker};
use crate::instance::{Circuit, Cycles, Defined, Input, Lit, Node, Sentences};

/// What `Before(q, p)` is taken to mean. One encoder serves one [`Cycles`] for each reading.
#[derive(Clone, Copy, Debug)]
pub enum Reading<'a> {
    /// True: the completion without ranks.
    Plain,
    /// A Boolean constant of its own.
    Free,
    /// The rank of `q`, as a binary number, is less than that of `p`.
    Ranked(&'a Cycles),
    /// `q` is not in the set of unfounded atoms.
    Founded(&'a Cycles),
}

#[derive(Clone, Copy, Debug)]
pub enum Assertion {
    Holds(Lit),
    Implies(Lit, Lit),
    Iff(Lit, Lit),
}

/// Assertions over gates. The first inputs are the atoms, and the others belong to the encoding.
#[derive(Debug, Default)]
pub struct Problem {
    pub gates: Circuit,
    pub atoms: Vec<Lit>,
    pub assertions: Vec<Assertion>,
    /// Each stands before the assertion at its position.
    pub comments: Vec<(usize, String)>,
}

pub struct Encoder<'a> {
    source: &'a Circuit,
    pub problem: Problem,
    inputs: Input,
    /// By node of the source.
    plain: Vec<Option<Lit>>,
    /// By node and reading, for the nodes that depend on ranks.
    ranked: FxHashMap<(usize, u8), Lit>,
    sums: FxHashMap<(usize, u8), SumGates>,
    ranks: FxHashMap<Input, Vec<Lit>>,
    unfounded: FxHashMap<Input, Lit>,
    budget: &'a Budget,
    ticker: Ticker,
}

impl Reading<'_> {
    fn key(self) -> u8 {
        match self {
            Reading::Plain => 0,
            Reading::Free => 1,
            Reading::Ranked(_) => 2,
            Reading::Founded(_) => 3,
        }
    }
}

impl Problem {
    /// How often each gate is needed.
    pub fn uses(&self) -> Vec<u32> {
        self.gates.uses(self.assertions.iter().flat_map(|assertion| assertion.lits()))
    }
}

impl Assertion {
    pub fn lits(self) -> [Lit; 2] {
        match self {
            Assertion::Holds(lit) => [lit, Lit::TRUE],
            Assertion::Implies(left, right) | Assertion::Iff(left, right) => [left, right],
        }
    }
}

impl<'a> Encoder<'a> {
    pub fn new(source: &'a Circuit, atoms: usize, budget: &'a Budget) -> Encoder<'a> {
        let mut problem = Problem::default();
        problem.atoms = (0..atoms as Input).map(|input| problem.gates.add_input(input)).collect();
        Encoder {
            source,
            problem,
            inputs: atoms as Input,
            plain: vec![None; source.node_count()],
            ranked: FxHashMap::default(),
            sums: FxHashMap::default(),
            ranks: FxHashMap::default(),
            unfounded: FxHashMap::default(),
            budget,
            ticker: budget.ticker(),
        }
    }

    pub fn comment(&mut self, position: usize, text: String) {
        self.problem.comments.push((position, text));
    }

    pub fn assert(&mut self, lit: Lit) {
        self.problem.assertions.extend((lit != Lit::TRUE).then_some(Assertion::Holds(lit)));
    }

    /// Asserts all the sentences.
    pub fn assume(&mut self, sentences: &Sentences) -> Result<()> {
        sentences.definitions.iter().try_for_each(|defined| self.define(defined, sentences))?;
        sentences.constraints.iter().try_for_each(|constraint| self.require(*constraint))
    }

    pub fn require(&mut self, constraint: Lit) -> Result<()> {
        self.encode(constraint, Reading::Plain).map(|lit| self.assert(lit))
    }

    pub fn define(&mut self, defined: &Defined, sentences: &Sentences) -> Result<()> {
        let reading = match sentences.needs_ranks() {
            true => Reading::Ranked(&sentences.cycles),
            false => Reading::Plain,
        };
        let atom = self.encode(defined.atom, Reading::Plain)?;
        let forced = self.encode(defined.forced, Reading::Plain)?;
        let support = self.encode(defined.support, reading)?;
        let assertions = &mut self.problem.assertions;
        if forced == support && forced.is_constant() {
            assertions.push(Assertion::Holds(atom.is(forced == Lit::TRUE)));
        } else if forced == support {
            assertions.push(Assertion::Iff(atom, forced));
        } else {
            assertions.extend((forced != Lit::FALSE).then_some(Assertion::Implies(forced, atom)));
            assertions.extend((support != Lit::TRUE).then_some(Assertion::Implies(atom, support)));
        }
        Ok(())
    }

    /// Some true atoms have no support but from each other, so no ranks exist for them.
    pub fn has_unfounded_set(&mut self, sentences: &Sentences) -> Result<Lit> {
        let (mut members, mut conditions) = (Vec::new(), Vec::new());
        for (input, defined) in (0..).zip(&sentences.definitions) {
            if sentences.cycles.size_at(input) > 0 {
                let member = self.is_unfounded(input);
                let atom = self.encode(defined.atom, Reading::Plain)?;
                let support = self.encode(defined.support, Reading::Founded(&sentences.cycles))?;
                let is_stranded = self.problem.gates.and([atom, !support]);
                conditions.push(self.problem.gates.implies(member, is_stranded));
                members.push(member);
            }
        }
        conditions.push(self.problem.gates.or(members));
        Ok(self.problem.gates.and(conditions))
    }

    pub fn encode(&mut self, lit: Lit, reading: Reading<'_>) -> Result<Lit> {
        let reading = if self.source.has_rank(lit) { reading } else { Reading::Plain };
        let (node, key) = (lit.node(), reading.key());
        let known =
            if key == 0 { self.plain[node] } else { self.ranked.get(&(node, key)).copied() };
        let gate = match known {
            Some(gate) => gate,
            None => self.gate(node, reading)?,
        };
        match (known, key) {
            (None, 0) => self.plain[node] = Some(gate),
            (None, _) => _ = self.ranked.insert((node, key), gate),
            _ => {}
        }
        Ok(gate.is(lit.is_positive()))
    }

    fn gate(&mut self, node: usize, reading: Reading<'_>) -> Result<Lit> {
        self.ticker.tick()?;
        if self.problem.gates.size() > self.budget.limits.instance {
            return Err(self.budget.limits.encoding_too_large());
        }
        Ok(match self.source.node(node) {
            Node::True => Lit::TRUE,
            Node::Input(input) => self.problem.atoms[input as usize],
            Node::Before(earlier, later) => self.before(earlier, later, reading),
            Node::And(operands) => self.conjunction(operands, reading)?,
            Node::AtLeast { sum, terms, bound } => {
                let key = (sum, reading.key());
                let mut gates = match self.sums.remove(&key) {
                    Some(gates) => gates,
                    None => {
                        let term = |&(lit, weight)| Ok((self.encode(lit, reading)?, weight));
                        SumGates::new(terms.iter().map(term).collect::<Result<_>>()?)
                    }
                };
                let gate = gates.at_least(bound, &mut self.problem.gates, &mut self.ticker)?;
                self.sums.insert(key, gates);
                gate
            }
        })
    }

    fn conjunction(&mut self, operands: &[Lit], reading: Reading<'_>) -> Result<Lit> {
        let pair = |lit: &Lit| match self.source.conjuncts(!*lit) {
            Some(&[first, second]) if operands.len() >= pairs::FEWEST => Some((first, second)),
            _ => None,
        };
        let excluded: Vec<(Lit, Lit)> = operands.iter().filter_map(pair).collect();
        let is_shared = excluded.len() >= pairs::FEWEST && pairs::share_literals(&excluded);
        let others: Vec<Lit> =
            operands.iter().copied().filter(|lit| !is_shared || pair(lit).is_none()).collect();
        let mut gates: Vec<Lit> =
            others.into_iter().map(|lit| self.encode(lit, reading)).collect::<Result<_>>()?;
        if is_shared {
            let encoded = excluded.into_iter().map(|(first, second)| {
                Ok((self.encode(first, reading)?, self.encode(second, reading)?))
            });
            let encoded = encoded.collect::<Result<_>>()?;
            gates.push(!pairs::some_pair(encoded, &mut self.problem.gates));
        }
        Ok(self.problem.gates.and(gates))
    }

    fn before(&mut self, earlier: Input, later: Input, reading: Reading<'_>) -> Lit {
        match reading {
            Reading::Plain => Lit::TRUE,
            Reading::Free => self.fresh(),
            Reading::Ranked(cycles) | Reading::Founded(cycles)
                if !cycles.share_cycle(earlier, later) =>
            {
                Lit::TRUE
            }
            _ if earlier == later => Lit::FALSE,
            Reading::Founded(_) => !self.is_unfounded(earlier),
            Reading::Ranked(cycles) => {
                let (low, high) = (self.rank(earlier, cycles), self.rank(later, cycles));
                let gates = &mut self.problem.gates;
                low.into_iter().zip(high).fold(Lit::FALSE, |below, (low, high)| {
                    let (less, not_more) = (gates.and([!low, high]), gates.or([!low, high]));
                    let by_lower_bits = gates.and([not_more, below]);
                    gates.or([less, by_lower_bits])
                })
            }
        }
    }

    /// The bits of the atom's rank, the lowest first: enough to number the atoms of its component.
    fn rank(&mut self, atom: Input, cycles: &Cycles) -> Vec<Lit> {
        if let Some(bits) = self.ranks.get(&atom) {
            return bits.clone();
        }
        let width = cycles.size_at(atom).next_power_of_two().ilog2();
        let bits: Vec<Lit> = (0..width).map(|_| self.fresh()).collect();
        self.ranks.insert(atom, bits.clone());
        bits
    }

    fn is_unfounded(&mut self, atom: Input) -> Lit {
        let member = self.unfounded.get(&atom).copied().unwrap_or_else(|| self.fresh());
        self.unfounded.insert(atom, member);
        member
    }

    fn fresh(&mut self) -> Lit {
        self.inputs += 1;
        self.problem.gates.add_input(self.inputs - 1)
    }
}
