//! A completion for a solver, in either encoding.

use super::instantiated::{self, atom_names, instance_problem};
use super::quantified::finite_script;
use super::{Engine, Enumeration};
use crate::base::{Budget, Error, Result, Span};
use crate::instance::Instance;
use crate::logic::Theory;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Encoding {
    /// Quantifiers are expanded, and each atom is a Boolean constant
    #[default]
    Instantiated,
    /// The completion as it reads, with bounded quantifiers; for small programs
    Quantified,
}

/// A commented script that z3 and cvc5 run as it is. `place` names the rule at a span.
pub fn write_script(
    theory: &Theory,
    instance: &Instance,
    encoding: Encoding,
    place: &dyn Fn(Span) -> Option<String>,
    budget: &Budget,
    out: &mut dyn FnMut(&str) -> Result<()>,
) -> Result<()> {
    let _phase = budget.phase("encoding");
    match encoding {
        Encoding::Instantiated => instantiated::write_script(instance, place, budget, out),
        Encoding::Quantified => {
            let script = finite_script(theory, instance, &atom_names(instance), place, budget)?;
            let kind = if instance.sentences.is_ordered { "ordered" } else { "natural" };
            out(&format!("; The {kind} completion, with its quantifiers.\n{QUANTIFIED}"))?;
            for assumption in &instance.assumptions {
                out(&format!("; Assumed: {assumption}.\n"))?;
            }
            out("(set-option :produce-models true)\n")?;
            out(&script)?;
            out("\n(check-sat)\n; After `sat`, (get-model) gives a standard model.\n")
        }
    }
}

const QUANTIFIED: &str = "\
; Each predicate is a table over the finite universe, with a Boolean constant for each atom
; whose truth is open. An atom outside the universe is false.
";

impl Engine {
    /// Each model of the result gives the truth of each input of the instance.
    pub fn load_completion(
        self,
        theory: &Theory,
        instance: &Instance,
        encoding: Encoding,
        budget: &Budget,
    ) -> Result<Enumeration> {
        let phase = budget.phase("encoding");
        match encoding {
            Encoding::Instantiated => {
                let problem = instance_problem(instance, &|_| None, budget)?;
                phase.size(problem.gates.size(), "literals");
                let names =
                    if let Engine::Embedded = self { Vec::new() } else { atom_names(instance) };
                self.load(&problem, names, budget)
            }
            Encoding::Quantified => {
                let Engine::External(mut session, _) = self else {
                    return Err(Error::input("the quantified encoding needs z3 or cvc5")
                        .help("the embedded solver takes --encoding instantiated"));
                };
                let names = atom_names(instance);
                session.send(&finite_script(theory, instance, &names, &|_| None, budget)?)?;
                Ok(Enumeration::External(session, names))
            }
        }
    }
}
