//! The names and places of variables, which have no bearing on meaning.

use rustc_hash::FxHashMap;

use crate::logic::{Aggregate, Atom, Element, Formula, Sort, Term, Var};
use crate::value::Comparison;

/// Where a case says `V = X`, the parameter `V` is about to replace the author's `X`. Its
/// occurrences in this case take over the name and the place of `X`.
pub fn inherit_names(case: &Formula, params: &[Var]) -> Formula {
    let Formula::Exists(vars, body) = case else { return case.clone() };
    let mut heirs = Vec::new();
    for conjunct in body.conjuncts() {
        if let Formula::Compare(Term::Var(param), Comparison::Equal, Term::Var(own)) = conjunct
            && params.contains(param)
            && vars.contains(own)
            && (own.sort == Sort::General || own.sort == param.sort)
        {
            let mut heir = *param;
            (heir.name, heir.span) = (own.name, own.span);
            heirs.push(heir);
        }
    }
    let heirs: FxHashMap<Var, Var> = heirs.into_iter().map(|heir| (heir, heir)).collect();
    map_variables(case, &mut |var| heirs.get(&var).copied().unwrap_or(var))
}

/// Gives formulas that differ only in the names of their bound variables the same form, and most
/// of those that also differ in the order of conjuncts.
#[derive(Default)]
pub struct Canon {
    /// The variable that stands for the nth to be bound, if that has this sort.
    pool: FxHashMap<(usize, Sort), Var>,
}

impl Canon {
    pub fn form(&mut self, formula: &Formula) -> Formula {
        self.renamed(&sorted(formula))
    }

    /// The form that keeps the order of conjuncts.
    pub fn renamed(&mut self, formula: &Formula) -> Formula {
        let (free, mut positions) = (formula.free_vars(), FxHashMap::default());
        map_variables(formula, &mut |var| {
            if free.contains(&var) {
                return var;
            }
            let next = positions.len();
            let position = *positions.entry(var).or_insert(next);
            *self.pool.entry((position, var.sort)).or_insert_with(|| Var::auxiliary("X", var.sort))
        })
    }
}

fn sorted(formula: &Formula) -> Formula {
    let mut formula = formula.map_children(&mut sorted);
    if let Formula::And(parts) = &mut formula {
        parts.sort();
    }
    formula
}

/// Applies `map` to every variable, bound or free, and then to the binders.
fn map_variables(formula: &Formula, map: &mut impl FnMut(Var) -> Var) -> Formula {
    fn term(term: &Term, map: &mut impl FnMut(Var) -> Var) -> Term {
        term.replace(&mut |part| match part {
            Term::Var(var) => Some(Term::Var(map(*var))),
            _ => None,
        })
    }
    fn atom(atom: &Atom, map: &mut impl FnMut(Var) -> Var) -> Atom {
        Atom { predicate: atom.predicate, args: atom.args.iter().map(|t| term(t, map)).collect() }
    }
    fn binders(vars: &[Var], map: &mut impl FnMut(Var) -> Var) -> Vec<Var> {
        vars.iter().map(|var| map(*var)).collect()
    }
    match formula.map_children(&mut |child| map_variables(child, map)) {
        Formula::Atom(only) => Formula::Atom(atom(&only, map)),
        Formula::Before(first, second) => Formula::Before(atom(&first, map), atom(&second, map)),
        Formula::Compare(left, op, right) => {
            Formula::Compare(term(&left, map), op, term(&right, map))
        }
        Formula::Forall(vars, body) => Formula::Forall(binders(&vars, map), body),
        Formula::Exists(vars, body) => Formula::Exists(binders(&vars, map), body),
        Formula::Aggregate(Aggregate { function, elements, guards }) => {
            let guards = guards.iter().map(|(op, bound)| (*op, term(bound, map))).collect();
            let elements = elements.into_iter().map(|element| Element {
                tuple: element.tuple.iter().map(|t| term(t, map)).collect(),
                vars: binders(&element.vars, map),
                condition: element.condition,
            });
            Formula::Aggregate(Aggregate { function, elements: elements.collect(), guards })
        }
        other => other,
    }
}
