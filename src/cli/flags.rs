//! The command line. The comments here are its `--help`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{EnumValueParser, StringValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

use super::list::Item;
use crate::fingerprint::{Sensitivity, Strictness};
use crate::frontend::Language;
use crate::jobs::{CiHost, Pin, RepositoryUrl};
use crate::output::Format;
use crate::prove::Solver;
use crate::report::FailOn;
use crate::settings::Tests;

/// Finds copied code, even after renaming and restructuring
#[derive(Parser)]
#[command(name = "clonecfg", version, max_term_width = 100)]
#[command(
    after_help = "Exit codes: 0 done, 1 the gate, verify or --fail-on failed, 2 the job could not be done."
)]
pub struct Flags {
    #[command(subcommand)]
    pub command: Command,
    /// Read settings from this file instead of the project's
    #[arg(long, global = true, value_name = "FILE", help_heading = "General")]
    pub config: Option<PathBuf>,
    /// Neither read nor write .clonecfg-cache
    #[arg(long, global = true, help_heading = "General")]
    pub no_cache: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", help_heading = "General", value_parser = clap::value_parser!(u16).range(..=1024))]
    pub threads: Option<u16>,
    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", help_heading = "General")]
    pub color: ColorChoice,
    /// Print no progress and no warnings
    #[arg(short, long, global = true, help_heading = "General")]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write clonecfg.toml, with what can be carried over from jscpd and SonarQube
    Init(Init),
    /// Report groups of copies, the most valuable first
    Scan(Scan),
    /// Fail on the duplication that a change added
    Diff(Scan),
    /// Write the baseline, the file of accepted copies
    #[command(subcommand)]
    Baseline(BaselineCommand),
    /// Show a group's copies side by side, what varies, and how to merge them
    Explain(Explain),
    /// Find where the project already has a function or some statements
    Similar(Similar),
    /// Print a patch that merges the copies of each group where that is safe
    Fix(Fix),
    /// Check that the merges in a change do what the copies did, whoever wrote them
    Verify(Verify),
    /// Print a patch that gives the twins of an edited copy the same edit
    Propagate(Propagate),
    /// Show how duplication has grown and shrunk from commit to commit
    History(History),
    /// Find missing cases, unreachable arms and broken contracts
    Match(Match),
    /// Serve an editor, with the Language Server Protocol on standard input and output
    #[command(mut_arg("paths", |paths| paths.help("Folders to serve, beside those that the editor names")))]
    Lsp(Serve),
    /// Serve a coding agent, with the Model Context Protocol on standard input and output
    Mcp(Serve),
    /// Print one function's control-flow graph
    Cfg(Cfg),
    /// Print every named function's fingerprint, as JSON Lines
    Fingerprints(Fingerprints),
    /// Say whether each file is production code, test code or skipped, and why
    #[command(mut_arg("paths", |paths| paths.help("Files and folders to list [default: .]")))]
    Files(ListFiles),
    /// List the languages, with their extensions and tags
    Languages(Languages),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
pub enum BaselineCommand {
    /// Accept some groups or drifts, and make the baseline if there is none
    Accept(Accept),
    /// Accept all of today's groups
    Update(Selection),
    /// Drop the copies that are gone, and accept nothing new
    Prune(Selection),
    /// Convert the baseline for this release. What passes now still passes, and what fails still fails
    Migrate(Selection),
    /// Settle a git conflict in the baseline, keeping what either side accepts
    Merge(Selection),
}

#[derive(Args)]
pub struct Init {
    /// Also write a CI job that runs the gate
    #[arg(long, value_name = "HOST")]
    pub ci: Option<CiHost>,
    /// The git repository from which the job gets clonecfg [default: that of this build]
    #[arg(long, value_name = "URL", requires = "ci", value_parser = RepositoryUrl::parse)]
    pub ci_repository: Option<RepositoryUrl>,
    /// The commit or tag of clonecfg that the job uses [default: that of this build]
    #[arg(long, value_name = "REVISION", requires = "ci", value_parser = Pin::parse)]
    pub ci_revision: Option<Pin>,
}

#[derive(Args)]
#[command(mut_arg("paths", |paths| paths.long("path").num_args(1).help("A file or folder to scan; repeatable [default: .]")))]
pub struct Accept {
    /// The ids that `diff` printed, or their first digits
    #[arg(value_name = "GROUP_ID", required = true)]
    pub groups: Vec<String>,
    /// Why the copies stay, for whoever reviews the baseline
    #[arg(long, value_name = "TEXT")]
    pub reason: Option<String>,
    /// Accept them as a pattern of the project, so that further copies pass too
    #[arg(long)]
    pub pattern: bool,
    /// Accept the copies that are staged, and no others
    #[arg(long, help_heading = "Baseline")]
    pub staged: bool,
    /// The revision against which `diff` found a drift
    #[arg(long, value_name = "REF", help_heading = "Baseline")]
    pub against: Option<String>,
    #[command(flatten)]
    pub selection: Selection,
}

/// Which files.
#[derive(Args, Clone, Default)]
pub struct Files {
    /// Files and folders to scan [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Scan only this language; repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = Item(Language::parse), help_heading = "Files")]
    pub language: Vec<Language>,
    /// Scan this format of data or prose too, such as yaml; repeatable
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = Item(Language::parse), help_heading = "Files")]
    pub also_language: Vec<Language>,
    /// Scan only the paths that match this glob; repeatable
    #[arg(long, value_name = "GLOB", help_heading = "Files")]
    pub include: Vec<String>,
    /// Leave out paths that match this glob, at any depth if it has no /; repeatable
    #[arg(long, value_name = "GLOB", help_heading = "Files")]
    pub exclude: Vec<String>,
    /// Like --exclude, without a warning if nothing matches; repeatable
    #[arg(long, value_name = "GLOB", help_heading = "Files")]
    pub exclude_if_present: Vec<String>,
    /// Also scan ignored, generated and vendored files
    #[arg(long, help_heading = "Files")]
    pub no_ignore: bool,
    /// What to do with groups wholly in test code [default: report]
    #[arg(long, value_name = "MODE", help_heading = "Files")]
    pub tests: Option<Tests>,
    /// Count paths that match as test code too; repeatable
    #[arg(long, value_name = "GLOB", help_heading = "Files")]
    pub test_files: Vec<String>,
    /// Scan paths that match as production code, even if they look like test, generated or vendored code; repeatable
    #[arg(long, value_name = "GLOB", help_heading = "Files")]
    pub production_files: Vec<String>,
    /// Treat paths that match as migrations, whose copies come last and pass; repeatable
    #[arg(long, value_name = "GLOB", help_heading = "Files")]
    pub frozen_files: Vec<String>,
    /// Exit with 2 unless this build has the tag; repeatable
    #[arg(long, value_name = "TAG", help_heading = "Files")]
    pub language_tag: Vec<String>,
}

