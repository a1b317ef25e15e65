//! Runs the solver and the enumerator side by side, and draws the verdict from what they find.

use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use super::Options;
use super::alignment::Alignment;
use super::listing::{ADVICE, Models, Standard, list_stable, list_standard};
use super::proof::{Proof, Prover};
use super::report::{Basis, Report, Side, Verdict};
use super::witness::Presenter;
use crate::base::{Budget, Error, ErrorKind, Result, joined, with_large_stack};
use crate::instance::Instances;
use crate::logic::Theory;
use crate::smt::Engine;
use crate::stable::Grounding;
use crate::syntax::Program;

/// How long the solver may list, once a proof has shown that it can only repeat the enumerator.
const PATIENCE: Duration = Duration::from_secs(8);
/// How long it has before a proof is tried beside it.
const HEAD_START: Duration = Duration::from_secs(2);
/// More models than this a solver does not list in that time.
const MANY: usize = 5_000;

pub struct Comparison<'a> {
    theory: &'a Theory,
    instances: &'a Instances,
    /// With the instance that the solver lists.
    alignment: Alignment<'a>,
    presenter: Presenter<'a>,
    options: &'a Options,
    budget: &'a Budget,
}

#[derive(Default)]
struct Findings {
    standard: Standard,
    stable: Models,
    proof: Option<Proved>,
    /// Whether the solver's listing was stopped before its end.
    is_cut_short: bool,
    version: Option<String>,
}

/// What a proof has shown, with its lead confirmed.
enum Proved {
    Equal,
    OnlyStandard(Vec<bool>),
    OnlyStable(Vec<bool>),
    Nothing,
    /// The query is past a limit, which matters only if the listings leave the verdict open.
    Refused(Error),
}

/// Turns "the time is up" into `None`, so that what has been found is still judged.
fn in_time<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is_timeout() => Ok(None),
        other => other.map(Some),
    }
}

