//! A precomputed term in four bytes.

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::Name;
use crate::base::{Error, Result};

/// A precomputed term. Equal terms have equal bits.
///
/// An odd word is an integer of 31 bits. An even word indexes a table that lives as long as the
/// process. Indices depend on the timing of threads, so no output may depend on a hash of a value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Value(u32);

/// What a [`Value`] is. A symbolic constant has no arguments, and a tuple has the empty name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum View<'a> {
    Infimum,
    Integer(i64),
    String(Name),
    Function { name: Name, args: &'a [Value], negated: bool },
    Supremum,
}

struct Entry {
    view: View<'static>,
    depth: u32,
    /// The number of symbols in the term when it is written out.
    size: u32,
}

static ENTRIES: boxcar::Vec<Entry> = boxcar::Vec::new();
/// Hashes with their indices. It is split by hash, so that the two routes seldom wait for each other.
static INDICES: [Mutex<HashTable<(u32, u32)>>; SHARDS] =
    [const { Mutex::new(HashTable::new()) }; SHARDS];
const SHARDS: usize = 64;

impl Value {
    /// How deep a computed term may nest. Order and printing recurse to this depth.
    pub const MAX_DEPTH: u32 = 10_000;
    /// How many symbols a computed term may have when it is written out.
    pub const MAX_SIZE: u32 = 1_000_000;

    pub const ZERO: Value = Value(1);

    #[inline]
    pub fn integer(number: i64) -> Value {
        if (-(1 << 30)..1 << 30).contains(&number) {
            Value(((number as u32) << 1) | 1)
        } else {
            Value::intern(View::Integer(number), 0, 1)
        }
    }

    pub fn infimum() -> Value {
        Value::intern(View::Infimum, 0, 1)
    }

    pub fn supremum() -> Value {
        Value::intern(View::Supremum, 0, 1)
    }

    pub fn string(text: &str) -> Value {
        Value::intern(View::String(Name::new(text)), 0, 1)
    }

    pub fn constant(name: Name) -> Value {
        Value::intern(View::Function { name, args: &[], negated: false }, 0, 1)
    }

    /// `name(args)`, or an error past [`Value::MAX_DEPTH`] or [`Value::MAX_SIZE`].
    pub fn function(name: Name, args: &[Value], negated: bool) -> Result<Value> {
        let (mut depth, mut size) = (0, 1u32);
        for arg in args {
            let (arg_depth, arg_size) = arg.entry().map_or((0, 1), |e| (e.depth, e.size));
            depth = depth.max(arg_depth + 1);
            size = size.saturating_add(arg_size);
        }
        let excess = if depth > Value::MAX_DEPTH {
            format!("nested more than {} deep", Value::MAX_DEPTH)
        } else if size > Value::MAX_SIZE {
            format!("of more than {} symbols", Value::MAX_SIZE)
        } else {
            return Ok(Value::intern(View::Function { name, args, negated }, depth, size));
        };
        Err(Error::limit(format!("this rule builds a term {excess}"))
            .help("bound the recursion that makes the term grow"))
    }

    /// How many terms the process holds, small integers aside.
    pub fn interned_count() -> usize {
        ENTRIES.count()
    }

    fn intern(view: View<'_>, depth: u32, size: u32) -> Value {
        let whole = FxBuildHasher.hash_one(view);
        let (shard, hash) = ((whole >> 32) as usize % SHARDS, whole as u32);
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let mut indices = INDICES[shard].lock().unwrap_or_else(PoisonError::into_inner);
        let is_same = |own: &(u32, u32)| own.0 == hash && ENTRIES[own.1 as usize].view == view;
        if let Some((_, index)) = indices.find(spread(hash), is_same) {
            return Value(index << 1);
        }
        let view = match view {
            View::Function { name, args, negated } => {
                View::Function { name, args: Box::leak(args.into()), negated }
            }
            View::Infimum => View::Infimum,
            View::Integer(number) => View::Integer(number),
            View::String(text) => View::String(text),
            View::Supremum => View::Supremum,
        };
        let index = ENTRIES.push(Entry { view, depth, size }) as u32;
        indices.insert_unique(spread(hash), (hash, index), |own| spread(own.0));
        Value(index << 1)
    }

