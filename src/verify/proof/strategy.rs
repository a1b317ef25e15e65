//! The ways to put an obligation to a solver.

use crate::smt::process::SolverKind::{self, Cvc5, Z3};
use crate::smt::quantified::Encoding;

#[derive(Debug)]
pub struct Strategy {
    pub solver: SolverKind,
    pub encoding: Encoding,
    /// Commands for this solver alone.
    pub options: &'static str,
    /// Whether the obligations that are already met are among the hypotheses, beside the lemmas.
    pub builds_on_goals: bool,
    /// If not 0, the inputs have at most this many rows each, and a model is wanted, not a proof.
    pub rows: usize,
    /// How late it is tried.
    pub rank: usize,
}

const PLAIN: Encoding =
    Encoding { inlines: false, unrolls: false, matches: false, keeps_counts: false };
const UNROLLED: Encoding = Encoding { unrolls: true, ..PLAIN };
const INLINED: Encoding = Encoding { inlines: true, ..PLAIN };
const BOTH: Encoding = Encoding { inlines: true, ..UNROLLED };
const MATCHED: Encoding = Encoding { matches: true, ..BOTH };
const COUNTED: Encoding = Encoding { keeps_counts: true, ..BOTH };

/// cvc5 then tries every term at hand, where it would give up.
const ENUMERATE: &str = "(set-option :full-saturate-quant true)\n";

const fn proof(
    rank: usize,
    solver: SolverKind,
    encoding: Encoding,
    builds_on_goals: bool,
) -> Strategy {
    let options = if matches!(solver, Cvc5) { ENUMERATE } else { "" };
    Strategy { solver, encoding, options, builds_on_goals, rows: 0, rank }
}

const fn lead(rank: usize, solver: SolverKind, rows: usize) -> Strategy {
    Strategy { solver, encoding: BOTH, options: "", builds_on_goals: false, rows, rank }
}

/// For a question that is asked only once.
pub static ALLROUND: Strategy = proof(0, Z3, BOTH, false);

pub static STRATEGIES: [Strategy; 13] = [
    proof(0, Z3, MATCHED, false),
    proof(1, Cvc5, UNROLLED, false),
    proof(2, Z3, Encoding { inlines: false, ..MATCHED }, true),
    proof(3, Z3, COUNTED, false),
    proof(3, Cvc5, MATCHED, true),
    proof(4, Z3, PLAIN, true),
    proof(5, Cvc5, PLAIN, true),
    proof(6, Z3, INLINED, true),
    proof(6, Cvc5, COUNTED, false),
    lead(3, Z3, 1),
    lead(5, Z3, 3),
    lead(6, Cvc5, 1),
    lead(8, Cvc5, 3),
];
