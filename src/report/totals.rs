//! Totals by file, folder and language, so that a dashboard needs no arithmetic.

use std::collections::BTreeMap;

use super::model::{FileTotals, FolderTotals, Group, LanguageTotals, Production, Totals};
use crate::detect::{self, Corpus};
use crate::gate::Ungated;

pub struct AllTotals {
    pub all: Totals,
    pub languages: Vec<LanguageTotals>,
    pub folders: Vec<FolderTotals>,
    pub files: Vec<FileTotals>,
}

/// Totals that are still being added up.
#[derive(Default)]
struct Tally {
    totals: Totals,
    /// The groups with a member here, perhaps more than once.
    groups: Vec<u32>,
}

impl Tally {
    fn add(&mut self, other: &Self) {
        self.totals.files += other.totals.files;
        self.totals.lines += other.totals.lines;
        self.totals.code_lines += other.totals.code_lines;
        self.totals.functions += other.totals.functions;
        self.totals.duplicated_lines += other.totals.duplicated_lines;
        self.groups.extend(&other.groups);
    }

    fn finish(mut self) -> Totals {
        self.groups.sort_unstable();
        self.groups.dedup();
        Totals {
            groups: self.groups.len() as u32,
            duplicated_percent: percent(self.totals.duplicated_lines, self.totals.code_lines),
            ..self.totals
        }
    }
}

/// To one decimal.
fn percent(part: u64, whole: u64) -> f64 {
    (part as f64 / whole.max(1) as f64 * 1000.0).round() / 10.0
}

/// A copy counts only if it has a twin in production code, since a test that copies it does not make it duplicated.
pub fn production<'a>(
    corpus: &Corpus,
    groups: impl Iterator<Item = &'a (Group, detect::Group)>,
    uncounted: Option<&Ungated>,
) -> Production {
    let mut ranges = vec![Vec::new(); corpus.files.len()];
    for (group, found) in groups {
        let copies = group.members.iter().zip(&found.members).filter(|(member, found)| {
            !member.in_tests && uncounted.is_none_or(|ungated| ungated.counts(corpus, found))
        });
        if copies.clone().count() > 1 {
            for (member, found) in copies {
                ranges[found.function.file as usize]
                    .push((*member.text_lines.start(), *member.text_lines.end()));
            }
        }
    }
    let mut code_lines = 0;
    let mut duplicated_lines = 0;
    for ((file, &in_tests), ranges) in corpus.files.iter().zip(&corpus.test_files).zip(ranges) {
        let lines = if in_tests || uncounted.is_some_and(|ungated| ungated.languages.contains(&file.language))
        {
            0
        } else {
            file.summary.code_lines.total() - file.summary.test_lines
        };
        code_lines += u64::from(lines);
        duplicated_lines += u64::from(file.summary.code_lines.count_once(ranges).min(lines));
    }
    Production { code_lines, duplicated_lines, duplicated_percent: percent(duplicated_lines, code_lines) }
}

pub fn count(corpus: &Corpus, found: &[detect::Group], groups: &[Group]) -> AllTotals {
    let mut ranges: Vec<Vec<(u32, u32, u32)>> = vec![Vec::new(); corpus.files.len()];
    for (index, (found, group)) in found.iter().zip(groups).enumerate() {
        for (found, member) in found.members.iter().zip(&group.members) {
            ranges[found.function.file as usize].push((
                *member.text_lines.start(),
                *member.text_lines.end(),
                index as u32,
            ));
        }
    }
    let (mut all, mut files) = (Tally::default(), Vec::new());
    let (mut languages, mut folders) = (BTreeMap::<&str, Tally>::new(), BTreeMap::<&str, Tally>::new());
    for ((file, &in_tests), ranges) in corpus.files.iter().zip(&corpus.test_files).zip(ranges) {
        let duplicated =
            file.summary.code_lines.count_once(ranges.iter().map(|&(start, end, _)| (start, end)));
        let totals = Totals {
            files: 1,
            lines: file.summary.lines.into(),
            code_lines: file.summary.code_lines.total().into(),
            functions: file.summary.function_count,
            duplicated_lines: duplicated.into(),
            ..Totals::default()
        };
        let tally = Tally { totals, groups: ranges.iter().map(|&(.., group)| group).collect() };
        all.add(&tally);
        languages.entry(file.language.name()).or_default().add(&tally);
        for folder in file.path.match_indices('/').map(|(end, _)| &file.path[..end]).chain(["."]) {
            folders.entry(folder).or_default().add(&tally);
        }
        files.push(FileTotals {
            path: file.path.clone(),
            language: file.language.name().to_owned(),
            in_tests,
            totals: tally.finish(),
        });
    }
    AllTotals {
        all: all.finish(),
        languages: languages
            .into_iter()
            .map(|(language, tally)| LanguageTotals { language: language.to_owned(), totals: tally.finish() })
            .collect(),
        folders: folders
            .into_iter()
            .map(|(path, tally)| FolderTotals { path: path.to_owned(), totals: tally.finish() })
            .collect(),
        files,
    }
}
