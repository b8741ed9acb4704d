//! What each tool answers. Every list is cut to a page, and every text to a few lines, to spare a model's context.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::tools::{
    Call, CheckChanges, CheckMerge, ExplainGroup, FindSimilar, ListGroups, Page, ProposeMerge,
};
use crate::analysis::differences::Variation;
use crate::error::{Error, ErrorKind, Warning};
use crate::frontend::Language;
use crate::jobs::{
    Check, Configure, Configured, Live, Search, explained, helper_file, propose, rewrites, verify, with_words,
};
use crate::output::formats::patch_from_root;
use crate::output::{at_most, clipped};
use crate::refactor::{Choices, Plan};
use crate::report::{
    CallVerdict, CheckedMerge, Drift, Edited, Explanation, FailOn, FormerMember, Group, Member, Merging,
    Report, Resolved, SimilarCode,
};
use crate::settings::Settings;
use crate::source::{named_in, within};

const MOST_ITEMS: usize = 50;
/// Of one item: how many entries of a list, and how many lines of code with how many columns.
const IN_LIST: usize = 5;
const DIFFERENCES: usize = 20;
const LINES: usize = 40;
const COLUMNS: usize = 160;
const PATCH_LINES: usize = 300;

pub struct Session<'a> {
    paths: &'a [PathBuf],
    configure: Configure<'a>,
    /// What `check_changes` was last asked to compare with. It lasts so that the drifts which that found can be asked about.
    against: Option<String>,
    live: Option<Live>,
    /// The same files with their words, if the project's own settings keep none.
    searchable: Option<Live>,
}

impl Page {
    /// An answer with one page of `items` under `key`, and what leads to the next.
    fn of<T>(&self, key: &str, items: &[T], usual: usize, show: impl Fn(usize, &T) -> Value) -> Value {
        let shown =
            items.iter().enumerate().skip(self.offset).take(self.limit.unwrap_or(usual).clamp(1, MOST_ITEMS));
        let shown = Vec::from_iter(shown.map(|(position, item)| show(position, item)));
        let next = Some(self.offset.saturating_add(shown.len())).filter(|&next| next < items.len());
        json!({key: shown, "total": items.len(), "next_offset": next})
    }
}

/// Both objects' fields, without those that are null or empty lists in the second.
fn joined(mut answer: Value, more: Value) -> Value {
    if let (Some(answer), Value::Object(more)) = (answer.as_object_mut(), more) {
        answer.extend(more.into_iter().filter(|(_, value)| !value.is_null() && value != &json!([])));
    }
    answer
}

fn excerpt<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let lines = Vec::from_iter(lines);
    let more = (lines.len() > LINES).then(|| format!("… and {} more lines", lines.len() - LINES));
    Vec::from_iter(lines.iter().take(LINES).map(|line| clipped(line, COLUMNS)).chain(more)).join("\n")
}

fn warnings(warnings: &[Warning]) -> Vec<String> {
    at_most(IN_LIST, warnings.iter().map(Warning::with_place))
}

fn copy(Member { path, name, start_line, end_line, new, .. }: &Member) -> Value {
    let place =
        json!({"path": path, "name": clipped(name, COLUMNS), "start_line": start_line, "end_line": end_line});
    joined(place, json!({"new": new.then_some(true)}))
}

fn group(group: &Group) -> Value {
    let mut members = Vec::from_iter(&group.members);
    members.sort_by_key(|member| !member.new);
    let Group {
        id, scope, kind, similarity, confidence, removable_lines, status, in_tests, marginal, ..
    } = group;
    let shown = Vec::from_iter(members.into_iter().take(IN_LIST).map(copy));
    joined(
        json!({"id": id, "scope": scope, "kind": kind, "similarity": similarity, "confidence": confidence, "removable_lines": removable_lines, "copies": group.members.len(), "members": shown}),
        json!({"status": status, "in_tests": in_tests.then_some(true), "marginal": marginal.then_some(true)}),
    )
}

fn drift(Drift { id, relevance, edited, twins, .. }: &Drift) -> Value {
    let edit = |Edited { member, added, removed, .. }: &Edited| {
        let [added, removed] = [added, removed].map(|lines| {
            Vec::from_iter(lines.iter().take(IN_LIST).map(|line| clipped(line.text.trim(), COLUMNS)))
        });
        joined(copy(member), json!({"added": added, "removed": removed}))
    };
    let edited = Vec::from_iter(edited.iter().take(IN_LIST).map(edit));
    let twins = Vec::from_iter(twins.iter().take(IN_LIST).map(copy));
    json!({"id": id, "status": "drifted", "relevance": relevance, "edited": edited, "twins": twins})
}

