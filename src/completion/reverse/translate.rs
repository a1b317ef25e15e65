//! From drafts to safe rules.
//!
//! A part of a body that no literal can express becomes a helper predicate of its free variables.
//! Where the helper's rules do not bind those, they borrow the literals that do from the outer
//! body. The outer rule asks the helper only where those literals hold, so the meaning is kept.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::axioms::{Axioms, Definition};
use super::binding::Bindings;
use super::draft::{Draft, Part, drafts};
use super::effort::Effort;
use super::integers::{self, Signatures};
use super::range::add_interval;
use super::rule::{Literal, Rule};
use crate::base::{Budget, Error, ErrorKind, Result};
use crate::logic::{Aggregate, Atom, Constraint, Formula, Sort, Term, Var};
use crate::value::{Comparison, Name, Predicate};

pub struct Translator {
    pub rules: Vec<Rule>,
    pub helpers: Vec<Predicate>,
    /// The integer variables that have no bound.
    pub unbounded: IndexSet<Var>,
    /// Whether those are only collected, and not refused. The rules are then of no use.
    collects: bool,
    names: FxHashSet<Name>,
    signatures: Signatures,
    effort: Effort,
}

/// A body on its way to being safe.
struct Body<'a> {
    literals: Vec<Literal>,
    pending: Vec<Part<'a>>,
    bound: Bindings,
    /// The variables that must be bound in the end.
    vars: IndexSet<Var>,
}

impl Translator {
    pub fn run(axioms: &Axioms, collects: bool, budget: &Budget) -> Result<Translator> {
        let mut translator = Translator {
            rules: Vec::new(),
            helpers: Vec::new(),
            unbounded: IndexSet::new(),
            collects,
            names: axioms.predicates.keys().map(|predicate| predicate.name).collect(),
            signatures: axioms.definitions.values().map(|d| signature(&d.head)).collect(),
            effort: Effort::new(budget),
        };
        for definition in axioms.definitions.values() {
            translator.define(definition).map_err(|error| error.at(definition.span))?;
        }
        for constraint in &axioms.constraints {
            translator.forbid(constraint).map_err(|error| error.at(constraint.span))?;
        }
        Ok(translator)
    }

    fn define(&mut self, definition: &Definition) -> Result<()> {
        let head = &definition.head;
        self.effort.allow_for(&definition.body);
        for draft in drafts(&mut self.effort, &definition.body, true)? {
            // `p ↔ p ∧ F` is what completion makes of a choice. Where `F` leaves infinitely many
            // atoms to choose from, the rule stays circular.
            let (mut rest, outer) = (draft.clone(), &Bindings::default());
            rest.retain(|part| !matches!(part, Part::Literal(Literal::Atom(atom)) if atom == head));
            let as_choice = |this: &mut Self| this.add_rule(Some(head), true, &rest, outer);
            if rest.len() == draft.len() || self.attempt(as_choice)?.is_none() {
                self.add_rule(Some(head), definition.is_choice(), &draft, outer)?;
            }
        }
        Ok(())
    }

