//! `baseline update`, `prune`, `migrate`, `merge` and `accept`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::baseline_file::{Turn, Waiting, baseline_path, misfit};
use super::choose_groups::choose;
use crate::analysis::Checked;
use crate::baseline::{Acceptance, Baseline, Comparison, DEFAULT_NAME, Fault, Present, SearchRevision};
use crate::detect::{FunctionId, Group, Member, involved};
use crate::error::{Error, ErrorKind, Warning};
use crate::frontend::Language;
use crate::gate::{EarlierRelease, Ungated, how_to_gate};
use crate::project::{FileSet, Progress, Project, Snapshot};
use crate::settings::Settings;
use crate::source;

/// A way to rewrite a baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Revision {
    /// Accept today's clones.
    Update,
    /// Drop what is resolved, and accept nothing.
    Prune,
    /// Carry it to this release's format, tags and search. What passed still passes, and what failed still fails.
    Migrate,
    /// Settle a git conflict in it, keeping what either side accepts.
    Merge,
}

/// What [`revise_baseline`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Revised {
    /// The file.
    pub path: PathBuf,
    /// What it holds now.
    pub baseline: Baseline,
    /// How many groups it accepted before, if it was there and could be read.
    pub groups_before: Option<usize>,
    /// False if the file was left as it was.
    pub changed: bool,
    /// What could not be analysed.
    pub warnings: Vec<Warning>,
}

/// Rewrites the baseline that the settings name, atomically.
pub fn revise_baseline(settings: &Settings, revision: Revision) -> Result<Revised, Error> {
    revise_with_progress(settings, revision, &|_, _| {}, &|_| {})
}

/// Accepts just the groups, or the drifts, whose ids start so. It makes the baseline if there is none.
pub fn accept_groups(settings: &Settings, ids: &[String], reason: Option<&str>) -> Result<Revised, Error> {
    accept_with_progress(settings, ids, reason, Accept::Copies, &|_, _| {}, &|_| {})
}

/// Accepts the groups whose ids start so as patterns of the project, so that further copies of them pass too.
pub fn accept_patterns(settings: &Settings, ids: &[String], reason: Option<&str>) -> Result<Revised, Error> {
    accept_with_progress(settings, ids, reason, Accept::Pattern, &|_, _| {}, &|_| {})
}

/// What is accepted of a group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Accept {
    /// The copies that it has now.
    Copies,
    /// Those, and any that it gets.
    Pattern,
}

pub fn accept_with_progress(
    settings: &Settings,
    ids: &[String],
    reason: Option<&str>,
    accept: Accept,
    progress: Progress,
    waiting: Waiting,
) -> Result<Revised, Error> {
    let files = FileSet::open(settings)?;
    let path = baseline_path(&files);
    let turn = Turn::wait(&path, waiting)?;
    let stored = match Baseline::load(&path) {
        Err(Fault::Missing) => None,
        stored => Some(stored.map_err(|fault| fault.at(&path))?),
    };
    let ungated = Ungated::new(settings, stored.as_ref());
    let files = files.setting_aside(ungated.languages.clone());
    let project =
        Project::load(files, settings.detection(stored.as_ref().map(Baseline::detection)), progress)?;
    let mut snapshot = project.snapshot(Checked::Nothing);
    let stored_path = stored.as_ref().map(|_| &*path);
    let advice = ungated.set_passages_aside(&mut snapshot, stored_path);
    let absence = project.files.absence();
    let present = Present { corpus: &snapshot.corpus, groups: &snapshot.groups, absence: &absence };
    let mut baseline = match &stored {
        Some(stored) if let Some(misfit) = misfit(&snapshot, stored, &path) => return Err(misfit),
        Some(stored) => stored.clone(),
        None => Baseline::empty_selection(&snapshot.corpus, snapshot.detection),
    };
    let set_aside = snapshot.omitted.set_aside.iter().copied();
    let with_advice = |error: Error| match how_to_gate(set_aside, stored_path).or(advice) {
        Some(advice) => error.kind().because(format!("{error}. Also, {}", advice.message)),
        None => error,
    };
    for acceptance in choose(&project, &snapshot, stored.as_ref(), ids).map_err(with_advice)? {
        let reason = reason.map(str::to_owned);
        if accept == Accept::Pattern {
            baseline.add_pattern(&snapshot.corpus, &acceptance.group, reason.clone());
        }
        baseline.accept(&present, Acceptance { reason, ..acceptance });
    }
    if stored.is_none() && project.files.root.is_whole() && baseline.groups().len() == snapshot.groups.len() {
        baseline.set_complete();
    }
    match stored {
        // Without the file all of these were gated, and it must not end that.
        None => {
            baseline.gate(wanted_languages(settings).filter(|&language| !has_unread(&snapshot, language)));
            baseline.gate_passages(Language::all().filter(|language| !ungated.passages.contains(language)));
        }
        Some(_) if project.files.root.is_whole() => baseline.gate(absent_languages(settings, &snapshot)),
        Some(_) => {}
    }
    baseline.set_newest_format();
    save(&turn, baseline, stored, path, snapshot.omitted.warnings.clone())
}

