//! What each tool answers.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::brief::{COLUMNS, IN_LIST, IN_LONG_LIST, copy, drift, excerpt, group, joined, warnings};
use super::changes::check_changes;
use super::tools::{
    Call, CheckChanges, CheckMerge, ExplainGroup, FindSimilar, ListGroups, Page, ProposeMerge,
};
use crate::analysis::differences::Variation;
use crate::error::{Error, ErrorKind};
use crate::frontend::Language;
use crate::jobs::{
    Configure, Configured, Live, Search, explained, helper_file, propose, rewrites, verify, with_words,
};
use crate::output::clipped;
use crate::output::formats::patch_from_root;
use crate::refactor::{Choices, Plan};
use crate::report::{CallVerdict, CheckedMerge, Explanation, Group, Member, Merging, Report, SimilarCode};
use crate::settings::Settings;
use crate::source::{named_in, within};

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

/// The calls that need attention come first.
fn checked_merge(CheckedMerge { helper, calls, copies_left }: &CheckedMerge) -> Value {
    let mut sorted = Vec::from_iter(calls);
    sorted.sort_by_key(|call| (call.verdict != CallVerdict::Differs, call.verdict == CallVerdict::Same));
    let shown = sorted.into_iter().take(IN_LONG_LIST).map(|call| {
        let differences = Vec::from_iter(call.differences.iter().take(IN_LIST));
        joined(json!({"path": call.path, "line": call.line, "verdict": call.verdict, "differences": differences}), json!({"reason": call.reason}))
    });
    let left = Vec::from_iter(copies_left.iter().take(IN_LONG_LIST));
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
            json!({"code": code, "differences": Vec::from_iter(differing.take(IN_LONG_LIST).map(difference)), "call": call}),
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
                items.truncate(IN_LONG_LIST);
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
