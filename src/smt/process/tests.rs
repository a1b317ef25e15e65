use std::time::Duration;

use super::reply::Replies;
use super::*;
use crate::base::{Budget, ErrorKind, Limits, Result};

fn stand_in(script: &str, milliseconds: u64) -> Session {
    let command = shlex::try_join(["sh", "-c", script]).unwrap();
    let solver = Solver::choose(SolverChoice::Z3, Some(&command)).unwrap().unwrap();
    solver
        .start(&Budget::new(Limits::default(), Some(Duration::from_millis(milliseconds))))
        .unwrap()
}

fn one_value(script: &str) -> Result<Vec<bool>> {
    let mut session = stand_in(script, 20_000);
    session.check_sat()?;
    session.booleans(&["p"])
}

#[test]
fn output_is_cut_into_replies() {
    let table: [(&str, &[&str]); 5] = [
        ("sat\n((p true)\n  (q false))\nuns", &["sat", "((p true) (q false))"]),
        ("; note (\nunsat ", &["unsat"]),
        ("((|a ) \" ;| true))", &["((|a ) \" ;| true))"]),
        ("(error \"a \\\" ) b\")x)", &["(error \"a \\\" ) b\")", "x)"]),
        ("(é\u{1b})", &["(???)"]),
    ];
    for (output, expected) in table {
        let mut replies = Replies::default();
        output.bytes().for_each(|byte| replies.feed(&[byte]));
        assert_eq!(replies.waiting().map(|reply| reply.text()).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn no_output_makes_the_parser_panic() {
    let pieces = ["(", "(", ")", ")", " ", "\n", "|", "\"", "\\", ";", "é", "sat", "error", "true"];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let output: String =
            (0..random.usize(..16)).filter_map(|_| random.choice(pieces)).collect();
        read_arbitrary(output.as_bytes());
    }
}

#[test]
fn a_faulty_solver_is_quoted() {
    let table = [
        ("echo out of memory >&2; exit 7", "(exit status: 7); its last words were `out of memory`"),
        ("printf 'sat\\n((p tr'", "its last output was `((p tr`"),
        ("sleep 60 & exit 1", "(exit status: 1)"),
        ("echo unsatisfied; sleep 60", "answered `unsatisfied`"),
        ("echo '(error \"no\")'; sleep 60", "reported `(error \"no\")`"),
        ("echo sat '((p 3))'; sleep 60", "answered `((p 3))`"),
        ("echo sat '((p true) (q true))'; sleep 60", "where 1 values should be"),
        ("echo unknown '((p true))'; sleep 60", "has no model"),
        ("yes '('", "sent more than"),
    ];
    for (script, expected) in table {
        let error = one_value(script).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Solver, "{script}");
        assert!(error.to_string().contains(expected), "{script}: {error}");
    }
}

#[test]
fn standard_error_is_drained() {
    let script = "head -c 1000000 /dev/zero >&2; echo sat '((|p (| true))'; sleep 60";
    assert_eq!(one_value(script).unwrap(), [true]);
}

#[test]
fn the_deadline_holds_while_reading_and_while_writing() {
    assert!(stand_in("sleep 60", 50).check_sat().unwrap_err().is_timeout());
    let (mut session, block) = (stand_in("sleep 60", 100), " ".repeat(1 << 16));
    let error = std::iter::repeat_with(|| session.send(&block)).find_map(Result::err);
    assert!(error.unwrap().is_timeout());
}

#[test]
fn a_command_that_cannot_run_is_an_input_error() {
    for command in ["", "'z3", "/no/such/solver"] {
        let error = Solver::choose(SolverChoice::Auto, Some(command)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input, "{command}");
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn real_solvers_answer_several_queries() {
    for choice in [SolverChoice::Z3, SolverChoice::Cvc5] {
        let solver = Solver::choose(choice, None).unwrap().unwrap();
        let mut session = solver.start(&Budget::default()).unwrap();
        session
            .send("(set-logic ALL)(declare-const |p(\"é;\")| Bool)(declare-const n Int)")
            .unwrap();
        session.send("(assert (and |p(\"é;\")| (= n (- 3))))").unwrap();
        assert_eq!(session.check_sat().unwrap(), Answer::Sat);
        assert_eq!(session.booleans(&["|p(\"é;\")|", "(> n 0)"]).unwrap(), [true, false]);
        assert_eq!(session.values(&["n"], |text| Some(text.to_owned())).unwrap(), ["(- 3)"]);
        session.send("(assert (> n 0))").unwrap();
        assert_eq!(session.check_sat().unwrap(), Answer::Unsat);
        assert!(session.version().is_some_and(|version| version.contains('.')));
    }
}
