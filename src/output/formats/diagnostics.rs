//! A report as a list of diagnostics, each with a rule and a location, as GitHub and GitLab take it.

use rustc_hash::FxHashMap;

use crate::analysis::rules::Rule;
use crate::baseline::Status;
use crate::detect::Scope;
use crate::fingerprint::Fingerprint;
use crate::output::escape::brief;
use crate::output::view::View;
use crate::report::{Drift, Edited, Finding, Group, Member, Relevance, Report, Suppression};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// It fails the gate.
    Error,
    Warning,
    Note,
}

#[derive(Clone)]
pub struct Location {
    /// Relative to the repository, which may hold more than the project.
    pub path: String,
    pub start_line: u32,
    pub end_line: u32,
    pub name: String,
}

pub struct Diagnostic {
    pub rule: &'static str,
    pub level: Level,
    pub status: Option<Status>,
    pub place: Location,
    /// A sentence without its full stop, which the related places can follow.
    pub message: String,
    /// What introduces the related places.
    pub relation: &'static str,
    pub related: Vec<Location>,
    pub hint: String,
    /// Stays the same while lines move, and differs between the diagnostics of one report.
    pub identity: String,
}

pub const DRIFT: &str = "drifted-copy";
pub const SUPPRESSION: &str = "new-suppression";

/// Each rule with its description.
pub fn rules() -> Vec<(&'static str, &'static str)> {
    let own = [
        (rule_of(Scope::Function), "A function is a copy of another"),
        (rule_of(Scope::Block), "A run of statements is a copy of another"),
        (DRIFT, "An edit reached one copy and not its twins"),
    ];
    let bugs = Rule::ALL.map(|rule| (rule.name(), rule.description()));
    own.into_iter()
        .chain(bugs)
        .chain([(SUPPRESSION, "A change added a comment that suppresses code")])
        .collect()
}

pub fn rule_of(scope: Scope) -> &'static str {
    match scope {
        Scope::Function => "duplicate-function",
        Scope::Block => "duplicate-block",
    }
}

/// How many related places a diagnostic has at most. GitHub shows no more.
const MAX_RELATED: usize = 100;

impl Diagnostic {
    /// The message with the first related places, each written by `link` with its position.
    pub fn sentence(
        &self,
        escape: impl Fn(&str) -> String,
        link: impl Fn(usize, String) -> String,
    ) -> String {
        let named =
            self.related.iter().take(5).map(|place| escape(&format!("{}:{}", place.path, place.start_line)));
        let mut places = Vec::from_iter(named.enumerate().map(|(index, place)| link(index, place)));
        places.extend((self.related.len() > 5).then(|| "others".to_owned()));
        let related = if places.is_empty() {
            String::new()
        } else {
            format!(" {} {}.", self.relation, places.join(", "))
        };
        format!("{}.{related}{}", escape(&self.message), escape(&self.hint))
    }

    pub fn plain_sentence(&self) -> String {
        self.sentence(str::to_owned, |_, place| place)
    }
}

impl Level {
    fn of(fails: bool, is_quiet: bool) -> Self {
        match (fails, is_quiet) {
            (true, _) => Self::Error,
            (false, false) => Self::Warning,
            (false, true) => Self::Note,
        }
    }
}

impl Report {
    /// The path of the project's folder in its repository, with a `/` at its end unless it is empty.
    pub(super) fn folder_in_repository(&self) -> String {
        let root = &self.sources.root;
        let repository = root.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(root);
        let folders = root.strip_prefix(repository).into_iter().flatten();
        folders.map(|folder| format!("{}/", folder.to_string_lossy())).collect()
    }

    /// The most serious first.
    pub(super) fn diagnostics(&self, view: &View) -> Vec<Diagnostic> {
        let writer = Writer { report: self, view, prefix: self.folder_in_repository() };

        let is_shown_as_drift = |group: &Group| view.changes_only && group.status == Some(Status::Drifted);
        let groups = self.groups.iter().filter(|group| view.shows(group) && !is_shown_as_drift(group));
        let drifts = self.drifted.iter().filter(|drift| !view.changes_only || self.shows_drift(view, drift));
        let findings = self.findings.iter().filter(|finding| self.shows_finding(view, finding));
        let mut diagnostics = Vec::from_iter(groups.flat_map(|group| writer.of_group(group)));
        for drift in drifts {
            diagnostics.extend(drift.edited.iter().map(|edited| writer.of_drift(drift, edited)));
        }
        diagnostics.extend(findings.filter_map(|finding| writer.of_finding(finding)));
        diagnostics.extend(self.new_suppressions().map(|suppression| writer.of_suppression(suppression)));

        let mut seen = FxHashMap::<String, u32>::default();
        for diagnostic in &mut diagnostics {
            let key = format!("{} {}", diagnostic.rule, diagnostic.identity);
            let earlier = seen.entry(key.clone()).and_modify(|count| *count += 1).or_default();
            diagnostic.identity = Fingerprint::of(format!("{key} {earlier}").as_bytes()).to_string();
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.level);
        diagnostics
    }
}

