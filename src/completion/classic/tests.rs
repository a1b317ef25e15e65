//! The Main Lemma: NCOMP and COMP are equivalent. So are NCOMP and what simplification makes of it.

use fastrand::Rng;

use super::comp;
use crate::base::Budget;
use crate::completion::{Placeholders, ncomp};
use crate::logic::{Formula, Term, Theory};
use crate::simplify;
use crate::smt::quantified::valid;
use crate::syntax::formula::random::cases;
use crate::syntax::parse_program;
use crate::testing::{self, Fragment};

/// That the two theories are equivalent case by case, and constraint by constraint.
fn alike(left: &Theory, right: &Theory) -> Vec<Formula> {
    let mut claims = Vec::new();
    for (one, other) in itertools::zip_eq(&left.definitions, &right.definitions) {
        assert_eq!((one.predicate, one.facts.len()), (other.predicate, other.facts.len()));
        let params =
            other.params.iter().copied().zip(one.params.iter().copied().map(Term::Var)).collect();
        for (own, its) in itertools::zip_eq(&one.cases, &other.cases) {
            assert_eq!(own.choice, its.choice);
            claims.push(own.formula.clone().iff(its.formula.substitute(&params)));
        }
    }
    // COMP also states a disjunction that the cases of its atoms imply.
    for own in &left.constraints {
        let its = right.constraints.iter().filter(|its| its.span == own.span);
        let all = left.constraints.iter().filter(|all| all.span == own.span);
        let [all, its] = [
            Formula::and(all.map(|c| c.sentence.clone())),
            Formula::and(its.map(|c| c.sentence.clone())),
        ];
        claims.push(all.iff(its));
    }
    claims
}

/// NCOMP, COMP and the simplified NCOMP.
fn completions(text: &str) -> [Theory; 3] {
    let (program, budget) = (parse_program(text).unwrap(), Budget::default());
    let natural = ncomp(&program, &Placeholders::new()).unwrap();
    let simplified = simplify::theory(&natural, &budget).unwrap();
    [natural, comp(&program, &budget).unwrap(), simplified]
}

/// Whether z3 proves the lemma for a program. It must not refute it.
fn is_proved(text: &str) -> bool {
    let [natural, classic, simplified] = completions(text);
    let claims = [alike(&natural, &classic), alike(&natural, &simplified)].concat();
    let verdicts = claims.iter().map(|claim| {
        let verdict = valid(claim);
        assert_ne!(verdict, Some(false), "{text}\n{claim}");
        verdict
    });
    verdicts.filter(Option::is_none).count() == 0
}

#[test]
#[ignore = "needs z3"]
fn the_main_lemma_holds_of_the_examples_of_the_paper() {
    for text in [
        include_str!("../../../programs/even.lp"),
        include_str!("../../../programs/sumprod.lp"),
        "p(1..8,1..8). p(2*(1..8)).",
        "p(X,Y) :- X = 1..8, Y = 1..8. p(2*X) :- X = 1..8.",
        "q(X/5) :- p(X). q(Y) :- p(X), X = 5*Y+Z, Z = 0..4.",
    ] {
        assert!(is_proved(text), "{text}");
    }
}

#[test]
#[ignore = "needs z3"]
fn it_extends_to_rules_that_are_not_regular() {
    for text in [
        "p(X/Y, |X|) :- q(X,Y), not not q(Y,X).",
        "p(X**Y) :- q(X,Y).",
        "p(f(-X)) :- q(X), not 1 < X < 3.",
        "p(X) :- q(X), not r(_, f(_, X+1)).",
        "p :- q(X) : r(X,Y), X+1 > 0; s(Y).",
        "p(X) ; p(X+1) ; not r :- q(X).",
        "p(X) : q(X) ; r(Y) : q(Y).",
        "not p(1..X) :- q(X).",
        "X+1 { p(X,Y) : q(Y) } :- q(X), X = 0.",
        "p :- not 2 <= #count { X+1 : q(X) }.",
        "#count { X+1 : p(X) : q(X) }.",
    ] {
        assert!(is_proved(text), "{text}");
    }
}

#[test]
#[ignore = "needs z3"]
fn the_sentences_that_are_printed_are_equivalent_too() {
    for text in [
        include_str!("../../../programs/even.lp"),
        "p(1). p(X) :- q(X), X > 0, 9 > X. {p(X)} :- q(X), X < 9, X >= Y, q(Y). {q(a)}. {q(b)}.",
        "{p}. q. q :- p. r :- s. {r} :- p, q. {r} :- q, p. r :- p, q. :- r, not p.",
    ] {
        let [natural, _, simplified] = completions(text);
        let printed = simplify::sentences(&simplified, &Budget::default()).unwrap();
        for ((raw, _), (printed, _)) in
            itertools::zip_eq(simplify::raw_sentences(&natural), printed)
        {
            let claim = raw.iff(printed);
            assert_eq!(valid(&claim), Some(true), "{claim}");
        }
    }
}

#[test]
#[ignore = "needs z3"]
fn the_main_lemma_holds_of_random_regular_rules() {
    let proved =
        cases(20).filter(|seed| is_proved(&regular_rule(&mut Rng::with_seed(*seed)))).count();
    println!("z3 proves it for {proved} of {} rules", cases(20).count());
    assert!(proved * 10 >= cases(20).count() * 9);
}

#[test]
#[ignore = "needs z3"]
fn the_main_lemma_holds_of_random_regular_programs() {
    let programs = cases(10).map(|seed| testing::program(seed, Fragment::Regular));
    let proved = programs.filter(|text| is_proved(text)).count();
    println!("z3 proves it for {proved} of {} programs", cases(10).count());
    assert!(proved * 10 >= cases(10).count() * 8);
}

/// Both completions work rule by rule, and neither needs the rule to be safe.
fn regular_rule(rng: &mut Rng) -> String {
    fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
        choices[rng.usize(..choices.len())]
    }
    fn term(rng: &mut Rng, depth: u32) -> String {
        match depth == 0 || rng.u32(..3) > 0 {
            true => pick(rng, &["X", "X", "Y", "Y", "Z", "0", "1", "-2"]).to_owned(),
            false => format!(
                "({}{}{})",
                term(rng, depth - 1),
                pick(rng, &[" + ", " - ", " * "]),
                term(rng, depth - 1)
            ),
        }
    }
    fn argument(rng: &mut Rng) -> String {
        if rng.u32(..8) == 0 { pick(rng, &["a", "b"]).to_owned() } else { term(rng, 2) }
    }
    fn atom(rng: &mut Rng) -> String {
        let args: Vec<String> = (0..rng.u32(1..3)).map(|_| argument(rng)).collect();
        format!("{}({})", pick(rng, &["p", "q"]), args.join(","))
    }
    let literal = |rng: &mut Rng| match rng.u32(..6) {
        0 | 1 => atom(rng),
        2 => format!("not {}", atom(rng)),
        3 => format!("{} = {}..{}", term(rng, 1), term(rng, 1), term(rng, 1)),
        _ => format!(
            "{} {} {}",
            argument(rng),
            pick(rng, &["=", "=", "!=", "<", "<=", ">", ">="]),
            argument(rng)
        ),
    };
    let body: Vec<String> = (0..rng.u32(1..5)).map(|_| literal(rng)).collect();
    let head = [String::new(), format!("{{{}}}", atom(rng)), atom(rng)];
    format!("{} :- {}.", head[rng.usize(..3)], body.join(", "))
}
