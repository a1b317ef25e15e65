//! The embedded SAT solver, CaDiCaL, for machines that have no SMT solver.

use super::encoder::{Assertion, Problem};
use crate::base::{Budget, Error, Result};
use crate::instance::{Lit, Node};

struct Interrupt(Budget);

impl cadical::Callbacks for Interrupt {
    fn terminate(&mut self) -> bool {
        self.0.is_spent()
    }
}

pub struct Embedded {
    solver: cadical::Solver<Interrupt>,
    atoms: Vec<i32>,
}

/// Gates keep their numbers, from 1.
fn literal(lit: Lit) -> i32 {
    let variable = lit.node() as i32 + 1;
    if lit.is_positive() { variable } else { -variable }
}

impl Embedded {
    pub fn version(&self) -> String {
        self.solver.signature().to_owned()
    }

    /// Tseitin's translation. An asserted disjunction is a clause as it stands.
    pub fn new(problem: &Problem, budget: &Budget) -> Result<Embedded> {
        let mut solver = cadical::Solver::new();
        solver.set_callbacks(Some(Interrupt(budget.clone())));
        let (mut uses, mut ticker) = (problem.uses(), budget.ticker());
        let mut add = |clause: &mut dyn Iterator<Item = Lit>| {
            solver.add_clause(clause.map(literal));
            ticker.tick()
        };
        add(&mut [Lit::TRUE].into_iter())?;
        for assertion in &problem.assertions {
            match *assertion {
                Assertion::Holds(lit) => match problem.gates.conjuncts(!lit) {
                    Some(operands) => {
                        uses[lit.node()] -= 1;
                        add(&mut operands.iter().map(|operand| !*operand))?;
                    }
                    None => add(&mut [lit].into_iter())?,
                },
                Assertion::Implies(left, right) => add(&mut [!left, right].into_iter())?,
                Assertion::Iff(left, right) => {
                    add(&mut [!left, right].into_iter())?;
                    add(&mut [left, !right].into_iter())?;
                }
            }
        }
        for gate in (0..uses.len()).filter(|gate| uses[*gate] > 0) {
            if let Node::And(operands) = problem.gates.node(gate) {
                let own = Lit::of_node(gate);
                operands.iter().try_for_each(|operand| add(&mut [!own, *operand].into_iter()))?;
                add(&mut operands.iter().map(|operand| !*operand).chain([own]))?;
            }
        }
        let atoms: Vec<i32> = problem.atoms.iter().copied().map(literal).collect();
        // An atom that no clause has must have a value too.
        solver.reserve(atoms.last().copied().unwrap_or(1));
        Ok(Embedded { solver, atoms })
    }

    /// The truth of each atom in some model.
    pub fn solve(&mut self) -> Result<Option<Vec<bool>>> {
        let is_satisfiable = self.solver.solve().ok_or_else(Error::timeout)?;
        let truth = |atom: &i32| self.solver.value(*atom) == Some(true);
        Ok(is_satisfiable.then(|| self.atoms.iter().map(truth).collect()))
    }

    /// At least one of these atoms must have the other value.
    pub fn exclude(&mut self, values: impl Iterator<Item = (usize, bool)>) {
        let differs = |(atom, truth): (usize, bool)| self.atoms[atom] * if truth { -1 } else { 1 };
        self.solver.add_clause(values.map(differs));
    }
}
