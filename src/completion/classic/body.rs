//! The translation `τᴮ` of what stands in the body of a rule.

use indexmap::IndexMap;

use crate::base::Span;
use crate::completion::body::signed;
use crate::logic::{Aggregate, Atom, Element, Formula, Sort, Term, Var};
use crate::syntax::{self, BodyLiteral, Literal, LiteralKind, Rule, Sign, TermKind, Variable};
use crate::value::{Name, UnaryOp};

/// Translates the parts of one rule.
#[derive(Clone)]
pub struct Translator {
    /// The rule's variables that are in scope, the innermost last.
    vars: IndexMap<Variable, Var>,
}

impl Translator {
    pub fn new(rule: &Rule) -> Translator {
        let mut translator = Translator { vars: IndexMap::new() };
        for (variable, span) in
            rule.global_variables().into_iter().filter(|(v, _)| !v.is_anonymous())
        {
            translator.variable(variable, span);
        }
        translator
    }

    pub fn into_variables(self) -> Vec<Var> {
        self.vars.into_values().collect()
    }

    pub fn variable(&mut self, variable: Variable, span: Span) -> Var {
        let name = if variable.is_anonymous() { Name::new("U") } else { variable.name };
        *self.vars.entry(variable).or_insert_with(|| Var::fresh(name, Sort::General, span))
    }

    /// Translates a part, and gives with it the variables that it is the first to meet.
    pub fn local<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> (Vec<Var>, T) {
        let outer = self.vars.len();
        let part = translate(self);
        (self.vars.split_off(outer).into_values().collect(), part)
    }

    pub fn body(&mut self, body: &[BodyLiteral]) -> Formula {
        Formula::and(body.iter().map(|part| match part {
            BodyLiteral::Literal(literal) => self.literals([literal]),
            BodyLiteral::Conditional { alternatives, condition, .. } => {
                self.conditional(alternatives, condition)
            }
            BodyLiteral::Aggregate(sign, aggregate) => {
                let elements = aggregate.elements.iter();
                let elements = elements.map(|e| self.element(&e.tuple, &e.condition)).collect();
                let (vars, values, holds) = self.aggregate(aggregate, elements);
                Formula::exists(vars, values.and_also(signed(*sign, holds)))
            }
        }))
    }

    /// `∃Z (val_t(Z) ∧ p(Z))` for each literal `p(t)`, and likewise for the other kinds.
    pub fn literals<'a>(&mut self, literals: impl IntoIterator<Item = &'a Literal>) -> Formula {
        Formula::and(literals.into_iter().map(|literal| {
            let (vars, values, holds) = self.literal_parts(literal);
            Formula::exists(vars, values.and_also(holds))
        }))
    }

    /// `Z`, `val_t(Z)`, and the literal with `Z` for its terms `t`.
    pub fn literal_parts(&mut self, literal: &Literal) -> (Vec<Var>, Formula, Formula) {
        let projects = literal.sign != Sign::Positive && literal.atom().is_some();
        let mut named = Vec::new();
        for term in literal.terms() {
            if projects { collect_named(term, &mut named) } else { named.push(term) }
        }
        let (vars, args, values) = self.values(named);
        let positive = match &literal.kind {
            LiteralKind::Truth(truth) => Formula::Truth(*truth),
            LiteralKind::Atom(atom) if projects => {
                let (mut rest, mut anonymous) = (args.into_iter(), Vec::new());
                let args = atom.args.iter().filter_map(|t| pattern(t, &mut rest, &mut anonymous));
                let atom = Atom { predicate: atom.predicate, args: args.collect() };
                Formula::exists(anonymous, Formula::Atom(atom))
            }
            LiteralKind::Atom(atom) => Formula::Atom(Atom { predicate: atom.predicate, args }),
            LiteralKind::Comparison(_, links) => Formula::and(
                (args.windows(2).zip(links))
                    .map(|(pair, (op, _))| Formula::Compare(pair[0].clone(), *op, pair[1].clone())),
            ),
        };
        (vars, values, signed(literal.sign, positive))
    }

    fn conditional(&mut self, alternatives: &[Literal], condition: &[Literal]) -> Formula {
        let (vars, holds) = self.local(|this| {
            let condition = this.literals(condition);
            condition.implies(Formula::or(alternatives.iter().map(|literal| {
                let (vars, holds) = this.local(|this| this.literals([literal]));
                Formula::exists(vars, holds)
            })))
        });
        Formula::forall(vars, holds)
    }

    pub fn element<'a>(
        &mut self,
        tuple: &[syntax::Term],
        condition: impl IntoIterator<Item = &'a Literal>,
    ) -> Element {
        let (mut vars, (condition, (own, tuple, values))) =
            self.local(|this| (this.literals(condition), this.values(tuple)));
        vars.extend(own);
        Element { vars, tuple, condition: condition.and_also(values) }
    }

    /// `Z`, `val_t(Z)`, and the aggregate with `Z` for its bounds `t`.
    pub fn aggregate<E>(
        &mut self,
        written: &syntax::Aggregate<E>,
        elements: Vec<Element>,
    ) -> (Vec<Var>, Formula, Formula) {
        let (vars, bounds, values) = self.values(written.guards.iter().map(|(_, term)| term));
        let guards = written.guards.iter().map(|(op, _)| *op).zip(bounds).collect();
        (
            vars,
            values,
            Formula::Aggregate(Aggregate { function: written.function, elements, guards }),
        )
    }
}

/// Whether the term is `_`, or a compound term that matching takes apart to reach one.
fn has_gap(term: &syntax::Term) -> bool {
    match &term.kind {
        TermKind::Variable(variable) => variable.is_anonymous(),
        TermKind::Function(_, args) => args.iter().any(has_gap),
        TermKind::Unary(UnaryOp::Minus, operand) => {
            matches!(operand.kind, TermKind::Function(..)) && has_gap(operand)
        }
        _ => false,
    }
}

/// The largest parts of a term that have no `_`.
fn collect_named<'a>(term: &'a syntax::Term, named: &mut Vec<&'a syntax::Term>) {
    if has_gap(term) {
        term.children().for_each(|child| collect_named(child, named));
    } else {
        named.push(term);
    }
}

/// The term with the next of `named` for each of those parts, and a new variable for each `_`.
fn pattern(
    term: &syntax::Term,
    named: &mut impl Iterator<Item = Term>,
    anonymous: &mut Vec<Var>,
) -> Option<Term> {
    match &term.kind {
        _ if !has_gap(term) => named.next(),
        TermKind::Function(name, args) => {
            let args = args.iter().filter_map(|arg| pattern(arg, named, anonymous));
            Some(Term::Function(*name, args.collect()))
        }
        TermKind::Unary(op, operand) => {
            Some(Term::Unary(*op, Box::new(pattern(operand, named, anonymous)?)))
        }
        _ => {
            anonymous.push(Var::auxiliary("U", Sort::General));
            anonymous.last().copied().map(Term::Var)
        }
    }
}
