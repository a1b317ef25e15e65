//! How the command line behaves: help, colour, pipes, files that it writes, and hostile text.

use std::fs::{self, File};
use std::io::Read;
use std::process::Stdio;

use crate::support::{Run, command, feed, models, ncheck, ncheck_on};

const EMBEDDED: &str = "--solver=embedded";

#[test]
fn help_completions_and_the_man_page() {
    for name in ["check", "models", "complete", "smt", "reverse", "verify", "analyze", "explain"] {
        assert!(ncheck(&[name, "--help"]).exits(0).stdout.contains("Examples:"), "{name}");
    }
    insta::assert_snapshot!(ncheck(&["--help"]).exits(0).stdout);
    assert!(ncheck(&[]).exits(2).stderr.contains("Usage"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(ncheck(&["completions", shell]).exits(0).stdout.contains("expect-models"));
    }
    let page = ncheck(&["man"]).exits(0).stdout;
    assert!(page.contains(".TH ncheck 1") && page.contains("bypass\\-tightness"));
}

#[test]
fn a_mistyped_command_gets_a_suggestion() {
    let stderr = ncheck(&["anlyze", "programs/even.lp"]).exits(2).stderr;
    assert!(stderr.contains("'analyze'"), "{stderr}");
}

#[test]
fn options_may_stand_before_the_command() {
    let run = ncheck(&["--format", "json", "-c", "n=4", "models", "programs/queens.lp", "-n", "0"]);
    assert_eq!(run.exits(0).json()["count"], 2);
}

#[test]
fn every_command_prints_json() {
    let even = "programs/even.lp";
    let commands: [&[&str]; 10] = [
        &["check", even, EMBEDDED],
        &["models", even],
        &["complete", even],
        &["smt", even],
        &["analyze", even],
        &["explain", even, "--atom=foo(0)"],
        &["reverse", "programs/sumprod.axioms"],
        &["verify", even, even, EMBEDDED],
        &["completions", "bash"],
        &["man"],
    ];
    for args in commands {
        assert!(ncheck(&[args, &["--format=json"]].concat()).exits(0).json().is_object());
    }
}

#[test]
fn colour_is_for_terminals_and_honours_no_color() {
    let is_coloured = |variables: &[&str], option: &str| {
        let mut command = command(&[EMBEDDED, option, "-"]);
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        let run = feed(command, b"p :- q.").exits(0);
        assert_eq!(run.stdout.contains('\x1b'), run.stderr.contains('\x1b'));
        run.stdout.contains('\x1b')
    };
    assert!(!is_coloured(&[], "--color=auto"));
    assert!(is_coloured(&["CLICOLOR_FORCE"], "--color=auto"));
    assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"], "--color=auto"));
    assert!(is_coloured(&["NO_COLOR"], "--color=always"));
}

#[test]
fn statistics_go_to_standard_error() {
    let run = ncheck(&["programs/queens.lp", EMBEDDED, "--stats"]).exits(0);
    for phase in ["reading", "completing", "simplifying", "instantiating", "grounding", "solving"] {
        assert!(run.stderr.contains(phase) && !run.stdout.contains(phase), "{}", run.stderr);
    }
    assert_eq!(ncheck(&["programs/queens.lp", EMBEDDED]).stderr, "");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut endless = command(&["models", "programs/even.lp", "-cn=30", "-n0"]);
    let mut child = endless.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let mut check = command(&["programs/queens.lp", EMBEDDED]);
    let printed = Run::from(check.stdout(File::create("/dev/full").unwrap()).output().unwrap());
    for run in [printed, ncheck(&["smt", "programs/queens.lp", "-o", "/dev/full"])] {
        assert!(run.exits(2).stderr.contains("No space left"));
    }
}

#[test]
#[cfg(unix)]
fn an_output_is_whole_and_never_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let (main, part, out) = (path("main.lp"), path("part.lp"), path("out.smt2"));
    fs::write(&main, "#include \"part.lp\".").unwrap();
    fs::write(&part, "{p(1..40)} = 20.").unwrap();
    fs::write(&out, "old").unwrap();
    fs::hard_link(&main, path("hard.lp")).unwrap();
    std::os::unix::fs::symlink(&main, path("soft.lp")).unwrap();
    for input in [&main, &part, &path("hard.lp"), &path("soft.lp")] {
        assert!(ncheck(&["smt", &main, "-o", input]).exits(2).stderr.contains("is an input"));
    }
    // The instance is within this limit, so the run fails only while it writes.
    let late = ncheck(&["smt", &main, "-o", &out, "--max-instance=500"]).exits(2);
    assert!(late.stderr.contains("the encoding"), "{}", late.stderr);
    assert_eq!(fs::read_to_string(&out).unwrap(), "old");
    ncheck(&["smt", &main, "-o", &path("absent/out.smt2")]).exits(2);
    ncheck(&["smt", &main, "-o", &out]).exits(0);
    assert!(fs::read_to_string(&out).unwrap().contains("(check-sat)"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 5, "no temporary file is left");
}

/// Six strings that a careless encoder would confuse, or let out of their quotes.
const HOSTILE: &str = "{ p(\"a|b\"; \"a%7Cb\"; \"a\\\\\"; \"\\\"|) (assert false) ;\"; \"\\n(exit)\"; \"\x1b[2J\u{9b}\x07\") } = 1.";

fn keeps_hostile_strings_apart(solver: &str) {
    let report = ncheck_on(HOSTILE, &["--solver", solver, "--format=json"]).exits(0).json();
    assert_eq!(
        (&report["basis"], models(&report["standard"]["models"]).len()),
        (&"listing".into(), 6)
    );
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn strings_cannot_change_a_script() {
    ["z3", "cvc5"].into_iter().for_each(keeps_hostile_strings_apart);
}

#[test]
#[cfg(unix)]
fn no_control_code_reaches_the_terminal() {
    keeps_hostile_strings_apart("embedded");
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a\x1b[2J\n(assert false).lp").display().to_string();
    fs::write(&file, format!("{HOSTILE} :- p(X), p(Y), X < Y. q :- undefined(\"\x1b[2J\")."))
        .unwrap();
    for name in ["check", "models", "complete", "smt", "analyze", "explain"] {
        for format in ["--format=text", "--format=json"] {
            let run = ncheck(&[name, &file, format]).exits(0);
            let is_code = |character: char| character.is_control() && character != '\n';
            assert!(!run.stdout.contains(is_code) && !run.stderr.contains(is_code), "{name}");
        }
    }
    assert!(!ncheck(&["smt", &file]).stdout.contains("\n(assert false)"));
}
