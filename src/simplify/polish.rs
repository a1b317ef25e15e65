//! Equivalences that help a reader, and would not help a solver.

use rustc_hash::FxHashSet;

use crate::logic::print::links;
use crate::logic::{Aggregate, Formula, Sort, Substitution, Term, Var};
use crate::value::{AggregateFunction, Comparison};

/// Turns `#count{X : F} > 0` into `∃X F`, and `#count{X : F} = 0` into its negation.
pub fn counts_as_quantifiers(formula: &Formula) -> Formula {
    let formula = formula.map_children(&mut counts_as_quantifiers);
    let Formula::Aggregate(Aggregate { function: AggregateFunction::Count, elements, guards }) =
        &formula
    else {
        return formula;
    };
    let [(op, bound)] = &guards[..] else { return formula };
    let Some(bound @ (0 | 1)) = bound.as_integer() else { return formula };
    let some = elements.iter().map(|e| Formula::exists(e.vars.clone(), e.condition.clone()));
    match [0, 1, 2].map(|count| op.holds(count, bound)) {
        [false, true, true] => Formula::or(some),
        [true, false, false] => !Formula::or(some),
        _ => formula,
    }
}

/// Turns `∃I (1 ≤ I ≤ 9 ∧ V = I)` into `1 ≤ V ≤ 9`: what lies between integers is an integer.
pub fn without_integer_copies(formula: &Formula) -> Formula {
    let Formula::Exists(vars, body) = formula else { return formula.clone() };
    let parts = body.conjuncts();
    for (at, part) in parts.iter().enumerate() {
        if let Formula::Compare(Term::Var(param), Comparison::Equal, Term::Var(copy)) = part
            && !vars.contains(param)
            && vars.contains(copy)
            && copy.sort == Sort::Integer
            && is_enclosed(*copy, parts)
            && !is_operand(*copy, body)
        {
            let mut heir = *param;
            // `I` also stands for an interval, and would suggest the wrong sort.
            if copy.name.as_str() != "I" {
                (heir.name, heir.span) = (copy.name, copy.span);
            }
            let rest = Formula::and(parts[..at].iter().chain(&parts[at + 1..]).cloned());
            let rest = rest.substitute(&Substitution::from_iter([(*copy, Term::Var(heir))]));
            let others = vars.iter().copied().filter(|var| var != copy).collect();
            return without_integer_copies(&Formula::exists(others, rest));
        }
    }
    formula.clone()
}

/// Whether chains of inequalities lead from the variable to another integer term, up and down.
fn is_enclosed(var: Var, parts: &[Formula]) -> bool {
    let inequalities: Vec<Formula> = parts.iter().filter_map(ascending).collect();
    let start = Term::Var(var);
    [false, true].into_iter().all(|upwards| {
        let (mut open, mut seen) = (vec![&start], FxHashSet::from_iter([&start]));
        while let Some(term) = open.pop() {
            for sides in inequalities.iter().map(Formula::terms) {
                let (from, to) = (sides[usize::from(!upwards)], sides[usize::from(upwards)]);
                if from == term && seen.insert(to) {
                    open.push(to);
                }
            }
        }
        seen.into_iter().any(|term| *term != start && term.sort() == Sort::Integer)
    })
}

fn is_operand(var: Var, formula: &Formula) -> bool {
    let mut found = false;
    formula.visit(&mut |part| {
        for term in part.terms() {
            term.visit(&mut |inner| {
                found |= matches!(inner, Term::Unary(..) | Term::Binary(..))
                    && inner.vars().contains(&var);
            });
        }
    });
    found
}

/// Turns `X > 0 ∧ X < 9` into `0 < X ∧ X < 9`, which printers write as a chain.
pub fn chained(formula: &Formula) -> Formula {
    let mut parts = match formula.map_children(&mut chained) {
        Formula::And(parts) => parts,
        other => return other,
    };
    let mut at = 0;
    while let Some([first, second]) = parts.get_mut(at..at + 2) {
        let pair = ascending(first).zip(ascending(second));
        let ordered = pair.and_then(|(a, b)| match (links(&a, &b), links(&b, &a)) {
            (true, _) => Some((a, b)),
            (_, true) => Some((b, a)),
            _ => None,
        });
        at += 1 + usize::from(ordered.is_some());
        if let Some(chain) = ordered.filter(|_| !links(first, second)) {
            (*first, *second) = chain;
        }
    }
    Formula::And(parts)
}

/// An inequality, with the smaller term on the left.
fn ascending(formula: &Formula) -> Option<Formula> {
    use Comparison::{Greater, GreaterEqual, Less, LessEqual};
    match formula {
        Formula::Compare(_, Less | LessEqual, _) => Some(formula.clone()),
        Formula::Compare(left, op @ (Greater | GreaterEqual), right) => {
            Some(Formula::Compare(right.clone(), op.flipped(), left.clone()))
        }
        _ => None,
    }
}
