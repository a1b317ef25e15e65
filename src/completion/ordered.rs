//! Ordered completion: an atom must be supported by atoms of lower level rank.
//!
//! It works on formulas before they are simplified, while `¬¬p` can still be told from `p`.

use rustc_hash::FxHashMap;

use crate::analysis::components;
use crate::logic::{Aggregate, Atom, Formula, Theory};
use crate::value::{AggregateFunction, Comparison, Predicate};

/// Sets the level of each definition, and adds [`Formula::Before`] to each positive occurrence of
/// a predicate of the same level. A tight theory keeps its formulas.
pub fn rank(theory: &Theory) -> Theory {
    let index: FxHashMap<Predicate, usize> =
        theory.definitions.iter().zip(0..).map(|(d, at)| (d.predicate, at)).collect();
    let mut edges = Vec::new();
    for (from, definition) in theory.definitions.iter().enumerate() {
        for case in &definition.cases {
            visit_positive(&case.formula, &mut |atom| {
                edges.extend(index.get(&atom.predicate).map(|to| (from, *to)))
            });
        }
    }
    let levels = components(index.len().max(theory.definitions.len()), edges);
    let mut ranked = theory.clone();
    for (definition, &level) in ranked.definitions.iter_mut().zip(&levels) {
        let is_recursive =
            |atom: &Atom| index.get(&atom.predicate).is_some_and(|at| levels[*at] == level);
        let ranker = Ranker { head: definition.head(), is_recursive: &is_recursive };
        definition.level = level;
        definition.cases.iter_mut().for_each(|case| case.formula = ranker.formula(&case.formula));
    }
    ranked
}

/// Visits the atoms that are neither under a negation nor in an antecedent.
fn visit_positive(formula: &Formula, visitor: &mut impl FnMut(&Atom)) {
    match formula {
        Formula::Atom(atom) => visitor(atom),
        Formula::Not(_) => {}
        Formula::Implies(_, conclusion) => visit_positive(conclusion, visitor),
        _ => formula.children().into_iter().for_each(|child| visit_positive(child, visitor)),
    }
}

struct Ranker<'a> {
    head: Atom,
    is_recursive: &'a dyn Fn(&Atom) -> bool,
}

impl Ranker<'_> {
    fn formula(&self, formula: &Formula) -> Formula {
        let mut recurs = false;
        visit_positive(formula, &mut |atom| recurs |= (self.is_recursive)(atom));
        match formula {
            _ if !recurs => formula.clone(),
            Formula::Atom(atom) => {
                formula.clone().and_also(Formula::Before(atom.clone(), self.head.clone()))
            }
            Formula::Implies(premise, conclusion) => {
                premise.clone().implies(self.formula(conclusion))
            }
            Formula::Iff(left, right) => Formula::and([
                left.clone().implies(self.formula(right)),
                right.clone().implies(self.formula(left)),
            ]),
            Formula::Aggregate(aggregate) => self.aggregate(aggregate),
            _ => formula.map_children(&mut |child| self.formula(child)),
        }
    }

    /// A convex aggregate supports the head if it holds both of the atoms of lower rank and of
    /// all. One of the two is enough for a guard that more tuples can only help, or only harm.
    fn aggregate(&self, aggregate: &Aggregate) -> Formula {
        let with_guards = |unless_more_helps: bool| {
            let mut guards = aggregate.guards.clone();
            guards.retain(|(op, _)| {
                more_tuples_help(aggregate.function, *op) != Some(unless_more_helps)
            });
            (!guards.is_empty())
                .then(|| Formula::Aggregate(Aggregate { guards, ..aggregate.clone() }))
        };
        let earlier = with_guards(false)
            .map(|part| part.map_children(&mut |condition| self.formula(condition)));
        let all = with_guards(true).map(|part| part.substitute(&Default::default()));
        Formula::and(earlier.into_iter().chain(all))
    }
}

fn more_tuples_help(function: AggregateFunction, op: Comparison) -> Option<bool> {
    let is_lower_bound = match op {
        Comparison::Greater | Comparison::GreaterEqual => true,
        Comparison::Less | Comparison::LessEqual => false,
        Comparison::Equal | Comparison::NotEqual => return None,
    };
    match function {
        AggregateFunction::Count | AggregateFunction::SumPlus | AggregateFunction::Max => {
            Some(is_lower_bound)
        }
        AggregateFunction::Min => Some(!is_lower_bound),
        AggregateFunction::Sum => None,
    }
}
