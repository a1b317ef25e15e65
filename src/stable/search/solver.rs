//! The conflict-driven loop, which lists solutions by backtracking.

use super::constraints::normalize_clause;
use super::engine::{Conflict, Engine};
use super::learn::Learner;
use super::order::Order;
use super::schedule::Schedule;
use super::trail::{Lit, Reason, TRUE, Trail};
use crate::base::{Budget, Result};

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    pub variables: usize,
    pub decisions: u64,
    pub conflicts: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Searching,
    /// The trail is a solution, which is yet to be reported.
    Found,
    /// The trail is a solution, which has been reported.
    Solved,
    /// There is no further solution under the assumptions.
    Exhausted,
    /// There is no solution under any assumptions.
    Contradictory,
}

#[derive(Debug)]
pub struct Solver {
    engine: Engine,
    order: Order,
    learner: Learner,
    schedule: Schedule,
    state: State,
    /// Each takes a level. The last is `TRUE`, so that no flipped decision lands on level 0, where
    /// it would pass for a fact.
    assumptions: Vec<Lit>,
    /// The levels up to this one record which solutions have been listed. No jump goes below it.
    floor: u32,
    /// Facts that were learnt above the floor, and so have to be assigned again when it sinks.
    late_facts: Vec<Lit>,
    /// The length of the trail's prefix that is as it was in the last solution.
    unchanged: usize,
    /// The assumptions that together left no solution.
    pub core: Vec<Lit>,
    pub statistics: Statistics,
}

impl Solver {
    pub fn new(engine: Engine, first_body: usize, contradictory: bool) -> Solver {
        let variables = engine.trail.variables();
        Solver {
            order: Order::new(&engine.trail, first_body),
            learner: Learner::new(variables),
            engine,
            schedule: Schedule::new(),
            state: if contradictory { State::Contradictory } else { State::Searching },
            assumptions: vec![TRUE],
            floor: 0,
            late_facts: Vec::new(),
            unchanged: 0,
            core: Vec::new(),
            statistics: Statistics { variables, ..Statistics::default() },
        }
    }

    pub fn trail(&self) -> &Trail {
        &self.engine.trail
    }

    /// The part of a solution that may differ from the one before.
    pub fn changes(&self) -> &[Lit] {
        &self.trail().literals[self.unchanged..]
    }

    /// Starts a new listing. What was learnt stays.
    pub fn assume(&mut self, assumptions: impl Iterator<Item = Lit>) {
        self.leave_solution();
        self.assumptions = assumptions.chain([TRUE]).collect();
        self.core.clear();
        self.sink_floor(0);
        self.late_facts.clear();
        if self.state != State::Contradictory {
            self.state = State::Searching;
        }
    }

    /// Adds a clause for good, and starts a new listing without assumptions.
    pub fn add_clause(&mut self, mut clause: Vec<Lit>) {
        self.assume(std::iter::empty());
        if normalize_clause(&mut clause, self.trail()) {
            match clause[..] {
                [] => self.state = State::Contradictory,
                [fact] => self.engine.trail.assign_fact(fact),
                _ => _ = self.engine.clauses.add(&clause, None),
            }
        }
    }

    /// Leaves the next solution on the trail, if there is one.
    pub fn next_solution(&mut self, budget: &Budget) -> Result<bool> {
        budget.check()?;
        let is_found = self.look_ahead(u64::MAX, budget)? == Some(true);
        if is_found {
            self.state = State::Solved;
        }
        Ok(is_found)
    }

    /// Whether there is a next solution, unless it takes more than so many conflicts to tell.
    pub fn look_ahead(&mut self, conflicts: u64, budget: &Budget) -> Result<Option<bool>> {
        if self.leave_solution() {
            self.flip(self.trail().level());
        }
        let limit = self.statistics.conflicts.saturating_add(conflicts);
        while self.state == State::Searching {
            if self.statistics.conflicts > limit {
                return Ok(None);
            }
            if let Some(conflict) = self.engine.propagate() {
                self.resolve(conflict);
                budget.check()?;
            } else {
                self.decide();
                if self.statistics.decisions % 256 == 255 && self.state == State::Searching {
                    budget.check()?;
                }
            }
        }
        Ok(Some(self.state == State::Found))
    }

    fn leave_solution(&mut self) -> bool {
        let was_solved = self.state == State::Solved;
        if was_solved {
            self.unchanged = self.trail().literals.len();
            self.state = State::Searching;
        }
        was_solved
    }

    fn decide(&mut self) {
        if self.schedule.restarts_now() {
            self.backtrack(self.floor.max(self.assumptions.len() as u32));
        }
        if self.schedule.forgets_now(self.engine.clauses.learnt()) {
            self.engine.clauses.forget(&mut self.engine.trail);
        }
        let assumption = self.assumptions.get(self.trail().level() as usize).copied();
        match assumption.or_else(|| self.order.decision(&self.engine.trail)) {
            None => self.state = State::Found,
            Some(lit) if self.trail().is_false(lit) => {
                self.core = self.learner.decisions_against(lit, &self.engine);
                self.core.push(lit);
                self.state = State::Exhausted;
            }
            Some(lit) => {
                self.statistics.decisions += u64::from(assumption.is_none());
                self.engine.trail.open_level();
                self.engine.trail.imply(lit, Reason::None);
            }
        }
    }

    fn resolve(&mut self, conflict: Conflict) {
        self.statistics.conflicts += 1;
        let mut level = self.trail().level_of(conflict.0);
        self.engine.for_each_cause(conflict.1, |lit| level = level.max(self.trail().level_of(lit)));
        if level == 0 {
            self.state = State::Contradictory;
        } else if level <= self.floor {
            self.flip(level);
        } else {
            let glue = self.learner.analyze(conflict, level, &mut self.engine, &mut self.order);
            self.assert_learnt(glue);
            self.order.decay();
            self.engine.clauses.decay();
            self.schedule.count_conflict();
        }
    }

    fn assert_learnt(&mut self, glue: u32) {
        let asserted = self.learner.clause[0];
        let level = self.learner.clause.get(1).map(|lit| self.trail().level_of(*lit));
        self.backtrack(level.unwrap_or(0).max(self.floor));
        if level.is_some() {
            let clause = &self.learner.clause;
            let clause = self.engine.clauses.add(clause, (clause.len() > 2).then_some(glue));
            self.engine.trail.assign(asserted, Reason::Clause(clause));
        } else {
            self.engine.trail.assign_fact(asserted);
            if self.floor > 0 {
                self.late_facts.push(asserted);
            }
        }
    }

    /// Moves on from a level under which all solutions have been listed.
    fn flip(&mut self, level: u32) {
        for level in (self.assumptions.len() as u32 + 1..=level).rev() {
            let decision = self.trail().decision(level);
            self.sink_floor(level - 1);
            // A decision that has turned out to be a fact has no other side.
            if self.engine.trail.imply(!decision, Reason::None) {
                return;
            }
        }
        self.state = State::Exhausted;
    }

    fn sink_floor(&mut self, level: u32) {
        self.floor = level;
        self.backtrack(level);
        for &fact in &self.late_facts {
            if self.engine.trail.is_open(fact) {
                self.engine.trail.assign_fact(fact);
            }
        }
    }

    fn backtrack(&mut self, level: u32) {
        let trail = &self.engine.trail;
        let end = trail.end_of(level);
        trail.literals[end..].iter().for_each(|lit| self.order.release(*lit));
        self.unchanged = self.unchanged.min(end);
        self.engine.backtrack(level);
    }
}
