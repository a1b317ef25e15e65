//! The cheap normalisation, for what is too large for the e-graph: one pass, from the leaves up.

use itertools::Itertools;

use crate::logic::Formula;

/// Removes double negations, truth values and repeated parts.
pub fn normalize(formula: &Formula) -> Formula {
    match formula.map_children(&mut normalize) {
        Formula::Not(body) => match *body {
            Formula::Truth(truth) => Formula::Truth(!truth),
            Formula::Not(inner) => *inner,
            other => !other,
        },
        Formula::And(parts) if parts.contains(&Formula::Truth(false)) => Formula::Truth(false),
        Formula::Or(parts) if parts.contains(&Formula::Truth(true)) => Formula::Truth(true),
        // An atom is not parted from the mark of its rank.
        Formula::And(parts) if !parts.iter().any(|part| matches!(part, Formula::Before(..))) => {
            Formula::and(parts.iter().unique().cloned())
        }
        Formula::Or(parts) => Formula::or(parts.iter().unique().cloned()),
        Formula::Forall(_, body) | Formula::Exists(_, body)
            if matches!(*body, Formula::Truth(_)) =>
        {
            *body
        }
        other => other,
    }
}
