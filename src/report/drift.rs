//! A drift as the report has it: the edit, old text against new.

use super::likely_fix::is_likely_fix;
use super::member::member;
use super::model::{Drift, Edited, Member, SourceLine};
use crate::baseline::{self, Edit};
use crate::detect::{Corpus, align};
use crate::gate::{OldText, Parted};
use crate::ir::Span;

impl Drift {
    /// The twins, and then the edited copies.
    pub(crate) fn copies(&self) -> impl Iterator<Item = &Member> {
        self.twins.iter().chain(self.edited.iter().map(|edited| &edited.member))
    }
}

pub fn drift(corpus: &Corpus, Parted { drift, old_texts, is_earlier }: &Parted) -> Drift {
    let edited: Vec<Edited> = drift
        .edits
        .iter()
        .zip(old_texts)
        .map(|(edit, old)| edited(corpus, drift, edit, old.as_ref()))
        .collect();
    Drift {
        id: drift.id.clone(),
        scope: drift.scope,
        in_tests: drift.copies().all(|copy| corpus.in_tests(copy.function)),
        likely_fix: drift
            .edits
            .iter()
            .zip(&edited)
            .any(|(edit, edited)| is_likely_fix(corpus, drift, edit, edited)),
        earlier: *is_earlier,
        edited,
        twins: drift.twins.iter().map(|twin| member(corpus, drift.scope, twin)).collect(),
    }
}

fn edited(corpus: &Corpus, drift: &baseline::Drift, edit: &Edit, old: Option<&OldText>) -> Edited {
    let numbers = |copy: &crate::detect::Member, spans: &[Span]| -> Vec<u32> {
        let lines = corpus.file(copy.function).lines();
        spans.iter().flat_map(|&span| lines.line(span.start)..=lines.last_line(span)).collect()
    };
    let twin = &drift.twins[0];
    let twin =
        OldText { lines: OldText::lines_of(corpus, drift.scope, twin), lost: numbers(twin, &edit.removed) };
    let (before, now) = (old.unwrap_or(&twin), OldText::lines_of(corpus, drift.scope, &edit.member));
    let [old_lines, new_lines] =
        [&before.lines, &now].map(|lines| Vec::from_iter(lines.iter().map(|(_, text)| text.trim())));
    let kept = align(&old_lines, &new_lines);
    let changed = |lines: &[(u32, String)], side: fn(&(usize, usize)) -> usize| -> Vec<SourceLine> {
        let others = lines
            .iter()
            .enumerate()
            .filter(|(position, _)| kept.binary_search_by_key(position, side).is_err());
        others.map(|(_, (line, text))| SourceLine { line: *line, text: text.clone() }).collect()
    };
    let mut sides = [changed(&before.lines, |pair| pair.0), changed(&now, |pair| pair.1)];
    // Renamed variables, new layout, or a twin's own wording would bury the statements that changed.
    let statements = [&before.lost, &numbers(&edit.member, &edit.added)];
    let in_statements = [0, 1].map(|side| {
        Vec::from_iter(sides[side].iter().filter(|line| statements[side].contains(&line.line)).cloned())
    });
    let count = |sides: &[Vec<SourceLine>; 2]| sides[0].len() + sides[1].len();
    if count(&in_statements) > 0 && (old.is_none() || count(&sides) > 2 * count(&in_statements) + 2) {
        sides = in_statements;
    }
    let [removed, added] = sides;
    Edited {
        member: member(corpus, drift.scope, &edit.member),
        added,
        removed,
        removed_from_twin: old.is_none(),
    }
}
