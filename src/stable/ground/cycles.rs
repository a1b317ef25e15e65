//! The positive cycles that normal rules cannot express, and that are therefore refused.

use itertools::Itertools;

use crate::base::{Error, Result, Span};
use crate::stable::program::{Atom, GroundProgram, Literal};
use crate::stable::{Components, Grounding, Lists};

#[derive(Clone, Copy, Debug)]
pub enum Construct {
    Aggregate,
    ConditionalLiteral,
    ConditionalDisjunct,
}

/// An atom that some literals can make true and others false. Its translation is right unless a
/// cycle passes through it and through literals of both kinds.
struct Fork {
    atom: Atom,
    sides: [Vec<Atom>; 2],
    construct: Construct,
    span: Span,
}

/// The places where such a cycle would matter. Whether there is one shows in the end.
#[derive(Default)]
pub struct Cycles {
    forks: Vec<Fork>,
    disjunctions: Lists<Atom>,
    spans: Vec<Span>,
}

impl Cycles {
    pub fn add_fork(
        &mut self,
        atom: Atom,
        sides: [&[Literal]; 2],
        construct: Construct,
        span: Span,
    ) {
        let positive = |side: &[Literal]| {
            side.iter().filter(|literal| literal.is_positive()).map(|l| l.atom()).collect_vec()
        };
        let sides = sides.map(positive);
        if sides.iter().all(|side| !side.is_empty()) {
            self.forks.push(Fork { atom, sides, construct, span });
        }
    }

    /// The atoms are distinct.
    pub fn add_disjunction(&mut self, atoms: impl IntoIterator<Item = Atom>, span: Span) {
        self.disjunctions.push(atoms);
        self.spans.push(span);
    }

    pub fn check(&self, grounding: &Grounding) -> Result<()> {
        if self.forks.is_empty() && self.spans.is_empty() {
            return Ok(());
        }
        let components = self.components(&grounding.program);
        for Fork { atom, sides, construct, span } in &self.forks {
            let returns = |side: &Vec<Atom>| side.iter().any(|a| components.share_cycle(*a, *atom));
            if sides.iter().all(returns) {
                return Err(construct.refusal().at(*span));
            }
        }
        for (atoms, span) in self.disjunctions.iter().zip(&self.spans) {
            let sorted = atoms.iter().copied().sorted_by_key(|atom| components.number(*atom));
            let mut pairs = sorted.tuple_windows();
            if let Some((one, other)) = pairs.find(|&(a, b)| components.share_cycle(a, b)) {
                let names = [one, other].into_iter().filter_map(|atom| grounding.ground_atom(atom));
                return Err(Error::input("a head cycle in a disjunction is not supported")
                    .at(*span)
                    .label(format!("`{}` depend positively on each other", names.format("` and `")))
                    .help("use a choice rule in place of the disjunction, or break the cycle"));
            }
        }
        Ok(())
    }

    /// The translation puts `not` before one side of a fork, which hides those edges.
    fn components(&self, program: &GroundProgram) -> Components {
        Components::of(&Lists::group(program.atom_count(), |emit| {
            for rule in program.rules() {
                let edges = rule.head.atom().into_iter().zip([rule.body]);
                edges.for_each(|(head, body)| {
                    body.positive_atoms().for_each(|a| emit(head.index(), a))
                });
            }
            for Fork { atom, sides, .. } in &self.forks {
                sides.iter().flatten().for_each(|other| emit(atom.index(), *other));
            }
        }))
    }
}

impl Construct {
    fn refusal(self) -> Error {
        let (name, label) = match self {
            Construct::Aggregate => (
                "an aggregate",
                "atoms that depend on this can make it true, and can make it false again",
            ),
            Construct::ConditionalLiteral => {
                ("a conditional literal", "both the literal and its condition depend on this")
            }
            Construct::ConditionalDisjunct => {
                ("a disjunction", "an atom stands here twice, and its condition depends on it")
            }
        };
        Error::input(format!("non-convex recursion through {name} is not supported"))
            .label(label)
            .help("if those atoms need not be derived first, put `not not` before them")
    }
}
