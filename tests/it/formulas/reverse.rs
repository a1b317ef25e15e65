use serde_json::json;

use super::random::Axioms;
use crate::support::{Run, clingo_models, models, ncheck, ncheck_on};

const PUZZLES: [&str; 2] = ["programs/sumprod.axioms", "programs/sumprod-nested.axioms"];

/// The two files, and the arithmetic definitions of the puzzle's program.
fn puzzles() -> Vec<String> {
    let completed = ncheck(&["complete", "--arithmetic", "programs/sumprod.lp"]).exits(0).stdout;
    PUZZLES.iter().map(|file| std::fs::read_to_string(file).unwrap()).chain([completed]).collect()
}

fn seeds(short: u64) -> std::ops::Range<u64> {
    0..std::env::var("NCHECK_SEEDS").map_or(short, |count| count.parse().unwrap())
}

#[test]
fn the_programs_of_the_puzzle() {
    insta::assert_snapshot!(
        PUZZLES.map(|file| ncheck(&["reverse", file]).exits(0).stdout).join("\n")
    );
}

#[test]
#[ignore = "needs clingo"]
fn clingo_solves_the_puzzle_from_each_set_of_axioms() {
    for axioms in puzzles() {
        let program = ncheck_on(&axioms, &["reverse", "--show", "b3/2"]).exits(0).stdout;
        assert_eq!(clingo_models(&program, &[]), [["b3(4,13)".to_owned()].into()]);
    }
}

#[test]
fn messages_say_what_form_is_needed() {
    let all = [
        "p(X) or q(X).",
        "p(X) <-> q(X,Y).",
        "p(0) <-> #true.",
        "p <-> q.\nq.\np <-> not q.",
        "p(I$) <-> I$ > 0.",
        "edge(X) <-> X = 1.\np(X) <-> edges(X).",
        "p <-> q.\nq <-> p.",
        "forall X p(X) <-> X = 1.",
        "p(X$) <-> 1 <= X <= 3.",
        "p <-> true.",
    ]
    .map(|axioms| ncheck_on(axioms, &["reverse"]))
    .map(|run| format!("exit {}\n{}", run.code.unwrap(), run.stderr));
    insta::assert_snapshot!(all.join("\n"));
}

#[test]
fn a_range_confines_an_integer_without_a_bound_and_says_so() {
    let run = ncheck_on("p(I$) <-> I$*I$ > 5.", &["reverse", "--int-range=-3..3"]).exits(0);
    assert_eq!(run.stdout, "p(I) :- I*I > 5, I = -3..3.\n");
    assert!(run.stderr.contains("is confined to -3..3"), "{}", run.stderr);
}

#[test]
fn only_a_predicate_of_the_axioms_can_be_shown() {
    assert!(
        ncheck_on("p.", &["reverse", "--show", "p/1"]).exits(2).stderr.contains("they have p/0")
    );
}

#[test]
fn helpers_are_named_in_json_and_hidden_in_the_program() {
    let report = ncheck_on("p <-> not exists X q(X). not q(X).", &["reverse", "--format=json"])
        .exits(0)
        .json();
    assert_eq!(report["helpers"], serde_json::json!(["aux1/0"]));
    assert_eq!(
        report["program"],
        "aux1 :- q(X).\np :- not aux1.\n#defined q/1.\n#show p/0.\n#show q/1.\n"
    );
}

fn solve(axioms: &str, options: &[&str]) -> Run {
    ncheck_on(
        axioms,
        &[&["reverse", "--solve", "--solver=embedded", "--format=json", "-n0"], options].concat(),
    )
}

#[test]
fn both_routes_solve_the_puzzle_from_each_set_of_axioms() {
    for axioms in puzzles() {
        let report = solve(&axioms, &["--show", "b3/2"]).exits(0).json();
        assert_eq!((&report["verdict"], &report["exact"]), (&json!("agree"), &json!(true)));
        assert_eq!(report["standard"]["models"], json!([["b3(4,13)"]]));
        assert_eq!(report["stable"], report["standard"]);
    }
}

