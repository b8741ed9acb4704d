//! Which of today's suppressions a change added. They pass the gate, so a reviewer must be shown them.
//!
//! A suppression is known by the code that it covers. So one that moved with its code is old, and one that was
//! taken off a function and put on a paste is new.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::detect::Corpus;
use crate::fingerprint::SuppressedCode;

/// The share of its code that a suppression must have covered before, if no name says that it is the same.
const MOSTLY: f64 = 0.6;

/// The path of a suppression's file, and what it covers.
pub type Covered<'a> = (&'a str, &'a SuppressedCode);

/// Every suppression, in the order of the files and of their lines.
pub fn suppressions_of(corpus: &Corpus) -> Vec<Covered<'_>> {
    let files = corpus.files.iter();
    files.flat_map(|file| file.summary.suppressed.iter().map(|it| (file.path.as_str(), &it.code))).collect()
}

/// The positions of those of `today` that an `earlier` state lacks. Each earlier one speaks for one of today's.
pub fn added_suppressions(today: &[Covered], earlier: &[Covered]) -> BTreeSet<usize> {
    let mut counts: FxHashMap<Covered, usize> = FxHashMap::default();
    earlier.iter().for_each(|&old| *counts.entry(old).or_default() += 1);
    let mut take = |now| counts.get_mut(now).filter(|count| **count > 0).map(|count| *count -= 1).is_some();
    let mut added = BTreeSet::from_iter((0..today.len()).filter(|&position| !take(&today[position])));
    let mut unmatched = Vec::from_iter(earlier.iter().filter(|old| take(old)));

    // From the surest match down.
    let rules: [fn(&Covered, &Covered) -> bool; 4] = [
        |(_, now), (_, old)| now == old,
        |(path, now), (old_path, old)| path == old_path && now.name.is_some() && now.name == old.name,
        |(path, now), (old_path, old)| path == old_path && now.share_in(old) >= MOSTLY,
        |(_, now), (_, old)| now.share_in(old) >= MOSTLY,
    ];
    for is_same in rules {
        added.retain(|&position| {
            let found = unmatched.iter().position(|old| is_same(&today[position], old));
            found.map(|old| unmatched.remove(old)).is_none()
        });
    }
    added
}
