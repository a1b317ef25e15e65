//! Solvers that misbehave, under `check` and `verify` alike, and the encodings that real ones get.
//!
//! A stand-in is a shell script. It gets z3's flags, and its commands on standard input.

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::support::{Run, command, feed, models, ncheck, ncheck_on};
use crate::verify::claim::Claim;

/// A program with two models, and a true claim that needs a solver.
fn tasks(script: &str, options: &[&str]) -> (Claim, [Command; 2]) {
    let guide = "input: p/1. output: q/1.";
    let claim = Claim::of_programs("q(X) :- p(X).", "q(X) :- p(X), p(Y).", Some(guide));
    fs::write(claim.folder.path().join("solver.sh"), script).unwrap();
    fs::write(claim.folder.path().join("two.lp"), "a :- not b. b :- not a.").unwrap();
    let options = [options, &["--solver-cmd", "sh solver.sh"]].concat();
    let mut check = command(&[&["check", "two.lp"], &options[..]].concat());
    check.current_dir(claim.folder.path());
    let verify = claim.command(&options);
    (claim, [check, verify])
}

fn both(script: &str, options: &[&str]) -> [Run; 2] {
    let (_claim, commands) = tasks(script, options);
    commands.map(|command| feed(command, b""))
}

/// Runs a shell command for each `check-sat`, and another for each `get-value`.
fn answering(check_sat: &str, get_value: &str) -> String {
    format!(
        "while read -r line; do case $line in\n\
         '(check-sat'*) {check_sat};;\n'(get-value'*) {get_value};;\nesac; done"
    )
}

/// A model in which every atom is true.
const ALL_TRUE: &str =
    r#"set -f; set -- $line; shift; printf '('; for _; do printf '(x true)'; done; echo ')'"#;

#[test]
fn a_failure_is_quoted() {
    let table: [(String, &[&str]); 7] = [
        ("echo no licence >&2; exit 7".into(), &["exit status: 7", "no licence"]),
        ("kill -s SEGV $$".into(), &["signal: 11"]),
        (answering("printf uns; exit 1", ""), &["exit status: 1", "`uns`"]),
        (answering("echo sat", "printf '((x tr'; exit 1"), &["exit status: 1", "((x tr"]),
        (answering("printf 'what\\033[2J?\\n'", ""), &["answered `what?"]),
        (answering("echo '(error \"no memory\")'; echo unsat", ""), &["(error \"no memory\")"]),
        (answering("echo sat", ALL_TRUE), &["a model that breaks the formula"]),
    ];
    for (script, quotes) in table {
        for run in both(&script, &[]) {
            let stderr = run.exits(4).stderr;
            assert!(quotes.iter().all(|quote| stderr.contains(quote)), "{script}: {stderr}");
            assert!(!stderr.contains('\u{1b}'));
        }
    }
}

#[test]
fn values_are_never_read_after_unknown() {
    let (claim, commands) = tasks(&answering("echo unknown", "touch asked"), &["--time-limit=1"]);
    for command in commands {
        feed(command, b"").exits(3);
    }
    assert!(!claim.folder.path().join("asked").exists());
}

#[test]
fn a_wrong_unsat_is_found_out() {
    let [check, verify] = both(&answering("echo unsat", ""), &[]).map(|run| run.exits(4));
    assert!(
        check.stdout.contains("mismatch") && check.stdout.contains("ncheck smt"),
        "{}",
        check.stdout
    );
    assert!(verify.stderr.contains("which has a model"), "{}", verify.stderr);
}

/// It is right on the first question that `verify` asks, and then runs a shell command.
fn honest_at_first(later: &str) -> String {
    let check_sat = format!("if [ -e probed ]; then {later}; else touch probed; echo sat; fi");
    answering(&check_sat, "echo '((p true) (q false))'")
}

#[test]
fn a_solver_that_fails_later_is_a_failure_too() {
    let (_claim, [_, verify]) = tasks(&honest_at_first("echo crashed >&2; exit 9"), &[]);
    assert!(feed(verify, b"").exits(4).stderr.contains("crashed"));
}

#[test]
fn a_silent_solver_runs_out_of_time() {
    for script in ["cat > /dev/null; sleep 600", "sleep 600", "exec <&-; sleep 600"] {
        both(script, &["--time-limit=0.3"]).into_iter().for_each(|run| _ = run.exits(3));
    }
    // More than a pipe holds.
    let options = ["--time-limit=1", "--solver-cmd=sh -c 'sleep 600'"];
    ncheck_on("{ p(1..20000) }. :- p(X), p(X+1).", &options).exits(3);
}

#[test]
#[ignore = "needs z3"]
fn a_megabyte_of_errors_changes_nothing() {
    both("head -c 1000000 /dev/zero >&2; exec z3 \"$@\"", &[])
        .into_iter()
        .for_each(|run| _ = run.exits(0));
}

