//! "Both literals of some pair hold", factored. A self-join such as `p(X), p(Y), X != Y` gives all
//! pairs of a set, and takes gates in proportion to the set, not to its square.

use rustc_hash::FxHashMap;

use crate::instance::{Circuit, Lit};

type Pair = (Lit, Lit);

/// With fewer pairs there is nothing to gain.
pub const FEWEST: usize = 6;

/// Whether pairs have a first literal in common often enough for factoring to pay.
pub fn share_literals(pairs: &[Pair]) -> bool {
    let firsts: rustc_hash::FxHashSet<Lit> = pairs.iter().map(|pair| pair.0).collect();
    2 * firsts.len() <= pairs.len()
}

/// `⋁ (a ∧ ⋁ partners of a)`. Where the partners of `a` are some `b` and the partners of `b`, the
/// inner disjunction of `b` is used again.
pub fn some_pair(mut pairs: Vec<Pair>, gates: &mut Circuit) -> Lit {
    pairs.sort_unstable();
    let mut known: FxHashMap<Lit, (&[Pair], Lit)> = FxHashMap::default();
    let mut cases = Vec::new();
    for group in pairs.chunk_by(|one, other| one.0 == other.0).rev() {
        let (first, nearest) = group[0];
        let partners = |group: &[Pair]| group.iter().map(|pair| pair.1).collect::<Vec<_>>();
        let any = match known.get(&nearest) {
            Some(&(other, rest)) if partners(other) == partners(&group[1..]) => {
                gates.or([nearest, rest])
            }
            _ => gates.or(partners(group)),
        };
        known.insert(first, (group, any));
        cases.push(gates.and([first, any]));
    }
    gates.or(cases)
}
