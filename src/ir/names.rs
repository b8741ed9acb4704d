//! Interned text: identifiers, paths and the values of literals.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::{Span, index_type};

index_type! {
    /// Equal names of one file have equal ids.
    Name
}

#[derive(Debug, Default)]
pub struct Names {
    text: String,
    entries: Vec<(Span, u64)>,
    by_hash: FxHashMap<u64, Name>,
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        let hash = xxh3_64(text.as_bytes());
        self.entry(text, hash, hash)
    }

    /// A name that keeps its spelling, but has the hash of the `usual` one. In some languages `Count` calls `count`.
    #[allow(dead_code, reason = "a build may have no such language")]
    pub fn intern_as(&mut self, text: &str, usual: &str) -> Name {
        if text == usual {
            return self.intern(text);
        }
        self.entry(text, !xxh3_64(text.as_bytes()), xxh3_64(usual.as_bytes()))
    }

    fn entry(&mut self, text: &str, key: u64, hash: u64) -> Name {
        *self.by_hash.entry(key).or_insert_with(|| {
            let start = self.text.len();
            self.text.push_str(text);
            self.entries.push((Span::new(start, self.text.len()), hash));
            Name::new(self.entries.len() - 1)
        })
    }

    pub fn text(&self, name: Name) -> &str {
        self.entries[name.index()].0.of(&self.text)
    }

    /// A hash of the text that is the same in every file and on every machine.
    pub fn hash(&self, name: Name) -> u64 {
        self.entries[name.index()].1
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }
}