/// The calls that need attention come first.
fn checked_merge(CheckedMerge { helper, calls, copies_left }: &CheckedMerge) -> Value {
    let mut sorted = Vec::from_iter(calls);
    sorted.sort_by_key(|call| (call.verdict != CallVerdict::Differs, call.verdict == CallVerdict::Same));
    let shown = sorted.into_iter().take(DIFFERENCES).map(|call| {
        let differences = Vec::from_iter(call.differences.iter().take(IN_LIST));
        joined(json!({"path": call.path, "line": call.line, "verdict": call.verdict, "differences": differences}), json!({"reason": call.reason}))
    });
    let left = Vec::from_iter(copies_left.iter().take(DIFFERENCES));
    json!({"helper": helper, "calls": Vec::from_iter(shown), "total_calls": calls.len(), "copies_left": left})
}

/// The errors about ids are worded for the command line.
fn about_id(error: Error) -> Error {
    match error.kind() {
        ErrorKind::Settings => error.with_cure("list_groups and check_changes give the ids as they are now"),
        _ => error,
    }
}

impl<'a> Session<'a> {
    /// Loads the project before the first call, which also fixes what is old where there is no git. That call tells of any error.
    pub fn start(paths: &'a [PathBuf], configure: Configure<'a>) -> Self {
        let mut session = Self { paths, configure, against: None, live: None, searchable: None };
        _ = session.current();
        session
    }

    fn current(&mut self) -> Result<&mut Live, Error> {
        let configure = |paths: &[PathBuf]| {
            let mut configured = (self.configure)(paths)?;
            self.against.iter().for_each(|revision| configured.settings.compare_with(revision));
            Ok(configured)
        };
        Live::refresh(&mut self.live, self.paths, &configure)
    }

    fn compare_with(&mut self, against: Option<String>) {
        if self.against != against {
            self.against = against;
            self.live.iter_mut().for_each(Live::request_reload);
        }
    }

    /// A revision that git does not know is not kept for the next call.
    fn compared(
        &mut self,
        against: Option<String>,
        answer: impl FnOnce(&mut Live) -> Result<Value, Error>,
    ) -> Result<Value, Error> {
        self.compare_with(against);
        match self.current() {
            Ok(live) => answer(live),
            Err(error) => {
                self.compare_with(None);
                Err(error)
            }
        }
    }

    pub fn answer(&mut self, call: Call) -> Result<Value, Error> {
        match call {
            Call::FindSimilar(call) => self.find_similar(&call),
            Call::CheckChanges(CheckChanges { against, page }) => {
                self.compared(against, |live| check_changes(live, &page))
            }
            Call::CheckMerge(call) => self.check_merge(&call),
            Call::ListGroups(call) => self.compared(None, |live| list_groups(&*live.report()?, &call)),
            Call::ExplainGroup(ExplainGroup { id, against, page }) => {
                self.compared(against.or(self.against.clone()), |live| {
                    let report = live.report()?;
                    explained(&report, &id, |explanation| explain_group(&report, explanation, &page))
                        .map_err(about_id)
                })
            }
            Call::ProposeMerge(call) => {
                let against = call.against.clone().or(self.against.clone());
                self.compared(against, |live| propose_merge(live, &call).map_err(about_id))
            }
        }
    }

    fn find_similar(&mut self, FindSimilar { code, language, page }: &FindSimilar) -> Result<Value, Error> {
        let language = Language::parse(language).map_err(|reason| ErrorKind::Settings.because(reason))?;
        let search = Search::snippet(code, language)?;
        let live = self.current()?;
        let similar = if live.has_words() {
            live.similar(&search)
        } else {
            let configure = |paths: &[PathBuf]| {
                (self.configure)(paths).map(|own| Configured { settings: with_words(own.settings), ..own })
            };
            Live::refresh(&mut self.searchable, self.paths, &configure)?.similar(&search)
        };
        let show = |position: usize, found: &SimilarCode| {
            let code =
                (position == page.offset).then(|| excerpt(found.code.iter().map(|(_, line)| line.as_str())));
            joined(json!(found), json!({"code": code}))
        };
        let answer = page.of("matches", &similar.matches, 5, show);
        Ok(joined(answer, json!({"warnings": warnings(&similar.warnings)})))
    }

