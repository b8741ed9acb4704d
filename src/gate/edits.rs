//! The old text of a drifted copy. A baseline holds only hashes, so it comes from git.

use std::ops::RangeInclusive;

use crate::baseline::{Drift, Edit};
use crate::detect::{Corpus, Member, Scope};
use crate::fingerprint::Word;
use crate::ir::Span;

/// A copy's text at some time.
#[derive(Clone)]
pub struct Version {
    /// The lines of its function that hold code, each with its number.
    pub lines: Vec<(u32, String)>,
    /// The numbers of the copy's own lines.
    pub own: RangeInclusive<u32>,
    /// The numbers of those with a statement that the other version lacks.
    pub changed: Vec<u32>,
    /// The words of those statements. Empty at the sensitivity `low`.
    pub words: Vec<Word>,
}

impl Version {
    pub fn new(corpus: &Corpus, member: &Member, changed: &[Span]) -> Self {
        let (file, function) = (corpus.file(member.function), corpus.function(member.function));
        let numbers = |span: Span| file.lines().line(span.start)..=file.lines().last_line(span);
        let steps = &corpus.function(corpus.in_outermost(member.function, &member.units).0).steps;
        let is_changed = |&step: &usize| {
            changed
                .iter()
                .any(|span| span.overlaps(Span { end: steps.list[step].head_end, ..steps.list[step].span }))
        };
        let with_code = numbers(function.body).filter(|&line| file.summary.code_lines.count(line..=line) > 0);
        Self {
            lines: with_code.map(|line| (line, file.lines().text(line, &file.text).to_owned())).collect(),
            own: numbers(member.span),
            changed: changed.iter().copied().flat_map(numbers).collect(),
            words: steps
                .within(function.body)
                .filter(is_changed)
                .flat_map(|step| steps.words_of(step))
                .copied()
                .collect(),
        }
    }

    fn before(edit: &Edit, scope: Scope, earlier: &Corpus, today: &Corpus) -> Option<Self> {
        let (old, now) = (edit.record.find_in(earlier, scope)?, edit.member.units(today));
        let lost = old
            .units(earlier)
            .iter()
            .filter(|unit| now.iter().all(|kept| (kept.shape, kept.wording) != (unit.shape, unit.wording)));
        Some(Self::new(earlier, &old, &Vec::from_iter(lost.map(|unit| unit.span))))
    }
}

/// A drift, with what git knows of it.
pub struct TracedDrift {
    pub drift: Drift,
    /// For each edit.
    pub old_texts: Vec<Option<Version>>,
    /// It was there before the latest change.
    pub is_earlier: bool,
}

impl TracedDrift {
    /// Takes each old text from the first of the `earlier` states that has it.
    pub(super) fn new(drift: Drift, today: &Corpus, earlier: &[&Corpus]) -> Self {
        let old_text = |edit: &Edit| {
            earlier.iter().find_map(|earlier| Version::before(edit, drift.scope, earlier, today))
        };
        Self { old_texts: drift.edits.iter().map(old_text).collect(), drift, is_earlier: false }
    }
}
