//! Forms in which a solver finds the instances of a quantifier by matching terms.
//!
//! Solvers do not match arithmetic: `p(X+1)` is no pattern for `p(3)`, and `I*J` none for a product.

use itertools::Itertools;

use crate::logic::{Atom, Formula, Sort, Term, Var};
use crate::value::Comparison;

/// A product as a function, with laws that need only linear arithmetic.
pub const TIMES: &str = "\
(declare-fun times (Int Int) Int)
(assert (forall ((i Int) (j Int)) (! (and
  (= (times i j) (times j i))
  (=> (= i 0) (= (times i j) 0))
  (=> (= i 1) (= (times i j) j))
  (=> (and (> i 0) (> j 0)) (>= (times i j) (+ i j (- 1))))
  (=> (and (< i 0) (> j 0)) (<= (times i j) (- i j (- 1))))
  (=> (and (< i 0) (< j 0)) (>= (times i j) (- 0 i j 1)))) :pattern ((times i j)))))
(assert (forall ((i Int) (j Int) (k Int) (l Int)) (!
  (=> (and (<= 0 i k) (<= 0 j l)) (<= (times i j) (times k l)))
  :pattern ((times i j) (times k l)))))
";

/// Turns `∀X (p(X+1) → F)` into `∀X Z (p(Z) ∧ Z = X+1 → F)`. The formula is in normal form.
pub fn with_plain_premises(formula: &Formula) -> Formula {
    let formula = formula.map_children(&mut with_plain_premises);
    let Formula::Forall(mut vars, body) = formula else { return formula };
    let (mut disjuncts, mut differences) = (body.into_disjuncts(), Vec::new());
    for disjunct in &mut disjuncts {
        let Formula::Not(premise) = disjunct else { continue };
        let Formula::Atom(Atom { args, .. }) = &mut **premise else { continue };
        for arg in args {
            let is_computed = matches!(arg, Term::Binary(..) | Term::Unary(..));
            if is_computed
                && arg.sort() == Sort::Integer
                && arg.vars().iter().any(|v| vars.contains(v))
            {
                let name = Var::auxiliary("Z", Sort::Integer);
                let term = std::mem::replace(arg, Term::Var(name));
                vars.push(name);
                // Solvers would undo a `≠`.
                let sides = [Comparison::Less, Comparison::Greater];
                differences
                    .extend(sides.map(|op| Formula::Compare(Term::Var(name), op, term.clone())));
            }
        }
    }
    Formula::forall(vars, Formula::or(disjuncts.into_iter().chain(differences)))
}

/// The instances at these terms of a sentence about a few integers that has no premise to match,
/// such as `∀N (N ≥ 0 → ∃I sqrt(I,N))`. The sentence is in normal form.
pub fn instances_at(terms: &[Term], sentence: &Formula) -> Vec<Formula> {
    const MOST_INSTANCES: usize = 9;
    let Formula::Forall(vars, body) = sentence else { return Vec::new() };
    let parts =
        if let Formula::Or(parts) = &**body { parts } else { std::slice::from_ref(&**body) };
    if vars.iter().any(|var| var.sort != Sort::Integer)
        || parts.iter().any(|part| matches!(part, Formula::Not(_)))
        || !parts.iter().any(|part| matches!(part, Formula::Exists(..)))
    {
        return Vec::new();
    }
    let rows = vars.iter().map(|_| terms.iter().cloned()).multi_cartesian_product();
    let at = |row| body.substitute(&vars.iter().copied().zip(row).collect());
    rows.take(MOST_INSTANCES).map(at).collect()
}