    fn check_merge(&self, CheckMerge { against, page }: &CheckMerge) -> Result<Value, Error> {
        let settings = Settings { no_cache: true, ..(self.configure)(self.paths)?.settings };
        let checked = verify(&settings, against.as_deref().unwrap_or("HEAD"), &|_, _| {})?;
        let [same, differs, unknown] = CallVerdict::ALL.map(|verdict| checked.count(verdict));
        let answer = page.of("merges", &checked.merges, 5, |_, merge| checked_merge(merge));
        Ok(joined(
            answer,
            json!({"same": same, "differs": differs, "unknown": unknown, "warnings": warnings(&checked.warnings)}),
        ))
    }
}

fn resolved(Resolved { id, scope, members }: &Resolved) -> Value {
    let former = |member: &FormerMember| json!({"path": member.path, "name": clipped(&member.name, COLUMNS)});
    let shown = Vec::from_iter(members.iter().take(IN_LIST).map(former));
    json!({"id": id, "scope": scope, "copies": members.len(), "members": shown})
}

/// What fails the gate comes first.
fn changes(report: &Report, fail_on: &[FailOn]) -> Vec<Value> {
    let groups = report.groups.iter().filter_map(|changed| {
        let fails = report.fails_on_group(changed, fail_on);
        (fails || changed.members.iter().any(|member| member.new)).then(|| (fails, group(changed)))
    });
    let drifts = report.drifted.iter().filter_map(|parted| {
        let fails = report.fails_on_drift(parted, fail_on);
        (fails || !parted.earlier).then(|| (fails, drift(parted)))
    });
    let (failing, passing): (Vec<_>, Vec<_>) = groups.partition(|&(fails, _)| fails);
    let all = failing.into_iter().chain(drifts).chain(passing);
    all.map(|(fails, change)| joined(change, json!({"fails": fails}))).collect()
}

fn check_changes(live: &mut Live, page: &Page) -> Result<Value, Error> {
    let Check { report, passed, basis } = live.check()?;
    let changes = changes(&report, &live.fail_on);
    let is_changed = |id: &String| {
        report.groups.iter().any(|group| group.id == *id && group.members.iter().any(|member| member.new))
    };
    let findings = report.findings.iter().filter(|finding| finding.group.as_ref().is_some_and(is_changed));
    let stale = report.fails_on_baseline(&live.fail_on).then_some(
        "the baseline accepts copies that are gone, and `fail-on` has `resolved`; run `clonecfg baseline prune`",
    );
    Ok(joined(
        page.of("changes", &changes, 10, |_, change| change.clone()),
        json!({
            "passed": passed,
            "also_fails_because": Vec::from_iter(stale),
            "compared_with": basis,
            "resolved": Vec::from_iter(report.resolved.iter().take(DIFFERENCES).map(resolved)),
            "total_resolved": report.resolved.len(),
            "likely_bugs": Vec::from_iter(findings.take(IN_LIST)),
            "warnings": warnings(&report.warnings),
        }),
    ))
}

fn list_groups(report: &Report, call: &ListGroups) -> Result<Value, Error> {
    let ListGroups { path, kind, scope, min_confidence, page } = call;
    let least = min_confidence.unwrap_or(0.0);
    if !(0.0..=1.0).contains(&least) {
        return Err(ErrorKind::Settings.because("min_confidence must be from 0 to 1, such as 0.9"));
    }
    let written = path.as_deref().unwrap_or_default();
    let name = named_in(&report.sources.root, written);
    let is_whole = name.as_deref() == Some("");
    let is_there = within(name.into_iter().collect());
    if !is_whole && !report.files.iter().any(|file| is_there(&file.path)) {
        let message =
            format!("no file is scanned at `{written}`; give a file or a folder from the project root");
        return Err(ErrorKind::Input.because(message));
    }
    let is_wanted = |group: &&Group| {
        kind.is_none_or(|kind| group.kind == kind)
            && scope.is_none_or(|scope| group.scope == scope)
            && group.confidence >= least
            && group.members.iter().any(|member| is_there(&member.path))
    };
    let groups = Vec::from_iter(report.groups.iter().filter(is_wanted));
    let answer = page.of("groups", &groups, 10, |_, listed| group(listed));
    Ok(joined(answer, json!({"project": report.summary_line()})))
}

