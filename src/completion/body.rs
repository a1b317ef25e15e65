//! Bodies as formulas: literals, conditional literals and aggregates.

use super::regularize::Scope;
use crate::logic::{Aggregate, Element, Formula, Term, Var};
use crate::syntax::{self, BodyLiteral, Literal, LiteralKind, Sign, TermKind, Variables};
use crate::value::{AggregateFunction, Comparison};

impl Scope<'_> {
    pub fn assume_body(&mut self, body: &[BodyLiteral]) {
        for part in body {
            let formula = match part {
                BodyLiteral::Literal(literal) => self.body_literal(literal),
                BodyLiteral::Conditional { alternatives, condition, .. } => {
                    self.conditional(alternatives, condition)
                }
                BodyLiteral::Aggregate(sign, aggregate) => {
                    let elements = aggregate
                        .elements
                        .iter()
                        .map(|e| self.element(&e.tuple, None, &e.condition));
                    signed(*sign, self.aggregate(aggregate, elements.collect()))
                }
            };
            self.conjuncts.extend(formula.into_conjuncts());
        }
    }

    pub fn assume<'l>(&mut self, literals: impl IntoIterator<Item = &'l Literal>) {
        let (literals, mut variables) = (Vec::from_iter(literals), Variables::new());
        literals.iter().for_each(|literal| literal.collect_variables(&mut variables));
        self.declare(&variables);
        for literal in literals {
            let formula = self.body_literal(literal);
            self.conjuncts.extend(formula.into_conjuncts());
        }
    }

    /// In a body, `X = 1..3` needs no variable for its interval.
    fn body_literal(&mut self, literal: &Literal) -> Formula {
        if let Some((member, low, high)) = literal.as_membership() {
            let member = self.integer(member);
            return self.between(member, low, high);
        }
        if literal.has_partial_links() { self.broken_chain(literal) } else { self.literal(literal) }
    }

    /// It holds wherever it is defined.
    pub fn head_literal(&mut self, literal: &Literal) -> Formula {
        let negation = literal.negation();
        if negation.has_partial_links() {
            !self.broken_chain(&negation)
        } else {
            self.literal(literal)
        }
    }

    /// Some link is defined and false. As in clingo, the links share the values of the intervals.
    fn broken_chain(&mut self, literal: &Literal) -> Formula {
        let mut named = literal.clone();
        let bindings = named.name_intervals(&mut self.unused_serial());
        self.assume(&bindings);
        let LiteralKind::Comparison(first, links) = &named.kind else {
            return self.literal(literal);
        };
        let lefts = std::iter::once(first).chain(links.iter().map(|(_, term)| term));
        Formula::or(lefts.zip(links).map(|(left, link)| {
            let kind = LiteralKind::Comparison(left.clone(), vec![link.clone()]);
            self.under(&[Literal { kind, ..*literal }]).exists()
        }))
    }

    /// The conditions under which the literal's terms have values go to this scope, so they stay
    /// outside its `not`.
    pub fn literal(&mut self, literal: &Literal) -> Formula {
        let positive = match &literal.kind {
            LiteralKind::Truth(truth) => Formula::Truth(*truth),
            LiteralKind::Atom(atom) if literal.sign == Sign::Positive => {
                Formula::Atom(self.atom(atom))
            }
            LiteralKind::Atom(atom) => self.projection(atom),
            LiteralKind::Comparison(first, links) => {
                let mut left = self.term(first);
                Formula::and(links.iter().map(|(op, right)| {
                    let right = self.term(right);
                    Formula::Compare(std::mem::replace(&mut left, right.clone()), *op, right)
                }))
            }
        };
        signed(literal.sign, positive)
    }

    /// An atom under `not`, where `_` means "for some value".
    fn projection(&mut self, atom: &syntax::Atom) -> Formula {
        fn collect(written: &[syntax::Term], translated: &[Term], anonymous: &mut Vec<Var>) {
            for pair in written.iter().map(|term| &term.kind).zip(translated) {
                match pair {
                    (TermKind::Variable(variable), Term::Var(var)) if variable.is_anonymous() => {
                        anonymous.push(*var)
                    }
                    (TermKind::Function(_, written), Term::Function(_, args)) => {
                        collect(written, args, anonymous)
                    }
                    (TermKind::Unary(_, written), Term::Unary(_, operand))
                        if matches!(**operand, Term::Function(..)) =>
                    {
                        collect(
                            std::slice::from_ref(written),
                            std::slice::from_ref(operand),
                            anonymous,
                        );
                    }
                    _ => {}
                }
            }
        }
        let (translated, mut anonymous) = (self.atom(atom), Vec::new());
        collect(&atom.args, &translated.args, &mut anonymous);
        self.vars.retain(|var| !anonymous.contains(var));
        Formula::exists(anonymous, Formula::Atom(translated))
    }

    /// `∀X (condition → l)`, the extension that the paper's Discussion asks for.
    fn conditional(&self, alternatives: &[Literal], condition: &[Literal]) -> Formula {
        let scope = self.under(condition);
        let conclusion = Formula::or(
            alternatives.iter().map(|literal| scope.under(std::slice::from_ref(literal)).exists()),
        );
        scope.forall(conclusion)
    }

    /// An inner scope in which `literals` hold.
    pub fn under(&self, literals: &[Literal]) -> Self {
        let mut scope = self.inner(literals, &[]);
        scope.assume(literals);
        scope
    }

    pub fn element(
        &self,
        tuple: &[syntax::Term],
        literal: Option<&Literal>,
        condition: &[Literal],
    ) -> Element {
        let literals = literal.into_iter().chain(condition);
        let mut scope = self.inner(literals.clone(), tuple);
        scope.assume(literals);
        let tuple = scope.terms(tuple);
        Element { vars: scope.vars, tuple, condition: Formula::and(scope.conjuncts) }
    }

    pub fn aggregate<E>(
        &mut self,
        written: &syntax::Aggregate<E>,
        mut elements: Vec<Element>,
    ) -> Formula {
        if let (AggregateFunction::Count, [only]) = (written.function, &mut elements[..]) {
            shorten_tuple(only);
        }
        Formula::Aggregate(Aggregate {
            function: written.function,
            elements,
            guards: self.guards(written),
        })
    }

    pub fn guards<E>(&mut self, aggregate: &syntax::Aggregate<E>) -> Vec<(Comparison, Term)> {
        aggregate.guards.iter().map(|(op, term)| (*op, self.term(term))).collect()
    }
}

pub fn signed(sign: Sign, formula: Formula) -> Formula {
    match sign {
        Sign::Positive => formula,
        Sign::Not => !formula,
        Sign::NotNot => !!formula,
    }
}

/// In a count of one element only what tells its tuples apart matters: `{ q(R,C) : col(C) }`
/// counts the values of `C`.
fn shorten_tuple(element: &mut Element) {
    fn collect(terms: &[Term], vars: &[Var], varying: &mut Vec<Term>) {
        for term in terms {
            match term {
                Term::Function(_, args) => collect(args, vars, varying),
                _ if varying.contains(term)
                    || !term.vars().iter().any(|var| vars.contains(var)) => {}
                _ => varying.push(term.clone()),
            }
        }
    }
    let mut varying = Vec::new();
    collect(&element.tuple, &element.vars, &mut varying);
    if !varying.is_empty() {
        element.tuple = varying;
    }
}
