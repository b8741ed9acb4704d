//! Guesses which folders a team may want to exclude.

use std::collections::BTreeMap;

use crate::report::{FolderTotals, Report, Suggestion};

/// Words in a folder's name that say that its code is not kept up by hand, each with what they suggest.
const TELLING_NAMES: [(&[&str], &str); 5] = [
    (
        &["generated", "gen", "autogen", "codegen", "proto", "protos", "openapi", "swagger", "bindings"],
        "generated code",
    ),
    (
        &[
            "vendor",
            "vendored",
            "third",
            "thirdparty",
            "external",
            "extern",
            "deps",
            "static",
            "assets",
            "public",
        ],
        "other people's code",
    ),
    (
        &["fixture", "fixtures", "mocks", "stubs", "snapshots", "testdata", "samples", "templates"],
        "sample code",
    ),
    (&["migration", "migrations", "alembic"], "migrations"),
    (&["legacy", "deprecated", "archive", "archived", "backup", "old", "attic"], "retired code"),
];

/// How much of the duplication a folder must hold to be worth a look.
struct Bar {
    share: f64,
    lines: u64,
}

impl Bar {
    fn is_reached(&self, share: f64, lines: u64) -> bool {
        share >= self.share && lines >= self.lines
    }
}

/// For a folder with such a name.
const NOTABLE: Bar = Bar { share: 0.05, lines: 20 };

/// For one of any name, if [`MOSTLY_COPIES`] percent of its own lines are duplicated. Less is better merged than excluded.
const LARGE: Bar = Bar { share: 0.25, lines: 500 };
const MOSTLY_COPIES: f64 = 70.0;

/// The outermost folders that hold much of the duplication and seem not to be maintained, the largest first.
pub fn suggestions(report: &Report) -> Vec<Suggestion> {
    let mut lines_in = BTreeMap::<&str, u64>::new();
    let mut all = 0;
    for file in report.files.iter().filter(|file| !file.in_tests) {
        all += file.totals.duplicated_lines;
        for (end, _) in file.path.match_indices('/') {
            *lines_in.entry(&file.path[..end]).or_default() += file.totals.duplicated_lines;
        }
    }
    let mut found: Vec<Suggestion> = Vec::new();
    for FolderTotals { path, totals } in &report.folders {
        let duplicated_lines = lines_in.get(path.as_str()).copied().unwrap_or(0);
        let share = duplicated_lines as f64 / all.max(1) as f64;
        let looks_like = looks_like(path);
        let is_most_of_the_project = 2 * totals.code_lines > report.summary.totals.code_lines;
        let is_mostly_copies = totals.duplicated_percent >= MOSTLY_COPIES && !is_most_of_the_project;
        let stands_out = match looks_like {
            Some(_) => NOTABLE.is_reached(share, duplicated_lines),
            None => is_mostly_copies && LARGE.is_reached(share, duplicated_lines),
        };
        let is_covered = found.iter().any(|outer| path.starts_with(&format!("{}/", outer.folder)));
        if stands_out && !is_covered {
            found.push(Suggestion { folder: path.clone(), looks_like, duplicated_lines, share });
        }
    }
    found.sort_by_key(|suggestion| std::cmp::Reverse(suggestion.duplicated_lines));
    found
}

fn looks_like(folder: &str) -> Option<&'static str> {
    let name = folder.rsplit('/').next()?.to_ascii_lowercase();
    let words = Vec::from_iter(name.split(|letter: char| !letter.is_ascii_alphabetic()));
    TELLING_NAMES
        .iter()
        .find(|(names, _)| names.iter().any(|name| words.contains(name)))
        .map(|(_, what)| *what)
}
