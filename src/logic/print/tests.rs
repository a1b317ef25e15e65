use std::io::Write;
use std::process::{Command, Stdio};

use super::{Style, UNBROKEN, ascii, document, unicode};
use crate::base::{Budget, Result, Span};
use crate::logic::{Formula, Sort, Var};
use crate::simplify::Canon;
use crate::syntax::formula::parse_formula;
use crate::syntax::formula::random::{Generator, cases};

fn closed(text: &str) -> Formula {
    parse_formula(text).unwrap_or_else(|error| panic!("{error}: {text}")).universal_closure()
}

/// Unicode binds the general variables of a quantifier first, and then its integers.
fn one_by_one(formula: &Formula) -> Formula {
    let sorted = |mut vars: Vec<Var>| {
        vars.sort_by_key(|var| var.sort != Sort::Integer);
        vars.into_iter().map(|var| vec![var])
    };
    match formula.map_children(&mut one_by_one) {
        Formula::Forall(vars, body) => {
            sorted(vars.into_iter().rev().collect()).fold(*body, |f, v| Formula::forall(v, f))
        }
        Formula::Exists(vars, body) => {
            sorted(vars.into_iter().rev().collect()).fold(*body, |f, v| Formula::exists(v, f))
        }
        Formula::Aggregate(mut aggregate) => {
            aggregate
                .elements
                .iter_mut()
                .for_each(|element| element.vars.sort_by_key(|var| var.sort));
            Formula::Aggregate(aggregate)
        }
        other => other,
    }
}

#[test]
fn ascii_and_unicode_read_back_to_the_same_formula() {
    let mut canon = Canon::default();
    for seed in cases(1_000) {
        let formula = closed(&Generator::any(seed));
        let width = [20, 80, UNBROKEN][seed as usize % 3];
        let text = ascii(&formula, width);
        assert_eq!(canon.renamed(&closed(&text)), canon.renamed(&formula), "{text}");
        // Only a guide can give a placeholder its sort in Unicode.
        if text.contains("n$i") {
            continue;
        }
        let text = unicode(&formula, width);
        let [read, written] = [closed(&text), formula].map(|f| canon.renamed(&one_by_one(&f)));
        assert_eq!(read, written, "{text}");
    }
}

#[test]
fn a_long_formula_breaks_at_its_connectives() {
    let formula =
        closed("p(X) <-> exists I$ (first(I$,X) and 1 <= I$ <= 9 and not second(I$)) or third(X)");
    insta::assert_snapshot!(unicode(&formula, 32), @r"
    ∀X (p(X) ↔
      ∃I∈ℤ (first(I,X) ∧ 1 ≤ I ≤ 9
        ∧ ¬second(I))
      ∨ third(X))
    ");
}

#[test]
fn a_sentence_without_a_quantifier_is_indented_too() {
    assert_eq!(unicode(&closed("p <-> first or second"), 10), "p ↔\n  first\n  ∨ second");
}

#[test]
fn no_chain_runs_through_a_numeral() {
    assert_eq!(parse_formula("0 < X < 5 < Y").unwrap().to_string(), "0 < X < 5 and 5 < Y");
}

fn styled(texts: &[&str], style: Style) -> Result<String> {
    let sentences: Vec<_> = texts.iter().map(|text| (closed(text), Span::NOWHERE)).collect();
    Ok(document(&sentences, style, 100, &Budget::default())?.to_string())
}

const HOSTILE: &str = r#"_p'("\u{1b}[2J'). \\input{x} $%&#_^~\n\"é", X_1')"#;

#[test]
fn hostile_text_stays_text() {
    let last =
        |style, skip| styled(&[HOSTILE], style).unwrap().lines().nth_back(skip).unwrap().to_owned();
    let lines = [
        last(Style::Unicode, 0),
        last(Style::Ascii, 0),
        last(Style::Latex, 1),
        last(Style::Tptp, 0),
    ];
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn tptp_refuses_what_is_not_first_order() {
    for text in ["#sum{X : p(X)} = 1", "#count{X : p(X)} = Y", "#count{X : p(X)} > 17"] {
        assert!(styled(&[text], Style::Tptp).unwrap_err().to_string().contains("no aggregates"));
    }
}

/// Whether cvc5 finds the TPTP text of the sentences contradictory.
fn are_refuted(texts: &[&str], milliseconds: u32) -> bool {
    let limit = format!("--tlimit-per={milliseconds}");
    let mut cvc5 = Command::new("cvc5");
    cvc5.args(["--lang=tptp", "--full-saturate-quant", &limit])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut cvc5 = cvc5.spawn().unwrap();
    cvc5.stdin.take().unwrap().write_all(styled(texts, Style::Tptp).unwrap().as_bytes()).unwrap();
    let reply = String::from_utf8(cvc5.wait_with_output().unwrap().stdout).unwrap();
    assert!(reply.contains("SZS status"), "{texts:?}: {reply}");
    reply.contains("Unsatisfiable")
}

#[test]
#[ignore = "needs cvc5"]
fn the_tptp_axioms_prove_what_holds_of_terms() {
    let languages = Command::new("cvc5").arg("--lang=help").output().unwrap();
    if !String::from_utf8_lossy(&[languages.stdout, languages.stderr].concat()).contains("tptp") {
        // Unlike `eprintln!`, this is not captured.
        return writeln!(std::io::stderr(), "NOT TESTED: this cvc5 does not read TPTP").unwrap();
    }
    for truth in [
        "1 < a and a < b and b < \"s\" and \"s\" < f(0) and f(0) < #sup",
        "forall X Y (f(X,1) = f(Y,1) -> X = Y)",
        "forall X (f(X) != g(X))",
        "forall X (1 < X < 3 -> X = 2)",
        "forall X (X = a -> -X = -a)",
        "|-3| = 3 and ~3 = -4 and -7/2 = -3 and -7\\2 = -1",
        "2**1 = 2",
        "1&1 = 1",
        "p(1) and p(a) -> #count{X : p(X)} > 1",
        "(forall X (p(X) <-> X = 1)) -> #count{X,X : p(X)} = 1",
    ] {
        assert!(are_refuted(&[&format!("not ({truth})")], 20_000), "{truth}");
    }
    let all = "p(-X, f(a,\"s\"), |I$|**2, I$^1, I$?1) and #count{Y : q(Y)} = 2";
    assert!(!are_refuted(&[HOSTILE, all], 500));
}
