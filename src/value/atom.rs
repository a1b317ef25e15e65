//! Predicate symbols and ground atoms.

use std::fmt;

use super::term::write_function;
use super::{Name, Value};

/// `p/n`, or `-p/n` under classical negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Predicate {
    pub name: Name,
    pub arity: usize,
    pub negated: bool,
}

impl Predicate {
    pub fn new(name: &str, arity: usize) -> Predicate {
        Predicate { name: Name::new(name), arity, negated: false }
    }

    /// The atom with these arguments, as clingo spells it.
    pub fn spell(self, args: &[Value]) -> impl fmt::Display {
        struct Spelling<'a>(Predicate, &'a [Value]);
        impl fmt::Display for Spelling<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write_function(f, self.0.name, self.1, self.0.negated)
            }
        }
        Spelling(self, args)
    }
}

impl fmt::Display for Predicate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}/{}", if self.negated { "-" } else { "" }, self.name, self.arity)
    }
}

/// An atom on its own. Bulk data stays in tables.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroundAtom {
    pub predicate: Predicate,
    pub args: Vec<Value>,
}

impl GroundAtom {
    pub fn new(predicate: Predicate, args: &[Value]) -> GroundAtom {
        GroundAtom { predicate, args: args.to_vec() }
    }
}

impl fmt::Display for GroundAtom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.predicate.spell(&self.args).fmt(f)
    }
}

/// Tuples of one length, stored flat, in the order in which they came. Rows may repeat.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    arity: usize,
    len: usize,
    cells: Vec<Value>,
}

impl Table {
    pub fn new(arity: usize) -> Table {
        Table { arity, len: 0, cells: Vec::new() }
    }

    #[inline]
    pub fn push(&mut self, row: &[Value]) {
        debug_assert_eq!(row.len(), self.arity);
        self.cells.extend_from_slice(row);
        self.len += 1;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[Value] {
        &self.cells[index * self.arity..][..self.arity]
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Value]> + Clone {
        (0..self.len).map(|index| self.row(index))
    }
}

/// Each ranges over a set of tuples, and weighs a tuple by its first term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AggregateFunction {
    Count,
    /// Skips the tuples whose weight is no integer.
    Sum,
    /// Skips the tuples whose weight is no positive integer.
    SumPlus,
    /// `#sup` over no tuples.
    Min,
    /// `#inf` over no tuples.
    Max,
}

impl AggregateFunction {
    pub fn symbol(self) -> &'static str {
        match self {
            AggregateFunction::Count => "#count",
            AggregateFunction::Sum => "#sum",
            AggregateFunction::SumPlus => "#sum+",
            AggregateFunction::Min => "#min",
            AggregateFunction::Max => "#max",
        }
    }
}
