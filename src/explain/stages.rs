//! An order in which a stable model derives the atoms of a positive cycle.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::case::Case;
use super::world::{World, marked};
use crate::base::Result;
use crate::stable::Status;
use crate::stable::reduct::{Derivation, complete_auxiliary};
use crate::syntax::{
    Aggregate, Atom, BodyLiteral, Facts, Head, HeadElement, Literal, Program, Rule,
};
use crate::value::{AggregateFunction, GroundAtom, Predicate, Table};

/// For each predicate of one component, its true atoms and the step at which each is derived.
pub struct Stages(FxHashMap<Predicate, (Table, Vec<usize>)>);

impl Stages {
    /// Grounds the component's rules as choices, so that the grounder settles none of its atoms,
    /// and chains forward, breadth first.
    pub fn new(members: &[Predicate], program: &Program, model: &World<'_>) -> Result<Stages> {
        let mut open = Program::default();
        for (&predicate, table) in model.tables.iter() {
            let facts = Facts { table: table.clone(), spans: Vec::new() };
            if members.contains(&predicate) {
                open.facts.insert(marked("true", predicate), facts);
                open.facts
                    .extend(program.facts.get(&predicate).map(|own| (predicate, own.clone())));
            } else {
                open.facts.insert(predicate, facts);
            }
        }
        let cases = program.rules.iter().flat_map(|rule| Case::all(rule, |p| members.contains(&p)));
        open.rules = cases.map(as_choice).collect();
        let grounding = model.ground(&open)?;
        let ground = &grounding.program;
        let mut truth = vec![true; ground.atom_count()];
        complete_auxiliary(ground, &mut truth);
        let mut derivation =
            Derivation::new(ground, (0..ground.rule_count() as u32).collect(), None);
        derivation.run(&truth, |_| true);
        let mut steps = vec![usize::MAX; truth.len()];
        (1..).zip(derivation.steps()).for_each(|(step, (atom, _))| steps[atom.index()] = step);
        let staged = |&predicate: &Predicate| {
            let (mut table, mut own) = (Table::new(predicate.arity), Vec::new());
            for (row, status) in grounding.extension(predicate).iter().flat_map(|e| e.iter()) {
                table.push(row);
                own.push(match status {
                    Status::Fact => 0,
                    Status::Atom(atom) => steps[atom.index()],
                });
            }
            (predicate, (table, own))
        };
        Ok(Stages(members.iter().map(staged).collect()))
    }

    /// The atoms of the component that are derived before this one.
    pub fn before(&self, atom: &GroundAtom) -> FxHashMap<Predicate, Arc<Table>> {
        let own = self.0.get(&atom.predicate).and_then(|(table, steps)| {
            table.rows().position(|row| row == atom.args).map(|row| steps[row])
        });
        let earlier = |(predicate, (table, steps)): (&Predicate, &(Table, Vec<usize>))| {
            let mut kept = Table::new(predicate.arity);
            let rows = table.rows().zip(steps).filter(|(_, step)| Some(**step) < own);
            rows.for_each(|(row, _)| kept.push(row));
            (*predicate, Arc::new(kept))
        };
        self.0.iter().map(earlier).collect()
    }
}

/// `{ head } :- body, head is true.`
fn as_choice(Case { rule, head, mut body, .. }: Case<'_>) -> Rule {
    let is_true = Atom { predicate: marked("true", head.predicate), ..head.clone() };
    body.push(BodyLiteral::Literal(Literal::positive(is_true)));
    let (literal, span) = (Literal::positive(head), rule.span);
    let elements = vec![HeadElement { tuple: Vec::new(), literal, condition: Vec::new() }];
    let choice = Aggregate { function: AggregateFunction::Count, elements, guards: vec![], span };
    Rule { head: Head::Aggregate(choice), body, span }
}
