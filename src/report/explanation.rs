//! A group's copies side by side with their explanation, as the terminal and the HTML report show it.

use serde::Serialize;

use super::merging::{Extraction, Merging};
use super::model::Member;
use crate::analysis::differences::{Highlight, Side, Variation, compare};

use crate::detect;
use crate::detect::{GroupKind, Scope};

/// The lines of two copies that stand beside each other.
pub type Row = (Option<u32>, Option<u32>);

/// What `explain` prints. Lists with an entry for each copy follow the order of `members`.
#[derive(Serialize)]
pub struct Explanation<'a> {
    pub id: &'a str,
    pub scope: Scope,
    pub kind: GroupKind,
    pub members: &'a [Member],
    pub variations: Vec<Variation>,
    pub extraction: Extraction,
    #[serde(skip)]
    pub found: &'a [detect::Member],
    #[serde(skip)]
    pub highlights: Vec<Vec<Highlight>>,
    /// For each copy after the first.
    #[serde(skip)]
    pub rows: Vec<Vec<Row>>,
}

impl<'a> Explanation<'a> {
    /// Of the first `members` of a group.
    pub fn new(
        merging: &Merging,
        id: &'a str,
        group: &'a detect::Group,
        members: &'a [Member],
    ) -> Option<Self> {
        let found = &group.members[..members.len()];
        let sides: Vec<Side> =
            found.iter().map(|member| merging.side(group.scope, member)).collect::<Option<_>>()?;
        let differences = compare(&sides);
        let extraction = merging.extraction(group.kind, found);
        let corpus = &merging.sources.corpus;
        let rows = differences.anchors.iter().zip(1..).map(|(anchors, copy): (_, usize)| {
            let [left, right] = [0, copy].map(|copy| {
                let (file, function) =
                    (corpus.file(found[copy].function), corpus.function(found[copy].function));
                let docstring = sides[copy]
                    .function
                    .documentation
                    .filter(|_| group.scope == Scope::Function)
                    .map(|span| file.lines().line(span.start)..=file.lines().last_line(span));
                let is_shown = |line: &u32| {
                    *line == function.start_line
                        || !docstring.as_ref().is_some_and(|lines| lines.contains(line))
                };
                let lines = (members[copy].start_line..=members[copy].end_line)
                    .filter(is_shown)
                    .filter(|&line| !file.lines().text(line, &file.text).trim().is_empty());
                (file.lines(), lines.collect::<Vec<u32>>())
            });
            rows(
                &left.1,
                &right.1,
                anchors.iter().map(|&(one, other)| (left.0.line(one), right.0.line(other))),
            )
        });
        let rows = rows.collect();
        Some(Self {
            id,
            scope: group.scope,
            kind: group.kind,
            members,
            variations: differences.variations,
            extraction,
            found,
            highlights: differences.highlights,
            rows,
        })
    }
}

/// Lines up two lists of lines so that each anchor's two lines share a row.
fn rows(mut left: &[u32], mut right: &[u32], anchors: impl Iterator<Item = (u32, u32)>) -> Vec<Row> {
    let mut rows = Vec::new();
    for (one, other) in anchors.chain([(u32::MAX, u32::MAX)]) {
        if left.first().is_some_and(|&next| one < next) || right.first().is_some_and(|&next| other < next) {
            continue;
        }
        let (before, rest) = left.split_at(left.partition_point(|&line| line < one));
        let (beside, others) = right.split_at(right.partition_point(|&line| line < other));
        rows.extend(
            (0..before.len().max(beside.len()))
                .map(|row| (before.get(row).copied(), beside.get(row).copied())),
        );
        (left, right) = (rest, others);
    }
    rows
}