fn explain_group(report: &Report, explanation: &Explanation, page: &Page) -> Value {
    let Explanation { id, scope, kind, members, found, variations, extraction, .. } = explanation;
    let show = |position: usize, member: &Member| {
        let file = report.sources.corpus.file(found[position].function);
        let code = excerpt(member.code(file, found[position].span).iter().map(|(_, line)| line.as_str()));
        let difference = |variation: &Variation| {
            let line = variation.spans[position].first().map(|span| file.lines().line(span.start));
            json!({"line": line, "first_copy": clipped(&variation.values[0], COLUMNS), "this_copy": clipped(&variation.values[position], COLUMNS)})
        };
        let differing =
            variations.iter().filter(|variation| variation.values[position] != variation.values[0]);
        let call = extraction.calls.get(position).filter(|call| !call.is_empty());
        let call = call.map(|call| excerpt(call.lines()));
        joined(
            copy(member),
            json!({"code": code, "differences": Vec::from_iter(differing.take(DIFFERENCES).map(difference)), "call": call}),
        )
    };
    let answer =
        joined(page.of("members", members, 3, show), json!({"id": id, "scope": scope, "kind": kind}));
    if let Some(parted) = report.drifted.iter().find(|drift| drift.id == *id) {
        return joined(answer, json!({"drift": drift(parted)}));
    }
    let blockers = extraction
        .blockers
        .iter()
        .map(|blocker| format!("{}:{}: {}", members[blocker.copy].path, blocker.line, blocker.message));
    let helper = Some(excerpt(extraction.helper.lines())).filter(|helper| !helper.is_empty());
    let key = if helper.is_some() { "why_only_a_part" } else { "why_not" };
    joined(
        answer,
        json!({"can_merge": helper.is_some(), "helper": helper, key: Vec::from_iter(blockers), "objection": extraction.objection, "plan": explanation.plan.as_ref().map(by_hand)}),
    )
}

/// A plan, cut to a few entries of each list.
fn by_hand(plan: &Plan) -> Value {
    fn cut(value: &mut Value) {
        match value {
            Value::Array(items) => {
                items.truncate(DIFFERENCES);
                items.iter_mut().for_each(cut);
            }
            Value::Object(fields) => fields.values_mut().for_each(cut),
            Value::String(text) => *text = clipped(text, COLUMNS).to_string(),
            _ => {}
        }
    }
    let mut plan = json!(plan);
    cut(&mut plan);
    joined(plan, json!({"then": "Merge the copies by hand, and then call check_merge."}))
}

fn propose_merge(live: &mut Live, call: &ProposeMerge) -> Result<Value, Error> {
    let ProposeMerge { id, name, into, parameters, offset, .. } = call;
    let report = live.report()?;
    let sources = &report.sources;
    let helper = |written: &String| match named_in(&sources.root, written) {
        Some(name) => helper_file(&sources.root, &sources.root.join(name)),
        None => Err(ErrorKind::Input.because(format!(
            "`{written}` cannot take the helper, because it lies outside the project; choose a file inside it"
        ))),
    };
    let into = into.as_ref().map(helper).transpose()?;
    let workspace = sources.workspace().with_helper_file(into.as_deref());
    let choices = Choices { name: name.clone(), into, parameters: parameters.clone() };
    let merging = Merging::new(sources, &workspace, sources.groups.iter().chain(&sources.drifted));
    let mut changes = propose(&report, &merging, live.settings(), id, &choices)?;
    let patch = String::from_utf8(patch_from_root(&rewrites(&merging, &mut changes))).map_err(|_| {
        ErrorKind::Output.because(format!(
            "the files are not UTF-8, so no patch for them fits an answer; run `clonecfg fix --group {id}`"
        ))
    })?;
    let is_unmerged =
        changes.changes.is_empty() && report.drifted.iter().all(|drift| !drift.id.starts_with(id));
    let plan =
        is_unmerged.then(|| explained(&report, id, |explanation| explanation.plan.as_ref().map(by_hand)));
    let lines = Vec::from_iter(patch.split_inclusive('\n').skip(*offset));
    Ok(joined(
        json!({"possible": !changes.changes.is_empty()}),
        json!({
            "summary": changes.changes.first().map(|change| &change.summary),
            "patch": changes.changes.first().map(|_| lines[..lines.len().min(PATCH_LINES)].concat()),
            "next_offset": (lines.len() > PATCH_LINES).then(|| offset + PATCH_LINES),
            "reasons": Vec::from_iter(changes.refused.iter().flat_map(|refusal| &refusal.reasons).take(IN_LIST)),
            "plan": plan.transpose()?.flatten(),
        }),
    ))
}