/// Which files, and what counts as a clone among them.
#[derive(Args, Clone, Default)]
pub struct Selection {
    #[command(flatten)]
    pub files: Files,
    /// How short, and how edited, a copy may be [default: normal]
    #[arg(long, value_name = "LEVEL", help_heading = "Detection")]
    pub sensitivity: Option<Sensitivity>,
    /// Report and gate only groups of at least this many copies [default: 2]
    #[arg(long, value_name = "N", help_heading = "Detection")]
    pub min_copies: Option<u32>,
    /// Report and gate only groups that are this likely to be true, from 0 to 1 [default: 0.8; less at
    /// other sensitivities, or with a lower --min-size]
    #[arg(long, value_name = "RATIO", help_heading = "Detection")]
    pub min_confidence: Option<f64>,
    /// What may differ between copies with one fingerprint [default: balanced]
    #[arg(long, value_name = "LEVEL", help_heading = "Detection")]
    pub strictness: Option<Strictness>,
    /// How alike `near` copies must be, up to 1 [default: 0.8, or 0.65 at high]
    #[arg(long, value_name = "RATIO", help_heading = "Detection")]
    pub similarity: Option<f64>,
    /// The least size of a copy; repetition adds little to a size, and layout nothing [default: 32, or 20 at high]
    #[arg(long, value_name = "N", help_heading = "Detection")]
    pub min_size: Option<u32>,
    /// Let groups mix languages
    #[arg(long, help_heading = "Detection")]
    pub cross_language: bool,
    /// The baseline [default: clonecfg-baseline.json in the project root]
    #[arg(long, value_name = "FILE", help_heading = "Baseline")]
    pub baseline: Option<PathBuf>,
}

