//! The truth of the instantiated formulas in a set of atoms. No solver has a part in it.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::circuit::{Circuit, Input, Lit, Node, Weighted};
use super::sentences::Sentences;

/// Why a set of atoms is no model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// The atom is false, and its definition makes it true.
    Missing(Input),
    /// The atom is true, and its definition makes it false.
    Unsupported(Input),
    /// The constraint at this position is false.
    Constraint(usize),
    /// No level ranks put the atom after what supports it.
    Unfounded(Input),
}

fn total(terms: &[Weighted], mut holds: impl FnMut(Lit) -> bool) -> i128 {
    terms.iter().filter(|(lit, _)| holds(*lit)).map(|(_, weight)| weight).sum()
}

impl Circuit {
    /// The truth of each node, given that of each input, with every [`Node::Before`] true.
    pub fn evaluate(&self, inputs: &[bool]) -> Vec<bool> {
        let mut nodes: Vec<bool> = Vec::with_capacity(self.node_count());
        let mut totals = vec![None; self.sum_count()];
        for index in 0..self.node_count() {
            nodes.push(match self.node(index) {
                Node::True | Node::Before(..) => true,
                Node::Input(input) => inputs[input as usize],
                Node::And(operands) => operands.iter().all(|lit| lit.holds(&nodes)),
                Node::AtLeast { sum, terms, bound } => {
                    *totals[sum].get_or_insert_with(|| total(terms, |l| l.holds(&nodes))) >= bound
                }
            });
        }
        nodes
    }
}

impl Sentences {
    /// `nodes` is what [`Circuit::evaluate`] gives.
    pub fn breach(&self, circuit: &Circuit, nodes: &[bool]) -> Option<Breach> {
        for (input, defined) in (0..).zip(&self.definitions) {
            match defined.atom.holds(nodes) {
                true if !defined.support.holds(nodes) => return Some(Breach::Unsupported(input)),
                false if defined.forced.holds(nodes) => return Some(Breach::Missing(input)),
                _ => {}
            }
        }
        if let Some(position) = self.constraints.iter().position(|lit| !lit.holds(nodes)) {
            return Some(Breach::Constraint(position));
        }
        self.needs_ranks().then(|| self.unfounded(circuit, nodes)).flatten().map(Breach::Unfounded)
    }

    /// Gives ranks in the order in which atoms find support among those that have one.
    fn unfounded(&self, circuit: &Circuit, nodes: &[bool]) -> Option<Input> {
        let is_open = |input: &Input| {
            self.cycles.size_at(*input) > 0 && self.definitions[*input as usize].atom.holds(nodes)
        };
        let mut queue: VecDeque<Input> =
            (0..self.definitions.len() as Input).filter(is_open).collect();
        let mut lacks_rank = vec![false; self.definitions.len()];
        queue.iter().for_each(|input| lacks_rank[*input as usize] = true);
        let (mut is_queued, mut ranked) = (lacks_rank.clone(), vec![false; lacks_rank.len()]);
        while let Some(input) = queue.pop_front() {
            is_queued[input as usize] = false;
            let is_before = |earlier: Input, later: Input| {
                ranked[earlier as usize] || !self.cycles.share_cycle(earlier, later)
            };
            let mut stage = Stage { circuit, nodes, is_before, known: FxHashMap::default() };
            if !stage.holds(self.definitions[input as usize].support) {
                continue;
            }
            (ranked[input as usize], lacks_rank[input as usize]) = (true, false);
            for later in self.cycles.dependents(input) {
                if lacks_rank[later as usize] && !is_queued[later as usize] {
                    is_queued[later as usize] = true;
                    queue.push_back(later);
                }
            }
        }
        lacks_rank.iter().position(|lacks| *lacks).map(|input| input as Input)
    }
}

/// Evaluates anew the nodes that depend on ranks.
struct Stage<'a, F> {
    circuit: &'a Circuit,
    nodes: &'a [bool],
    is_before: F,
    known: FxHashMap<usize, bool>,
}

impl<F: Fn(Input, Input) -> bool> Stage<'_, F> {
    fn holds(&mut self, lit: Lit) -> bool {
        if !self.circuit.has_rank(lit) {
            return lit.holds(self.nodes);
        }
        let truth = self.known.get(&lit.node()).copied().unwrap_or_else(|| {
            match self.circuit.node(lit.node()) {
                Node::Before(earlier, later) => (self.is_before)(earlier, later),
                Node::And(operands) => operands.iter().all(|operand| self.holds(*operand)),
                Node::AtLeast { terms, bound, .. } => {
                    total(terms, |term| self.holds(term)) >= bound
                }
                Node::True | Node::Input(_) => self.nodes[lit.node()],
            }
        });
        self.known.insert(lit.node(), truth);
        truth == lit.is_positive()
    }
}