struct Writer<'a> {
    report: &'a Report,
    view: &'a View,
    /// The project's folder in its repository.
    prefix: String,
}

impl Writer<'_> {
    fn location(&self, member: &Member) -> Location {
        Location {
            path: format!("{}{}", self.prefix, member.path),
            start_line: member.start_line,
            end_line: member.end_line,
            name: member.name.clone(),
        }
    }

    /// One for each copy that a change added or, in a group without one, for each copy but the first.
    fn of_group(&self, group: &Group) -> Vec<Diagnostic> {
        let (blamed, originals) = group.blame();
        let of_copy = |member: &Member, status: Option<Status>, fails: bool| {
            let others = originals.iter().chain(&blamed).filter(|other| !std::ptr::eq(**other, member));
            let part = if group.scope == Scope::Block { "This code in " } else { "" };
            Diagnostic {
                rule: rule_of(group.scope),
                level: Level::of(fails, member.in_tests || status == Some(Status::Known)),
                status,
                place: self.location(member),
                message: format!("{part}{} is one of {}", member.title(), group.headline()),
                relation: "It repeats",
                related: others.take(MAX_RELATED).map(|other| self.location(other)).collect(),
                hint: format!(" To see how to merge them, run: clonecfg explain {}", group.id),
                identity: format!("{} {} {}", member.fingerprint, member.path, member.name),
            }
        };
        let fails = self.report.fails_on_group(group, &self.view.fail_on);
        let added = blamed.iter().map(|member| of_copy(member, group.status, fails));
        // The old copies keep their diagnostics, or code scanning would take them to be fixed.
        let standing = originals.iter().skip(1).filter(|_| !self.view.changes_only);
        added.chain(standing.map(|member| of_copy(member, Some(Status::Known), false))).collect()
    }

    fn of_drift(&self, drift: &Drift, edited: &Edited) -> Diagnostic {
        let Edited { member, added, .. } = edited;
        let mut place = self.location(member);
        if let Some((first, last)) = added.first().zip(added.last()) {
            place.start_line = first.line;
            place.end_line = last.line;
        }
        let fails = self.report.fails_on_drift(drift, &self.view.fail_on);
        Diagnostic {
            rule: DRIFT,
            level: Level::of(fails, drift.in_tests || drift.relevance == Relevance::Local),
            status: Some(Status::Drifted),
            place,
            message: format!("In {}, {}", member.name, drift.headline()),
            relation: "It may also be needed at",
            related: drift.twins.iter().take(MAX_RELATED).map(|twin| self.location(twin)).collect(),
            hint: format!(" If it is not, run: clonecfg baseline accept {}", drift.id),
            identity: format!("{} {} {}", drift.id, member.path, member.name),
        }
    }

    fn of_suppression(&self, Suppression { path, line, reason, .. }: &Suppression) -> Diagnostic {
        let reason =
            reason.as_ref().map(|reason| format!("Its reason: {}", brief(reason.trim_end_matches('.'), 200)));
        Diagnostic {
            rule: SUPPRESSION,
            level: Level::Warning,
            status: Some(Status::New),
            place: self.line(path, *line, ""),
            message: format!(
                "This new comment keeps code from being checked for copies. {}",
                reason.as_deref().unwrap_or("It gives no reason")
            ),
            relation: "",
            related: Vec::new(),
            hint: String::new(),
            identity: path.clone(),
        }
    }

    fn line(&self, path: &str, line: u32, name: &str) -> Location {
        Location {
            path: format!("{}{path}", self.prefix),
            start_line: line,
            end_line: line,
            name: name.to_owned(),
        }
    }

    fn of_finding(&self, finding: &Finding) -> Option<Diagnostic> {
        let Finding { path, name, line, .. } = finding;
        let rule = Rule::ALL.into_iter().find(|rule| rule.name() == finding.rule)?;
        let groups = self.report.groups.iter().filter(|group| finding.group.as_ref() == Some(&group.id));
        let mut copies = groups.flat_map(|group| &group.members);
        let is_new = copies.any(|member| member.new && member.path == *path && member.name == *name);
        Some(Diagnostic {
            rule: rule.name(),
            level: Level::Warning,
            status: is_new.then_some(Status::New),
            place: self.line(path, *line, name),
            message: finding.message.clone(),
            relation: "",
            related: Vec::new(),
            hint: String::new(),
            identity: format!("{path} {name}"),
        })
    }
}
