use std::sync::Mutex;

use egg::Pattern;

use super::convert::extract;
use super::law::Rule;
use super::rules::RULES;
use super::saturate::saturate;
use crate::base::Budget;
use crate::completion::{Placeholders, ncomp, rank};
use crate::logic::{Formula, Theory};
use crate::smt::quantified::valid;
use crate::syntax::formula::parse_formula;
use crate::syntax::formula::random::{Generator, cases};
use crate::syntax::{Sources, read_text};

static PLANTED: Mutex<Vec<Rule>> = Mutex::new(Vec::new());

/// Adds a rewrite for the rest of the process, as in `plant("(¬ (trap ?x))", "(trap ?x)")`. Tests
/// run side by side, so it should name a predicate that no other test uses.
pub fn plant(from: &str, to: &str) {
    let [from, to] = [from, to].map(|text| text.parse::<Pattern<_>>().unwrap());
    PLANTED.lock().unwrap().push(Rule::new("planted", from, to).unwrap());
}

pub(super) fn with_planted(rules: &[Rule]) -> Vec<Rule> {
    [rules, &PLANTED.lock().unwrap()].concat()
}

/// For each rule, formulas and what that rule alone makes of them.
const INSTANCES: &[(&str, &str, &str)] = &[
    ("not true", "not #true", "#false"),
    ("not false", "not #false", "#true"),
    ("double negation", "not not p(X)", "p(X)"),
    ("true premise", "#true -> p", "p"),
    ("false premise", "#false -> p", "#true"),
    ("true conclusion", "p -> #true", "#true"),
    ("false conclusion", "p -> #false", "not p"),
    ("negative premise", "not p -> q", "p or q"),
    ("self-implication", "p(X) -> p(X)", "#true"),
    ("negated implication", "not (p -> q)", "p and not q"),
    ("equivalent to true", "p <-> #true", "p"),
    ("equivalent to false", "p <-> #false", "not p"),
    ("self-equivalence", "p <-> p", "#true"),
    ("idempotence", "p and q and p", "p and q"),
    ("idempotence", "p or q or p", "p or q"),
    ("annihilation", "p and #false", "#false"),
    ("annihilation", "p or #true", "#true"),
    ("complement", "p and q and not p", "#false"),
    ("complement", "X < Y or q or X >= Y", "#true"),
    ("absorption", "p and (q or p) and r", "p and r"),
    ("absorption", "p or (q and p)", "p"),
    ("De Morgan", "not (p or q or r)", "not p and not q and not r"),
    ("material implication", "not (p and not q and r and not s)", "p and r -> q or s"),
    ("material implication", "not (p(X,Y) and X != Y)", "p(X,Y) -> X = Y"),
    ("material implication", "not (#count{X : p(X)} > 1 and q)", "q -> #count{X : p(X)} <= 1"),
    ("not exists", "not exists X p(X)", "forall X not p(X)"),
    ("not forall", "not forall I$ p(I$)", "exists I$ not p(I$)"),
    ("forall not", "forall X not p(X)", "not exists X p(X)"),
    ("one point", "exists X (X = I$ and p(X))", "I$ = I$ and p(I$)"),
    ("one point", "exists I$ X (I$ = X and p(X))", "exists I$ (I$ = I$ and p(I$))"),
    ("one point", "forall X (a = X -> p(X))", "a = a -> p(a)"),
    ("one point", "forall X not (p(X) and X = Y)", "not (p(Y) and Y = Y)"),
    ("one point", "exists X Y (X = Y and Y = X and p(X,Y))", "exists X (X = X = X and p(X,X))"),
    ("vacuous quantifier", "exists X I$ p(I$)", "exists I$ p(I$)"),
    ("vacuous quantifier", "forall X$s p", "p"),
    ("nested quantifiers", "exists X (p(X) and exists Y q(X,Y))", "exists X Y (p(X) and q(X,Y))"),
    ("nested quantifiers", "forall X forall Y q(X,Y)", "forall X Y q(X,Y)"),
    ("decided comparison", "X <= X", "#true"),
    ("decided comparison", "X < X", "#false"),
    ("decided comparison", "1 < a", "#true"),
    ("decided comparison", "I$ = a", "#false"),
    ("decided comparison", "#inf < I$", "#true"),
    ("decided comparison", "I$ >= \"text\"", "#false"),
    ("negated comparison", "not X < Y", "X >= Y"),
    ("negated comparison", "not #count{X : p(X)} >= 2", "#count{X : p(X)} < 2"),
    ("unique names", "f(X,Y) = f(a,Z)", "X = a and Y = Z"),
    ("unique names", "(X,Y) = (1,2)", "X = 1 and Y = 2"),
    ("unique names", "f(X) = g(X)", "#false"),
    ("unique names", "f(X) = f(X,X)", "#false"),
    ("unique names", "f(X) = -f(1)", "#false"),
    ("unique names", "f(X) = I$", "#false"),
    ("antisymmetry", "1 <= #count{X : p(X)} <= 1", "#count{X : p(X)} = 1"),
    ("own negative", "-I$ != I$", "I$ != 0"),
    ("plus zero", "p(I$+0)", "p(I$)"),
    ("zero plus", "p(0+I$)", "p(I$)"),
    ("minus zero", "p(I$-0)", "p(I$)"),
    ("minus itself", "p(I$-I$)", "p(0)"),
    ("times one", "p(I$*1)", "p(I$)"),
    ("one times", "p(1*I$)", "p(I$)"),
    ("times zero", "p(I$*0)", "p(0)"),
    ("zero times", "p(0*I$)", "p(0)"),
    ("double minus", "p(-(-X))", "p(X)"),
    ("evaluation", "p(2+3, -7/2, -7\\2, |-4|)", "p(5,-3,-1,4)"),
];

