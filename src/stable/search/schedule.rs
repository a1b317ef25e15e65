//! When to restart, and when to forget learnt clauses.

use super::knob;

#[derive(Debug)]
pub struct Schedule {
    /// The state of Knuth's "reluctant doubling", whose second part runs through Luby's sequence.
    luby: (u64, u64),
    since_restart: u64,
    clause_limit: f64,
}

impl Schedule {
    pub fn new() -> Schedule {
        Schedule { luby: (1, 1), since_restart: 0, clause_limit: knob("LIMIT", 2000.0) }
    }

    pub fn count_conflict(&mut self) {
        self.since_restart += 1;
    }

    pub fn restarts_now(&mut self) -> bool {
        let (count, factor) = self.luby;
        let is_due = self.since_restart >= factor * knob("UNIT", 60.0) as u64;
        if is_due {
            self.since_restart = 0;
            let is_peak = count & count.wrapping_neg() == factor;
            self.luby = if is_peak { (count + 1, 1) } else { (count, 2 * factor) };
        }
        is_due
    }

    pub fn forgets_now(&mut self, learnt: usize) -> bool {
        let is_due = learnt as f64 > self.clause_limit;
        if is_due {
            self.clause_limit += knob("GROW", 100.0);
        }
        is_due
    }
}