    #[inline]
    fn entry(self) -> Option<&'static Entry> {
        (self.0 & 1 == 0).then(|| &ENTRIES[(self.0 >> 1) as usize])
    }

    #[inline]
    pub fn view(self) -> View<'static> {
        self.entry().map_or(View::Integer(i64::from(self.0 as i32 >> 1)), |entry| entry.view)
    }

    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        if self.0 & 1 == 1 {
            return Some(i64::from(self.0 as i32 >> 1));
        }
        match self.view() {
            View::Integer(number) => Some(number),
            _ => None,
        }
    }

    /// The name of a symbolic constant without a sign.
    pub fn as_constant(self) -> Option<Name> {
        match self.view() {
            View::Function { name, args: [], negated: false } if !name.as_str().is_empty() => {
                Some(name)
            }
            _ => None,
        }
    }

    /// Whether `test` holds of this term or of one inside it.
    pub fn any_subterm(self, test: &mut impl FnMut(Value) -> bool) -> bool {
        test(self)
            || matches!(self.view(), View::Function { args, .. }
                if args.iter().any(|arg| arg.any_subterm(test)))
    }
}

impl View<'_> {
    /// The kinds of term, in clingo's order.
    fn class(&self) -> u8 {
        match self {
            View::Infimum => 0,
            View::Integer(_) => 1,
            View::Function { args: [], negated, .. } => 2 + u8::from(*negated),
            View::String(_) => 4,
            View::Function { negated, .. } => 5 + u8::from(*negated),
            View::Supremum => 7,
        }
    }
}

/// clingo's order: `#inf`, integers, constants, negated constants, strings, compound terms by
/// arity, name and arguments, negated compound terms, `#sup`.
impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Value) -> Ordering {
        if self.0 & other.0 & 1 == 1 || self == other {
            return (self.0 as i32).cmp(&(other.0 as i32));
        }
        compare_views(self.view(), other.view())
    }
}

fn compare_views(left: View<'_>, right: View<'_>) -> Ordering {
    left.class().cmp(&right.class()).then_with(|| match (left, right) {
        (View::Integer(a), View::Integer(b)) => a.cmp(&b),
        (View::String(a), View::String(b)) => a.cmp(&b),
        (View::Function { name: f, args: a, .. }, View::Function { name: g, args: b, .. }) => {
            (a.len(), f, a).cmp(&(b.len(), g, b))
        }
        _ => Ordering::Equal,
    })
}

impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// As clingo spells it.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.view() {
            View::Infimum => f.write_str("#inf"),
            View::Supremum => f.write_str("#sup"),
            View::Integer(number) => number.fmt(f),
            View::String(text) => {
                f.write_char('"')?;
                for character in text.as_str().chars() {
                    match character {
                        '"' => f.write_str("\\\"")?,
                        '\\' => f.write_str("\\\\")?,
                        '\n' => f.write_str("\\n")?,
                        other => f.write_char(other)?,
                    }
                }
                f.write_char('"')
            }
            View::Function { name, args, negated } => write_function(f, name, args, negated),
        }
    }
}

pub(super) fn write_function(
    f: &mut fmt::Formatter<'_>,
    name: Name,
    args: &[Value],
    negated: bool,
) -> fmt::Result {
    let (name, is_tuple) = (name.as_str(), name.as_str().is_empty());
    if negated {
        f.write_char('-')?;
    }
    f.write_str(name)?;
    if args.is_empty() && !is_tuple {
        return Ok(());
    }
    f.write_char('(')?;
    for (position, arg) in args.iter().enumerate() {
        if position > 0 {
            f.write_char(',')?;
        }
        fmt::Display::fmt(arg, f)?;
    }
    f.write_str(if is_tuple && args.len() == 1 { ",)" } else { ")" })
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