#[derive(Args)]
pub struct Scan {
    #[command(flatten)]
    pub selection: Selection,
    /// Compare with where HEAD branched off from this git revision. What the baseline accepts passes too
    #[arg(long, value_name = "REF", help_heading = "Baseline")]
    pub against: Option<String>,
    /// Scan what git has staged, and compare it with HEAD unless --against is given
    #[arg(long, help_heading = "Baseline")]
    pub staged: bool,
    /// Scan the whole project, and report only what involves these files
    #[arg(long, value_name = "PATH", num_args = 1.., help_heading = "Baseline")]
    pub changed: Vec<PathBuf>,
    /// Folders that copy each other on purpose, such as sync,aio; repeatable
    #[arg(long, value_name = "TREE,TREE", help_heading = "Baseline")]
    pub mirrors: Vec<String>,
    /// What makes the exit code 1, in place of the default [default for diff: new,grown]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = Item(EnumValueParser::<FailOn>::new()), help_heading = "Baseline")]
    pub fail_on: Vec<FailOn>,
    /// Also fail if more than this percentage of the production code is duplicated
    #[arg(long, value_name = "PERCENT", value_parser = percentage, help_heading = "Baseline")]
    pub threshold: Option<f64>,
    /// The format of the report
    #[arg(long, default_value = "text", help_heading = "Output")]
    pub format: Format,
    #[command(flatten)]
    pub destination: Destination,
    /// Also write the report in this format to this file; repeatable
    #[arg(long, value_name = "FORMAT=FILE", value_parser = extra_report, help_heading = "Output")]
    pub report: Vec<(Format, PathBuf)>,
    /// How many groups the text report shows
    #[arg(long, value_name = "N", default_value = "10", help_heading = "Output")]
    pub top: usize,
    /// Lift the text report's limits; in `diff`, also show the changes that do not fail
    #[arg(long, conflicts_with = "top", help_heading = "Output")]
    pub all: bool,
}

