//! Files that are too deep, too large or endless get a verdict or a refusal, and never a crash.

use std::process::Command;

use super::claim::Claim;
use crate::support::{Run, feed};

const COPY: &str = "q(X) :- p(X).";
const GUIDE: &str = "input: p/1. output: q/1.";

/// Under a cap of 4 GB on the address space, and with limits that an unoptimized build reaches soon.
fn capped(files: &[(&str, &str)], seconds: &str) -> Run {
    let claim = Claim::new(files);
    let own = claim.command(&[
        "--solver=embedded",
        "--time-limit",
        seconds,
        "--max-atoms=50000",
        "--max-instance=200000",
    ]);
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "ulimit -v 4000000; exec \"$@\"", "sh"]).arg(own.get_program());
    shell.args(own.get_args()).current_dir(claim.folder.path());
    feed(shell, b"")
}

/// The formula as an assumption, a spec and a lemma.
fn in_each_file(formula: &str, seconds: &str) -> [Run; 3] {
    let (assumed, spec, lemma) = (
        format!("{GUIDE} assumption: {formula}."),
        format!("spec: {formula}."),
        format!("lemma: {formula}."),
    );
    [
        capped(&[("l.lp", COPY), ("r.lp", COPY), ("g.ug", &assumed)], seconds),
        capped(&[("l.spec", &spec), ("r.lp", COPY), ("g.ug", GUIDE)], seconds),
        capped(&[("l.lp", COPY), ("r.lp", COPY), ("g.ug", GUIDE), ("o.po", &lemma)], seconds),
    ]
}

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn deep_formulas_are_refused() {
    let formulas = [
        format!("p({})", nested("f(", "a", ")", 20_000)),
        format!("p({})", nested("1+", "1", "", 20_000)),
        nested("(", "p(1)", ")", 20_000),
        nested("not ", "p(1)", "", 20_000),
        nested("forall X ", "p(X)", "", 20_000),
        nested("p(1) -> ", "p(1)", "", 20_000),
    ];
    for run in formulas.iter().flat_map(|formula| in_each_file(formula, "0")) {
        let stderr = run.exits(2).stderr;
        assert!(stderr.contains("nest") && stderr.contains(":1:"), "{stderr}");
    }
}

#[test]
fn formulas_that_grow_end_in_time() {
    let formulas = [
        nested("p(1) <-> (", "p(2)", ")", 200),
        nested("exists X (p(X) and not ", "p(2)", ")", 200),
        nested("#count{ X : p(X) and ", "p(2)", " } = 4", 30),
        "forall I$ (1 <= I$ <= 1000000000000 -> p(I$))".to_owned(),
    ];
    for run in formulas.iter().flat_map(|formula| in_each_file(formula, "0.3")) {
        assert!(matches!(run.code, Some(0..=3)), "{:?}: {}", run.code, run.stderr);
    }
}

#[test]
fn definitions_that_double_end_in_time() {
    let doubled = (1..60).map(|n| format!("definition: d{n} <-> d{0} and not d{0}.\n", n - 1));
    let guide = format!(
        "{GUIDE} definition: d0 <-> p(1). {} assumption: not d59.",
        String::from_iter(doubled)
    );
    capped(&[("l.lp", COPY), ("r.lp", "q(X) :- p(X), p(Y)."), ("g.ug", &guide)], "1").exits(3);
}

#[test]
fn programs_that_cannot_be_grounded_have_no_counterexample() {
    for program in ["q(1..1000000000000).", "q(0). q(X+1) :- q(X).", "q(z). q(s(X)) :- q(X)."] {
        capped(&[("l.lp", COPY), ("r.lp", program), ("g.ug", GUIDE)], "0.5").exits(3);
    }
}

#[test]
fn huge_numbers_are_refused() {
    let in_program = capped(&[("l.lp", COPY), ("r.lp", "q(9**999999999)."), ("g.ug", GUIDE)], "0");
    for run in in_each_file("p(f(9**999999999))", "0").into_iter().chain([in_program]) {
        let stderr = run.exits(2).stderr;
        assert!(stderr.contains("overflow") && stderr.contains(":1:"), "{stderr}");
    }
    capped(&[("l.lp", COPY), ("r.lp", COPY), ("g.ug", "output: wide/100000000.")], "0").exits(2);
}
