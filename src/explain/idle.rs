//! Rules that cannot fire on the atoms that the program can derive.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::bindings::variables_of;
use super::failure::Failure;
use super::world::World;
use crate::analysis::slips::{Slip, SlipKind, written_rules};
use crate::base::{Budget, Note, Result};
use crate::stable::Grounding;
use crate::syntax::{BodyLiteral, Head, Literal, Program, Rule, Sign};

/// How many atoms the questions may read in all. Each reads the tables of its rule's predicates.
const MOST_READ: usize = 200_000_000;

/// Adds a slip for each such rule that has none. Returns the number of rules that were too many to
/// try. A constraint that never fires is a check that passes, and is left alone.
pub fn add_idle_rules(
    slips: &mut Vec<Slip>,
    program: &Program,
    grounding: &Grounding,
    int_range: &Option<RangeInclusive<i64>>,
    budget: &Budget,
) -> Result<usize> {
    // An atom may hold if it can be derived, and its negation may unless it is a fact.
    let with_all = |truth| grounding.tables(&vec![truth; grounding.program.atom_count()]);
    let mut world = World::new(with_all(false), int_range, budget);
    let possible = with_all(true);
    world.earlier =
        Arc::new(possible.iter().map(|(p, all)| (*p, (all.clone(), all.len()))).collect());
    let has_instance: FxHashSet<_> = grounding.program.rules().map(|rule| rule.span).collect();
    let (mut read, mut untried) = (0, 0);
    let known = slips.iter().filter(|slip| slip.kind == SlipKind::NeverFires);
    let known: BTreeSet<_> = known.map(|slip| slip.note.span.start).collect();
    for copies in written_rules(program) {
        let Rule { head, span, .. } = &copies[0];
        let is_known = known.range(span.start..span.end).next().is_some();
        if matches!(head, Head::None) || has_instance.contains(span) || is_known {
            continue;
        }
        let atoms = copies.iter().flat_map(Rule::literals).filter_map(Literal::atom);
        read += atoms.filter_map(|a| possible.get(&a.predicate)).map(|t| t.len()).sum::<usize>();
        if read > MOST_READ {
            untried += 1;
            continue;
        }
        let found: Result<Option<Vec<Note>>> =
            copies.iter().map(|rule| obstacle(rule, &world)).collect();
        match found {
            Ok(notes) => {
                let note = notes.into_iter().flatten().next();
                slips.extend(note.map(|note| Slip { kind: SlipKind::NeverFires, note }));
            }
            Err(error) if error.is_timeout() => return Err(error),
            // An aggregate gives a variable its values, so the rest of the body says nothing.
            Err(_) => {}
        }
    }
    Ok(untried)
}

fn obstacle(rule: &Rule, world: &World<'_>) -> Result<Option<Note>> {
    let is_plain =
        |part: &&BodyLiteral| matches!(part, BodyLiteral::Literal(l) if l.sign != Sign::NotNot);
    let body: Vec<_> = rule.body.iter().filter(is_plain).cloned().collect();
    let is_whole = body.len() == rule.body.len();
    let world = &World { int_range: world.int_range.clone().filter(|_| is_whole), ..world.clone() };
    if body.is_empty() || !world.values(&body, Vec::new())?.is_empty() {
        return Ok(None);
    }
    let variables: Vec<_> = body.iter().flat_map(variables_of).collect();
    Ok(Failure::find(&body, &variables, world)?.map(|Failure { failed, .. }| {
        let span = failed[0].span().to(failed[failed.len() - 1].span());
        let label = Some("no instance gets past this".to_owned());
        Note {
            label,
            ..Note::new(span, "this rule can never fire on the atoms that can be derived")
        }
    }))
}
