//! A simplified theory as the sentences that a person would write.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::normal::normalize;
use super::polish::{chained, counts_as_quantifiers, without_integer_copies};
use super::rename::Canon;
use super::{LARGEST_FORMULA, Simplifier, size};
use crate::base::{Budget, Result, Span};
use crate::logic::{Case, Definition, Formula, Term, Theory, Var};
use crate::value::Name;

/// The definitions, then the constraints, each with the place of a rule that it comes from.
pub fn sentences(theory: &Theory, budget: &Budget) -> Result<Vec<(Formula, Span)>> {
    let (mut canon, mut sentences) = (Canon::default(), Vec::new());
    let mut simplifier = Simplifier::new(budget);
    for definition in &theory.definitions {
        let span = place(definition);
        let cases = distinct(&definition.cases, &mut canon, &mut simplifier)?;
        let params = named_params(&definition.params, &cases);
        let definition = Definition { cases, params, ..definition.clone() };
        sentences.extend(define(&definition).into_iter().map(|sentence| (sentence, span)));
    }
    let mut seen = FxHashSet::from_iter([Formula::Truth(true)]);
    for constraint in &theory.constraints {
        budget.check()?;
        if seen.insert(canon.form(&constraint.sentence)) {
            sentences.push((polished(&constraint.sentence, &mut simplifier)?, constraint.span));
        }
    }
    Ok(sentences)
}

/// The same without any polish: each definition is in the paper's form.
pub fn raw_sentences(theory: &Theory) -> Vec<(Formula, Span)> {
    let definitions = theory.definitions.iter().map(|d| (d.sentence(), place(d)));
    definitions.chain(theory.constraints.iter().map(|c| (c.sentence.clone(), c.span))).collect()
}

/// The first rule with an aggregate, which is what a printer may refuse, or else the first rule.
fn place(definition: &Definition) -> Span {
    let has_aggregate =
        |case: &&Case| contains(&case.formula, |f| matches!(f, Formula::Aggregate(_)));
    let case = definition.cases.iter().find(has_aggregate).or(definition.cases.first());
    case.map_or(Span::NOWHERE, |case| case.span)
}

fn distinct(cases: &[Case], canon: &mut Canon, simplifier: &mut Simplifier) -> Result<Vec<Case>> {
    let (mut seen, mut kept) = (FxHashSet::default(), Vec::new());
    for case in cases.iter().filter(|case| case.formula != Formula::Truth(false)) {
        simplifier.budget.check()?;
        let is_huge = size(&case.formula) > LARGEST_FORMULA;
        if is_huge || seen.insert((canon.form(&case.formula), case.choice)) {
            kept.push(Case { formula: polished(&case.formula, simplifier)?, ..*case });
        }
    }
    Ok(kept)
}

fn polished(formula: &Formula, simplifier: &mut Simplifier) -> Result<Formula> {
    if size(formula) > LARGEST_FORMULA {
        return Ok(chained(formula));
    }
    let mut quantified = counts_as_quantifiers(formula);
    if quantified != *formula {
        quantified = simplifier.formula(&quantified)?;
    }
    Ok(chained(&without_integer_copies(&quantified)))
}

/// `p ↔ F` for rules, `p → G` for choices, and `p ↔ F ∨ (p ∧ G)` for both. With ranks, what
/// supports `p` is more than what forces it, and each has its own sentence.
fn define(definition: &Definition) -> Vec<Formula> {
    let head = || Formula::Atom(definition.head());
    let cases = |choice: bool| {
        definition.cases.iter().filter(move |c| c.choice == choice).map(|c| c.formula.clone())
    };
    let any = |parts: Vec<Formula>| match parts.contains(&Formula::Truth(true)) {
        true => Formula::Truth(true),
        false => Formula::or(parts),
    };
    let forced = any(definition.fact_formulas().chain(cases(false)).collect());
    let allowed = any(cases(true).collect());
    let bodies = match (forced, allowed) {
        (Formula::Truth(true), _) => vec![head()],
        (Formula::Truth(false), Formula::Truth(false)) => vec![!head()],
        (Formula::Truth(false), allowed) => vec![head().implies(allowed)],
        (forced, allowed) if definition.cases.iter().any(|case| has_ranks(&case.formula)) => {
            let enough = normalize(&forced.without_ranks()).substitute(&Default::default());
            vec![head().implies(any(vec![forced, allowed])), enough.implies(head())]
        }
        (forced, Formula::Truth(false)) => vec![head().iff(forced)],
        (forced, allowed) => vec![head().iff(Formula::or([forced, head().and_also(allowed)]))],
    };
    bodies.into_iter().map(|body| Formula::forall(definition.params.clone(), body)).collect()
}

fn contains(formula: &Formula, test: fn(&Formula) -> bool) -> bool {
    test(formula) || formula.children().into_iter().any(|child| contains(child, test))
}

fn has_ranks(formula: &Formula) -> bool {
    contains(formula, |part| matches!(part, Formula::Before(..)))
}

/// Each parameter takes the name of a variable that it replaced, if no other still has that name.
fn named_params(params: &[Var], cases: &[Case]) -> Vec<Var> {
    let (mut taken, mut offers) = (FxHashSet::default(), Vec::new());
    for case in cases {
        let free = case.formula.free_vars();
        case.formula.visit(&mut |part| {
            let vars = part.terms().into_iter().flat_map(Term::vars);
            taken.extend(vars.filter(|var| !free.contains(var)).map(|var| var.name));
        });
        offers.extend(free.into_iter().filter(|var| !var.span.is_nowhere()));
    }
    let named = params.iter().map(|param| {
        *offers.iter().find(|offer| *offer == param && taken.insert(offer.name)).unwrap_or(param)
    });
    let mut params: Vec<Var> = named.collect();
    // The only one that is left over needs no number.
    if let Ok(only) = params.iter_mut().filter(|param| param.span.is_nowhere()).exactly_one() {
        only.name = Name::new(only.name.as_str().trim_end_matches(|c: char| c.is_ascii_digit()));
    }
    params
}