#[test]
fn axioms_have_the_models_that_logic_gives_them() {
    for (axioms, expected) in [
        ("q(X) <-> X = 1 or X = a. p(I$) <-> q(I$).", json!([["p(1)", "q(1)", "q(a)"]])),
        ("p(X) -> 1 <= X <= 2. exists X p(X). not (p(1) and p(2)).", json!([["p(1)"], ["p(2)"]])),
        ("p -> #true. -p -> #true.", json!([[], ["-p"], ["p"]])),
        ("p <-> forall X (X = 1 -> p).", json!([[], ["p"]])),
        ("p <-> not p.", json!([])),
        (
            "q(X) <-> X = #sup or X = 0 or X = a. p(X) <-> q(X) and not q(-X).",
            json!([["p(#sup)", "p(a)", "q(#sup)", "q(0)", "q(a)"]]),
        ),
        (
            "q(X) <-> X = #sup or X = 0. p(X) <-> q(X) and -X = X.",
            json!([["p(0)", "q(#sup)", "q(0)"]]),
        ),
        (
            "p(N$) <-> 2 <= N$ <= 6 and not exists I$ J$ (I$ > 1 and J$ > 1 and I$*J$ = N$).",
            json!([["p(2)", "p(3)", "p(5)"]]),
        ),
        (
            "q(X) <-> X = 2. p(I$) <-> 0 <= I$ <= 2 and not q(4/I$).",
            json!([["p(0)", "p(1)", "q(2)"]]),
        ),
        ("p(I$) <-> 0 <= I$ <= 1 and not #count{1} > 0/I$.", json!([["p(0)"]])),
        ("p(N$) <-> exists I$ (N$ = I$*I$) and N$ < 9.", json!([["p(0)", "p(1)", "p(4)"]])),
        ("p(D$) <-> -1 <= D$ <= 3 and exists K$ (-2 = D$*K$).", json!([["p(-1)", "p(1)", "p(2)"]])),
        ("p(I$,J$) <-> |I$|+|J$-5| < 1.", json!([["p(0,5)"]])),
    ] {
        let report = solve(axioms, &[]).exits(0).json();
        assert_eq!(models(&report["standard"]["models"]), models(&expected), "{axioms}");
    }
}

#[test]
fn the_completion_of_a_minus_sign_reads_back() {
    let program = "q(0;a;#sup). p(-X) :- q(X). r(X) :- q(X), not q(-X).";
    let axioms = ncheck_on(program, &["complete"]).exits(0).stdout;
    let report = solve(&axioms, &["--show=p/1", "--show=r/1"]).exits(0).json();
    assert_eq!(models(&report["stable"]["models"]), models(&json!([["p(0)", "p(-a)", "r(a)"]])));
}

#[test]
fn circular_axioms_never_agree_without_proof() {
    let report = solve("p <-> q. q <-> p.", &[]).exits(1).json();
    assert_eq!(
        (&report["verdict"], &report["witness"]),
        (&json!("completion-weaker"), &json!(["p", "q"]))
    );
    for axioms in
        ["p(X) <-> X = 1 or q(X). q(X) <-> p(X).", "p(X) <-> X = 1 or p(X).", "p(X) <-> p(X)."]
    {
        let run = solve(axioms, &[]).exits(3);
        assert!(run.stderr.contains("may have fewer models"));
        assert_eq!(run.json()["verdict"], "unknown");
        assert_eq!(run.json()["basis"], "inexact-universe");
    }
}

#[test]
fn a_range_makes_the_result_inexact_on_both_routes_alike() {
    let axioms = "p(I$) <-> I$ = 7 or I$ < 2. q <-> forall J$ (J$ < 9 -> p(J$)). not exists K$ (K$ > 0 and not p(K$)).";
    let report = solve(axioms, &["--int-range=-1..1"]).exits(0).json();
    assert_eq!(report["stable"]["models"], json!([["p(-1)", "p(0)", "p(1)", "q"]]));
    assert_eq!(report["exact"], false);
}

#[test]
fn to_be_solved_every_predicate_needs_a_definition() {
    assert!(solve("p <-> q.", &[]).exits(2).stderr.contains("no axiom defines `q/0`"));
}

#[test]
fn random_axioms_agree_with_their_programs() {
    let failures = seeds(60).map(Axioms::text).filter_map(|axioms| {
        let run = solve(&axioms, &["-q"]);
        (run.code != Some(0)).then(|| format!("{axioms}{}{}\n", run.stdout, run.stderr))
    });
    let failures: String = failures.collect();
    assert!(failures.is_empty(), "{failures}");
}

#[test]
#[ignore = "needs clingo"]
fn clingo_finds_the_standard_models_of_random_axioms() {
    for axioms in seeds(20).map(Axioms::text) {
        let program = ncheck_on(&axioms, &["reverse"]).exits(0).stdout;
        let standard = models(&solve(&axioms, &[]).json()["standard"]["models"]);
        assert_eq!(clingo_models(&program, &[]), standard, "{axioms}");
    }
}
