//! The old text of a drifted copy. A baseline holds only hashes, so it comes from git.

use crate::baseline::{Drift, Edit};
use crate::detect::{Corpus, Member, Scope};
use crate::ir::Span;

pub struct OldText {
    /// The copy's lines, each with its number.
    pub lines: Vec<(u32, String)>,
    /// The numbers of those that hold a statement which the copy has lost.
    pub lost: Vec<u32>,
}

impl OldText {
    /// The lines of a copy that hold code.
    pub fn lines_of(corpus: &Corpus, scope: Scope, member: &Member) -> Vec<(u32, String)> {
        let (file, function) = (corpus.file(member.function), corpus.function(member.function));
        let Span { start, .. } = member.span;
        let numbers = match scope {
            Scope::Function => file.lines().line(start).min(function.end_line)..=function.end_line,
            Scope::Block => file.lines().line(start)..=file.lines().last_line(member.span),
        };
        let with_code = numbers.filter(|&line| file.summary.code_lines.count(line..=line) > 0);
        with_code.map(|line| (line, file.lines().text(line, &file.text).to_owned())).collect()
    }

    fn find(earlier: &Corpus, today: &Corpus, scope: Scope, edit: &Edit) -> Option<Self> {
        let old = edit.record.find_in(earlier, scope)?;
        let (lines, now) = (earlier.file(old.function).lines(), edit.member.units(today));
        let lost = old
            .units(earlier)
            .iter()
            .filter(|unit| now.iter().all(|kept| (kept.shape, kept.wording) != (unit.shape, unit.wording)));
        let lost = lost.flat_map(|unit| lines.line(unit.span.start)..=lines.last_line(unit.span)).collect();
        Some(Self { lines: Self::lines_of(earlier, scope, &old), lost })
    }
}

/// A drift, with what git knows of it.
pub struct Parted {
    pub drift: Drift,
    /// For each edit.
    pub old_texts: Vec<Option<OldText>>,
    /// It was there before the latest change.
    pub is_earlier: bool,
}

impl Parted {
    /// Takes each old text from the first of the `earlier` states that has it.
    pub(super) fn new(drift: Drift, today: &Corpus, earlier: &[&Corpus]) -> Self {
        let old_text =
            |edit: &Edit| earlier.iter().find_map(|earlier| OldText::find(earlier, today, drift.scope, edit));
        Self { old_texts: drift.edits.iter().map(old_text).collect(), drift, is_earlier: false }
    }
}
