//! When to restart, and when to forget learnt clauses.

/// The conflicts between restarts are this many times a term of Luby's sequence.
const RESTART_UNIT: u64 = 100;
/// The limit on learnt clauses, and its step. It grows as the square root of the conflicts.
const FIRST_CLAUSE_LIMIT: usize = 1_000;
const CLAUSE_LIMIT_STEP: usize = 30;

#[derive(Debug)]
pub struct Schedule {
    /// The state of Knuth's "reluctant doubling", whose second part runs through Luby's sequence.
    luby: (u64, u64),
    since_restart: u64,
    clause_limit: usize,
}

impl Schedule {
    pub fn new() -> Schedule {
        Schedule { luby: (1, 1), since_restart: 0, clause_limit: FIRST_CLAUSE_LIMIT }
    }

    pub fn count_conflict(&mut self) {
        self.since_restart += 1;
    }

    pub fn restarts_now(&mut self) -> bool {
        let (count, factor) = self.luby;
        let is_due = self.since_restart >= factor * RESTART_UNIT;
        if is_due {
            self.since_restart = 0;
            let is_peak = count & count.wrapping_neg() == factor;
            self.luby = if is_peak { (count + 1, 1) } else { (count, 2 * factor) };
        }
        is_due
    }

    pub fn forgets_now(&mut self, learnt: usize) -> bool {
        let is_due = learnt > self.clause_limit;
        if is_due {
            self.clause_limit += CLAUSE_LIMIT_STEP;
        }
        is_due
    }
}
