//! Hash tables for keys that are made of indices.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasherDefault, Hasher};

pub(crate) type IndexMap<K, V> = HashMap<K, V, BuildHasherDefault<IndexHasher>>;
pub(crate) type IndexSet<K> = HashSet<K, BuildHasherDefault<IndexHasher>>;

/// 2⁶⁴ over the golden ratio, which spreads consecutive numbers evenly.
const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

/// One multiplication for each index, which is several times faster than the standard hash.
#[derive(Default)]
pub(crate) struct IndexHasher(u64);

impl Hasher for IndexHasher {
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(size_of::<u64>()) {
            let mut word = [0; size_of::<u64>()];
            word[..chunk.len()].copy_from_slice(chunk);
            let product = u128::from(self.0 ^ u64::from_le_bytes(word)) * u128::from(SPREAD);
            self.0 = product as u64 ^ (product >> u64::BITS) as u64;
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
