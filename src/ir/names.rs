//! Interned text: identifiers, paths and the values of literals.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::{Span, index_type};

index_type! {
    /// Equal names of one file have equal ids.
    Name
}

#[derive(Debug)]
struct Entry {
    span: Span,
    hash: u64,
    usual: Name,
}

#[derive(Debug, Default)]
pub struct Names {
    text: String,
    entries: Vec<Entry>,
    by_hash: FxHashMap<u64, Name>,
}

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        let hash = xxh3_64(text.as_bytes());
        *self.by_hash.entry(hash).or_insert_with(|| {
            let start = self.text.len();
            let name = Name::new(self.entries.len());
            self.text.push_str(text);
            self.entries.push(Entry { span: Span::new(start, self.text.len()), hash, usual: name });
            name
        })
    }

    /// A name that keeps its spelling, but is compared as the `usual` one. In some languages `Count` calls `count`.
    pub fn intern_as(&mut self, text: &str, usual: &str) -> Name {
        let written = self.intern(text);
        if text == usual {
            return written;
        }
        let usual = self.intern(usual);
        let entry = Entry { span: self.entries[written.index()].span, hash: self.hash(usual), usual };
        // The same text may also be a string, or a name whose case counts.
        *self.by_hash.entry(!self.hash(written)).or_insert_with(|| {
            self.entries.push(entry);
            Name::new(self.entries.len() - 1)
        })
    }

    /// See [`Self::intern_as`]. For any other name it is itself.
    pub fn usual(&self, name: Name) -> Name {
        self.entries[name.index()].usual
    }

    pub fn text(&self, name: Name) -> &str {
        self.entries[name.index()].span.of(&self.text)
    }

    /// A hash of the text that is the same in every file and on every machine.
    pub fn hash(&self, name: Name) -> u64 {
        self.entries[name.index()].hash
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }
}
