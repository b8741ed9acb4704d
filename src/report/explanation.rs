//! A group's copies side by side with their explanation, as the terminal and the HTML report show it.

use serde::Serialize;

use super::merging::{Merging, advice};
use super::model::Member;
use crate::analysis::differences::{
    Differences, FreeNames, Highlight, Side, Variation, compare, compare_passages,
};
use crate::analysis::names::Files;
use crate::detect::{self, GroupKind, Scope};
use crate::refactor::{Blocker, BlockerKind, Choices, Claims, Merge, Output, Parameter, Plan};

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
    /// How to merge the copies by hand, if the extraction has no helper.
    pub plan: Option<Plan>,
    /// The same in a sentence, for copies that tokens matched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub advice: Option<&'static str>,
    #[serde(skip)]
    pub found: &'a [detect::Member],
    #[serde(skip)]
    pub highlights: Vec<Vec<Highlight>>,
    /// For each copy after the first.
    #[serde(skip)]
    pub rows: Vec<Vec<Row>>,
}

/// How to merge a group. Lists with an entry for each copy have an empty one for a copy that is left as it is.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Extraction {
    /// The variables that the copies read, and then one for each thing that varies.
    pub inputs: Vec<Parameter>,
    /// The variables that they define and that are read after them.
    pub outputs: Vec<Output>,
    /// Empty if the helper replaces all of every copy. With a helper, why it replaces only a part.
    pub blockers: Vec<Blocker>,
    /// Why `fix` makes this merge only when it is asked to.
    pub objection: Option<String>,
    pub signature: String,
    pub helper: String,
    /// For each copy, what replaces its statements.
    pub calls: Vec<String>,
    /// For each copy, the first and the last line of those statements.
    pub lines: Vec<Option<[u32; 2]>>,
}

impl Extraction {
    fn new(merging: &Merging, kind: GroupKind, members: &[detect::Member]) -> Self {
        let entries = Vec::from_iter(members.iter().enumerate());
        let merge = match merging.plan(kind, &entries, &Choices::default(), true, &Claims::default()) {
            Ok(merge) => merge,
            Err(blocker) => return Self { blockers: vec![blocker], ..Self::default() },
        };
        let Merge { copies, spans, written, left_out, objection, .. } = merge;
        let places =
            Vec::from_iter((0..members.len()).map(|copy| copies.iter().position(|&merged| merged == copy)));
        let spread = |texts: &[String]| {
            places.iter().map(|place| place.map(|place| texts[place].clone()).unwrap_or_default()).collect()
        };
        let lines = |(place, member): (&Option<usize>, &detect::Member)| {
            let (span, lines) = (spans[(*place)?], merging.sources.corpus.file(member.function).lines());
            Some([lines.line(span.start), lines.last_line(span)])
        };
        let input = |input: Parameter| Parameter { arguments: spread(&input.arguments), ..input };
        Self {
            inputs: written.parameters.into_iter().map(input).collect(),
            outputs: written.outputs,
            blockers: Vec::from_iter(left_out),
            objection: objection.map(|objection| objection.message),
            signature: written.signature,
            helper: written.helper,
            calls: spread(&written.calls),
            lines: places.iter().zip(members).map(lines).collect(),
        }
    }
}

impl<'a> Explanation<'a> {
    /// The blockers that lie in the user's code.
    pub fn obstacles(&self) -> impl Iterator<Item = &Blocker> {
        self.extraction.blockers.iter().filter(|blocker| blocker.kind != BlockerKind::Language)
    }

