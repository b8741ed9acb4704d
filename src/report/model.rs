//! The report. These types are the JSON format: their comments become its schema's descriptions.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::Serialize;

use crate::baseline::Status;
use crate::detect;
use crate::detect::{Corpus, Detection, GroupKind, MatchedBy, Scope};
use crate::error::Warning;
use crate::gate::{Doubt, Excuse, Original};
use crate::project::SkippedFile;
use crate::project::UnreadKind;
use crate::settings::Tests;
use crate::source::Skipped;

/// The result of a scan. Paths are relative to the project root, with `/`. Lines count from 1 and
/// include the last.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Report {
    /// 1. Fields may be added without raising it.
    pub schema_version: u32,
    /// What wrote the report.
    pub tool: Tool,
    /// The tag of each language that was scanned.
    pub languages: BTreeMap<String, String>,
    /// The settings in force.
    pub settings: ReportSettings,
    /// The whole scan in numbers.
    pub summary: Summary,
    /// Production code, then test code, then frozen code. Within each, what is most worth acting on comes first.
    pub groups: Vec<Group>,
    /// Classes, `impl`s or files that are largely copies of each other, in the order of their first groups.
    pub families: Vec<Family>,
    /// Groups in which an edit reached some copies and not others. Those that look like a fix come first.
    pub drifted: Vec<Drift>,
    /// Accepted groups that are no clones any more.
    pub resolved: Vec<Resolved>,
    /// The groups of the baseline file that `baseline prune` would drop or shorten, each with the copies that would go.
    pub prunable: Vec<Resolved>,
    /// Likely bugs in the copies.
    pub findings: Vec<Finding>,
    /// The comments that suppress code, by path and line.
    pub suppressions: Vec<Suppression>,
    /// The settings that the change added, altered or removed in the configuration, under `--against` or `--staged`.
    pub changed_settings: Vec<ChangedSetting>,
    /// The source files that the change adds or edits and that were not read, under `--against` or `--staged`.
    pub skipped_files: Vec<SkippedFile>,
    /// The groups that the change accepts by altering the baseline, under `--against` or `--staged`.
    pub newly_accepted: Vec<NewlyAccepted>,
    /// Totals for each language.
    pub by_language: Vec<LanguageTotals>,
    /// Totals for each folder, with all that is below it. The root is `.`.
    pub folders: Vec<FolderTotals>,
    /// Totals for each file that was analysed.
    pub files: Vec<FileTotals>,
    /// What was not analysed, and why.
    pub warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) sources: Arc<Sources>,
}

impl Report {
    /// Each group, beside the form in which the detector found it.
    pub(crate) fn groups_as_found(&self) -> impl Iterator<Item = (&Group, &detect::Group)> {
        self.groups.iter().zip(&self.sources.groups)
    }
}

/// What the formats that show code need beside the report's fields.
pub(crate) struct Sources {
    pub root: PathBuf,
    pub corpus: Corpus,
    /// In the order of the report's groups.
    pub groups: Vec<detect::Group>,
    /// In the order of the report's `drifted`, each with its twins first.
    pub drifted: Vec<detect::Group>,
    /// For each of those, and each of its edited copies, the copy as it was.
    pub originals: Vec<Vec<Option<Original>>>,
    /// The root is a project's, and not just the folder in which the scanned paths meet.
    pub is_root_real: bool,
    /// The files and folders that should have been analysed and could not be.
    pub unread: Vec<String>,
    pub doubt: Option<Doubt>,
    /// `--changed` leaves only the groups with a copy in some files.
    pub is_narrowed: bool,
    /// Every scanned file is as it was in the commit that it was compared with.
    pub is_unchanged: bool,
    /// The sensitivity is `low` only because the baseline has that.
    pub is_low_by_baseline: bool,
}

impl std::fmt::Debug for Sources {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Sources").field("root", &self.root).finish_non_exhaustive()
    }
}

/// A comment that keeps some code out of the scan.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Suppression {
    /// Its file.
    pub path: String,
    /// The line of the comment, or of the first of a pair.
    pub line: u32,
    /// What the comment says after its marker. Null if it says nothing.
    pub reason: Option<String>,
    /// The change added it. One that only moved with its code is not new.
    pub new: bool,
}

/// What a change did to one key of the configuration. A value that is no list counts as one item.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ChangedSetting {
    /// The configuration file.
    pub path: String,
    /// The key's line in it, or 1 if the key is gone.
    pub line: u32,
    /// Such as `exclude` or `min-size`.
    pub key: String,
    /// The items that it has now, and did not have.
    pub added: Vec<String>,
    /// The items that it has lost.
    pub removed: Vec<String>,
}

