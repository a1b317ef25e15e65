//! A program as the page shows it: each predicate's rules beside its completed definition.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::graph::Picture;
use crate::analysis::Dependencies;
use crate::base::{Budget, Span};
use crate::cli::place::place;
use crate::completion::{Placeholders, ncomp};
use crate::explain::rule_text;
use crate::logic::{Definition, Theory, print};
use crate::simplify;
use crate::syntax::{Program, Rule, Sources};
use crate::value::{Predicate, Table};

/// The columns of half a page.
pub const WIDTH: usize = 66;
const MOST_FACTS: usize = 12;
const MOST_RULES: usize = 100;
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
struct Graph {
    picture: Option<Picture>,
    /// The predicates of a shortest positive cycle.
    cycle: Option<Vec<String>>,
}

#[derive(Serialize)]
struct Row {
    name: Option<String>,
    /// What stands in place of a name.
    kind: &'static str,
    rules: Vec<Quote>,
    formula: String,
    /// The facts and rules that both sides leave out.
    omitted: usize,
}

#[derive(Clone, Serialize)]
struct Quote {
    place: String,
    line: Option<usize>,
    text: String,
}

impl Listing {
    pub fn of_program(
        title: &str,
        program: &Program,
        theory: &Theory,
        sources: &Sources,
    ) -> Listing {
        let rules: FxHashMap<Span, &Rule> = program.rules.iter().map(|r| (r.span, r)).collect();
        let quote = |span: Span| Quote {
            place: place(span, sources),
            line: sources.locate(span).map(|at| at.line),
            text: rules
                .get(&span)
                .map_or_else(|| sources.text(span).into(), |r| rule_text(r, sources)),
        };
        let mut rows = Vec::new();
        for definition in theory.definitions.iter().take(MOST_ROWS) {
            let (shown, omitted) = abridged(definition);
            let facts = program.facts.get(&definition.predicate).into_iter();
            let facts = facts.flat_map(|facts| facts.spans.iter().take(MOST_FACTS).copied());
            let spans = facts.chain(rules_for(definition.predicate, program).take(MOST_RULES));
            rows.push(Row {
                name: Some(definition.predicate.to_string()),
                kind: "",
                rules: spans.sorted().dedup().map(quote).collect(),
                formula: print::unicode(&shown.sentence(), WIDTH),
                omitted,
            });
        }
        let constraints = theory.constraints.chunk_by(|one, other| one.span == other.span);
        let count = theory.definitions.len() + constraints.clone().count();
        for group in constraints.take(MOST_ROWS) {
            let shown = group.iter().take(MOST_RULES);
            let formula = shown.map(|own| print::unicode(&own.sentence, WIDTH)).join("\n");
            let omitted = group.len().saturating_sub(MOST_RULES);
            rows.push(Row {
                name: None,
                kind: "constraint",
                rules: vec![quote(group[0].span)],
                formula,
                omitted,
            });
        }
        let graph = Dependencies::new(program);
        let cycle = graph.shortest_positive_cycle();
        let cycle = cycle.map(|edges| edges.iter().map(|edge| edge.from.to_string()).collect());
        Listing {
            headings: ["Predicate", "Rules", "Completed definition"],
            title: title.to_owned(),
            omitted_rows: count - rows.len(),
            rows,
            graph: (!graph.predicates.is_empty())
                .then(|| Graph { picture: Picture::new(&graph), cycle }),
        }
    }
}

/// As `ncheck complete` prints it; or not simplified, if the time is up. Empty if it is refused.
pub fn completion(program: &Program, placeholders: &Placeholders, budget: &Budget) -> Theory {
    let raw = ncomp(program, placeholders).unwrap_or_default();
    simplify::theory(&raw, budget).unwrap_or(raw)
}

fn rules_for(predicate: Predicate, program: &Program) -> impl Iterator<Item = Span> {
    let defines = move |rule: &&Rule| rule.head.atoms().any(|atom| atom.predicate == predicate);
    program.rules.iter().filter(defines).map(|rule| rule.span)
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
