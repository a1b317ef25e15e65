//! A program as the page shows it: each predicate's rules beside its completed definition.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::graph::Graph;
use crate::analysis::Dependencies;
use crate::base::{Budget, Span};
use crate::cli::place::place;
use crate::completion::{Placeholders, ncomp};
use crate::explain::rule_text;
use crate::logic::{Definition, Formula, Theory, print};
use crate::simplify;
use crate::syntax::{Program, Rule, Sources};
use crate::value::{Predicate, Table};

/// The columns of half a page.
const WIDTH: usize = 66;
const MOST_FACTS: usize = 12;
const MOST_RULES: usize = 100;
/// Of definitions, and of constraints.
const MOST_ROWS: usize = 500;

#[derive(Serialize)]
pub struct Listing {
    title: String,
    headings: [&'static str; 3],
    rows: Vec<Row>,
    omitted_rows: usize,
    graph: Option<Graph>,
}

#[derive(Serialize)]
struct Row {
    name: Option<String>,
    /// What stands in place of a name.
    kind: &'static str,
    rules: Vec<Quote>,
    formula: String,
    /// The facts and rules that both columns leave out.
    omitted: usize,
}

#[derive(Serialize)]
struct Quote {
    place: String,
    line: Option<usize>,
    text: String,
}

impl Quote {
    fn new(span: Span, rule: Option<&Rule>, sources: &Sources) -> Quote {
        Quote {
            place: place(span, sources),
            line: sources.locate(span).map(|at| at.line),
            text: rule.map_or_else(|| sources.text(span).into(), |rule| rule_text(rule, sources)),
        }
    }
}

impl Listing {
    pub fn of_program(
        title: &str,
        program: &Program,
        theory: &Theory,
        sources: &Sources,
    ) -> Listing {
        let rules: FxHashMap<Span, &Rule> = program.rules.iter().map(|r| (r.span, r)).collect();
        let definitions = theory.definitions.iter().take(MOST_ROWS).map(|definition| {
            let (shown, omitted) = abridged(definition);
            let quotes = definers(definition.predicate, program).into_iter();
            Row {
                name: Some(definition.predicate.to_string()),
                kind: "",
                rules: quotes.map(|(span, rule)| Quote::new(span, rule, sources)).collect(),
                formula: spelled(&Theory { definitions: vec![shown], ..Theory::default() }),
                omitted,
            }
        });
        let groups = theory.constraints.chunk_by(|one, other| one.span == other.span);
        let constraints = groups.clone().take(MOST_ROWS).map(|group| {
            let (span, shown) = (group[0].span, group.iter().take(MOST_RULES).cloned().collect());
            Row {
                name: None,
                kind: "constraint",
                rules: vec![Quote::new(span, rules.get(&span).copied(), sources)],
                formula: spelled(&Theory { constraints: shown, ..Theory::default() }),
                omitted: group.len().saturating_sub(MOST_RULES),
            }
        });
        let rows: Vec<Row> = definitions.chain(constraints).collect();
        Listing {
            title: title.to_owned(),
            headings: ["Predicate", "Rules", "Completed definition"],
            omitted_rows: theory.definitions.len() + groups.count() - rows.len(),
            rows,
            graph: Graph::new(&Dependencies::new(program)),
        }
    }

    /// Each sentence comes with its name, if it has one, and its place.
    pub fn of_specification<'a>(
        title: &str,
        sentences: impl Iterator<Item = (Option<String>, &'a Formula, Span)>,
        sources: &Sources,
    ) -> Listing {
        let rows = sentences.map(|(name, formula, span)| {
            let (rules, formula) =
                (vec![Quote::new(span, None, sources)], print::unicode(formula, WIDTH));
            Row { name, kind: "spec", rules, formula, omitted: 0 }
        });
        let (title, headings) = (title.to_owned(), ["Name", "As written", "Formula"]);
        Listing { title, headings, rows: rows.collect(), omitted_rows: 0, graph: None }
    }
}

/// Simplified, unless the time is up. Empty if it is refused, which the command has reported.
pub fn completion(program: &Program, placeholders: &Placeholders, budget: &Budget) -> Theory {
    let raw = ncomp(program, placeholders).unwrap_or_default();
    simplify::theory(&raw, budget).unwrap_or(raw)
}

/// As `ncheck complete` prints it. One row is small, and is wanted even when the time is up.
fn spelled(row: &Theory) -> String {
    let sentences = simplify::sentences(row, &Budget::default()).unwrap_or_default();
    match &sentences[..] {
        [] => print::unicode(&Formula::Truth(true), WIDTH),
        all => all.iter().map(|(sentence, _)| print::unicode(sentence, WIDTH)).join("\n"),
    }
}

/// The places of the predicate's first facts and rules, in order.
fn definers(predicate: Predicate, program: &Program) -> Vec<(Span, Option<&Rule>)> {
    let facts = program.facts.get(&predicate).into_iter().flat_map(|facts| &facts.spans);
    let defines = |rule: &&Rule| rule.head.atoms().any(|atom| atom.predicate == predicate);
    let rules = program.rules.iter().filter(defines).map(|rule| (rule.span, Some(rule)));
    let all = facts.take(MOST_FACTS).map(|span| (*span, None)).chain(rules.take(MOST_RULES));
    all.sorted_by_key(|(span, _)| *span).dedup_by(|one, other| one.0 == other.0).collect()
}

/// The definition with its first facts and cases alone, and the number of the others.
fn abridged(definition: &Definition) -> (Definition, usize) {
    let mut facts = Table::new(definition.predicate.arity);
    definition.facts.rows().take(MOST_FACTS).for_each(|row| facts.push(row));
    let mut shown = Definition { facts: Arc::new(facts), ..definition.clone() };
    shown.cases.truncate(MOST_RULES);
    let size = |own: &Definition| own.facts.len() + own.cases.len();
    let omitted = size(definition) - size(&shown);
    (shown, omitted)
}
