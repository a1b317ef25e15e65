//! `#external`: a false one changes no stable model, a true one is a fact and a free one a choice.

use indexmap::IndexSet;

use super::parser::External;
use super::tree::*;
use crate::base::{Error, Result};
use crate::value::{AggregateFunction, Comparison, Name, Predicate, Value};

pub fn add_externals(program: &mut Program, externals: &[External]) -> Result<()> {
    let mut rules = Vec::new();
    for external in externals {
        program.declared.push(external.atom.predicate);
        let own = [rule_for(external, "true"), rule_for(external, "free")];
        if own.iter().any(Option::is_some) {
            check_meaning(external, externals, program)?;
        }
        rules.extend(own.into_iter().flatten());
    }
    program.rules.extend(rules);
    Ok(())
}

/// The rule for the instances whose value is `word`, if there can be any.
fn rule_for(external: &External, word: &str) -> Option<Rule> {
    let (truth, span) = (external.truth.as_ref()?, external.span);
    let word_value = Value::constant(Name::new(word));
    let mut body = external.body.clone();
    match truth.kind {
        TermKind::Value(value) if value == word_value => {}
        TermKind::Value(_) => return None,
        _ => {
            let kind = LiteralKind::Comparison(
                truth.clone(),
                vec![(Comparison::Equal, Term::value(word_value, span))],
            );
            body.push(BodyLiteral::Literal(Literal { sign: Sign::Positive, kind, span }));
        }
    }
    let mut literal = Literal::positive(external.atom.clone());
    if word == "true" {
        return Some(Rule { head: Head::Literal(literal), body, span });
    }
    let condition = literal.name_intervals(&mut (u32::MAX / 2));
    let elements = vec![HeadElement { tuple: Vec::new(), literal, condition }];
    let choice =
        Aggregate { function: AggregateFunction::Count, elements, guards: Vec::new(), span };
    Some(Rule { head: Head::Aggregate(choice), body, span })
}

/// Refuses the cases in which clingo's result depends on what its grounder happens to simplify.
fn check_meaning(external: &External, all: &[External], program: &Program) -> Result<()> {
    let refuse = |reason: &str| {
        Err(Error::input(format!("a true or free `#external` is not supported where {reason}"))
            .at(external.span)
            .help("write a fact or a choice rule in its place"))
    };
    let word = |external: &External| external.truth.as_ref().map(Term::to_string);
    let others = all.iter().filter(|other| word(other) != word(external)).map(|other| &other.atom);
    let heads = program.rules.iter().flat_map(|rule| rule.head.atoms());
    if others.chain(heads).any(|atom| may_coincide(atom, &external.atom)) {
        return refuse("a rule or another `#external` may give the same atom");
    }
    let mut needed: IndexSet<Predicate> = IndexSet::new();
    let (mut is_certain, mut next) = (collect_positive(&external.body, &mut needed), 0);
    while let Some(&predicate) = needed.get_index(next) {
        is_certain &= all.iter().all(|other| other.atom.predicate != predicate);
        for rule in
            program.rules.iter().filter(|rule| rule.head.atoms().any(|a| a.predicate == predicate))
        {
            is_certain &=
                matches!(rule.head, Head::Literal(_)) && collect_positive(&rule.body, &mut needed);
        }
        next += 1;
    }
    if is_certain {
        Ok(())
    } else {
        refuse("its condition depends on choices, aggregates or `not`")
    }
}

/// Collects the predicates of a body, and says whether it has only atoms and comparisons.
fn collect_positive(body: &[BodyLiteral], predicates: &mut IndexSet<Predicate>) -> bool {
    body.iter().all(|part| match part {
        BodyLiteral::Literal(literal) => {
            predicates.extend(literal.atom().map(|atom| atom.predicate));
            literal.sign == Sign::Positive || literal.atom().is_none()
        }
        _ => false,
    })
}

fn may_coincide(left: &Atom, right: &Atom) -> bool {
    let differ = |(a, b): (&Term, &Term)| matches!((&a.kind, &b.kind), (TermKind::Value(a), TermKind::Value(b)) if a != b);
    left.predicate == right.predicate && !left.args.iter().zip(&right.args).any(differ)
}
