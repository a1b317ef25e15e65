use super::random::Axioms;
use crate::support::{clingo_models, ncheck, ncheck_on};

const PUZZLES: [&str; 2] = ["programs/sumprod.axioms", "programs/sumprod-nested.axioms"];

fn seeds(short: u64) -> std::ops::Range<u64> {
    0..std::env::var("NCHECK_FORMULAS").map_or(short, |count| count.parse().unwrap())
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
    let completed = ncheck(&["complete", "--arithmetic", "programs/sumprod.lp"]).exits(0).stdout;
    let written = PUZZLES.map(|file| std::fs::read_to_string(file).unwrap());
    for axioms in written.iter().chain([&completed]) {
        let program = ncheck_on(axioms, &["reverse", "--show", "b3/2"]).exits(0).stdout;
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
    ]
    .map(|axioms| ncheck_on(axioms, &["reverse"]))
    .map(|run| format!("exit {}\n{}", run.code.unwrap(), run.stderr));
    insta::assert_snapshot!(all.join("\n"));
}

#[test]
fn a_range_confines_an_integer_without_a_bound_and_says_so() {
    let run = ncheck_on("p(I$) <-> I$*I$ < 5.", &["reverse", "--int-range=-3..3"]).exits(0);
    assert_eq!(run.stdout, "p(I) :- I*I < 5, I = -3..3.\n");
    assert!(run.stderr.contains("confines it to -3..3"), "{}", run.stderr);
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

#[test]
#[ignore = "needs clingo"]
fn clingo_accepts_the_programs_of_random_axioms() {
    for seed in seeds(20) {
        let axioms = Axioms::text(seed);
        println!("{axioms}");
        let program = ncheck_on(&axioms, &["reverse"]).exits(0).stdout;
        clingo_models(&program, &[]);
    }
}