/// Each instance with the members of its class after its rule has run. The parser flattens, so
/// the instances of associativity are built.
fn rewritten_instances() -> Vec<(&'static str, Formula, Vec<Formula>, &'static str)> {
    let parsed = INSTANCES.iter().map(|&(name, text, to)| (name, parse_formula(text).unwrap(), to));
    let parts = |texts: [&str; 3]| texts.map(|text| parse_formula(text).unwrap()).to_vec();
    let nested = [
        ("associativity", Formula::And(parts(["p", "#true", "q and r"])), "p and q and r"),
        ("associativity", Formula::Or(parts(["p or q", "#false", "r"])), "p or q or r"),
    ];
    let rewrite = |(name, formula, expected): (&'static str, Formula, _)| {
        let rule = RULES.iter().find(|rule| rule.name.as_str() == name).unwrap();
        let (graph, root) =
            saturate(&formula, std::slice::from_ref(rule), &Budget::default()).unwrap();
        let members = graph[root].iter().map(|node| extract(&graph, node).unwrap()).collect();
        (name, formula, members, expected)
    };
    parsed.chain(nested).map(rewrite).collect()
}

#[test]
fn each_rule_has_instances_and_rewrites_them() {
    let instances = rewritten_instances();
    for rule in RULES.iter() {
        assert!(instances.iter().any(|(name, ..)| *name == rule.name.as_str()), "{}", rule.name);
    }
    for (name, formula, members, expected) in instances {
        let members: Vec<String> = members.iter().map(Formula::to_string).collect();
        assert!(members.iter().any(|member| member == expected), "{name}: {formula}: {members:?}");
    }
}

#[test]
#[ignore = "needs z3"]
fn each_rule_is_sound() {
    for (name, formula, members, _) in rewritten_instances() {
        let claim = Formula::and(members.into_iter().map(|member| formula.clone().iff(member)));
        assert_eq!(valid(&claim), Some(true), "{name}: {claim}");
    }
}

#[test]
#[ignore = "needs z3"]
fn random_formulas_keep_their_meaning() {
    let (mut changed, mut proved) = (0, 0);
    for seed in cases(100) {
        let formula = parse_formula(&Generator::plain(seed)).unwrap();
        let simplified = super::formula(&formula, &Budget::default()).unwrap();
        if simplified.to_string() != formula.to_string() {
            let claim = formula.iff(simplified);
            let verdict = valid(&claim);
            assert_ne!(verdict, Some(false), "seed {seed}: {claim}");
            (changed, proved) = (changed + 1, proved + usize::from(verdict.is_some()));
        }
    }
    println!("z3 proves {proved} of the {changed} that changed");
    assert!(changed > 0 && proved * 10 >= changed * 9);
}

#[test]
fn the_result_does_not_depend_on_what_ran_before() {
    for text in cases(200).map(Generator::any) {
        assert_eq!(simplified(&text), simplified(&text));
    }
}

fn simplified(text: &str) -> String {
    super::formula(&parse_formula(text).unwrap(), &Budget::default()).unwrap().to_string()
}

