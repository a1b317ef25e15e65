//! Lists the models of a problem, by any solver.

use super::instantiated::{Embedded, Problem, write_problem};
use super::process::{Answer, Session, Solver, SolverKind};
use crate::base::{Budget, Result};

/// A solver that has been started, so that it loads while the problem is being made.
pub enum Engine {
    External(Box<Session>, SolverKind),
    Embedded,
}

pub enum Enumeration {
    /// With a Boolean term for each atom.
    External(Box<Session>, Vec<String>),
    Embedded(Box<Embedded>),
}

#[derive(Debug)]
pub enum Found {
    /// The truth of each atom.
    Model(Vec<bool>),
    NoMore,
    /// The solver gave up.
    Unknown,
}

impl Engine {
    /// `None` is the embedded solver.
    pub fn start(solver: Option<&Solver>, budget: &Budget) -> Result<Engine> {
        solver.map_or(Ok(Engine::Embedded), |solver| {
            Ok(Engine::External(Box::new(solver.start(budget)?), solver.kind))
        })
    }

    /// `atoms` has a symbol for each atom of the problem.
    pub fn load(
        self,
        problem: &Problem,
        atoms: Vec<String>,
        budget: &Budget,
    ) -> Result<Enumeration> {
        let Engine::External(mut session, kind) = self else {
            return Ok(Enumeration::Embedded(Box::new(Embedded::new(problem, budget)?)));
        };
        // For finite domains z3 uses its SAT solver directly, also after the first query.
        session.send(match kind {
            SolverKind::Z3 => "(set-logic QF_FD)\n",
            SolverKind::Cvc5 => "(set-logic QF_BV)\n",
        })?;
        write_problem(problem, &atoms, budget, &mut |text| session.send(text))?;
        Ok(Enumeration::External(session, atoms))
    }
}

impl Enumeration {
    /// Known after the first answer, if the solver tells it.
    pub fn version(&self) -> Option<String> {
        match self {
            Enumeration::External(session, _) => session.version().map(str::to_owned),
            Enumeration::Embedded(solver) => Some(solver.version()),
        }
    }

    pub fn solve(&mut self) -> Result<Found> {
        Ok(match self {
            Enumeration::Embedded(solver) => solver.solve()?.map_or(Found::NoMore, Found::Model),
            Enumeration::External(session, atoms) => match session.check_sat()? {
                Answer::Sat => Found::Model(session.booleans(atoms)?),
                Answer::Unsat => Found::NoMore,
                Answer::Unknown => Found::Unknown,
            },
        })
    }

    /// Rules out the models that give all these atoms these values.
    pub fn exclude(&mut self, values: impl Iterator<Item = (usize, bool)>) -> Result<()> {
        match self {
            Enumeration::Embedded(solver) => solver.exclude(values),
            Enumeration::External(session, atoms) => {
                let mut clause = String::from("(assert (or false false");
                for (atom, truth) in values {
                    clause.extend(if truth {
                        [" (not ", &atoms[atom], ")"]
                    } else {
                        [" ", &atoms[atom], ""]
                    });
                }
                session.send(&(clause + "))\n"))?;
            }
        }
        Ok(())
    }
}
