//! A statement is safe if each of its queries has a plan.

use crate::base::Result;
use crate::join::{Conjunct, Database, Plan, Query};
use crate::stable::ground::statement::Statement;

/// Refuses an unsafe statement, whether or not it has instances.
pub fn check(statement: &mut Statement, database: &Database) -> Result<()> {
    for conjunction in statement.conjunctions() {
        let query = &conjunction.planned.query;
        if query.slots.len() > query.given.len() {
            query.plan(database)?;
        }
    }
    drop_needless_generators(&mut statement.body.planned.query, database)
}

/// An aggregate may have exponentially many values, so it lists them only for a variable that
/// nothing else bounds. Generators follow all scans, whose numbers therefore stay.
fn drop_needless_generators(query: &mut Query, database: &Database) -> Result<()> {
    let is_firm = |plan: Plan| !plan.needs_int_range() && !plan.presumes_integers();
    for position in (0..query.conjuncts.len()).rev() {
        if let Conjunct::Generator { .. } = query.conjuncts[position] {
            let generator = query.conjuncts.remove(position);
            if !query.plan(database).is_ok_and(is_firm) {
                query.conjuncts.insert(position, generator);
            }
            database.tick()?;
        }
    }
    Ok(())
}
