//! Duplication from commit to commit. These types are the JSON of `clonecfg history`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use super::model::{Report, ReportSettings, Tool, Totals};
use crate::error::Warning;
use crate::source::git::Commit;

#[derive(Serialize)]
pub struct History {
    pub schema_version: u32,
    pub tool: Tool,
    pub settings: ReportSettings,
    /// How many commits the range has. If it has more than there are points, the points are spread evenly over them.
    pub commits: usize,
    /// Oldest first, and at least one.
    pub points: Vec<Point>,
    /// The commits that added the most duplicated lines, and those that removed the most.
    pub added: Vec<Point>,
    pub removed: Vec<Point>,
    pub warnings: Vec<Warning>,
}

/// The project at one commit.
#[derive(Clone, Serialize)]
pub struct Point {
    #[serde(flatten)]
    pub commit: Commit,
    #[serde(flatten)]
    pub totals: Totals,
    pub test_groups: u32,
    /// In `duplicated_lines`, since the point before or, if there is none, the commit's parent. Null without either.
    pub change: Option<i64>,
    /// The file with the largest part in that change.
    pub path: Option<String>,
}

/// What is kept of a report.
#[derive(Clone)]
pub struct Measurement {
    totals: Totals,
    test_groups: u32,
    /// The duplicated lines of each file that has some.
    by_file: BTreeMap<String, i64>,
}

impl Measurement {
    pub fn of(report: Report) -> Self {
        let files = report.files.into_iter().filter(|file| file.totals.duplicated_lines > 0);
        Self {
            totals: report.summary.totals,
            test_groups: report.summary.test_groups,
            by_file: files.map(|file| (file.path, file.totals.duplicated_lines as i64)).collect(),
        }
    }

    pub fn change_since(&self, earlier: &Self) -> i64 {
        self.totals.duplicated_lines as i64 - earlier.totals.duplicated_lines as i64
    }

    pub fn point(&self, commit: &Commit, earlier: Option<&Self>) -> Point {
        Point {
            commit: commit.clone(),
            totals: self.totals.clone(),
            test_groups: self.test_groups,
            change: earlier.map(|earlier| self.change_since(earlier)),
            path: earlier.and_then(|earlier| self.most_changed_file(earlier)),
        }
    }

    fn most_changed_file(&self, earlier: &Self) -> Option<String> {
        let direction = self.change_since(earlier).signum();
        let lines = |state: &Self, path: &str| state.by_file.get(path).copied().unwrap_or(0);
        let paths = self.by_file.keys().chain(earlier.by_file.keys());
        let parts = paths.map(|path| (direction * (lines(self, path) - lines(earlier, path)), Reverse(path)));
        parts.max().filter(|(part, _)| *part > 0).map(|(_, Reverse(path))| path.clone())
    }
}

/// The positions of `wanted` things that are spread evenly over `count`, with the last and, if two are wanted, the first.
pub fn spread(count: usize, wanted: usize) -> Vec<usize> {
    let gaps = wanted.min(count).saturating_sub(1).max(1);
    (0..wanted.min(count)).rev().map(|back| count - 1 - back * (count - 1) / gaps).collect()
}
