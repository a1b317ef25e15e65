//! Sets of integers as a few ranges.

use smallvec::{SmallVec, smallvec};

use crate::value::Comparison;

/// From `.0` up to, but without, `.1`.
pub type Window = (i128, i128);

/// Ranges in ascending order. None is empty, and no two touch.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Windows(pub SmallVec<[Window; 1]>);

impl Windows {
    pub fn new(whole: Window) -> Windows {
        Windows(smallvec![whole])
    }

    /// Keeps the integers that compare so with a term. `equal` are those that equal it; if there
    /// are none, it is the empty range at the term's place among them.
    pub fn restrict(&mut self, op: Comparison, equal: Window) {
        let (least, greatest) = (i128::MIN, i128::MAX);
        let allowed: &[Window] = match op {
            Comparison::Equal => &[equal],
            Comparison::NotEqual if equal.0 == equal.1 => return,
            Comparison::NotEqual => &[(least, equal.0), (equal.1, greatest)],
            Comparison::Less => &[(least, equal.0)],
            Comparison::LessEqual => &[(least, equal.1)],
            Comparison::Greater => &[(equal.1, greatest)],
            Comparison::GreaterEqual => &[(equal.0, greatest)],
        };
        let common = |&(a, b): &Window| allowed.iter().map(move |&(c, d)| (a.max(c), b.min(d)));
        self.0 = self.0.iter().flat_map(common).filter(|(start, end)| start < end).collect();
    }
}
