//! The values of the auxiliary atoms, which the other atoms determine.

use crate::stable::program::{Atom, GroundProgram};
use crate::stable::{Components, Lists};

/// Overwrites the auxiliary atoms of `truth` with what their rules derive from the other atoms.
pub fn complete_auxiliary(program: &GroundProgram, truth: &mut [bool]) {
    let by_head = program.rules_by_head();
    let bodies = |atom: Atom| by_head[atom.index()].iter().map(|n| program.rule(*n).body);
    let mut atoms: Vec<Atom> = program.atoms().filter(|atom| program.is_auxiliary(*atom)).collect();
    let strata = Components::of(&Lists::group(program.atom_count(), |emit| {
        for &atom in &atoms {
            let literals = bodies(atom).flat_map(|body| body.literals());
            literals.for_each(|literal| emit(atom.index(), literal.atom()));
        }
    }));
    atoms.iter().for_each(|atom| truth[atom.index()] = false);
    atoms.sort_by_key(|atom| strata.number(*atom));
    for stratum in atoms.chunk_by(|one, other| strata.share_cycle(*one, *other)) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &atom in stratum {
                if !truth[atom.index()] && bodies(atom).any(|body| body.holds(truth)) {
                    truth[atom.index()] = true;
                    has_grown = true;
                }
            }
        }
    }
}