/// A group or pattern that a change added to the baseline, or accepted more copies of.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct NewlyAccepted {
    /// Its id in the baseline.
    pub id: String,
    /// Why it is accepted. Null if the baseline does not say.
    pub reason: Option<String>,
}

/// The program that wrote a report.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Tool {
    /// `clonecfg`
    pub name: String,
    /// Its version.
    pub version: String,
}

/// The settings that decide what a report holds.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct ReportSettings {
    /// What counts as a clone.
    #[serde(flatten)]
    pub detection: Detection,
    /// Groups with fewer copies are left out.
    pub min_copies: u32,
    /// Groups with less confidence are left out.
    pub min_confidence: f64,
    /// What is done with test code.
    pub tests: Tests,
    /// The percentage of the production code that may be duplicated. Absent if there is no such limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threshold: Option<f64>,
}

/// Some part of the project in numbers.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Totals {
    /// Files analysed.
    pub files: u32,
    /// Their lines, blank ones and comments included.
    pub lines: u64,
    /// Their lines that hold code, and not just a comment, a docstring or nothing.
    pub code_lines: u64,
    /// Their named functions, whatever their size.
    pub functions: u32,
    /// Groups with a member here.
    pub groups: u32,
    /// Lines of code that lie in some member, each counted once.
    pub duplicated_lines: u64,
    /// Those as a percentage of `code_lines`, to one decimal.
    pub duplicated_percent: f64,
}

/// The whole scan in numbers.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Summary {
    /// For all files.
    #[serde(flatten)]
    pub totals: Totals,
    /// For the code that is not test code. `--changed` does not narrow it.
    pub production: Production,
    /// Groups wholly in test code.
    pub test_groups: u32,
    /// How many findings there are.
    pub findings: u32,
    /// Comments that suppress code.
    pub suppressed: u32,
    /// What was left out.
    pub skipped: Skipped,
    /// The kinds of source file that no language or format covers, the commonest first.
    pub unread_kinds: Vec<UnreadKind>,
    /// Null without a baseline.
    pub statuses: Option<Statuses>,
}

/// The production code in numbers.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Production {
    /// Its lines that hold code.
    pub code_lines: u64,
    /// Those that lie in a copy that has a twin in production code, each counted once.
    pub duplicated_lines: u64,
    /// Those as a percentage of `code_lines`, to one decimal.
    pub duplicated_percent: f64,
}

/// How many groups have each status.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Statuses {
    /// Groups that are known.
    pub known: u32,
    /// Groups that are new.
    pub new: u32,
    /// Groups that have grown.
    pub grown: u32,
    /// The length of the report's `drifted`.
    pub drifted: u32,
    /// The length of the report's `resolved`.
    pub resolved: u32,
}

/// Totals for one language.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct LanguageTotals {
    /// Its name.
    pub language: String,
    /// For its files.
    #[serde(flatten)]
    pub totals: Totals,
}

/// Totals for one folder.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FolderTotals {
    /// The folder.
    pub path: String,
    /// For all files below it.
    #[serde(flatten)]
    pub totals: Totals,
}

/// Totals for one file.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FileTotals {
    /// The file.
    pub path: String,
    /// Its language.
    pub language: String,
    /// Whether its path marks it as test code.
    pub in_tests: bool,
    /// For this file.
    #[serde(flatten)]
    pub totals: Totals,
}

/// Two or more copies of the same logic.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Group {
    /// Twelve hexadecimal digits that depend on the copies' fingerprints, not on paths or lines.
    pub id: String,
    /// Whether the copies are functions or blocks.
    pub scope: Scope,
    /// Whether their graphs showed them to be copies, or their tokens.
    pub matched_by: MatchedBy,
    /// How alike they are.
    pub kind: GroupKind,
    /// The least similarity of two of its copies, to three decimals.
    pub similarity: f64,
    /// From 0 to 1, how likely it is true duplication, to three decimals.
    pub confidence: f64,
    /// From 0 to 1, how likely a maintainer would merge the copies or ask for that, to three decimals.
    pub worth: f64,
    /// Null without a baseline.
    pub status: Option<Status>,
    /// Whether every copy is in test code.
    pub in_tests: bool,
    /// Whether it has a copy in a migration, or in other code that nobody edits. Such a group does not fail the gate.
    pub frozen: bool,
    /// About how many lines merging the copies would remove. Only the lines that they share count.
    pub removable_lines: u32,
    /// The size of what the copies share, as `--min-size` counts it. If they are unequal, that of the closest ones.
    pub size: u32,
    /// Whether it is frozen, or so unlikely to be worth acting on, that its new copies do not fail the gate.
    pub marginal: bool,
    /// The copies. If some are new, the first is the old one that they are most like.
    pub members: Vec<Member>,
}