#[derive(Args)]
pub struct Destination {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum PlainFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum GraphFormat {
    Text,
    Json,
    Dot,
    Mermaid,
}

#[derive(Args)]
pub struct Explain {
    /// The group's id, or enough of its start to tell it from the others
    #[arg(value_name = "GROUP_ID")]
    pub group: String,
    #[command(flatten)]
    pub selection: Selection,
    /// Show every copy and every line
    #[arg(long, help_heading = "Output")]
    pub all: bool,
    /// The format of the explanation
    #[arg(long, default_value = "text", help_heading = "Output")]
    pub format: PlainFormat,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
#[command(mut_arg("paths", |paths| paths.help("Files and folders to search [default: the whole project]")))]
#[command(mut_arg("tests", |tests| tests.hide_possible_values(true).help("With `skip`, leave test code out")))]
#[command(mut_arg("cross_language", |flag| flag.help("Search the other languages too")))]
#[command(mut_arg("language", |language| language.help("The language of the code on standard input")))]
#[command(mut_arg("similarity", |least| least.help("The least similarity of a match, up to 1 [default: from 0.5 for long code to 0.8]")))]
#[command(mut_args(|flag| if ["sensitivity", "min_copies", "min_confidence", "min_size"].contains(&flag.get_id().as_str()) { flag.hide(true) } else { flag }))]
pub struct Similar {
    /// A function as FILE:LINE or FILE::NAME, statements as FILE:FIRST-LAST, or - for standard input
    pub code: String,
    #[command(flatten)]
    pub selection: Selection,
    /// How many places the text shows
    #[arg(long, value_name = "N", default_value = "10", help_heading = "Output")]
    pub top: usize,
    /// The format of the matches
    #[arg(long, default_value = "text", help_heading = "Output")]
    pub format: PlainFormat,
    #[command(flatten)]
    pub destination: Destination,
}

/// What to change, and whether to write it.
#[derive(Args)]
pub struct Rewriting {
    /// Change only this group, even if the code gets no better; repeatable
    #[arg(long, value_name = "ID", help_heading = "Changes")]
    pub group: Vec<String>,
    /// Change the files instead of printing a patch
    #[arg(long, help_heading = "Changes")]
    pub write: bool,
    /// Also write to files with uncommitted changes
    #[arg(long, requires = "write", help_heading = "Changes")]
    pub allow_dirty: bool,
    /// Run this shell command after writing, and undo the changes that make it fail
    #[arg(long, value_name = "COMMAND", requires = "write", help_heading = "Changes")]
    pub check: Option<String>,
    /// A patch, or the edits and the refusals as JSON
    #[arg(long, default_value = "text", help_heading = "Output")]
    pub format: PlainFormat,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct Fix {
    #[command(flatten)]
    pub rewriting: Rewriting,
    /// What to call the helper of the one group that is merged
    #[arg(long, value_name = "NAME", help_heading = "Changes")]
    pub name: Option<String>,
    /// The file that gets that helper, which may be new
    #[arg(long, value_name = "PATH", help_heading = "Changes")]
    pub into: Option<PathBuf>,
    /// What to call all its parameters, in the order of its signature
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = Item(StringValueParser::new()), help_heading = "Changes")]
    pub parameters: Option<Vec<String>>,
    /// Merge every group that is safe to merge, even if the code gets no better
    #[arg(long, conflicts_with = "group", help_heading = "Changes")]
    pub all: bool,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
#[command(mut_arg("paths", |paths| paths.help("Check only the merges whose calls or helper are in these files and folders [default: .]")))]
#[command(mut_arg("tests", |tests| tests.hide_possible_values(true).help("With `skip`, leave test files out")))]
#[command(mut_arg("frozen_files", |flag| flag.hide(true)))]
pub struct Verify {
    /// Check all that has changed since HEAD branched off from this git revision
    #[arg(long, value_name = "REF", default_value = "HEAD")]
    pub against: String,
    #[command(flatten)]
    pub files: Files,
    /// The format of the verdicts
    #[arg(long, default_value = "text", help_heading = "Output")]
    pub format: PlainFormat,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
#[command(mut_arg("group", |group| group.help("Change only this group; repeatable")))]
pub struct Propagate {
    #[command(flatten)]
    pub rewriting: Rewriting,
    /// Carry the edits made since HEAD branched off from this git revision [default: HEAD, or else the baseline]
    #[arg(long, value_name = "REF", help_heading = "Changes")]
    pub against: Option<String>,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum HistoryFormat {
    Text,
    Json,
    Csv,
    Html,
}

#[derive(Args)]
pub struct History {
    /// The commits after A up to B, or all up to one revision, along first parents [default: HEAD]
    #[arg(long, value_name = "A..B", help_heading = "Commits")]
    pub range: Option<String>,
    /// Only the commits from this date on, such as 2025-01-31 or "6 months ago"
    #[arg(long, value_name = "DATE", help_heading = "Commits")]
    pub since: Option<String>,
    /// Measure at most this many commits, evenly spread [default: 100]
    #[arg(long, value_name = "N", help_heading = "Commits", value_parser = at_least_one)]
    pub points: Option<NonZeroUsize>,
    #[command(flatten)]
    pub selection: Selection,
    /// Show every point in the table
    #[arg(long, help_heading = "Output")]
    pub all: bool,
    /// The format of the history
    #[arg(long, default_value = "text", help_heading = "Output")]
    pub format: HistoryFormat,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum MatchFailOn {
    /// A missing case, a dead arm or a refuted contract or partition
    Refuted,
}

#[derive(Args)]
#[command(mut_arg("tests", |tests| tests.hide_possible_values(true).help("With `skip`, leave test code out")))]
pub struct Match {
    #[command(flatten)]
    pub files: Files,
    /// Ask this installed solver what the built-in prover leaves unknown
    #[arg(long, value_name = "NAME")]
    pub solver: Option<Solver>,
    /// How long the solver may take for one question
    #[arg(long, value_name = "MILLISECONDS", default_value = "2000", requires = "solver")]
    pub solver_timeout: u64,
    /// What makes the exit code 1
    #[arg(long, value_name = "WHAT")]
    pub fail_on: Option<MatchFailOn>,
    /// Show every verdict, and not only what deserves attention
    #[arg(long, help_heading = "Output")]
    pub all: bool,
    /// The format of the verdicts
    #[arg(long, default_value = "text", help_heading = "Output")]
    pub format: PlainFormat,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct Serve {
    #[command(flatten)]
    pub selection: Selection,
    /// Count as new all that was added since HEAD branched off from this git revision [default: HEAD]
    #[arg(long, value_name = "REF", help_heading = "Baseline")]
    pub against: Option<String>,
    /// Some clients pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
}

#[derive(Args)]
pub struct Cfg {
    /// The function, as FILE::NAME or FILE:LINE
    pub function: String,
    /// Print the form that is hashed
    #[arg(long)]
    pub canonical: bool,
    /// Add liveness, reaching definitions, SSA, escapes and ownership
    #[arg(long, conflicts_with = "canonical")]
    pub flow: bool,
    /// The level at which the fingerprint is made [default: balanced]
    #[arg(long, value_name = "LEVEL")]
    pub strictness: Option<Strictness>,
    /// The format of the graph
    #[arg(long, default_value = "text", help_heading = "Output")]
    pub format: GraphFormat,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct Fingerprints {
    #[command(flatten)]
    pub files: Files,
    /// What may differ between functions with one fingerprint [default: balanced]
    #[arg(long, value_name = "LEVEL")]
    pub strictness: Option<Strictness>,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct ListFiles {
    #[command(flatten)]
    pub files: Files,
    /// The format of the list
    #[arg(long, default_value = "text", help_heading = "Output")]
    pub format: PlainFormat,
    #[command(flatten)]
    pub destination: Destination,
}

#[derive(Args)]
pub struct Languages {
    /// The format of the list
    #[arg(long, default_value = "text")]
    pub format: PlainFormat,
}

fn at_least_one(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "give a whole number of at least 1")
}

fn percentage(text: &str) -> Result<f64, &'static str> {
    text.strip_suffix('%').unwrap_or(text).parse().map_err(|_| "give a percentage from 0 to 100, such as 5")
}

fn extra_report(text: &str) -> Result<(Format, PathBuf), String> {
    let (format, path) = text
        .split_once('=')
        .filter(|(_, path)| !path.is_empty())
        .ok_or("write it as FORMAT=FILE, such as json=clones.json")?;
    let names = Format::value_variants()
        .iter()
        .filter_map(|format| Some(format.to_possible_value()?.get_name().to_owned()));
    let format = Format::from_str(format, true).map_err(|_| {
        format!("`{format}` is not a format; there are {}", names.collect::<Vec<_>>().join(", "))
    })?;
    Ok((format, path.into()))
}
