//! The names that some file gives to things of other names.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub struct Aliases<'a>(FxHashMap<&'a str, Vec<&'a str>>);

impl<'a> Aliases<'a> {
    pub fn add(&mut self, alias: &'a str, original: &'a str) {
        if alias != original {
            self.0.entry(alias).or_default().push(original);
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &'a str> {
        self.0.keys().copied()
    }

    pub fn originals(&self, alias: &str) -> &[&'a str] {
        self.0.get(alias).map_or(&[], Vec::as_slice)
    }

    /// A name itself and all that it may stand for, since an original may be an alias too.
    pub fn meanings<'n>(&'n self, name: &'n str) -> BTreeSet<&'n str> {
        let mut meanings = BTreeSet::new();
        let mut waiting = vec![name];
        while let Some(name) = waiting.pop() {
            if meanings.insert(name) {
                waiting.extend(self.originals(name));
            }
        }
        meanings
    }
}
