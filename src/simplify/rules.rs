//! The laws by which formulas are rewritten. Each holds in every standard interpretation.
//!
//! Conjunctions and disjunctions are flat lists in the author's order, so there is no law of
//! commutativity. A law about such a list is a function, and its statement stands above it here.

use std::sync::LazyLock;

use egg::{Id, Subst, rewrite};

use super::graph::{Formulas, Graph};
use super::language::Op;
use super::law::{Rule, law};
use super::{connectives, quantifiers, terms};

pub static RULES: LazyLock<Vec<Rule>> =
    LazyLock::new(|| [of_quantifiers(), of_terms(), of_comparisons(), of_connectives()].concat());

fn of_connectives() -> Vec<Rule> {
    let junction = |op: &Op| matches!(op, Op::And | Op::Or);
    let negation = |op: &Op| *op == Op::Not;
    vec![
        rewrite!("not true";            "(¬ ⊤)"         => "⊥"),
        rewrite!("not false";           "(¬ ⊥)"         => "⊤"),
        rewrite!("double negation";     "(¬ (¬ ?f))"    => "?f"),
        rewrite!("true premise";        "(→ ⊤ ?f)"      => "?f"),
        rewrite!("false premise";       "(→ ⊥ ?f)"      => "⊤"),
        rewrite!("true conclusion";     "(→ ?f ⊤)"      => "⊤"),
        rewrite!("false conclusion";    "(→ ?f ⊥)"      => "(¬ ?f)"),
        rewrite!("negative premise";    "(→ (¬ ?f) ?g)" => "(∨ ?f ?g)"),
        rewrite!("self-implication";    "(→ ?f ?f)"     => "⊤"),
        rewrite!("negated implication"; "(¬ (→ ?f ?g))" => "(∧ ?f (¬ ?g))"),
        rewrite!("equivalent to true";  "(↔ ?f ⊤)"      => "?f"),
        rewrite!("equivalent to false"; "(↔ ?f ⊥)"      => "(¬ ?f)"),
        rewrite!("self-equivalence";    "(↔ ?f ?f)"     => "⊤"),
        // F ∧ (G ∧ H) ≡ F ∧ G ∧ H and F ∧ ⊤ ≡ F. This law and the next four have duals for ∨.
        law("associativity", junction, connectives::flatten),
        // F ∧ F ≡ F
        law("idempotence", junction, connectives::deduplicate),
        // F ∧ ⊥ ≡ ⊥
        law("annihilation", junction, connectives::annihilate),
        // F ∧ ¬F ≡ ⊥
        law("complement", junction, connectives::complement),
        // F ∧ (F ∨ G) ≡ F
        law("absorption", junction, connectives::absorb),
        // ¬(F ∨ G) ≡ ¬F ∧ ¬G
        law("De Morgan", negation, connectives::de_morgan),
        // ¬(F ∧ ¬G ∧ ¬H) ≡ F → G ∨ H
        law("material implication", negation, connectives::implication),
    ]
}

fn of_quantifiers() -> Vec<Rule> {
    vec![
        rewrite!("not exists"; "(¬ (∃ ?x ?f))" => "(∀ ?x (¬ ?f))"),
        rewrite!("not forall"; "(¬ (∀ ?x ?f))" => "(∃ ?x (¬ ?f))"),
        rewrite!("forall not"; "(∀ ?x (¬ ?f))" => "(¬ (∃ ?x ?f))"),
        // ∃X (X = t ∧ F(X)) ≡ F(t) and ∀X (X = t → F(X)) ≡ F(t), if t is of the sort of X
        law("one point", Op::binds, quantifiers::one_point),
        // ∃X F ≡ F ≡ ∀X F, if X is not free in F: no sort is empty
        law("vacuous quantifier", Op::binds, quantifiers::drop_unused),
        // ∃X (F ∧ ∃Y G) ≡ ∃X Y (F ∧ G), if Y is not free in F, and ∀X ∀Y F ≡ ∀X Y F
        law("nested quantifiers", Op::binds, quantifiers::merge),
    ]
}

fn of_comparisons() -> Vec<Rule> {
    let comparison = |op: &Op| matches!(op, Op::Compare(_));
    vec![
        // t = t ≡ ⊤, t < t ≡ ⊥, 1 < a ≡ ⊤, and I = a ≡ ⊥ for an integer I
        law("decided comparison", comparison, terms::decide),
        // ¬(s < t) ≡ s ≥ t, also where s is an aggregate: the order of terms is total
        law("negated comparison", |op| *op == Op::Not, terms::negate),
        // f(s, t) = f(u, v) ≡ s = u ∧ t = v, and f(s) = g(t) ≡ ⊥
        law("unique names", comparison, terms::decompose),
        // t ≤ #count{..} ≤ t ≡ #count{..} = t
        law("antisymmetry", |op| matches!(op, Op::Aggregate(..)), terms::equal_guards),
        rewrite!("own negative"; "(≠ (- ?i) ?i)" => "(≠ ?i 0)" if is_integer("?i")),
    ]
}

/// The operands of `+`, `-` and `*` are integers. A variable may vanish from a term, as in `I*0`,
/// because its quantifier keeps the sort.
fn of_terms() -> Vec<Rule> {
    let operation = |op: &Op| matches!(op, Op::Function(_) | Op::Unary(_) | Op::Binary(_));
    vec![
        rewrite!("plus zero";    "(+ ?i 0)"   => "?i"),
        rewrite!("zero plus";    "(+ 0 ?i)"   => "?i"),
        rewrite!("minus zero";   "(- ?i 0)"   => "?i"),
        rewrite!("minus itself"; "(- ?i ?i)"  => "0"),
        rewrite!("times one";    "(* ?i 1)"   => "?i"),
        rewrite!("one times";    "(* 1 ?i)"   => "?i"),
        rewrite!("times zero";   "(* ?i 0)"   => "0"),
        rewrite!("zero times";   "(* 0 ?i)"   => "0"),
        rewrite!("double minus"; "(- (- ?t))" => "?t"),
        // 2+3 = 5, unless the operation is undefined or overflows
        law("evaluation", operation, terms::evaluate),
    ]
}

fn is_integer(name: &str) -> impl Fn(&mut Graph, Id, &Subst) -> bool + use<> {
    let var = name.parse().ok();
    move |graph, _, found| var.is_some_and(|var| graph.is_integer(found[var]))
}
