//! From the truth values of a ground program's atoms to the atoms of the source program.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;

use super::{Grounding, Status};
use crate::base::{Budget, Result};
use crate::syntax::Program;
use crate::value::{Predicate, Table, Value, View};

/// A set of atoms: the arguments of each predicate.
pub type Tables = IndexMap<Predicate, Arc<Table>>;

impl Grounding {
    /// The atoms of one predicate that hold in a model, facts included.
    pub fn table(&self, predicate: Predicate, model: &[bool]) -> Table {
        let mut table = Table::new(predicate.arity);
        let atoms = self.extension(predicate).into_iter().flat_map(|extension| extension.iter());
        atoms.filter(|(_, status)| status.holds(model)).for_each(|(row, _)| table.push(row));
        table
    }

    pub fn tables(&self, model: &[bool]) -> Tables {
        let table = |(predicate, _)| (predicate, Arc::new(self.table(predicate, model)));
        self.extensions().map(table).collect()
    }
}

/// All that a model may show, sorted and spelled once for any number of models.
#[derive(Default)]
pub struct Spelling {
    text: String,
    /// Where each spelling ends in `text`, and when it is shown. An empty one repeats the last.
    entries: Vec<(usize, Status)>,
}

impl Spelling {
    /// What `#show` selects; or all atoms, and no terms.
    pub fn new(
        grounding: &Grounding,
        program: &Program,
        all_atoms: bool,
        budget: &Budget,
    ) -> Result<Spelling> {
        let shown = grounding.extensions().filter(|(p, _)| all_atoms || program.shows(*p));
        let atoms = shown.flat_map(|(p, atoms)| atoms.iter().map(move |(args, is)| (p, args, is)));
        Spelling::of_atoms(atoms, grounding.shown_terms().filter(|_| !all_atoms), budget)
    }

    /// The atoms of one predicate should come together.
    pub fn of_atoms<'a>(
        atoms: impl Iterator<Item = (Predicate, &'a [Value], Status)>,
        terms: impl Iterator<Item = (Value, Status)>,
        budget: &Budget,
    ) -> Result<Spelling> {
        // Terms that differ in their arguments alone are neighbours, so one stands for them all.
        let mut groups: BTreeMap<Value, Vec<(&[Value], Status)>> = BTreeMap::new();
        let blank =
            |name, arity, negated| Value::function(name, &vec![Value::ZERO; arity], negated);
        for (Predicate { name, arity, negated }, own) in
            &atoms.chunk_by(|(predicate, ..)| *predicate)
        {
            let group = groups.entry(blank(name, arity, negated)?).or_default();
            group.extend(own.map(|(_, args, status)| (args, status)));
        }
        for (term, status) in terms {
            let (key, args) = match term.view() {
                View::Function { name, args, negated } => (blank(name, args.len(), negated)?, args),
                _ => (term, &[][..]),
            };
            groups.entry(key).or_default().push((args, status));
        }
        let (mut spelling, mut ticker) = (Spelling::default(), budget.ticker());
        for (key, mut members) in groups {
            members.sort_unstable_by_key(|(args, _)| *args);
            let mut last = None;
            for (args, status) in members {
                ticker.tick()?;
                if last.replace(args) != Some(args) {
                    spelling.write(key, args);
                }
                spelling.entries.push((spelling.text.len(), status));
            }
        }
        Ok(spelling)
    }

    fn write(&mut self, key: Value, args: &[Value]) {
        _ = match key.view() {
            View::Function { name, negated, .. } => {
                let predicate = Predicate { name, arity: args.len(), negated };
                write!(self.text, "{}", predicate.spell(args))
            }
            _ => write!(self.text, "{key}"),
        };
    }

    /// The distinct atoms and terms that a model shows, in clingo's order of terms.
    pub fn of<'a>(&'a self, model: &'a [bool]) -> impl Iterator<Item = &'a str> {
        let (mut start, mut unshown) = (0, None);
        self.entries.iter().filter_map(move |&(end, status)| {
            if end > start {
                unshown = Some(std::mem::replace(&mut start, end)..end);
            }
            unshown.take_if(|_| status.holds(model)).map(|range| &self.text[range])
        })
    }
}
