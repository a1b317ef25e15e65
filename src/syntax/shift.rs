//! Disjunctions of conjunctions: `p(X;Y) : c(X,Y)` says that both atoms hold, for some `X` and `Y`.
//!
//! Such a rule becomes a constraint, and a choice for each of its atoms: the atom is supported
//! where every disjunct that holds has it. That keeps the stable models unless a predicate of the
//! head is on a positive loop.

use indexmap::IndexSet;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::tree::*;
use crate::base::{Error, Result, Span};
use crate::value::{Name, Predicate};

/// A disjunct that holds where its condition and all its literals do, for all values of their
/// intervals.
#[derive(Clone)]
pub struct Conjunction {
    pub literals: Vec<Literal>,
    pub condition: Vec<Literal>,
}

/// `serial` is the last serial number of a variable that is in use.
pub fn shift(
    head: &[Conjunction],
    body: &[BodyLiteral],
    span: Span,
    serial: &mut u32,
) -> Vec<Rule> {
    let all_fail = |unless: Option<&Atom>| {
        let failures = head.iter().map(|disjunct| disjunct.fails(unless, span));
        body.iter().cloned().chain(failures).collect::<Vec<_>>()
    };
    let constraint = Rule { head: Head::None, body: all_fail(None), span };
    let globals = constraint.global_variables();
    let mut rules = vec![constraint];
    for Conjunction { literals, condition } in head {
        for literal in literals.iter().filter(|literal| literal.positive_atom().is_some()) {
            let (mut literal, mut condition) = (literal.clone(), condition.clone());
            let mut renamed = FxHashMap::default();
            let mut rename = |term: &mut Term| match &mut term.kind {
                TermKind::Variable(variable) if !globals.contains_key(variable) => {
                    variable.serial = *renamed.entry(*variable).or_insert_with(|| {
                        *serial += 1;
                        *serial
                    });
                }
                _ => {}
            };
            let terms = condition.iter_mut().chain([&mut literal]).flat_map(Literal::terms_mut);
            terms.for_each(|term| term.rewrite(&mut rename));
            condition.extend(literal.name_intervals(serial));
            let mut body = all_fail(literal.atom());
            body.extend(condition.into_iter().map(BodyLiteral::Literal));
            rules.push(Rule { head: Head::choice(literal, Vec::new(), span), body, span });
        }
    }
    rules
}

impl Conjunction {
    /// Without a condition, a rule for each of its values says the same.
    pub fn needs_shift(&self) -> bool {
        let mut terms = self.literals.iter().flat_map(Literal::terms);
        !self.condition.is_empty() && (self.literals.len() > 1 || terms.any(Term::has_interval))
    }

    /// No instance holds, but those that have the atom `unless`.
    fn fails(&self, unless: Option<&Atom>, span: Span) -> BodyLiteral {
        let tuple = |atom: &Atom| Term {
            kind: TermKind::Function(Name::new(""), atom.args.clone()),
            span: atom.span,
        };
        let is_exempt = |literal: &Literal| {
            let (own, other) = (literal.positive_atom()?, unless?);
            (own.predicate == other.predicate).then(|| Literal::equation(tuple(own), tuple(other)))
        };
        let exemptions = self.literals.iter().filter_map(is_exempt);
        let alternatives = self.literals.iter().map(Literal::negation).chain(exemptions).collect();
        BodyLiteral::Conditional { alternatives, condition: self.condition.clone(), span }
    }
}

/// Refuses a shifted rule if a predicate of its head depends positively on itself.
pub fn refuse_loops(program: &Program) -> Result<()> {
    if program.shifted.is_empty() {
        return Ok(());
    }
    let mut uses: FxHashMap<Predicate, IndexSet<Predicate>> = FxHashMap::default();
    let mut starts = Vec::new();
    for rule in &program.rules {
        let in_body = rule.body.iter().flat_map(BodyLiteral::literals);
        let in_head = rule.head.elements().into_iter().flat_map(|(_, condition)| condition);
        let atoms = in_body.chain(in_head).filter_map(Literal::positive_atom);
        let used: IndexSet<Predicate> = atoms.map(|atom| atom.predicate).collect();
        for atom in rule.head.atoms() {
            uses.entry(atom.predicate).or_default().extend(&used);
            starts.extend(program.shifted.contains(&rule.span).then_some((atom.predicate, rule)));
        }
    }
    for (start, rule) in starts.into_iter().unique_by(|(start, _)| *start) {
        let (mut reached, mut next) = (uses[&start].clone(), 0);
        while let Some(predicate) = reached.get_index(next).copied() {
            reached.extend(uses.get(&predicate).into_iter().flatten());
            next += 1;
        }
        if reached.contains(&start) {
            let construct = "a pool or an interval in a disjunct with a condition";
            return Err(Error::input(format!("{construct} is not supported on a positive loop"))
                .at(rule.span)
                .label(format!("`{start}` depends on itself"))
                .help("derive one atom here, and the others from it by a rule of their own"));
        }
    }
    Ok(())
}
