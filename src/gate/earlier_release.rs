//! What a baseline may fail if an earlier release wrote it.
//!
//! That release had another search, and its baseline knows nothing of the copies that only today's finds. So the
//! baseline fails a copy only if the release was sure to: the search by hashes, which never changes, finds it, and
//! it is verbatim or well above the least size. `baseline migrate` ends that.

use super::earlier_reading::EarlierReading;
use super::failing::Failing;
use crate::baseline::{Baseline, Comparison, Present, SearchRevision};
use crate::detect::{Corpus, GroupKind, MatchedBy, Member};
use crate::fingerprint::Sensitivity;
use crate::project::Snapshot;
use crate::settings::Settings;

/// Below this many times `min_size`, the sensitivity `normal` has always been free to pass a copy that differs.
const SURE_SIZE: f64 = 1.5;

pub struct EarlierRelease {
    failing: Failing,
}

impl EarlierRelease {
    /// `None` for a baseline of today's search.
    pub fn of(stored: &Baseline, today: &Snapshot, present: &Present, settings: &Settings) -> Option<Self> {
        let Snapshot { corpus, hashed, detection, omitted, .. } = today;
        let reading = EarlierReading::of(stored.search(), settings)?;
        let was_read = |member: &Member| {
            let file = corpus.file(member.function);
            let was_listed = stored.search() > SearchRevision::FIRST
                || (file.language.is_plain_source(&file.path) && !omitted.only_tracked.contains(&file.path));
            was_listed && reading.has(corpus, member)
        };
        let is_normal = detection.sensitivity == Sensitivity::Normal;
        let least_size = if is_normal { SURE_SIZE * f64::from(detection.min_size) } else { 0.0 };
        let judgements = Comparison::new(stored, &Present { groups: hashed, ..*present }).groups;
        let mut failing = Failing::default();
        for (group, judgement) in hashed.iter().zip(judgements) {
            let read = group.members.iter().zip(&judgement.members).filter(|(member, _)| was_read(member));
            let is_sure = group.kind == GroupKind::Identical || f64::from(group.size) >= least_size;
            if is_sure && read.clone().nth(1).is_some() {
                for (member, _) in read.filter(|(_, judged)| judged.is_added) {
                    failing.add(corpus, member);
                }
            }
        }
        Some(Self { failing })
    }

    /// Copies by tokens are gated only once an update has seen them, so its age spares none.
    pub fn would_fail(&self, corpus: &Corpus, member: &Member) -> bool {
        member.matched_by(corpus) == MatchedBy::Tokens || self.failing.has(corpus, member)
    }
}