#[test]
fn what_looks_like_an_instance_and_is_none_stays() {
    for text in [
        "exists I$ (I$ = X and p(I$))",
        "exists I$ (I$ = X)",
        "exists X$s (X$s = Y and p(X$s))",
        "forall I$ (I$ = X -> p(I$))",
        "exists X (X = f(X))",
        "exists X (X = a or p(X))",
        "forall X (X = a and p(X))",
        "forall X (p(X) -> X = a)",
        "exists X (p(X) and forall Y q(X,Y))",
        "forall X exists Y q(X,Y)",
        "exists Y (Y = I$+1 and p(Y))",
        "-X != X",
        "X = a",
        "I$ = n$g",
        "f(X) = -Y",
        "f(X) != f(Y)",
        "f(X) < f(Y)",
        "p(1/0)",
        "p(9223372036854775807+1)",
        "not (1 <= #count{X : p(X)} <= 2)",
        "1 < #count{X : p(X)} <= 1",
        "not (#count{X : p(X)} = Y and q(Y))",
        "not (J$ != 0 and p(I$/J$))",
    ] {
        assert_eq!(simplified(text), text);
    }
}

#[test]
fn an_aggregate_with_two_bounds_has_no_opposite() {
    let formula = parse_formula("not (1 <= #count{X : p(X)} <= 2)").unwrap();
    let (graph, root) = saturate(&formula, &RULES, &Budget::default()).unwrap();
    assert_eq!(graph[root].len(), 1);
}

/// Sharing in the e-graph can bring a variable under a quantifier that binds it elsewhere. The
/// parser never does, so these are built.
#[test]
fn no_law_lets_a_quantifier_capture_a_variable() {
    let open = parse_formula("p(X,Y) and X = Y and q(Y)").unwrap();
    let (&[x, y], [p, equal, q]) = (&Vec::from_iter(open.free_vars())[..], open.conjuncts()) else {
        panic!("{open}");
    };
    let beside = |part: &Formula| {
        Formula::exists(vec![x], part.clone().and_also(Formula::exists(vec![y], p.clone())))
    };
    for formula in [beside(equal), beside(q)] {
        let simplified = super::formula(&formula, &Budget::default()).unwrap();
        assert_eq!(simplified.to_string(), formula.to_string());
    }
}

#[test]
fn rules_work_together() {
    for (text, expected) in [
        ("not exists X (p(X) and not q(X))", "forall X (p(X) -> q(X))"),
        ("forall X not (p(X) and q(X))", "not exists X (p(X) and q(X))"),
        ("not (not a and not b)", "a or b"),
        ("exists X Y Z (X = Y and Y = Z and Z = V and p(X,Y,Z))", "p(V,V,V)"),
        ("exists I$ (I$ = X and p(I$*0))", "exists I$ (I$ = X and p(0))"),
        ("exists I$ p(I$-I$)", "p(0)"),
        ("exists X (X = Y and exists Y q(X,Y))", "exists Y1 q(Y,Y1)"),
        ("exists X Y ((X,Y) = (1,Z) and p(f(X),Y))", "p(f(1),Z)"),
        ("exists X (X = I$ and (X = 0 or -X != X) and p(-X))", "p(-I$)"),
        ("#sum{X,Y : X = Y and p(Y)} > 1", "#sum{X,X : p(X)} > 1"),
    ] {
        assert_eq!(simplified(text), expected);
    }
}

fn completion(program: &str) -> Theory {
    let program = read_text(&mut Sources::default(), program, &[], &Budget::default()).unwrap();
    ncomp(&program, &Placeholders::new()).unwrap()
}

fn presented(theory: &Theory) -> Vec<String> {
    let budget = Budget::default();
    let sentences = super::sentences(&super::theory(theory, &budget).unwrap(), &budget).unwrap();
    sentences.iter().map(|(sentence, _)| sentence.to_string()).collect()
}

#[test]
fn definitions_read_as_in_the_paper() {
    for (program, expected) in [
        (
            "even(2*X) :- X = -10..10. {foo(X)} :- even(X). :- not foo(0).",
            &[
                "forall V (even(V) <-> exists X$ (-10 <= X$ <= 10 and V = 2*X$))",
                "forall X (foo(X) -> even(X))",
                "foo(0)",
            ][..],
        ),
        ("p. p :- q. {r}.", &["p", "r -> #true", "not q"]),
        (
            "p(1). {p(X)} :- p(X,X).",
            &["forall X (p(X) <-> X = 1 or (p(X) and p(X,X)))", "forall V1 V2 not p(V1,V2)"],
        ),
        (
            "{q(1)}. p :- q(X). p :- q(Y). p :- 1 > 2. :- p. :- p. :- 1 > 2.",
            &["forall V (q(V) -> V = 1)", "p <-> exists X q(X)", "not p"],
        ),
        ("p(X) :- p(X), X < 9, X > 0.", &["forall X (p(X) <-> p(X) and 0 < X < 9)"]),
        (
            "p(X) :- p(X). p(Y) :- p(X), X < Y.",
            &["forall Y (p(Y) <-> p(Y) or exists X (p(X) and X < Y))"],
        ),
    ] {
        assert_eq!(presented(&completion(program)), expected);
    }
}

