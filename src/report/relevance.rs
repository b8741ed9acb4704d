//! Tells an edit that a copy's twins may need too from one that concerns only that copy.
//!
//! ```text
//! - if n > limit:          - self.log("sent")              + if self.proxy: return
//! + if n >= limit:         + self.log("delivered")
//! a fix                    not one: no logic changes       not one, if the twin's file knows no `proxy`
//! ```

use super::model::Relevance;
use crate::baseline::{Edit, Entry};
use crate::detect::{Corpus, MatchedBy, Member};
use crate::fingerprint::{Role, Word, is_logic, size_of};
use crate::gate::Version;

/// Copies that were less alike than this are mostly variants that do different things.
const ALIKE: f64 = 0.6;
/// Copies that were this alike, and of this size, are one piece of logic. Any edit to one is worth a look.
const SAME: (f64, u32) = (0.9, 48);
/// An edit that adds more words is a feature or a rewrite.
const MOST_WORDS: usize = 20;

pub fn relevance(
    corpus: &Corpus,
    edit: &Edit,
    [before, now]: &[Version; 2],
    twin: &Member,
    is_low: bool,
) -> Relevance {
    let twin_entry = Entry::new(corpus, twin);
    let likeness = edit.record.likeness(&twin_entry);
    // The copy is catching up with its twin, if not word for word.
    if Entry::new(corpus, &edit.member).likeness(&twin_entry) > likeness {
        return Relevance::Local;
    }
    // Words say nothing of logic, but what was kept in step by hand is likely meant to stay so. Of two
    // variants, each may gain lines of its own.
    if twin.matched_by(corpus) == MatchedBy::Tokens {
        let least = if before.changed.is_empty() { SAME.0 } else { ALIKE };
        return if likeness >= least { Relevance::Shared } else { Relevance::Local };
    }
    let [mut gone, mut new] =
        [before, now].map(|version| if is_low { Vec::new() } else { version.words.clone() });
    new.retain(|word| {
        let same = gone.iter().position(|old| old.spelling() == word.spelling());
        same.map(|position| gone.swap_remove(position)).is_none()
    });
    let known =
        || corpus.file(twin.function).summary.functions.iter().flat_map(|function| &function.steps.words);
    let is_foreign =
        |word: &Word| word.is_telling_name() && known().all(|known| known.spelling() != word.spelling());
    // No statement changes when a `not` comes or goes.
    let changes_flow = before.changed.is_empty() && now.changed.is_empty();
    let changes_logic = gone.iter().chain(&new).copied().any(is_logic)
        && new.len() <= MOST_WORDS
        && !new.iter().any(is_foreign);
    let calls_another = matches!((&gone[..], &new[..]), ([old], [new]) if old.role() == Role::Callee && new.role() == Role::Callee);
    if likeness >= ALIKE && (changes_flow || changes_logic || calls_another) {
        Relevance::Fix
    } else if (likeness >= SAME.0 && size_of(twin.units(corpus)) >= SAME.1) || is_low {
        // The sensitivity `low` finds only close copies.
        Relevance::Shared
    } else {
        Relevance::Local
    }
}
