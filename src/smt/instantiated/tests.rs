//! Gates against plain arithmetic, on every assignment.

use itertools::Itertools;

use super::pairs::some_pair;
use super::sums::SumGates;
use crate::base::Budget;
use crate::instance::{Circuit, Lit};

const INPUTS: usize = 7;

fn with_inputs() -> (Circuit, Vec<Lit>) {
    let mut gates = Circuit::default();
    let inputs = (0..INPUTS as u32).map(|input| gates.add_input(input)).collect();
    (gates, inputs)
}

/// The truth of each node, for each assignment.
fn evaluations(gates: &Circuit) -> impl Iterator<Item = Vec<bool>> {
    let assignments = (0..INPUTS).map(|_| [false, true]).multi_cartesian_product();
    assignments.map(|inputs| gates.evaluate(&inputs))
}

#[test]
fn diagrams_and_adders_compare_the_sum() {
    let (mut random, mut ticker) = (fastrand::Rng::with_seed(1), Budget::default().ticker());
    for heaviest in [1, 3, 40, i128::from(i64::MAX)].repeat(5) {
        let (mut gates, inputs) = with_inputs();
        let term = |lit: &Lit| (lit.is(random.bool()), random.i128(1..=heaviest));
        let terms = inputs.iter().map(term).collect_vec();
        let mut sum = SumGates::new(terms.clone());
        let total: i128 = terms.iter().map(|term| term.1).sum();
        for bound in [1, total, terms[0].1 + terms[1].1, random.i128(1..=total)] {
            let forms = [SumGates::by_diagram, SumGates::by_adders, SumGates::at_least];
            let lits = forms.map(|form| form(&mut sum, bound, &mut gates, &mut ticker).unwrap());
            for nodes in evaluations(&gates) {
                let reached: i128 = terms.iter().filter(|t| t.0.holds(&nodes)).map(|t| t.1).sum();
                assert_eq!(lits.map(|lit| lit.holds(&nodes)), [reached >= bound; 3]);
            }
        }
    }
}

#[test]
fn a_large_sum_takes_few_gates() {
    let mut gates = Circuit::default();
    let terms = (0..1000).map(|n| (gates.add_input(n), 1_000_003 + i128::from(n * n))).collect();
    SumGates::new(terms)
        .at_least(500_000_000, &mut gates, &mut Budget::default().ticker())
        .unwrap();
    assert!(gates.size() < 500_000, "{}", gates.size());
}

#[test]
fn factored_pairs_say_the_same() {
    let mut random = fastrand::Rng::with_seed(2);
    for density in [10, 9, 7, 3].repeat(10) {
        let (mut gates, inputs) = with_inputs();
        let all = inputs.iter().copied().array_combinations().map(|[one, other]| (one, other));
        let pairs = all.filter(|_| random.u8(..10) < density).collect_vec();
        let lit = some_pair(pairs.clone(), &mut gates);
        for nodes in evaluations(&gates) {
            let expected = pairs.iter().any(|(a, b)| a.holds(&nodes) && b.holds(&nodes));
            assert_eq!(lit.holds(&nodes), expected);
        }
    }
}
