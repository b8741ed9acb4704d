//! A drift as the report has it: the edit, old text against new.

use super::member::member;
use super::model::{Drift, Edited, Member, Relevance, SourceLine};
use super::relevance::relevance;
use crate::detect::{Corpus, align};
use crate::gate::{TracedDrift, Version};

impl Drift {
    /// The twins, and then the edited copies.
    pub(crate) fn copies(&self) -> impl Iterator<Item = &Member> {
        self.twins.iter().chain(self.edited.iter().map(|edited| &edited.member))
    }
}

pub fn drift(
    corpus: &Corpus,
    TracedDrift { drift, old_texts, is_earlier }: &TracedDrift,
    is_low: bool,
) -> Drift {
    let (twin, mut relevances, mut edited) = (&drift.twins[0], Vec::new(), Vec::new());
    for (edit, old) in drift.edits.iter().zip(old_texts) {
        let before = old.clone().unwrap_or_else(|| Version::new(corpus, twin, &edit.removed));
        let versions = [before, Version::new(corpus, &edit.member, &edit.added)];
        let [removed, mut added] = changed_lines(&versions, old.is_none());
        let lines = corpus.file(edit.member.function).lines();
        added.iter_mut().for_each(|added| added.line = lines.in_file(added.line));
        relevances.push(relevance(corpus, edit, &versions, twin, is_low));
        edited.push(Edited {
            member: member(corpus, drift.scope, &edit.member),
            added,
            removed,
            removed_from_twin: old.is_none(),
        });
    }
    Drift {
        id: drift.id.clone(),
        scope: drift.scope,
        in_tests: drift.copies().all(|copy| corpus.in_tests(copy.function)),
        relevance: relevances.into_iter().min().unwrap_or(Relevance::Local),
        earlier: *is_earlier,
        edited,
        twins: drift.twins.iter().map(|twin| member(corpus, drift.scope, twin)).collect(),
    }
}

/// The lines that only the first version has, and those that only the second has.
fn changed_lines(versions: &[Version; 2], is_from_twin: bool) -> [Vec<SourceLine>; 2] {
    // Whole functions are compared, since the ends of a block may have shifted.
    let [before, now] =
        versions.each_ref().map(|version| Vec::from_iter(version.lines.iter().map(|(_, text)| text.trim())));
    let kept: Vec<[usize; 2]> = align(&before, &now).into_iter().map(Into::into).collect();
    let differing = |side: usize, is_wanted: &dyn Fn(&Version, &u32) -> bool| -> Vec<SourceLine> {
        let lines = versions[side].lines.iter().enumerate().filter(|(position, (line, _))| {
            is_wanted(&versions[side], line)
                && kept.binary_search_by_key(position, |pair| pair[side]).is_err()
        });
        lines.map(|(_, (line, text))| SourceLine { line: *line, text: text.clone() }).collect()
    };
    let all = [0, 1].map(|side| differing(side, &|version, line| version.own.contains(line)));
    let in_statements = [0, 1].map(|side| differing(side, &|version, line| version.changed.contains(line)));
    // Renamed variables, new layout, or a twin's own wording would bury the statements that changed.
    let count = |sides: &[Vec<SourceLine>; 2]| sides[0].len() + sides[1].len();
    let is_buried =
        count(&in_statements) > 0 && (is_from_twin || count(&all) > 2 * count(&in_statements) + 4);
    if is_buried { in_statements } else { all }
}
