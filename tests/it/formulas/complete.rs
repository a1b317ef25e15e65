use crate::support::{ncheck, ncheck_on};

const EVEN: &str = "programs/even.lp";

/// A rule for each way in which a program can fail to be regular.
const IRREGULAR: &str = "
    d(1..3). c(red; \"dark blue\").
    1 { at(X,C) : c(C) } 1 :- d(X).
    half(X/Y) :- d(X), d(Y), X \\ Y = 0.
    least(X) :- d(X), X <= Y : d(Y).
    unused(C) :- c(C), not at(_,C).
    total(S) :- S = #sum { X,C : at(X,C) }.
    a ; -b :- not not least(1).
";

fn complete(args: &[&str]) -> String {
    ncheck(&[&["complete"], args].concat()).exits(0).stdout
}

#[test]
fn the_three_rules_give_the_three_sentences_of_the_paper() {
    assert_eq!(
        complete(&["--style", "ascii", EVEN]),
        "forall V (even(V) <-> exists X$ (-10 <= X$ <= 10 and V = 2*X$)).\n\
         forall X (foo(X) -> even(X)).\n\
         foo(0).\n"
    );
}

#[test]
fn each_completion_and_style_of_the_three_rules() {
    let options = [
        "--raw",
        "--classic",
        "--arithmetic",
        "--style=unicode",
        "--style=latex",
        "--style=tptp",
        "--format=json",
    ];
    let all = options.map(|option| format!("{option}\n{}", complete(&[option, EVEN])));
    insta::assert_snapshot!(all.join("\n"));
}

#[test]
fn the_arithmetic_definitions_of_the_puzzle_are_its_axioms() {
    let run =
        ncheck(&["complete", "--arithmetic", "--style=ascii", "programs/sumprod.lp"]).exits(0);
    assert_eq!((run.stdout.matches('.').count(), run.stdout.matches("exists").count()), (8, 4));
    assert_eq!(run.stderr, "");
    insta::assert_snapshot!(run.stdout);
}

#[test]
fn arithmetic_definitions_of_a_program_with_symbols_get_a_note() {
    for program in ["p(1). p(a).", "p(1). p(f(X)) :- p(X), X < 1."] {
        let run = ncheck_on(program, &["complete", "--arithmetic"]).exits(0);
        assert!(run.stderr.contains("the program has symbols"), "{}", run.stderr);
        assert!(run.stdout.ends_with("↔ N = 1).\n"), "{}", run.stdout);
    }
}

#[test]
fn rules_that_are_not_regular() {
    let all = ["--style=unicode", "--style=ascii", "--classic"].map(|option| {
        format!("{option}\n{}", ncheck_on(IRREGULAR, &["complete", option]).exits(0).stdout)
    });
    insta::assert_snapshot!(all.join("\n"));
}

#[test]
fn ranks_split_a_recursive_definition() {
    let run = ncheck_on("{a}. p :- a. p :- q. q :- p.", &["complete", "--ordered"]).exits(0);
    insta::assert_snapshot!(run.stdout, @r"
    a → ⊤.
    p → a ∨ (q ∧ #rank(q) < #rank(p)).
    a ∨ q → p.
    q → p ∧ #rank(p) < #rank(q).
    p → q.
    ");
}

#[test]
fn tptp_points_at_the_rule_that_it_cannot_express() {
    let run = ncheck_on(
        "p(1).\nq.\nr :- q.\nr :- #sum{X : p(X)} > 1.",
        &["complete", "--style=tptp", "--format=json"],
    );
    assert_eq!(run.exits(2).json()["error"]["line"], 4);
}

#[test]
fn no_style_passes_a_control_character_on() {
    for style in ["unicode", "ascii", "latex", "tptp"] {
        let run =
            ncheck_on("p(\"\u{1b}[2J\u{9b}\u{7}\t\").", &["complete", "--style", style]).exits(0);
        assert!(run.stdout.contains("2J"));
        assert!(!run.stdout.contains(|c: char| c.is_control() && c != '\n'), "{style}");
    }
}