/// One copy.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Member {
    /// Its file.
    pub path: String,
    /// The function that it is or lies in, qualified within the file, or `<module>`. For a copy that tokens matched, the
    /// declaration in which it starts, or the kind of its code, such as `<markup>`.
    pub name: String,
    /// For a function, the line of `def` or `fn`.
    pub start_line: u32,
    /// Its last line.
    pub end_line: u32,
    /// Its language.
    pub language: String,
    /// Equal for copies that are structurally the same.
    pub fingerprint: String,
    /// Whether it was added since the baseline.
    pub new: bool,
    /// Why it does not fail the gate. Absent if it does, or if there is nothing to compare with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excuse: Option<Excuse>,
    /// Whether it is test code.
    pub in_tests: bool,
    /// In a notebook, the cell in which it starts, counting all cells from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cell: Option<u32>,
    /// Its lines in the text that was read, which in a notebook need not be those of the file.
    #[serde(skip)]
    pub(crate) text_lines: std::ops::RangeInclusive<u32>,
}

/// Classes, `impl`s or files that are largely copies of each other.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Family {
    /// Twelve hexadecimal digits that depend on the ids of its groups.
    pub id: String,
    /// Whether the members are files or types.
    pub kind: FamilyKind,
    /// Whether all its groups are in test code.
    pub in_tests: bool,
    /// About how many lines merging all its groups would remove.
    pub removable_lines: u32,
    /// The ids of the groups whose copies all lie in its members, in the report's order. A group is in one family at most.
    pub groups: Vec<String>,
    /// The files or types.
    pub members: Vec<FamilyMember>,
}

/// What the members of a family are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FamilyKind {
    /// Whole files.
    File,
    /// The methods of a class or an `impl`.
    Type,
}

/// A file or a type in a family.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FamilyMember {
    /// Its file.
    pub path: String,
    /// The type, qualified within the file. Null for a file.
    pub name: Option<String>,
    /// The line of a type's first method that is large enough to compare, or 1 for a file.
    pub start_line: u32,
    /// The last line of its last such method, or of the file.
    pub end_line: u32,
    /// Whether all its copies were added since the baseline.
    pub new: bool,
}

/// An accepted group whose copies have parted.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Drift {
    /// The group's id in the baseline.
    pub id: String,
    /// Whether the copies are functions or blocks.
    pub scope: Scope,
    /// Whether every copy is in test code.
    pub in_tests: bool,
    /// How likely the twins are to need the edit too.
    pub relevance: Relevance,
    /// Whether it was there before the latest change: the uncommitted one or, if there is none, the last commit.
    pub earlier: bool,
    /// The copies that were edited.
    pub edited: Vec<Edited>,
    /// The copies that were not.
    pub twins: Vec<Member>,
}

/// How much an edit to one copy concerns its twins, from most to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Relevance {
    /// It looks like a fix: a small change to the logic, in terms that the twins have too.
    Fix,
    /// It is some other edit to copies that were long and almost equal.
    Shared,
    /// It seems to concern only the edited copy.
    Local,
}

/// A copy that was edited.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Edited {
    /// Where it is now.
    #[serde(flatten)]
    pub member: Member,
    /// The lines that it has gained.
    pub added: Vec<SourceLine>,
    /// The lines that it has lost, with the numbers that they had.
    pub removed: Vec<SourceLine>,
    /// Git did not have the old text, so `removed` shows those lines as the first twin has them.
    pub removed_from_twin: bool,
}

/// A line of source.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct SourceLine {
    /// Its number.
    pub line: u32,
    /// Its text.
    pub text: String,
}

/// An accepted group that is no clone any more.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Resolved {
    /// The group's id in the baseline.
    pub id: String,
    /// Whether the copies were functions or blocks.
    pub scope: Scope,
    /// The copies, as the baseline has them.
    pub members: Vec<FormerMember>,
}

/// A copy as a baseline has it.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct FormerMember {
    /// Its file.
    pub path: String,
    /// The function that it was or lay in.
    pub name: String,
    /// Its language.
    pub language: String,
    /// Its fingerprint.
    pub fingerprint: String,
}

/// A likely bug in a copy.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Finding {
    /// `inconsistent-rename`, `arm-order` or `unreachable-arm`.
    pub rule: String,
    /// Its file.
    pub path: String,
    /// Its line.
    pub line: u32,
    /// What is wrong.
    pub message: String,
    /// The function that it is in.
    pub name: String,
    /// The id of a group that the function is part of. Copies whose arms are in another order may
    /// be too unlike to form one.
    pub group: Option<String>,
}