    /// Of the first `members` of a group.
    pub fn new(
        merging: &Merging,
        id: &'a str,
        group: &'a detect::Group,
        members: &'a [Member],
    ) -> Option<Self> {
        let found = &group.members[..members.len()];
        let corpus = &merging.sources.corpus;
        let extraction = Extraction::new(merging, group.kind, found);
        let passage = corpus.function(found[0].function).passage;
        let (differences, plan) = match passage {
            Some(_) => (compare_passages(corpus, found), None),
            None => compare_trees(merging, group.scope, found, extraction.helper.is_empty())?,
        };
        let rows = differences.anchors.iter().zip(1..).map(|(anchors, copy): (_, usize)| {
            let [left, right] = [0, copy].map(|copy| {
                let (file, function) =
                    (corpus.file(found[copy].function), corpus.function(found[copy].function));
                let whole =
                    (group.scope == Scope::Function).then(|| merging.function(&found[copy])).flatten();
                let docstring =
                    whole.and_then(|whole| whole.documentation).map(|span| file.lines().numbers(span));
                let is_shown = |line: &u32| {
                    *line == function.start_line
                        || !docstring.as_ref().is_some_and(|lines| lines.contains(line))
                };
                let lines = members[copy]
                    .text_lines
                    .clone()
                    .filter(is_shown)
                    .filter(|&line| !file.lines().text(line, &file.text).trim().is_empty());
                (file, lines.collect::<Vec<u32>>())
            });
            let anchors =
                anchors.iter().map(|&(one, other)| (left.0.lines().line(one), right.0.lines().line(other)));
            // Inside one long statement, such as markup, equal lines go side by side.
            rows(&left.1, &right.1, anchors, |before, beside| {
                let [one, other] = [(left.0, before), (right.0, beside)].map(|(file, lines)| {
                    Vec::from_iter(lines.iter().map(|&line| file.lines().text(line, &file.text).trim()))
                });
                let equal = if one.len() == other.len() { Vec::new() } else { detect::align(&one, &other) };
                let anchors = equal.into_iter().map(|(one, other)| (before[one], beside[other]));
                rows(before, beside, anchors, side_by_side)
            })
        });
        let rows = rows.collect();
        Some(Self {
            id,
            scope: group.scope,
            kind: group.kind,
            members,
            variations: differences.variations,
            extraction,
            plan,
            advice: passage.map(|passage| advice(passage.kind)),
            found,
            highlights: differences.highlights,
            rows,
        })
    }
}

/// With a plan for a merge by hand, if one is needed.
fn compare_trees(
    merging: &Merging,
    scope: Scope,
    found: &[detect::Member],
    needs_plan: bool,
) -> Option<(Differences, Option<Plan>)> {
    let sides: Vec<Side> = found.iter().map(|member| merging.side(scope, member)).collect::<Option<_>>()?;
    let inputs = found.iter().map(|member| Some(&merging.parsed(member)?.input));
    let files = Files::new(|path| merging.workspace.text(path).map(str::to_owned));
    let free_names = FreeNames::of(&sides, &inputs.collect::<Option<Vec<_>>>()?, &files);
    let differences = compare(&sides, free_names.variations);
    let plan = needs_plan.then(|| Plan::new(&sides, &differences.variations, &free_names.of_object));
    Some((differences, plan))
}

/// Lines up two lists of lines so that each anchor's two lines share a row. `between` lines up the rest.
fn rows(
    mut left: &[u32],
    mut right: &[u32],
    anchors: impl Iterator<Item = (u32, u32)>,
    between: impl Fn(&[u32], &[u32]) -> Vec<Row>,
) -> Vec<Row> {
    let mut rows = Vec::new();
    for (one, other) in anchors.chain([(u32::MAX, u32::MAX)]) {
        if left.first().is_some_and(|&next| one < next) || right.first().is_some_and(|&next| other < next) {
            continue;
        }
        let (before, rest) = left.split_at(left.partition_point(|&line| line < one));
        let (beside, others) = right.split_at(right.partition_point(|&line| line < other));
        rows.extend(between(before, beside));
        (left, right) = (rest, others);
    }
    rows
}

fn side_by_side(left: &[u32], right: &[u32]) -> Vec<Row> {
    (0..left.len().max(right.len())).map(|row| (left.get(row).copied(), right.get(row).copied())).collect()
}