    /// `None` if the work finds a rule unsafe. It then leaves no trace.
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let (rules, helpers) = (self.rules.len(), self.helpers.len());
        match work(self) {
            Err(error) if error.kind() == ErrorKind::Input => {
                self.rules.truncate(rules);
                for helper in self.helpers.drain(helpers..) {
                    self.names.remove(&helper.name);
                }
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    fn forbid(&mut self, constraint: &Constraint) -> Result<()> {
        self.effort.allow_for(&constraint.sentence);
        let drafts = drafts(&mut self.effort, &constraint.sentence, false)?;
        drafts.iter().try_for_each(|draft| self.add_rule(None, false, draft, &Bindings::default()))
    }

    fn add_rule(
        &mut self,
        head: Option<&Atom>,
        is_choice: bool,
        draft: &Draft,
        outer: &Bindings,
    ) -> Result<()> {
        let args = head.map_or(&[][..], |head| &head.args);
        let body = self.body(draft, args, Bindings::default(), outer)?;
        self.rules.push(Rule { head: head.cloned(), is_choice, body }.with_terms_in_head());
        Ok(())
    }

    /// Literals that mean what the draft does, and bind its variables and those of `wanted`. The
    /// variables of `given` are bound already, and those of `outer` can be borrowed.
    fn body(
        &mut self,
        draft: &Draft,
        wanted: &[Term],
        given: Bindings,
        outer: &Bindings,
    ) -> Result<Vec<Literal>> {
        self.effort.spend(draft.len() + 1)?;
        let vars = wanted.iter().flat_map(Term::vars).chain(draft.iter().flat_map(free_vars));
        let vars = vars.filter(|var| !given.has(*var)).collect();
        let mut body = Body { literals: Vec::new(), pending: Vec::new(), bound: given, vars };
        for part in draft {
            match part {
                Part::Literal(literal) => body.literals.push(literal.clone()),
                other => body.pending.push(other.clone()),
            }
        }
        body.bound.close(&body.literals, &mut self.effort)?;
        let borrowed = outer.support(body.unbound().collect());
        self.effort.spend(borrowed.len())?;
        body.vars.extend(borrowed.iter().flat_map(Literal::vars));
        body.literals.splice(0..0, borrowed);
        body.bound.close(&body.literals, &mut self.effort)?;
        while let Some(var) = { body.unbound().next() } {
            if !(self.bind_by_part(&mut body, is_assignment)?
                || add_interval(&mut body.literals, &body.bound, &mut self.effort)?
                || self.bind_by_part(&mut body, is_disjunction)?
                || body.name_an_argument()
                || self.collect(&mut body))
            {
                return Err(unbounded(
                    body.unbound().find(|v| !v.span.is_nowhere()).unwrap_or(var),
                ));
            }
            body.bound.close(&body.literals, &mut self.effort)?;
        }
        for part in &body.pending {
            body.literals.push(self.literal(part, &body.bound)?);
        }
        integers::guard(&mut body.literals, body.vars.into_iter(), &self.signatures);
        Ok(body.literals)
    }

    /// Turns the first pending part that can bind a variable into a literal, if there is one.
    fn bind_by_part(
        &mut self,
        body: &mut Body,
        may_bind: fn(&Part, &Bindings) -> bool,
    ) -> Result<bool> {
        for (position, part) in body.pending.iter().enumerate() {
            self.effort.spend(1)?;
            if !may_bind(part, &body.bound) {
                continue;
            }
            // `--int-range` is the last resort.
            let collects = std::mem::take(&mut self.collects);
            let attempt = self.attempt(|this| this.literal(part, &body.bound));
            self.collects = collects;
            if let Some(literal) = attempt? {
                body.literals.push(literal);
                body.pending.remove(position);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Notes an integer variable without a bound, and goes on as if it had one.
    fn collect(&mut self, body: &mut Body) -> bool {
        let var = body.unbound().find(|var| self.collects && var.sort == Sort::Integer);
        body.literals.extend(
            var.map(|var| Literal::Range(Term::Var(var), Term::integer(0), Term::integer(0))),
        );
        self.unbounded.extend(var);
        var.is_some()
    }

    fn literal(&mut self, part: &Part, bound: &Bindings) -> Result<Literal> {
        Ok(match part {
            Part::Literal(literal) => literal.clone(),
            Part::Any(drafts, vars) => Literal::Atom(self.helper(drafts, vars, bound)?),
            Part::None(drafts, vars) => Literal::NotAtom(self.helper(drafts, vars, bound)?),
            Part::Aggregate(aggregate, holds) => self.aggregate(aggregate, *holds, bound)?,
        })
    }

    fn helper(&mut self, drafts: &[Draft], vars: &[Var], outer: &Bindings) -> Result<Atom> {
        let mut name = format!("aux{}", self.helpers.len() + 1);
        while !self.names.insert(Name::new(&name)) {
            name.push('_');
        }
        let args = vars.iter().copied().map(Term::Var).collect();
        let head = Atom { predicate: Predicate::new(&name, vars.len()), args };
        self.helpers.push(head.predicate);
        self.signatures.extend([signature(&head)]);
        drafts.iter().try_for_each(|draft| self.add_rule(Some(&head), false, draft, outer))?;
        Ok(head)
    }

    fn aggregate(
        &mut self,
        aggregate: &Aggregate,
        holds: bool,
        bound: &Bindings,
    ) -> Result<Literal> {
        let mut elements = Vec::new();
        for element in &aggregate.elements {
            for mut draft in drafts(&mut self.effort, &element.condition, true)? {
                // A condition cannot hold an aggregate.
                if draft.iter().any(|part| matches!(part, Part::Aggregate(..))) {
                    let vars: IndexSet<Var> = draft.iter().flat_map(free_vars).collect();
                    draft = vec![Part::Any([draft].into(), Vec::from_iter(vars))];
                }
                let condition =
                    self.body(&draft, &element.tuple, bound.clone(), &Bindings::default())?;
                elements.push((element.tuple.clone(), condition));
            }
        }
        let (function, guards) = (aggregate.function, aggregate.guards.clone());
        Ok(Literal::Aggregate { holds, function, elements, guards, globals: globals(aggregate) })
    }
}

impl Body<'_> {
    fn unbound(&self) -> impl Iterator<Item = Var> {
        self.vars.iter().copied().filter(|var| !self.bound.has(*var))
    }

    /// Turns `p(I+J)` into `p(K), K = I+J`, an equation that may give `I` an interval.
    fn name_an_argument(&mut self) -> bool {
        let args = self.literals.iter_mut().flat_map(|literal| match literal {
            Literal::Atom(atom) => &mut atom.args[..],
            _ => &mut [],
        });
        let is_open = |arg: &&mut Term| matches!(arg, Term::Binary(..)) && !self.bound.covers(arg);
        let Some(arg) = args.into_iter().find(is_open) else { return false };
        let name = Var::auxiliary("K", Sort::Integer);
        let sum = std::mem::replace(arg, Term::Var(name));
        self.literals.push(Literal::Compare(Term::Var(name), Comparison::Equal, sum));
        self.vars.insert(name);
        true
    }
}

fn free_vars(part: &Part) -> IndexSet<Var> {
    match part {
        Part::Literal(literal) => literal.vars(),
        Part::Any(_, vars) | Part::None(_, vars) => vars.iter().copied().collect(),
        Part::Aggregate(aggregate, _) => {
            Formula::Aggregate(Aggregate::clone(aggregate)).free_vars()
        }
    }
}

/// The free variables of the elements.
fn globals(aggregate: &Aggregate) -> Vec<Var> {
    Vec::from_iter(
        Formula::Aggregate(Aggregate { guards: Vec::new(), ..aggregate.clone() }).free_vars(),
    )
}

fn is_assignment(part: &Part, bound: &Bindings) -> bool {
    matches!(part, Part::Aggregate(aggregate, true)
        if matches!(aggregate.guards[..], [(Comparison::Equal, Term::Var(var))] if !bound.has(var))
            && globals(aggregate).into_iter().all(|var| bound.has(var)))
}

fn is_disjunction(part: &Part, bound: &Bindings) -> bool {
    matches!(part, Part::Any(_, vars) if vars.iter().any(|var| !bound.has(*var)))
}

fn signature(head: &Atom) -> (Predicate, Vec<bool>) {
    (head.predicate, head.args.iter().map(|arg| arg.sort() == Sort::Integer).collect())
}

fn unbounded(var: Var) -> Error {
    let help = match var.sort {
        Sort::Integer => {
            "bound it by an atom, or by inequalities between integer terms, or give --int-range LO..HI"
        }
        _ => {
            "bind it by an atom without `not`, or by inequalities between integer terms; an integer variable ends in `$`"
        }
    };
    Error::input(format!(
        "variable `{}` has no finite bound, so its rule would be unsafe",
        var.name
    ))
    .at(var.span)
    .label("this may take infinitely many values")
    .help(help)
}
