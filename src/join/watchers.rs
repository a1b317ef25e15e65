//! Which of many queries the new rows of a relation concern.

use rustc_hash::{FxHashMap, FxHashSet};

use super::database::{Database, RelationId, Rows};
use super::expr::Tuple;
use crate::value::Value;

/// Without it, a loop of `n` ground rules would run each of them in each of its `n` rounds.
#[derive(Debug, Default)]
pub struct Watchers(FxHashMap<RelationId, Watching>);

#[derive(Debug, Default)]
struct Watching {
    all: Vec<usize>,
    /// By the columns that a scan has constants in, and by those constants.
    by_constants: FxHashMap<Vec<usize>, FxHashMap<Tuple, Vec<usize>>>,
}

impl Watchers {
    /// The query with this number reads the rows that have these arguments, where `None` is any.
    pub fn add(
        &mut self,
        query: usize,
        relation: RelationId,
        args: impl IntoIterator<Item = Option<Value>>,
    ) {
        let constants = args.into_iter().enumerate().filter_map(|(at, arg)| Some((at, arg?)));
        let (columns, values) = constants.unzip();
        let watching = self.0.entry(relation).or_default();
        watching.all.push(query);
        watching.by_constants.entry(columns).or_default().entry(values).or_default().push(query);
    }

    pub fn relations(&self) -> impl Iterator<Item = RelationId> {
        self.0.keys().copied()
    }

    /// Adds at least the queries that some new row matches. `due` is left sorted and distinct.
    pub fn wake(&self, database: &Database, relations: &[RelationId], due: &mut Vec<usize>) {
        for &id in relations {
            let Some(Watching { all, by_constants }) = self.0.get(&id) else { continue };
            let (new, relation) = (database.window(id, Rows::New), database.relation(id));
            if new.len() * by_constants.len() >= all.len() {
                due.extend(all);
                continue;
            }
            for (columns, queries) in by_constants {
                let key = |row| columns.iter().map(|&at| relation.row(row)[at]).collect::<Tuple>();
                let keys: FxHashSet<Tuple> = new.clone().map(key).collect();
                due.extend(keys.iter().filter_map(|key| queries.get(key)).flatten());
            }
        }
        due.sort_unstable();
        due.dedup();
    }
}
