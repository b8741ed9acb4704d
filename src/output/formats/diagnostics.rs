//! A report as a list of diagnostics, each with a rule and a location, as GitHub and GitLab take it.

use crate::analysis::rules::Rule;
use crate::baseline::Status;
use crate::detect::Scope;
use crate::output::view::View;
use crate::report::{Member, Relevance, Report};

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

/// Each rule with its description.
pub fn rules() -> Vec<(&'static str, &'static str)> {
    let own = [
        (rule_of(Scope::Function), "A function is a copy of another"),
        (rule_of(Scope::Block), "A run of statements is a copy of another"),
        (DRIFT, "An edit reached one copy and not its twins"),
    ];
    own.into_iter().chain(Rule::ALL.map(|rule| (rule.name(), rule.description()))).collect()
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
        let shown = self
            .related
            .iter()
            .take(5)
            .enumerate()
            .map(|(index, place)| link(index, escape(&format!("{}:{}", place.path, place.start_line))));
        let places: Vec<String> =
            shown.chain((self.related.len() > 5).then(|| "others".to_owned())).collect();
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

impl Report {
    /// The most serious first. There is one for each copy that a change added or, in a group
    /// without one, for each copy but the first.
    pub(super) fn diagnostics(&self, view: &View) -> Vec<Diagnostic> {
        let root = &self.sources.root;
        let repository = root.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(root);
        let prefix: String = root
            .strip_prefix(repository)
            .into_iter()
            .flatten()
            .map(|folder| format!("{}/", folder.to_string_lossy()))
            .collect();
        let place = |member: &Member| Location {
            path: format!("{prefix}{}", member.path),
            start_line: member.start_line,
            end_line: member.end_line,
            name: member.name.clone(),
        };
        let level = |fails: bool, is_quiet: bool| {
            if fails {
                Level::Error
            } else if is_quiet {
                Level::Note
            } else {
                Level::Warning
            }
        };
        let mut diagnostics = Vec::new();
        for group in self.groups.iter().filter(|group| {
            view.shows(group) && !(view.changes_only && group.status == Some(Status::Drifted))
        }) {
            let (blamed, originals) = group.blame();
            // The old copies keep their diagnostics, or code scanning would take them to be fixed.
            let standing = originals.iter().skip(1).filter(|_| !view.changes_only);
            for (&member, is_blamed) in
                blamed.iter().map(|member| (member, true)).chain(standing.map(|member| (member, false)))
            {
                let others = originals.iter().chain(&blamed).filter(|other| !std::ptr::eq(**other, member));
                let status = if is_blamed { group.status } else { Some(Status::Known) };
                diagnostics.push(Diagnostic {
                    rule: rule_of(group.scope),
                    level: level(
                        is_blamed && self.fails_on_group(group, &view.fail_on),
                        member.in_tests || status == Some(Status::Known),
                    ),
                    status,
                    place: place(member),
                    message: format!(
                        "{} is one of {}",
                        if group.scope == Scope::Block {
                            format!("This code in {}", member.title())
                        } else {
                            member.title()
                        },
                        group.headline()
                    ),
                    relation: "It repeats",
                    related: others.take(MAX_RELATED).map(|other| place(other)).collect(),
                    hint: format!(" To see how to merge them, run: clonecfg explain {}", group.id),
                    identity: format!("{} {} {}", member.fingerprint, member.path, member.name),
                });
            }
        }
        for (drift, edited) in self
            .drifted
            .iter()
            .filter(|drift| !view.changes_only || self.shows_drift(view, drift))
            .flat_map(|drift| drift.edited.iter().map(move |edited| (drift, edited)))
        {
            let lines =
                edited.added.first().zip(edited.added.last()).map(|(first, last)| (first.line, last.line));
            let (start_line, end_line) = lines.unwrap_or((edited.member.start_line, edited.member.end_line));
            diagnostics.push(Diagnostic {
                rule: DRIFT,
                level: level(
                    self.fails_on_drift(drift, &view.fail_on),
                    drift.in_tests || drift.relevance == Relevance::Local,
                ),
                status: Some(Status::Drifted),
                place: Location { start_line, end_line, ..place(&edited.member) },
                message: format!("In {}, {}", edited.member.name, drift.headline()),
                relation: "It may also be needed at",
                related: drift.twins.iter().take(MAX_RELATED).map(place).collect(),
                hint: format!(" If it is not, run: clonecfg baseline accept {}", drift.id),
                identity: format!("{} {} {}", drift.id, edited.member.path, edited.member.name),
            });
        }
        for finding in self.findings.iter().filter(|finding| self.shows_finding(view, finding)) {
            let Some(rule) = Rule::ALL.into_iter().find(|rule| rule.name() == finding.rule) else { continue };
            diagnostics.push(Diagnostic {
                rule: rule.name(),
                level: Level::Warning,
                status: self
                    .groups
                    .iter()
                    .filter(|group| finding.group.as_ref() == Some(&group.id))
                    .flat_map(|group| &group.members)
                    .any(|member| {
                        member.new && (&member.path, &member.name) == (&finding.path, &finding.name)
                    })
                    .then_some(Status::New),
                place: Location {
                    path: format!("{prefix}{}", finding.path),
                    start_line: finding.line,
                    end_line: finding.line,
                    name: finding.name.clone(),
                },
                message: finding.message.clone(),
                relation: "",
                related: Vec::new(),
                hint: String::new(),
                identity: format!("{} {}", finding.path, finding.name),
            });
        }
        let mut seen = rustc_hash::FxHashMap::<String, u32>::default();
        for diagnostic in &mut diagnostics {
            let key = format!("{} {}", diagnostic.rule, diagnostic.identity);
            let earlier = seen.entry(key.clone()).and_modify(|count| *count += 1).or_default();
            diagnostic.identity =
                crate::fingerprint::Fingerprint::of(format!("{key} {earlier}").as_bytes()).to_string();
        }
        diagnostics.sort_by_key(|diagnostic| diagnostic.level);
        diagnostics
    }
}
