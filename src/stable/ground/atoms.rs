//! What is known of each atom that may hold.

use crate::stable::program::Atom;

/// How an atom that may hold is represented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It holds in every model, and the ground program does not mention it.
    Fact,
    Atom(Atom),
}

impl Status {
    /// Whether it holds when `truth` has the value of each atom of the ground program.
    #[inline]
    pub fn holds(self, truth: &[bool]) -> bool {
        match self {
            Status::Fact => true,
            Status::Atom(atom) => truth[atom.index()],
        }
    }
}

/// An atom's number, and a bit that says that it is known to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct State(u32);

impl State {
    const CERTAIN: u32 = 1 << 31;
    const FACT: State = State(u32::MAX);

    #[inline]
    pub fn status(self) -> Status {
        if self == State::FACT {
            Status::Fact
        } else {
            Status::Atom(Atom(self.0 & !State::CERTAIN))
        }
    }
}
