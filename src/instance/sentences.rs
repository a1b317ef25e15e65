//! A completion without variables, and the positive cycles among its atoms.

use super::circuit::{Circuit, Input, Lit, Node};
use crate::analysis::components;

/// `forced → atom` and `atom → support`. In `forced` each [`Node::Before`] reads as true, and so it
/// does in `support` unless the completion is ordered.
#[derive(Clone, Copy, Debug)]
pub struct Defined {
    pub atom: Lit,
    pub forced: Lit,
    pub support: Lit,
}

/// Literals of a circuit that is kept beside it.
#[derive(Clone, Debug, Default)]
pub struct Sentences {
    /// By input.
    pub definitions: Vec<Defined>,
    pub constraints: Vec<Lit>,
    /// Whether a model must give its atoms level ranks.
    pub is_ordered: bool,
    pub cycles: Cycles,
}

/// The components of the graph that leads from each atom to those that must be before it.
#[derive(Clone, Debug, Default)]
pub struct Cycles {
    /// By input. Empty if there is no cycle.
    component: Vec<usize>,
    /// By component: its number of atoms, or 0 if it has no cycle.
    size: Vec<usize>,
    /// The pairs `(earlier, later)` that lie on a cycle, in order.
    edges: Vec<(Input, Input)>,
}

impl Sentences {
    pub fn new(
        circuit: &Circuit,
        definitions: Vec<Defined>,
        constraints: Vec<Lit>,
        is_ordered: bool,
    ) -> Sentences {
        let cycles = Cycles::new(circuit, &definitions);
        Sentences { definitions, constraints, is_ordered, cycles }
    }

    /// Whether ranks rule out any model.
    pub fn needs_ranks(&self) -> bool {
        self.is_ordered && !self.cycles.is_empty()
    }
}

impl Cycles {
    fn new(circuit: &Circuit, definitions: &[Defined]) -> Cycles {
        let supports = definitions.iter().map(|defined| defined.support);
        let mut ranked = supports.filter(|support| circuit.has_rank(*support)).peekable();
        if ranked.peek().is_none() {
            return Cycles::default();
        }
        let uses = circuit.uses(ranked);
        let edge = |index: usize| match circuit.node(index) {
            Node::Before(earlier, later) if uses[index] > 0 => Some((earlier, later)),
            _ => None,
        };
        let mut edges: Vec<(Input, Input)> = (0..uses.len()).filter_map(edge).collect();
        let ends = edges.iter().map(|(earlier, later)| (*later as usize, *earlier as usize));
        let component = components(definitions.len(), ends);
        edges.retain(|(earlier, later)| component[*earlier as usize] == component[*later as usize]);
        edges.sort_unstable();
        let mut size = vec![0; definitions.len()];
        let members = edges.chunk_by(|one, other| one.0 == other.0);
        members.for_each(|leaving| size[component[leaving[0].0 as usize]] += 1);
        if edges.is_empty() { Cycles::default() } else { Cycles { component, size, edges } }
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// The number of atoms in the atom's component, or 0 if it is on no cycle.
    pub fn size_at(&self, atom: Input) -> usize {
        self.component.get(atom as usize).map_or(0, |component| self.size[*component])
    }

    /// Where this is false, ranks can always put `earlier` before `later`.
    pub fn share_cycle(&self, earlier: Input, later: Input) -> bool {
        self.size_at(earlier) > 0
            && self.component[earlier as usize] == self.component[later as usize]
    }

    /// The atoms on a cycle with `earlier` that it may help to support.
    pub fn dependents(&self, earlier: Input) -> impl Iterator<Item = Input> {
        let start = self.edges.partition_point(|edge| edge.0 < earlier);
        self.edges[start..].iter().take_while(move |edge| edge.0 == earlier).map(|edge| edge.1)
    }
}