/// Programs, and the first sentence that is printed for each.
const POLISHED: &[(&str, &str)] = &[
    ("p(1..3).", "forall V (p(V) <-> 1 <= V <= 3)"),
    ("p(X,a) :- X = 1..3.", "forall X V (p(X,V) <-> 1 <= X <= 3 and V = a)"),
    ("p(1..S) :- q(S).", "forall V (p(V) <-> exists S$ (q(S$) and 1 <= V <= S$))"),
    ("p(X,Y) :- X = 1..Y, Y = 1..5.", "forall X Y (p(X,Y) <-> 1 <= X <= Y and 1 <= Y <= 5)"),
    ("p(X) :- q(X), 3 = X..5.", "forall V (p(V) <-> exists X$ (q(X$) and X$ <= 3 and V = X$))"),
    ("p(X) :- q(X), 3 = 1..X.", "forall V (p(V) <-> exists X$ (q(X$) and 3 <= X$ and V = X$))"),
    (
        "p(X) :- X = 1..3, q(X+1).",
        "forall V (p(V) <-> exists X$ (1 <= X$ <= 3 and q(X$+1) and V = X$))",
    ),
    ("p :- q(0..1,0..1).", "p <-> exists I$ J$ (0 <= I$ <= 1 and 0 <= J$ <= 1 and q(I$,J$))"),
    ("p :- #count{X : q(X)} > 0.", "p <-> exists X q(X)"),
    ("p :- 1 {a; b}.", "p <-> a or b"),
    ("p :- #count{X : q(X), not r(X)} = 0.", "p <-> forall X (q(X) -> r(X))"),
    ("p :- #count{X : q(X)} = 1.", "p <-> #count{X : q(X)} = 1"),
    ("p :- #count{X : q(X)} != 1.", "p <-> #count{X : q(X)} != 1"),
];

#[test]
fn ranges_and_trivial_counts_are_said_plainly() {
    for (program, expected) in POLISHED {
        assert_eq!(presented(&completion(program))[0], *expected);
    }
}

#[test]
#[ignore = "needs z3"]
fn saying_a_range_plainly_keeps_its_meaning() {
    for (program, expected) in POLISHED.iter().filter(|(_, text)| text.starts_with("forall")) {
        let raw = completion(program).definitions[0].sentence();
        assert_eq!(valid(&raw.iff(parse_formula(expected).unwrap())), Some(true), "{program}");
    }
}

#[test]
fn an_atom_keeps_the_mark_of_its_rank_beside_it() {
    assert_eq!(
        presented(&rank(&completion("p(X) :- not not p(Y), X < Y, p(Y)."))),
        [
            "forall X (p(X) -> exists Y (p(Y) and X < Y and p(Y) and #rank(p(Y)) < #rank(p(X))))",
            "forall X (exists Y (p(Y) and X < Y) -> p(X))",
        ]
    );
}

#[test]
fn a_parameter_has_the_place_of_the_variable_that_it_replaced() {
    let theory = completion("p(X) :- q(X). p(Y) :- not q(Y).");
    let theory = super::theory(&theory, &Budget::default()).unwrap();
    let starts = theory.definitions[0].cases.iter().map(|c| c.formula.free_vars()[0].span.start);
    assert_eq!(starts.collect::<Vec<_>>(), [3, 17]);
}

#[test]
fn a_huge_formula_gets_the_cheap_normalisation() {
    let atoms: Vec<String> = (0..3000).map(|number| format!("p({number})")).collect();
    let once = atoms.join(" and ");
    assert_eq!(simplified(&format!("not not q and {once} and {once}")), format!("q and {once}"));
    assert_eq!(simplified(&format!("exists X ({once} and not #true)")), "#false");
    assert_eq!(simplified(&format!("{once} or not #false")), "#true");
}

#[test]
fn a_planted_rule_takes_effect() {
    plant("(¬ (planted_here ?x))", "(planted_here ?x)");
    assert_eq!(simplified("not planted_here(1)"), "planted_here(1)");
}

#[test]
fn a_spent_budget_stops_it() {
    let budget = Budget::new(Default::default(), Some(std::time::Duration::ZERO));
    assert!(super::theory(&completion("p :- q."), &budget).unwrap_err().is_timeout());
}
