//! The old text of a drifted copy. A baseline holds only hashes, so it comes from git.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::baseline::{Drift, Edit, Entry};
use crate::detect::{Corpus, Member, Scope, SourceFile};
use crate::fingerprint::Word;
use crate::ir::Span;

/// A copy in the file as it was then.
#[derive(Clone)]
pub struct Original {
    pub file: Arc<SourceFile>,
    pub span: Span,
}

impl Original {
    fn new(corpus: &Corpus, member: &Member) -> Self {
        Self { file: Arc::clone(&corpus.files[member.function.file as usize]), span: member.span }
    }
}

/// A copy's text at some time.
#[derive(Clone)]
pub struct Version {
    pub source: Original,
    /// The lines of its function that hold code, each with its number.
    pub lines: Vec<(u32, String)>,
    /// The numbers of the copy's own lines.
    pub own: RangeInclusive<u32>,
    /// The numbers of those with a statement that the other version lacks.
    pub changed: Vec<u32>,
    /// The words of those statements.
    pub words: Vec<Word>,
}

impl Version {
    pub fn new(corpus: &Corpus, member: &Member, changed: &[Span]) -> Self {
        let (file, function) = (corpus.file(member.function), corpus.function(member.function));
        let numbers = |span: Span| file.lines().numbers(span);
        let steps = &corpus.function(corpus.owner(member.function)).steps;
        let is_changed = |&step: &usize| {
            let head = steps.list[step].head();
            changed.iter().any(|span| span.overlaps(head))
        };
        let changed_steps = steps.within(function.body).filter(is_changed);
        let with_code = numbers(function.body).filter(|&line| file.summary.code_lines.count(line..=line) > 0);
        Self {
            source: Original::new(corpus, member),
            lines: with_code.map(|line| (line, file.lines().text(line, &file.text).to_owned())).collect(),
            own: numbers(member.span),
            changed: changed.iter().copied().flat_map(numbers).collect(),
            words: changed_steps.flat_map(|step| steps.words_of(step)).copied().collect(),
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
    /// For each edit, the copy as it was. Where git cannot say, a twin serves that still has just the same code.
    pub fn originals(&self, today: &Corpus) -> Vec<Option<Original>> {
        let original = |(edit, old): (&Edit, &Option<Version>)| {
            let twin =
                || self.drift.twins.iter().find(|twin| Entry::new(today, twin).has_code_of(&edit.record));
            old.as_ref().map(|old| old.source.clone()).or_else(|| Some(Original::new(today, twin()?)))
        };
        self.drift.edits.iter().zip(&self.old_texts).map(original).collect()
    }

    /// Takes each old text from the first of the `earlier` states that has it.
    pub(super) fn new(drift: Drift, today: &Corpus, earlier: &[&Corpus]) -> Self {
        let old_text = |edit: &Edit| {
            earlier.iter().find_map(|earlier| Version::before(edit, drift.scope, earlier, today))
        };
        Self { old_texts: drift.edits.iter().map(old_text).collect(), drift, is_earlier: false }
    }
}
