//! Many short lists in two allocations.

use std::ops::Index;

/// A list for each key from 0 on.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    /// One more than there are keys.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Lists<T> {
        Lists { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Groups the pairs that `pairs` emits by key, in their order. `pairs` runs twice.
    pub fn group(keys: usize, pairs: impl Fn(&mut dyn FnMut(usize, T))) -> Lists<T> {
        // Counts stand two places to the right, so that filling leaves each start in its place.
        let mut starts = vec![0u32; keys + 2];
        pairs(&mut |key, _| starts[key + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut items = vec![T::default(); starts[keys + 1] as usize];
        pairs(&mut |key, item| {
            items[starts[key + 1] as usize] = item;
            starts[key + 1] += 1;
        });
        starts.pop();
        Lists { starts, items }
    }
}

impl<T> Lists<T> {
    /// Adds the list of the next key.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    pub fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        self.starts.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }

    /// Keeps the lists of the first keys.
    pub fn truncate(&mut self, keys: usize) {
        self.starts.truncate(keys + 1);
        self.items.truncate(self.starts[self.keys()] as usize);
    }

    /// The length of all lists together.
    pub fn items(&self) -> usize {
        self.items.len()
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}
