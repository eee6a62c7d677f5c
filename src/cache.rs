//! A small cache of one stage's results, keyed by that stage's settings.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::Result;

/// Keeps the `N` most recently used values. A value must follow from its key alone, so that a
/// picture never depends on what was rendered before it.
pub(crate) struct Lru<K, V, const N: usize = 4>(Mutex<Vec<(K, V)>>);

impl<K, V, const N: usize> Default for Lru<K, V, N> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V: Clone, const N: usize> Lru<K, V, N> {
    /// The entries, the most recently used first.
    fn entries(&self) -> MutexGuard<'_, Vec<(K, V)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, key: &K) -> Option<V> {
        let mut entries = self.entries();
        let at = entries.iter().position(|entry| entry.0 == *key)?;
        entries[..=at].rotate_right(1);
        Some(entries[0].1.clone())
    }

    /// The lock is not held while `make` runs, so `make` may use this cache too.
    pub fn try_get_or(&self, key: K, make: impl FnOnce(&K) -> Result<V>) -> Result<V> {
        match self.get(&key) {
            Some(value) => Ok(value),
            None => make(&key).map(|value| self.insert(key, value)),
        }
    }

    pub fn get_or(&self, key: K, make: impl FnOnce(&K) -> V) -> V {
        self.get(&key).unwrap_or_else(|| {
            let value = make(&key);
            self.insert(key, value)
        })
    }

    pub fn insert(&self, key: K, value: V) -> V {
        let mut entries = self.entries();
        entries.insert(0, (key, value.clone()));
        entries.truncate(N);
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_recently_used_entry_goes() {
        let cache = Lru::<u32, u32, 2>::default();
        for key in [1, 2, 1, 3] {
            assert_eq!(cache.get_or(key, |key| 10 * key), 10 * key);
        }
        assert_eq!([1, 2, 3].map(|key| cache.get(&key)), [Some(10), None, Some(30)]);
    }
}
