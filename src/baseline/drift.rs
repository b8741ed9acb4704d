//! Finds accepted groups in which an edit reached one copy and not its twins: of two copies with
//! `if n > limit`, one now has `if n >= limit`. Renaming a variable is not drift, and nor is an edit that
//! makes a copy match its twin again. Frozen code is meant to stay behind.

use super::model::Entry;
use super::present::Present;
use super::records::{LocatedCopy, Records};
use super::unit_hashes::{Multiset, UnitHash, UnitHashes, pair_off, unpaired};
use crate::detect::{Corpus, MatchedBy, Member, Scope};
use crate::ir::Span;

pub struct Drift {
    /// The group's id in the baseline.
    pub id: String,
    pub scope: Scope,
    pub edits: Vec<Edit>,
    /// The copies that are as they were.
    pub twins: Vec<Member>,
}

impl Drift {
    /// The twins, and then the edited copies.
    pub fn copies(&self) -> impl Iterator<Item = &Member> {
        self.twins.iter().chain(self.edits.iter().map(|edit| &edit.member))
    }
}

pub struct Edit {
    pub member: Member,
    /// The copy as it was.
    pub record: Entry,
    /// What the copy has gained.
    pub added: Vec<Span>,
    /// What it has lost, as the first twin still has it.
    pub removed: Vec<Span>,
}

impl Entry {
    /// This copy in some state of the code, if that has it unchanged.
    pub fn find_in(&self, corpus: &Corpus, scope: Scope) -> Option<Member> {
        let run = &self.statements.0;
        let namesakes =
            corpus.ids_in(corpus.find(&self.path)?).filter(|&id| self.is_named(&corpus.function(id).name));
        namesakes.map(|id| Member::whole(corpus, id)).find_map(|whole| {
            if scope == Scope::Function {
                return (Entry::new(corpus, &whole).has_code_of(self)).then_some(whole);
            }
            let now = UnitHashes::of(whole.units(corpus));
            let start = now.0.windows(run.len().max(1)).position(|window| window == run)?;
            let units = &whole.units(corpus)[start..start + run.len()];
            let span =
                Span { start: units[0].span.start, end: units.iter().map(|unit| unit.span.end).max()? };
            Some(Member { span, units: start..start + run.len(), ..whole })
        })
    }

    pub fn has_code_of(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint && self.statements == other.statements
    }
}

pub(super) fn find(records: &Records, present: &Present, accepted: usize) -> Option<Drift> {
    let corpus = present.corpus;
    let group = &records.baseline.groups[accepted];
    let copies = (0..group.members.len()).filter_map(|member| {
        Some((records.entry((accepted, member)), records.locate(present, (accepted, member))?))
    });
    let live = copies.filter(|(_, copy)| !corpus.is_frozen(copy.member.function));
    let (mut edited, twins): (Vec<_>, Vec<_>) = live.partition(|(_, copy)| copy.is_edited);
    // A statement that the baseline's release could not read is no edit.
    edited
        .retain(|(_, copy)| records.baseline.search.reads(corpus.function(copy.member.function).read_since));
    let (_, first_twin) = twins.first().filter(|_| !edited.is_empty())?;
    let twin_hashes: Multiset =
        twins.iter().flat_map(|(record, _)| record.statements.0.iter().copied()).collect();
    let twin_shapes: Multiset = twin_hashes.hashes().map(UnitHash::shape).collect();

    let edit = |(record, copy): (&Entry, LocatedCopy)| {
        let now = UnitHashes::of(copy.member.units(corpus));
        let (is_old, mut lost) = pair_off(&record.statements.0, &now.0);
        let (shape_is_old, mut lost_shapes) = pair_off(&record.statements.shapes(), &now.shapes());
        let gained = Vec::from_iter(unpaired(&now.shapes(), shape_is_old).copied());
        // The copies have parted only if the edit removed something that a twin has, or added something that none has.
        let parts = if lost.hashes().next().is_some() {
            lost.hashes().any(|hash| twin_hashes.has(hash))
                || lost_shapes.hashes().any(|shape| twin_shapes.has(shape))
        } else if gained.is_empty() {
            twins.iter().any(|(twin, _)| twin.fingerprint == record.fingerprint)
        } else {
            gained.iter().any(|&shape| !twin_shapes.has(shape))
        };
        let added = Vec::from_iter(unpaired(copy.member.units(corpus), is_old).map(|unit| unit.span));
        let is_only_hidden = added.is_empty() && present.is_hidden(record);
        let twin_units = first_twin.member.units(corpus);
        let (is_shared, _) = pair_off(&now.0, &UnitHashes::of(twin_units).0);
        let removed = unpaired(twin_units, is_shared)
            .filter(|unit| lost.take(UnitHash::of(unit)) | lost_shapes.take(UnitHash::of(unit).shape()))
            .map(|unit| unit.span)
            .collect();
        let is_only_rewrapped = copy.member.matched_by(corpus) == MatchedBy::Tokens
            && copy.member.digest(corpus).short().starts_with(&record.digest);
        (parts && !is_only_hidden && !is_only_rewrapped).then_some(Edit {
            member: copy.member,
            record: record.clone(),
            added,
            removed,
        })
    };
    let edits: Vec<Edit> = edited.into_iter().filter_map(edit).collect();
    (!edits.is_empty()).then(|| Drift {
        id: group.id.clone(),
        scope: group.scope,
        edits,
        twins: twins.into_iter().map(|(_, copy)| copy.member).collect(),
    })
}