/// Those that are gated where there is no baseline.
fn wanted_languages(settings: &Settings) -> impl Iterator<Item = Language> {
    let unpinned = Ungated::new(settings, None).languages;
    Language::all_with_formats().filter(move |language| !unpinned.contains(language))
}

/// A file that cannot be read would stop the gate, if its language were gated.
fn has_unread(today: &Snapshot, language: Language) -> bool {
    today.omitted.unread.iter().any(|path| Language::of_path(path.as_ref()) == Some(language))
}

/// Those of which a scan looked for files and found none. Gating them fails no code that the project has.
fn absent_languages(settings: &Settings, today: &Snapshot) -> Vec<Language> {
    let is_absent = |&language: &Language| {
        settings.scans(language)
            && !today.omitted.set_aside.contains(&language)
            && !has_unread(today, language)
            && today.corpus.languages().all(|present| present != language)
    };
    wanted_languages(settings).filter(is_absent).collect()
}

/// Makes a baseline of an earlier release pass today's code by its entries, as far as it passed that code for its age.
/// `watched` are the functions that a new baseline would watch.
fn accept_what_passed(
    baseline: &mut Baseline,
    today: &Snapshot,
    present: &Present,
    settings: &Settings,
    mut watched: BTreeSet<FunctionId>,
) {
    let Some(release) = EarlierRelease::of(baseline, today, present, settings) else { return };
    let would_fail = |member: &Member| release.would_fail(&today.corpus, member);
    if !today.detection.is_low() {
        for member in today.groups.iter().flat_map(|group| &group.members).filter(|member| would_fail(member))
        {
            watched.remove(&member.function);
        }
        watched.retain(|&function| !would_fail(&Member::whole(&today.corpus, function)));
        baseline.adopt(present, &watched);
    }
    let judgements = Comparison::new(baseline, present).groups;
    for (group, judgement) in today.groups.iter().zip(judgements) {
        let passed = group.members.iter().zip(&judgement.members).filter(|(member, _)| !would_fail(member));
        if passed.clone().any(|(_, judged)| judged.is_added) && passed.clone().nth(1).is_some() {
            let group = Group::new(group.scope, passed.map(|(member, _)| member.clone()).collect());
            let acceptance = Acceptance { group, drift: None, reason: None };
            baseline.accept(&Present { groups: &[], ..*present }, acceptance);
        }
    }
}

fn cannot_migrate(path: &Path, unseen: &str) -> Error {
    ErrorKind::Baseline.because(format!(
        "cannot migrate {}: it has entries in {unseen}, which was not analysed; scan the whole project, and fix \
         any syntax error in that file",
        source::from_here(path).display()
    ))
}

fn cannot_update_part(misfit: &Error) -> Error {
    ErrorKind::Baseline.because(format!(
        "{misfit}. This scan covers only some of its entries, so it cannot be rewritten for other settings: scan \
         all that it covers, or delete it first"
    ))
}

fn save(
    turn: &Turn,
    baseline: Baseline,
    stored: Option<Baseline>,
    path: PathBuf,
    warnings: Vec<Warning>,
) -> Result<Revised, Error> {
    let changed = turn.save(&baseline)?;
    let groups_before = stored.map(|stored| stored.group_ids().len());
    Ok(Revised { path, baseline, groups_before, changed, warnings })
}