#[test]
fn the_command_is_not_given_to_a_shell() {
    let claim = Claim::of_programs("q(1).", "q(X) :- p(X), p(Y).", None);
    claim.run(&["--solver-cmd=true; touch made $(touch made)"]).exits(2);
    claim.run(&["--solver-cmd=true > made `touch made`"]);
    assert!(!claim.folder.path().join("made").exists());
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn confirm_takes_two_solvers() {
    let (claim, [_, verify]) =
        tasks(&answering("echo unknown", ""), &["--confirm", "--time-limit=1"]);
    assert_eq!(claim.report(&["--solver=cvc5"])["verdict"], "proved");
    feed(verify, b"").exits(3);
    for obligation in claim.report(&["--confirm"])["obligations"].as_array().unwrap() {
        assert!(["z3+cvc5", "cvc5+z3", "ncheck"].contains(&obligation["solver"].as_str().unwrap()));
    }
    claim.run(&["--confirm", "--solver=embedded"]).exits(2);
}

/// Waits for what must happen, however busy the machine is.
fn eventually<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let mut looks =
        (0..6_000).map(|_| found().ok_or_else(|| std::thread::sleep(Duration::from_millis(10))));
    looks.find_map(Result::ok).unwrap_or_else(|| panic!("{what} never happened"))
}

#[test]
#[cfg(target_os = "linux")]
fn no_solver_outlives_ncheck() {
    // It ignores signals, and has a child. Each notes its number before it says anything.
    let start = "trap '' INT TERM HUP; sleep 600 & echo $$ $! >> numbers;";
    let verdict = format!("{start} {}; wait", answering("echo unsat", ""));
    let hang = format!("{start} wait");
    let endings = [
        (&verdict, "60", ""),
        (&hang, "0.5", ""),
        (&hang, "0", "INT"),
        (&hang, "0", "TERM"),
        (&hang, "0", "KILL"),
    ];
    for (script, seconds, signal) in endings {
        let (claim, commands) = tasks(script, &["--time-limit", seconds]);
        let file = claim.folder.path().join("numbers");
        for mut command in commands {
            fs::write(&file, "").unwrap();
            let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            let numbers = || fs::read_to_string(&file).unwrap();
            if !signal.is_empty() {
                eventually("the solver's start", || numbers().ends_with('\n').then_some(()));
                let kill = format!("kill -s {signal} {}", child.id());
                assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
            }
            assert!(!child.wait().unwrap().success());
            for number in numbers().split_whitespace() {
                let state = || fs::read_to_string(format!("/proc/{number}/stat"));
                eventually("the solver's end", || {
                    state().map_or(true, |all| all.contains(") Z ")).then_some(())
                });
            }
        }
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn both_encodings_have_the_same_models() {
    let table: [(&str, &[&str]); 6] = [
        (include_str!("../../programs/even.lp"), &["-cn=2"]),
        ("{ p(a;\"x|y\";f(1);3) }. q(X,Y) :- p(X), p(Y), (X,1) < (Y,1).", &[]),
        (
            "{ p(f(1..2);3) }. n(N) :- N = #count{ X : p(X) }. s(S) :- S = #sum{ X : p(f(X)); X : p(X) }.",
            &[],
        ),
        ("{ e(1,2); e(2,3); e(3,2) }. r(1). r(Y) :- r(X), e(X,Y).", &["--ordered"]),
        ("{ p(X+0) } :- X > 0. :- Y > 2, not p(Y+0).", &["--int-range=0..3"]),
        ("p(1..2). q(X*Y) :- p(X), p(Y), not r(X). r(X) :- p(X), not q(X*X).", &[]),
    ];
    for (program, options) in table {
        let standard = |more: &[&str]| {
            let report = ncheck_on(program, &[options, more, &["-n0", "--format=json"]].concat());
            models(&report.exits(0).json()["standard"]["models"])
        };
        let expected = standard(&["--solver=embedded"]);
        assert!(expected.len() > 1);
        for solver in ["--solver=z3", "--solver=cvc5"] {
            assert_eq!(standard(&[solver, "--encoding=quantified"]), expected, "{program}");
        }
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn the_quantified_script_runs_as_it_is() {
    let script =
        ncheck(&["smt", "programs/even.lp", "-cn=2", "--encoding=quantified"]).exits(0).stdout;
    assert!(script.contains("(forall "));
    let script = script + "(assert (not |foo(0)|))(check-sat)";
    for (solver, flag) in [("z3", "-in"), ("cvc5", "--incremental")] {
        let mut command = Command::new(solver);
        command.arg(flag);
        assert_eq!(feed(command, script.as_bytes()).exits(0).stdout, "sat\nunsat\n");
    }
}

#[test]
fn the_quantified_encoding_refuses_what_it_cannot_say() {
    for program in ["p(2**X) :- X = 1..3.", "p(1;g(1)). q :- p(X), p(Y), f(X) < Y."] {
        let stderr = ncheck_on(program, &["smt", "--encoding=quantified"]).exits(2).stderr;
        assert!(stderr.contains("cannot express") && stderr.contains("<stdin>:1:"), "{stderr}");
    }
    ncheck_on("p.", &["--encoding=quantified", "--solver=embedded"]).exits(2);
}
