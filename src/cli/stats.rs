//! The table of `--stats`.

use itertools::Itertools;

use super::text::safe;
use crate::base::PhaseRecord;

/// One line for each phase. Phases of the two routes overlap in time.
pub fn table(records: &[PhaseRecord]) -> String {
    let width = records.iter().map(|record| record.name.len()).max().unwrap_or(0).min(60);
    let line = |record: &PhaseRecord| {
        let sizes = record.sizes.iter().map(|(unit, count)| format!("{count} {unit}")).join(", ");
        let (name, seconds) = (safe(&record.name), record.time.as_secs_f64());
        format!("{name:width$} {seconds:8.3} s  {sizes}").trim_end().to_owned()
    };
    records.iter().map(line).join("\n")
}
