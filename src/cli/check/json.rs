//! A check's report as JSON.

use serde::Serialize;
use serde_json::{Value as Json, json};

use crate::base::Result;
use crate::check::{Basis, Expectation, Expected, Listing, Report, Side};
use crate::cli::Context;
use crate::cli::place::placed;

/// The listings borrow their atoms, of which there may be millions.
#[derive(Serialize)]
struct Output<'a> {
    #[serde(flatten)]
    head: Json,
    standard: Models<'a>,
    stable: Models<'a>,
    witness: Option<Vec<&'a str>>,
    #[serde(flatten)]
    tail: Json,
}

#[derive(Serialize)]
struct Models<'a> {
    models: Vec<Vec<&'a str>>,
    count: usize,
    exhausted: bool,
}

fn sorted(atoms: &[String]) -> Vec<&str> {
    itertools::sorted(atoms.iter().map(String::as_str)).collect()
}

fn models(listing: &Listing) -> Models<'_> {
    let mut models = listing.models();
    models.iter_mut().for_each(|model| model.sort());
    Models { models, count: listing.count, exhausted: listing.exhausted }
}

pub fn print(report: &Report, context: &mut Context) -> Result<()> {
    let head = json!({
        "verdict": report.verdict.name(),
        "tight": report.tight,
        "exact": report.is_exact(),
        "solver": { "name": report.solver, "version": report.solver_version.as_deref().unwrap_or("unknown") },
    });
    let cycle = report.witness.iter().flat_map(|witness| &witness.cycle);
    let cycle = cycle.map(|(atom, span)| placed(json!({ "atom": atom }), *span, &context.sources));
    let tail = json!({
        "witness_side": report.witness.as_ref().map(|witness| match witness.side {
            Side::Standard => "standard",
            Side::Stable => "stable",
        }),
        "loop": cycle.collect::<Vec<_>>(),
        "basis": basis(report.basis),
        "ordered": report.ordered,
        "ground_tight": report.ground_tight,
        "assumptions": report.assumptions,
        "universe": report.universe.map(|u| json!({ "atoms": u.atoms, "settled": u.settled, "open": u.open })),
        "expectations": report.expectations.iter().map(expectation).collect::<Vec<_>>(),
    });
    let failed = report.expectations.iter().filter(|expectation| expectation.holds == Some(false));
    let witnesses = report.witness.iter().map(|witness| &witness.shown);
    let witness =
        witnesses.chain(failed.flat_map(|failed| &failed.witness)).next().map(|w| sorted(w));
    let (standard, stable) = (models(&report.standard), models(&report.stable));
    context.print_json(&Output { head, standard, stable, witness, tail })
}

fn basis(basis: Basis) -> &'static str {
    match basis {
        Basis::Listing => "listing",
        Basis::Proof => "proof",
        Basis::ProofAndEnumerator => "proof-and-enumerator",
        Basis::Witness => "witness",
        Basis::OutOfTime => "time-limit",
        Basis::SolverGaveUp => "solver-gave-up",
        Basis::InexactUniverse => "inexact-universe",
    }
}

fn expectation(Expectation { expected, holds, found, witness }: &Expectation) -> Json {
    let mut object = match expected {
        Expected::Models(count) => json!({ "kind": "models", "expected": count, "found": found }),
        Expected::Brave(atom) => json!({ "kind": "brave", "atom": atom.to_string() }),
        Expected::Cautious(atom) => json!({ "kind": "cautious", "atom": atom.to_string() }),
    };
    object["holds"] = json!(holds);
    object["witness"] = json!(witness.as_deref().map(sorted));
    object
}
