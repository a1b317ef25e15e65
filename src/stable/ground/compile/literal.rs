//! Atoms and comparisons as parts of a query.

use std::cell::Cell;

use itertools::Itertools;

use super::scope::Scope;
use super::{Compiler, Purpose};
use crate::join::{Conjunct, Expr, Rows};
use crate::stable::ground::statement::{Head, Occurrence, Part, Pattern, Statement};
use crate::syntax::{Atom, Literal, LiteralKind, Sign, Term, TermKind};
use crate::value::{Comparison, UnaryOp, Value};

impl Compiler<'_> {
    pub(super) fn literal(&mut self, scope: &mut Scope, literal: &Literal) {
        let is_negated = literal.sign == Sign::Not;
        match &literal.kind {
            LiteralKind::Truth(truth) if *truth != is_negated => {}
            LiteralKind::Truth(_) => {
                let zero = Expr::Value(Value::ZERO);
                scope.query.conjuncts.push(Conjunct::Compare(zero.clone(), Comparison::Less, zero));
            }
            LiteralKind::Atom(atom) => {
                let pattern = self.projected(scope, atom);
                scope.add_atom(literal.sign, pattern);
            }
            LiteralKind::Comparison(first, links) => match literal.as_membership() {
                Some((member, low, high)) => {
                    let member = scope.term(member);
                    scope.add_range(member, low, high);
                }
                None => scope.add_chain(first, links, is_negated),
            },
        }
    }

    pub(super) fn pattern(&mut self, scope: &mut Scope, atom: &Atom) -> Pattern {
        let relation = self.relation(Purpose::Predicate(atom.predicate));
        Pattern { relation, args: scope.terms(&atom.args) }
    }

    /// `p(X,_)` becomes `h(X)` with a hidden `h(X) :- p(X,Y).` That gives `_` its meaning under
    /// `not`, and elsewhere keeps it from multiplying the instances.
    fn projected(&mut self, scope: &mut Scope, atom: &Atom) -> Pattern {
        if !atom.args.iter().any(|arg| scope.can_project(arg)) {
            return self.pattern(scope, atom);
        }
        let mut projection = Projection::default();
        let shape: Vec<Expr> = atom.args.iter().map(|arg| projection.shape(scope, arg)).collect();
        let Projection { mut inner, kept, args } = projection;
        let source = self.relation(Purpose::Predicate(atom.predicate));
        let purpose = Purpose::Projection { source, shape: shape.clone(), kept: kept.clone() };
        let is_new = !self.purposes.contains(&purpose);
        let relation = self.relation(purpose);
        if is_new {
            inner.add_atom(Sign::Positive, Pattern { relation: source, args: shape });
            inner.query.head = inner.want(&kept);
            let head = Head::Atom(Pattern { relation, args: kept });
            self.statements.push(Statement { head, body: inner.finish(), span: self.span });
        }
        Pattern { relation, args }
    }
}

#[derive(Default)]
struct Projection {
    /// The scope of the hidden rule.
    inner: Scope,
    /// The slots of that scope that the hidden atom keeps, and the terms that they stand for.
    kept: Vec<Expr>,
    args: Vec<Expr>,
}

impl Projection {
    fn shape(&mut self, outer: &mut Scope, term: &Term) -> Expr {
        if !outer.can_project(term) {
            let arg = outer.term(term);
            if arg.as_value().is_some() {
                return arg;
            }
            let slot = Expr::Slot(self.inner.add_slot(None, term.span));
            self.kept.push(slot.clone());
            self.args.push(arg);
            return slot;
        }
        match &term.kind {
            TermKind::Function(name, args) => {
                Expr::Function(*name, args.iter().map(|arg| self.shape(outer, arg)).collect())
            }
            TermKind::Unary(op, operand) => Expr::unary(*op, self.shape(outer, operand), term.span),
            _ => Expr::Slot(self.inner.add_slot(None, term.span)),
        }
    }
}

impl Scope {
    /// Whether the term has a `_` outside arithmetic that nothing else refers to, as the tuple
    /// of `{ p(_) }` does.
    fn can_project(&self, term: &Term) -> bool {
        match &term.kind {
            TermKind::Variable(variable) => {
                variable.is_anonymous() && !self.has_slot_for(*variable)
            }
            TermKind::Function(_, args) => args.iter().any(|arg| self.can_project(arg)),
            TermKind::Unary(UnaryOp::Minus, operand) => {
                matches!(operand.kind, TermKind::Function(..)) && self.can_project(operand)
            }
            _ => false,
        }
    }

    fn add_atom(&mut self, sign: Sign, atom: Pattern) {
        let occurrence = Occurrence { atom, is_recursive: Cell::new(false) };
        if sign == Sign::Positive {
            let Pattern { relation, args } = occurrence.atom.clone();
            self.parts.push(Part::Positive(occurrence, self.query.conjuncts.len()));
            self.query.conjuncts.push(Conjunct::Scan { relation, args, rows: Rows::All });
        } else {
            let needs = self.want(&occurrence.atom.args);
            let part = if sign == Sign::Not { Part::Not } else { Part::NotNot };
            self.add_filter(part(occurrence), needs);
        }
    }

    fn add_chain(&mut self, first: &Term, links: &[(Comparison, Term)], is_negated: bool) {
        let terms = std::iter::once(first).chain(links.iter().map(|(_, term)| term));
        let terms: Vec<Expr> = terms.map(|term| self.term(term)).collect();
        let ops = links.iter().map(|(op, _)| if is_negated { op.negated() } else { *op });
        let pairs = terms.iter().cloned().tuple_windows();
        let comparisons = pairs.zip(ops).map(|((left, right), op)| (left, op, right));
        if is_negated && links.len() > 1 {
            let mut needs = Vec::new();
            terms.iter().for_each(|term| term.collect_slots(&mut needs));
            self.add_filter(Part::AnyOf(comparisons.collect()), needs);
        } else {
            let conjuncts = comparisons.map(|(left, op, right)| Conjunct::Compare(left, op, right));
            self.query.conjuncts.extend(conjuncts);
        }
    }
}
