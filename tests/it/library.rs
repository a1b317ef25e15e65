//! The library's interface.

use std::time::Duration;

use ncheck::{ErrorKind, Options, Program, Solver, Verdict};

fn embedded() -> Options {
    let mut options = Options::default();
    options.solver = Solver::Embedded;
    options
}

#[test]
fn files_with_constants() {
    let queens = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/queens.lp");
    let found = Program::read(&[queens], &["n=4"]).unwrap().stable_models(&embedded()).unwrap();
    assert_eq!((found.models.len(), found.exhausted), (2, true));
    assert_eq!(found.models[0], ["queen(1,2)", "queen(2,4)", "queen(3,1)", "queen(4,3)"]);
}

#[test]
fn a_loop_with_and_without_ranks() {
    let (program, mut options) = (Program::parse("p :- p.").unwrap(), embedded());
    let check = program.check(&options).unwrap();
    assert_eq!((check.verdict, check.tight), (Verdict::CompletionWeaker, false));
    assert_eq!(check.witness.unwrap(), ["p"]);
    options.ordered = true;
    assert_eq!(program.check(&options).unwrap().verdict, Verdict::Agree);
}

#[test]
fn errors_have_a_kind_and_a_place() {
    let error = Program::parse("p.\nq(X) :- not p(X).").unwrap().check(&embedded()).unwrap_err();
    assert_eq!(error.kind, ErrorKind::Input);
    assert!(error.to_string().starts_with("<program>:2:"), "{error}");
    let mut options = embedded();
    options.time_limit = Some(Duration::ZERO);
    assert_eq!(Program::parse("{p}.").unwrap().check(&options).unwrap().verdict, Verdict::Unknown);
}
