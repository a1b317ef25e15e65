//! Other readings of [`Formula::Before`], which marks a recursive use of an atom.

use super::{Atom, Formula};

impl Formula {
    /// Replaces each mark by what `meaning` says of the atom that is used and of the atom that it
    /// supports.
    pub fn with_ranks_as(&self, meaning: &impl Fn(&Atom, &Atom) -> Formula) -> Formula {
        match self {
            Formula::Before(used, head) => meaning(used, head),
            _ => self.map_children(&mut |child| child.with_ranks_as(meaning)),
        }
    }

    pub fn without_ranks(&self) -> Formula {
        self.with_ranks_as(&|_, _| Formula::Truth(true))
    }
}
