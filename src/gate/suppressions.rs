//! Which of today's suppressions a change added. They pass the gate, so a reviewer must be shown them.
//!
//! A suppression is known by the code that it covers. So one that moved with its code is old, and one that was
//! taken off a function and put on a paste is new.

use std::collections::BTreeSet;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::detect::Corpus;
use crate::fingerprint::SuppressedCode;

/// The share of its code that a suppression must have covered before, if no name says that it is the same.
const MOSTLY: f64 = 0.6;

/// How many earlier suppressions are tried for one key, so that a pair of words that all have costs little.
const MOST_NAMESAKES: usize = 64;

/// The path of a suppression's file, and the line of its comment.
pub type CommentPlace = (String, u32);

/// The path of a suppression's file, and what it covers.
pub type Covered<'a> = (&'a str, &'a SuppressedCode);

pub fn suppressions_of(corpus: &Corpus) -> Vec<Covered<'_>> {
    corpus.ignore_comments().map(|(path, comment)| (path, &comment.code)).collect()
}

/// Those of `today` that an `earlier` state lacks. Each earlier one speaks for one of today's.
pub fn added_suppressions(today: &Corpus, earlier: &[Covered]) -> BTreeSet<CommentPlace> {
    let comments = today.ignore_comments().map(|(path, comment)| ((path, &comment.code), comment.line));
    let mut left = Unpaired { today: comments.collect(), earlier: earlier.to_vec() };
    let always = |_: &SuppressedCode, _: &SuppressedCode| true;
    let mostly = |now: &SuppressedCode, old: &SuppressedCode| now.share_in(old) >= MOSTLY;

    // From the surest match down.
    left.pair_off(|covered| [covered], always);
    left.pair_off(|(_, code)| [code], always);
    left.pair_off(|(path, code)| code.name.as_ref().map(|name| (path, name)), always);
    left.pair_off(|(path, code)| code.sample.iter().map(move |hash| (path, hash)), mostly);
    left.pair_off(|(_, code)| &code.sample, mostly);
    left.today.into_iter().map(|((path, _), line)| (path.to_owned(), line)).collect()
}

struct Unpaired<'a> {
    /// Each with the line of its comment.
    today: Vec<(Covered<'a>, u32)>,
    earlier: Vec<Covered<'a>>,
}

impl<'a> Unpaired<'a> {
    /// Takes away each pair that has a key in common, and whose code `is_same`.
    fn pair_off<Keys: IntoIterator<Item: Hash + Eq>>(
        &mut self,
        keys: impl Fn(Covered<'a>) -> Keys,
        is_same: impl Fn(&SuppressedCode, &SuppressedCode) -> bool,
    ) {
        let mut by_key: FxHashMap<Keys::Item, BTreeSet<usize>> = FxHashMap::default();
        for (position, &old) in self.earlier.iter().enumerate() {
            for key in keys(old) {
                by_key.entry(key).or_default().insert(position);
            }
        }
        let mut is_paired = vec![false; self.earlier.len()];
        self.today.retain(|&(now, _)| {
            let namesakes = keys(now).into_iter().filter_map(|key| by_key.get(&key));
            let mut tried = namesakes.flat_map(|positions| positions.iter().copied().take(MOST_NAMESAKES));
            let Some(old) = tried.find(|&old| is_same(now.1, self.earlier[old].1)) else { return true };
            drop(tried);
            for key in keys(self.earlier[old]) {
                by_key.entry(key).or_default().remove(&old);
            }
            is_paired[old] = true;
            false
        });
        let unpaired = self.earlier.iter().zip(is_paired).filter(|&(_, is_paired)| !is_paired);
        self.earlier = unpaired.map(|(&old, _)| old).collect();
    }
}
