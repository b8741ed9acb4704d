//! The report and its parts.

use std::collections::BTreeMap;
use std::fmt::{Debug, Display};

use clap::ValueEnum;
use clonecfg::{
    Detection, Drift, Edited, FailOn, FileTotals, Finding, FolderTotals, Format, FormerMember, Group,
    GroupKind, LanguageTotals, Member, Report, ReportSettings, Resolved, Scope, Skipped, SourceLine, Status,
    Statuses, Summary, Tests, Tool, Totals, Warning,
};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

implements!(Report, Tool, ReportSettings, Summary: Clone + Debug + Serialize + JsonSchema);
implements!(LanguageTotals, FolderTotals, FileTotals: Clone + Debug + Serialize + JsonSchema);
implements!(Group, Member, Finding: Clone + Debug + Serialize + JsonSchema);
implements!(Drift, Edited, SourceLine, Resolved, FormerMember: Clone + Debug + Serialize + JsonSchema);
implements!(Totals, Statuses: Clone + Debug + Default + Serialize + JsonSchema);
implements!(Skipped: Clone + Debug + Default + Display + Eq + Serialize + JsonSchema);
implements!(Warning: Clone + Debug + Ord + Serialize + JsonSchema);
implements!(Status: Copy + Debug + Ord + Serialize + JsonSchema);
implements!(Scope: Copy + Debug + Ord + Serialize + DeserializeOwned + JsonSchema);
implements!(GroupKind: Copy + Debug + Eq + Serialize + JsonSchema);
implements!(Format: Copy + Debug + Default + Eq + ValueEnum);
implements!(FailOn: Copy + Debug + Eq + DeserializeOwned + ValueEnum);

fields! {
    Report {
        schema_version: u32,
        tool: Tool,
        languages: BTreeMap<String, String>,
        settings: ReportSettings,
        summary: Summary,
        groups: Vec<Group>,
        drifted: Vec<Drift>,
        resolved: Vec<Resolved>,
        findings: Vec<Finding>,
        by_language: Vec<LanguageTotals>,
        folders: Vec<FolderTotals>,
        files: Vec<FileTotals>,
        warnings: Vec<Warning>,
    }
    Tool { name: String, version: String }
    ReportSettings { detection: Detection, tests: Tests }
    Warning { path: String, line: u32, message: String }

    Summary {
        totals: Totals,
        test_groups: u32,
        findings: u32,
        suppressed: u32,
        skipped: Skipped,
        statuses: Option<Statuses>,
    }
    Totals { files: u32, lines: u64, functions: u32, groups: u32, duplicated_lines: u64, duplicated_percent: f64 }
    Skipped { ignored: u32, folders: u32, generated: u32, tests: u32, links: u32, refused: u32 }
    Statuses { known: u32, new: u32, grown: u32, drifted: u32, resolved: u32 }
    LanguageTotals { language: String, totals: Totals }
    FolderTotals { path: String, totals: Totals }
    FileTotals { path: String, language: String, in_tests: bool, totals: Totals }

    Group {
        id: String,
        scope: Scope,
        kind: GroupKind,
        similarity: f64,
        status: Option<Status>,
        in_tests: bool,
        removable_lines: u32,
        size: u32,
        members: Vec<Member>,
    }
    Member {
        path: String,
        name: String,
        start_line: u32,
        end_line: u32,
        language: String,
        fingerprint: String,
        new: bool,
        in_tests: bool,
    }
    Finding { rule: String, path: String, line: u32, message: String, name: String, group: Option<String> }

    Drift { id: String, scope: Scope, in_tests: bool, edited: Vec<Edited>, twins: Vec<Member> }
    Edited { member: Member, added: Vec<SourceLine>, removed: Vec<SourceLine> }
    SourceLine { line: u32, text: String }
    Resolved { id: String, scope: Scope, members: Vec<FormerMember> }
    FormerMember { path: String, name: String, language: String, fingerprint: String }
}

variants! {
    Status { New, Grown, Drifted, Known }
    Scope { Function, Block }
    GroupKind { Identical, Structural, Reordered, Near }
    Format { Text, Json, Html, Sarif, Markdown, Github, Gitlab }
    FailOn { New, Grown, Drifted, Any }
}

signatures! {
    Report::fails => fn(&Report, &[FailOn]) -> bool;
    Report::json_schema => fn() -> String;
    Report::render => fn(&Report, Format) -> String;
    Status::name => fn(Status) -> &'static str;
    Scope::name => fn(Scope) -> &'static str;
    GroupKind::name => fn(GroupKind) -> &'static str;
}

#[test]
fn statuses_and_scopes_keep_their_order() {
    assert!([Status::New, Status::Grown, Status::Drifted, Status::Known].is_sorted());
    assert!(Scope::Function < Scope::Block);
}
