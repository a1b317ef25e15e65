//! What axioms leave unsaid, and a rule must say: where a term is defined, and how large a cofactor is.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::completion::regularize::{guard, sign_guard};
use crate::logic::{Formula, Sort, Term, Var};
use crate::value::{BinaryOp, Comparison, UnaryOp};

/// An atom, a comparison or an aggregate with an undefined term is false. clingo would drop the
/// instance of the rule instead, which differs under `not`.
pub fn spelled_out(formula: &Formula) -> Formula {
    Context::default().formula(formula)
}

/// How often each formula is stated by the conjunctions and premises around the part at hand.
#[derive(Default)]
struct Context(FxHashMap<Formula, usize>);

impl Context {
    fn formula(&mut self, formula: &Formula) -> Formula {
        if let Some(operand) = sign_guarded(formula) {
            return has_sign(operand);
        }
        match formula {
            Formula::And(parts) => {
                self.given(parts, |this| formula.map_children(&mut |part| this.formula(part)))
            }
            Formula::Implies(premise, conclusion) => {
                let conclusion = self.given(premise.conjuncts(), |this| this.formula(conclusion));
                self.formula(premise).implies(conclusion)
            }
            Formula::Exists(vars, body) => {
                Formula::exists(vars.clone(), self.formula(body).and_also(cofactors(vars, body)))
            }
            Formula::Aggregate(aggregate) => {
                let mut guarded = aggregate.clone();
                for element in &mut guarded.elements {
                    let stated = element.condition.conjuncts();
                    let defined = self.given(stated, |this| this.guards(&element.tuple));
                    element.condition = self.formula(&element.condition).and_also(defined);
                }
                let bounds = aggregate.guards.iter().map(|(_, term)| term);
                self.guards(bounds).and_also(Formula::Aggregate(guarded))
            }
            Formula::Atom(_) | Formula::Compare(..) => {
                self.guards(formula.terms()).and_also(formula.clone())
            }
            _ => formula.map_children(&mut |part| self.formula(part)),
        }
    }

    fn given(&mut self, parts: &[Formula], inside: impl FnOnce(&mut Self) -> Formula) -> Formula {
        let facts = parts.iter().filter_map(as_guard).collect_vec();
        facts.iter().for_each(|fact| *self.0.entry(fact.clone()).or_default() += 1);
        let result = inside(self);
        facts.into_iter().for_each(|fact| *self.0.entry(fact).or_default() -= 1);
        result
    }

    /// The conditions for the terms to be defined, without those that are stated already.
    fn guards<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Formula {
        let mut guards = Vec::new();
        for term in terms {
            term.visit(&mut |part| match part {
                Term::Binary(op, left, right) => guards.extend(guard(*op, left, right)),
                Term::Unary(UnaryOp::Minus, operand)
                    if matches!(**operand, Term::Var(_) | Term::Value(_))
                        && operand.sort() == Sort::General =>
                {
                    guards.push(sign_guard(operand, part));
                }
                _ => {}
            });
        }
        guards.retain(|guard| self.0.get(guard).is_none_or(|times| *times == 0));
        Formula::and(
            guards
                .into_iter()
                .rev()
                .unique()
                .map(|guard| sign_guarded(&guard).map(has_sign).unwrap_or(guard)),
        )
    }
}

/// The term whose negative is defined exactly if the formula holds.
fn sign_guarded(formula: &Formula) -> Option<&Term> {
    let Formula::Or(parts) = formula else { return None };
    let [_, Formula::Compare(negative @ Term::Unary(UnaryOp::Minus, inner), _, operand)] =
        &parts[..]
    else {
        return None;
    };
    let is_plain = matches!(operand, Term::Var(_) | Term::Value(_)) && **inner == *operand;
    (is_plain && *formula == sign_guard(operand, negative)).then_some(operand)
}

/// That `-operand` is defined, under a quantifier: a rule can deny this, by way of a helper.
fn has_sign(operand: &Term) -> Formula {
    let name = Var::auxiliary("Y", Sort::General);
    let negative = Term::Unary(UnaryOp::Minus, Box::new(operand.clone()));
    let named = Formula::equal(Term::Var(name), negative);
    Formula::exists(vec![name], named.and_also(sign_guard(operand, &Term::Var(name))))
}

/// The guard that a conjunct implies.
fn as_guard(conjunct: &Formula) -> Option<Formula> {
    let nonzero =
        |term: &Term| Formula::Compare(term.clone(), Comparison::NotEqual, Term::integer(0));
    let Formula::Compare(left, op, right) = conjunct else {
        return sign_guarded(conjunct).map(|_| conjunct.clone());
    };
    match (left.as_integer(), right.as_integer()) {
        (None, Some(number)) if !op.holds(0, number) => Some(nonzero(left)),
        (Some(number), None) if !op.holds(number, 0) => Some(nonzero(right)),
        _ => None,
    }
}

/// In `∃K (N = D*K ∧ F)`, where `K` occurs nowhere else, one with `|K| <= |N|` will do.
fn cofactors(vars: &[Var], body: &Formula) -> Formula {
    let mut products = Vec::new();
    for conjunct in body.conjuncts() {
        let Formula::Compare(left, Comparison::Equal, right) = conjunct else { continue };
        for (whole, product) in [(left, right), (right, left)] {
            if let Term::Binary(BinaryOp::Multiply, first, second) = product
                && whole.sort() == Sort::Integer
            {
                products.extend([(whole, first, second), (whole, second, first)]);
            }
        }
    }
    if products.is_empty() {
        return Formula::Truth(true);
    }
    let mut occurrences: FxHashMap<&Term, usize> = FxHashMap::default();
    body.visit(&mut |part| {
        for term in part.terms() {
            term.visit(&mut |inner| {
                if matches!(inner, Term::Var(_)) {
                    *occurrences.entry(inner).or_default() += 1;
                }
            });
        }
    });
    let is_open = |term: &Term| matches!(term, Term::Var(var) if occurrences[term] == 1 && vars.contains(var));
    // clingo solves for the multiple of a numeral itself.
    products.retain(|(whole, divisor, cofactor)| {
        is_open(cofactor) && !is_open(divisor) && !is_open(whole) && divisor.as_integer().is_none()
    });
    Formula::and(products.into_iter().flat_map(|(whole, _, cofactor)| {
        let size = Term::Unary(UnaryOp::Absolute, Box::new(whole.clone()));
        let negative = Term::Unary(UnaryOp::Minus, Box::new(size.clone()));
        let at_most = |left, right| Formula::Compare(left, Comparison::LessEqual, right);
        [at_most(negative, Term::clone(cofactor)), at_most(Term::clone(cofactor), size)]
    }))
}
