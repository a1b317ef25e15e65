//! Equality saturation, limited by nodes and rounds so that every machine gets the same result.

use egg::Id;

use super::convert::{add, extract};
use super::graph::{Formulas, Graph};
use super::law::Rule;
use crate::base::{Budget, Result};
use crate::logic::{Formula, Substitution};

const ROUNDS: usize = 30;
const NODES: usize = 5_000;

/// The cheapest formula that the rules show to be equivalent.
pub fn cheapest_form(formula: &Formula, rules: &[Rule], budget: &Budget) -> Result<Formula> {
    let (graph, root) = saturate(formula, rules, budget)?;
    // A class can depend on fewer variables than one of its members names, as that of `I*0` does.
    // The cheapest member all but never names one whose quantifier was dropped.
    let free = formula.free_vars();
    let best = extract(&graph, graph.best(root)).filter(|best| best.free_vars().is_subset(&free));
    // Equal parts share a class, and substitution gives each copy its own bound variables again.
    Ok(best.as_ref().unwrap_or(formula).substitute(&Substitution::default()))
}

/// The e-graph, and the class of the formula in it.
pub fn saturate(formula: &Formula, rules: &[Rule], budget: &Budget) -> Result<(Graph, Id)> {
    let mut graph = Graph::default();
    let root = add(&mut graph, formula);
    // egg times itself for its log, and its real clock spins for up to 200 ms when first read.
    quanta::with_clock(&quanta::Clock::mock().0, || -> Result<()> {
        for _ in 0..ROUNDS {
            graph.rebuild();
            if !round(&mut graph, rules, budget)? {
                break;
            }
        }
        graph.rebuild();
        Ok(())
    })?;
    Ok((graph, root))
}

/// Applies each rule wherever it matches, and says whether another round is due.
fn round(graph: &mut Graph, rules: &[Rule], budget: &Budget) -> Result<bool> {
    budget.check()?;
    let found: Vec<_> = rules.iter().map(|rule| rule.search(graph)).collect();
    let (mut ticker, mut has_changed) = (budget.ticker(), false);
    for (rule, mut matches) in rules.iter().zip(found) {
        // They come in the order of a hash table, which differs between processors.
        matches.sort_unstable_by_key(|found| found.eclass);
        for one in matches.chunks(1) {
            ticker.tick()?;
            if graph.total_size() > NODES {
                return Ok(false);
            }
            has_changed |= !rule.apply(graph, one).is_empty();
        }
    }
    Ok(has_changed)
}
