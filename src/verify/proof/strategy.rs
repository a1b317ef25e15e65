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

const PLAIN: Encoding = Encoding { inlines: false, unrolls: false };
const UNROLLED: Encoding = Encoding { inlines: false, unrolls: true };
const INLINED: Encoding = Encoding { inlines: true, unrolls: false };
const BOTH: Encoding = Encoding { inlines: true, unrolls: true };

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

pub static STRATEGIES: [Strategy; 12] = [
    proof(0, Z3, BOTH, false),
    proof(1, Cvc5, UNROLLED, false),
    proof(1, Z3, PLAIN, false),
    proof(2, Cvc5, INLINED, true),
    proof(3, Z3, UNROLLED, true),
    proof(3, Cvc5, PLAIN, true),
    proof(4, Z3, INLINED, true),
    proof(4, Cvc5, BOTH, false),
    lead(2, Z3, 1),
    lead(4, Z3, 3),
    lead(5, Cvc5, 1),
    lead(7, Cvc5, 3),
];
