//! From a claim to obligations, and from those to the answers of solvers.

mod attempt;
mod completed;
mod conjectures;
mod counterparts;
mod external;
mod extremes;
mod induction;
mod invariants;
mod plan;
mod portfolio;
mod recursion;
mod rewriting;
mod strategy;
mod strong;
mod witness;

pub use attempt::{Job, Reply};
pub use plan::{Need, Plan};
pub use portfolio::{Portfolio, Ticket};
pub use strong::{at_here, here, rules};

use super::claim::{Claim, Kind};
use crate::base::{Budget, Result};
use crate::syntax::Sources;

pub fn plans(
    claim: &Claim,
    bypass_tightness: bool,
    sources: &Sources,
    budget: &Budget,
) -> Result<Vec<Plan>> {
    let _phase = budget.phase("forming obligations");
    match claim.kind {
        Kind::External => external::plans(claim, bypass_tightness, sources, budget),
        Kind::Strong => strong::plans(claim, sources, budget),
    }
}