impl<'a> Comparison<'a> {
    pub fn new(
        program: &'a Program,
        theory: &'a Theory,
        instances: &'a Instances,
        grounding: &'a Grounding,
        options: &'a Options,
        budget: &'a Budget,
    ) -> Result<Comparison<'a>> {
        let instance = instances.for_solver();
        let alignment = Alignment::new(instance, grounding, &options.hidden, budget)?;
        let presenter = Presenter { program, instance, grounding, options, budget };
        Ok(Comparison { theory, instances, alignment, presenter, options, budget })
    }

    /// `solver_budget` is the one that the engine was started with.
    pub fn run(&self, engine: Engine, solver_budget: &Budget, report: &mut Report) -> Result<()> {
        let mut findings = self.find(engine, solver_budget)?;
        report.solver_version = findings.standard.version.take().or(findings.version.take());
        self.judge(&mut findings, report)?;
        let Findings { standard, stable, .. } = findings;
        let models =
            Models { truths: standard.models.into_iter().collect(), exhausted: standard.exhausted };
        self.presenter.list(models, stable, report)
    }

    fn find(&self, engine: Engine, solver_budget: &Budget) -> Result<Findings> {
        let Findings { mut standard, mut stable, mut proof, mut version, .. } = Findings::default();
        let (start, most) = (Instant::now(), self.options.most);
        let search_budget = self.budget.child(None);
        let proof_budget = search_budget.child(None);
        let (listing, ended) = channel::<()>();
        let is_cut_short = std::thread::scope(|scope| {
            let lister = with_large_stack(scope, || {
                let _listing = listing;
                let outcome = self.list(engine, solver_budget, &mut standard, &proof_budget);
                let is_complete = standard.exhausted && standard.models.len() < most;
                if is_complete || standard.gave_up {
                    proof_budget.cancel();
                }
                in_time(outcome).inspect_err(|_| search_budget.cancel())
            })?;
            let wait =
                |until: Duration| _ = ended.recv_timeout(until.saturating_sub(start.elapsed()));
            let mut beside = || -> Result<()> {
                list_stable(self.alignment.grounding, most, &search_budget, &mut stable)?;
                let is_few = stable.truths.len() <= MANY;
                if is_few && stable.exhausted {
                    wait(
                        HEAD_START.min(self.budget.remaining().map_or(HEAD_START, |left| left / 2)),
                    );
                }
                proof_budget.check()?;
                let proved = proof.insert(match self.prove(&proof_budget, &mut version) {
                    Err(error) if error.kind() == ErrorKind::Limit => Proved::Refused(error),
                    other => other?,
                });
                if let Proved::Equal = proved {
                    let left =
                        self.budget.remaining().map_or(PATIENCE, |left| start.elapsed() + left / 2);
                    wait(if is_few { PATIENCE.min(left) } else { Duration::ZERO });
                    solver_budget.cancel();
                }
                Ok(())
            };
            let own = in_time(beside()).inspect_err(|_| solver_budget.cancel());
            let listed = joined(lister)?;
            own.map(|_| listed.is_none())
        })?;
        Ok(Findings { standard, stable, proof, is_cut_short, version })
    }

    fn list(
        &self,
        engine: Engine,
        budget: &Budget,
        found: &mut Standard,
        proof: &Budget,
    ) -> Result<()> {
        let (instance, encoding) = (self.alignment.instance, self.options.encoding);
        let mut solver = engine.load_completion(self.theory, instance, encoding, budget)?;
        let phase = budget.phase("solving");
        let most = self.options.most;
        let outcome =
            list_standard(&mut solver, &self.alignment, most, budget, found, || proof.cancel());
        phase.size(found.models.len(), "models");
        outcome
    }

    /// The proof works on the settled instance, which is the one that resembles the ground program.
    fn prove(&self, budget: &Budget, version: &mut Option<String>) -> Result<Proved> {
        let (settled, listed) = (&self.instances.settled, &self.alignment);
        let other = (!std::ptr::eq(settled, listed.instance))
            .then(|| Alignment::new(settled, listed.grounding, &self.options.hidden, budget))
            .transpose()?;
        let alignment = other.as_ref().unwrap_or(listed);
        let mut prover =
            Prover { alignment, solver: self.options.solver.as_ref(), budget, version: None };
        let proof = prover.prove()?;
        *version = prover.version;
        let confirmed = match proof {
            Proof::Equal => Some(Proved::Equal),
            Proof::Unknown => Some(Proved::Nothing),
            Proof::Lead(Side::Standard, atoms) => {
                let inputs = listed.instance.restate(settled, &atoms);
                let is_lacked =
                    listed.instance.breach(&inputs).is_none() && !listed.is_stable(&inputs);
                is_lacked.then_some(Proved::OnlyStandard(inputs))
            }
            Proof::Lead(Side::Stable, atoms) => {
                let truth = alignment.program_truth(&atoms);
                let is_stable =
                    crate::stable::reduct::defect(&listed.grounding.program, &truth).is_none();
                (is_stable && listed.as_standard(&truth).is_none())
                    .then_some(Proved::OnlyStable(truth))
            }
        };
        let failure = "the solver returned a model that breaks the formulas of the comparison";
        confirmed.ok_or_else(|| Error::solver(failure).help(ADVICE))
    }

    fn judge(&self, findings: &mut Findings, report: &mut Report) -> Result<()> {
        let Findings { standard, stable, proof, is_cut_short, .. } = findings;
        let mut as_standard = Vec::new();
        for truth in &stable.truths {
            let is_listed =
                |inputs: &Vec<bool>| !standard.exhausted || standard.models.contains(inputs);
            match self.alignment.as_standard(truth).filter(is_listed) {
                Some(inputs) => as_standard.push(inputs),
                None => return self.presenter.only_stable(truth, report),
            }
        }
        match (&standard.unstable, &proof) {
            (_, Some(Proved::OnlyStable(truth))) => {
                return self.presenter.only_stable(truth, report);
            }
            (Some(inputs), Some(Proved::Equal)) => return self.presenter.mismatch(inputs, report),
            (Some(inputs), _) | (_, Some(Proved::OnlyStandard(inputs))) => {
                return self.presenter.only_standard(inputs, report);
            }
            _ => {}
        }
        let as_standard: indexmap::IndexSet<_, _> = as_standard.into_iter().collect();
        let mut unlisted = standard.models.iter().filter(|inputs| !as_standard.contains(*inputs));
        if let Some(inputs) = unlisted.find(|_| stable.exhausted) {
            return self.presenter.mismatch(inputs, report);
        }
        (report.verdict, report.basis) = match proof {
            _ if standard.exhausted && stable.exhausted => (Verdict::Agree, Basis::Listing),
            Some(Proved::Equal) if *is_cut_short && !standard.gave_up => {
                (standard.models, standard.exhausted) = (as_standard, stable.exhausted);
                (Verdict::Agree, Basis::ProofAndEnumerator)
            }
            Some(Proved::Equal) if !standard.gave_up => (Verdict::Agree, Basis::Proof),
            Some(Proved::Refused(error)) => return Err(error.clone()),
            _ if self.budget.is_spent() => (Verdict::Unknown, Basis::OutOfTime),
            _ => (Verdict::Unknown, Basis::SolverGaveUp),
        };
        Ok(())
    }
}