pub fn revise_with_progress(
    settings: &Settings,
    revision: Revision,
    progress: Progress,
    waiting: Waiting,
) -> Result<Revised, Error> {
    let files = FileSet::open(settings)?;
    let path = baseline_path(&files);
    let turn = Turn::wait(&path, waiting)?;

    // Only a file that is plainly a broken baseline is overwritten, and only by a scan of everything.
    let is_ours = || {
        path.ends_with(DEFAULT_NAME)
            || std::fs::read(&path).is_ok_and(|bytes| {
                bytes.is_empty() || memchr::memmem::find(&bytes, b"\"format_version\"").is_some()
            })
    };
    let stored = match Baseline::load(&path) {
        Ok(stored) => Some(stored),
        Err(Fault::Missing) if revision == Revision::Update => None,
        Err(Fault::Conflict { merged: Some(merged), .. })
            if revision == Revision::Merge || (revision == Revision::Update && files.root.is_whole()) =>
        {
            Some(*merged)
        }
        Err(Fault::Conflict { .. }) if revision == Revision::Merge => {
            return Err(ErrorKind::Baseline.because(format!(
                "the two sides of {} are damaged, or have other settings or tags; keep one side with `git checkout --ours`, and accept the other's groups again",
                source::from_here(&path).display()
            )));
        }
        Err(Fault::Conflict { .. } | Fault::Damaged(_) | Fault::Foreign)
            if revision == Revision::Update && files.root.is_whole() && is_ours() =>
        {
            None
        }
        Err(Fault::Damaged(_)) if !is_ours() => return Err(Fault::Foreign.at(&path)),
        Err(fault) => return Err(fault.at(&path)),
    };
    // Only an update adds a language, since it alone accepts the copies that the language has.
    let files = if revision == Revision::Update {
        files
    } else {
        files.setting_aside(Ungated::new(settings, stored.as_ref()).languages)
    };
    let project =
        Project::load(files, settings.detection(stored.as_ref().map(Baseline::detection)), progress)?;
    let snapshot = project.snapshot(Checked::Nothing);
    let absence = project.files.absence();
    let present = Present { corpus: &snapshot.corpus, groups: &snapshot.groups, absence: &absence };
    // The functions that a baseline must remember, so that no move, deletion or small edit fails the gate.
    let watched = || {
        let mut watched = involved(&snapshot.corpus, &snapshot.detection.relaxed());
        watched.extend(snapshot.groups.iter().flat_map(|group| &group.members).map(|member| member.function));
        watched
    };
    let afresh = || Baseline::of(&snapshot.corpus, &snapshot.groups, watched(), snapshot.detection);
    let mut baseline = match (&stored, revision) {
        (None, _) => afresh(),
        (Some(stored), Revision::Merge) => stored.clone(),
        (Some(stored), Revision::Update) if !stored.reaches_beyond(&present) => afresh(),
        (Some(stored), Revision::Migrate) if stored.detection() == snapshot.detection => {
            stored.migrated(&present).map_err(|entry| cannot_migrate(&path, &entry.path))?
        }
        (Some(stored), _) if let Some(misfit) = misfit(&snapshot, stored, &path) => {
            return Err(if revision == Revision::Update { cannot_update_part(&misfit) } else { misfit });
        }
        (Some(stored), Revision::Prune) => Comparison::new(stored, &present).pruned(&present, &watched()),
        (Some(stored), _) => Comparison::new(stored, &present).updated(&present, watched()),
    };
    if let Some(stored) = &stored {
        baseline.keep_patterns(stored, &snapshot.corpus, &snapshot.groups);
        baseline.inherit(stored);
        let sees_all = !stored.reaches_beyond(&present)
            || (project.files.root.is_whole() && settings.languages.is_empty());
        match revision {
            Revision::Update => {
                baseline.keep_reasons(stored);
                baseline.keep_languages(stored);
            }
            Revision::Migrate if sees_all && stored.search() != SearchRevision::CURRENT => {
                accept_what_passed(&mut baseline, &snapshot, &present, settings, watched());
                baseline.drop_ungated(&snapshot.corpus, settings);
            }
            _ => {}
        }
        if sees_all && matches!(revision, Revision::Update | Revision::Migrate) {
            baseline.set_search(SearchRevision::CURRENT);
        }
        baseline.set_newest_format();
        // Pruning alone is no reason to give others a file that their release cannot read.
        if revision == Revision::Prune && baseline.has_entries_of(stored) {
            baseline = stored.clone();
        }
    }
    if revision == Revision::Update {
        baseline.drop_ungated(&snapshot.corpus, settings);
        baseline.note_suppressions(&present);
        baseline.set_complete();
    }
    if matches!(revision, Revision::Update | Revision::Migrate)
        && (stored.is_none() || project.files.root.is_whole())
    {
        let absent = absent_languages(settings, &snapshot);
        let seen = snapshot.corpus.languages().filter(|_| revision == Revision::Update);
        baseline.gate_passages(seen.chain(absent.iter().copied()));
        baseline.gate(absent);
    }
    save(&turn, baseline, stored, path, snapshot.omitted.warnings.clone())
}
