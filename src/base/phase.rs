//! The phases of a run: what is going on now, and the time and size of what is done.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The record of a run's phases. Clones share it, also between threads.
#[derive(Clone, Debug, Default)]
pub struct Phases(Arc<Mutex<Vec<PhaseRecord>>>);

/// All phases with one name.
#[derive(Clone, Debug, Default)]
pub struct PhaseRecord {
    pub name: String,
    pub time: Duration,
    /// Units with their counts, such as `("atoms", 3300)`.
    pub sizes: Vec<(&'static str, usize)>,
    running: usize,
}

/// A phase that lasts until this is dropped.
#[must_use = "the phase ends when this is dropped"]
pub struct Phase {
    phases: Phases,
    index: usize,
    start: Instant,
}

impl Phases {
    fn lock(&self) -> MutexGuard<'_, Vec<PhaseRecord>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn begin(&self, name: &str) -> Phase {
        let mut records = self.lock();
        let index = records.iter().position(|record| record.name == name).unwrap_or_else(|| {
            records.push(PhaseRecord { name: name.to_owned(), ..PhaseRecord::default() });
            records.len() - 1
        });
        records[index].running += 1;
        Phase { phases: self.clone(), index, start: Instant::now() }
    }

    pub fn running(&self) -> Vec<String> {
        let records = self.lock();
        records.iter().filter(|record| record.running > 0).map(|r| r.name.clone()).collect()
    }

    pub fn records(&self) -> Vec<PhaseRecord> {
        self.lock().clone()
    }
}

impl Phase {
    /// Records how large the phase's result is. A later count of the same unit replaces this one.
    pub fn size(&self, count: usize, unit: &'static str) {
        let sizes = &mut self.phases.lock()[self.index].sizes;
        sizes.retain(|(other, _)| *other != unit);
        sizes.push((unit, count));
    }
}

impl Drop for Phase {
    fn drop(&mut self) {
        let record = &mut self.phases.lock()[self.index];
        record.running -= 1;
        record.time += self.start.elapsed();
    }
}
