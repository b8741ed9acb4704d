//! Checks in git's history that some change really added each copy that a stored baseline does not know.
//!
//! A baseline goes stale. After two rounds of restyling, both copies of an accepted pair look new to it, although
//! neither round copied anything. So each suspect is followed back one commit at a time, and each commit is
//! compared with its parents as `--against` would. A suspect is to blame if one of those steps added it. It is
//! cleared when it reaches a state to which the baseline does not object, or one from before there was a baseline.
//! So is a copy that came in as marginal, which would otherwise fail whichever later change lifts its score.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::against::accepting_all;
use super::failing::Failing;
use super::rules::{Blame, Position};
use super::verdict::{Excuse, Ruling};
use super::wording::Growth;
use crate::baseline::{Absence, Baseline, Comparison, Entry, Judgement, Present};
use crate::detect::{FunctionId, Member};
use crate::error::Error;
use crate::project::{Project, Snapshot};
use crate::source::git::{Blob, Repository};

/// After this many steps, or for the suspects in more than so many files, the rest of history is taken as one step.
const MAX_STEPS: usize = 60;
const MAX_FILES: usize = 100;
/// One step passes over this many commits at most that change only other functions of the suspects' files.
const MAX_COMMITS: usize = 500;

/// A copy of today, with its position among the groups of an earlier state.
type Sighting = (Position, Position);

/// Suspects that were there at a commit.
struct Trail {
    commit: String,
    /// Each copy of today, with its statements and the place that they had.
    suspects: Vec<(Position, Entry)>,
    /// The files of all copies in their groups. At a merge, a copy and its original may take different trails.
    paths: BTreeSet<String>,
}

pub struct History<'a> {
    pub project: &'a Project,
    pub today: &'a Snapshot,
    pub repository: &'a Repository,
    pub stored: &'a Baseline,
    pub path: Option<&'a str>,
}

/// The files of one state, each with the id of its blob if it has one.
type Ids<'a> = FxHashMap<&'a str, Option<&'a str>>;

fn ids(blobs: &[Blob]) -> Ids<'_> {
    blobs.iter().map(|blob| (blob.name.as_str(), Some(blob.id.as_str()))).collect()
}

/// The files that matter to a step: those of the suspects, and those that it changed.
fn involved<'a>(
    now: &Ids<'a>,
    parents: &'a [(String, Vec<Blob>)],
    suspects: impl Iterator<Item = &'a str>,
) -> FxHashSet<&'a str> {
    let mut paths: FxHashSet<&str> = suspects.collect();
    for before in parents.iter().map(|(_, blobs)| ids(blobs)) {
        paths.extend(now.keys().chain(before.keys()).filter(|path| now.get(*path) != before.get(*path)));
    }
    paths
}

#[derive(Default)]
struct Search {
    blamed: FxHashSet<Position>,
    trails: Vec<Trail>,
    /// The suspects that were followed to the oldest commit that this clone has, and that the baseline fails there.
    in_oldest: FxHashSet<Position>,
    /// Those that a parent of some commit lacked, so that the commit or its branch brought them.
    brought: FxHashSet<Position>,
}

impl History<'_> {
    /// Finds the added copies of each group that fails by the `rulings`. `judgements` are the baseline's. Gives
    /// advice if the history was too short or too long.
    pub fn blame(
        &self,
        rulings: &[Ruling],
        judgements: &[Judgement],
    ) -> Result<(Blame, Option<&'static str>), Error> {
        let (files, Snapshot { corpus, groups, .. }) = (&self.project.files, self.today);
        // A copy that fails elsewhere may be cleared there, and then fails here.
        let may_fail = |excuse: &Option<Excuse>| matches!(excuse, None | Some(Excuse::ShownElsewhere));
        let failing =
            Vec::from_iter((0..groups.len()).filter(|&group| rulings[group].excuses.iter().any(may_fail)));
        if failing.is_empty() {
            return Ok(Default::default());
        }
        let copies = |group: usize| (0..groups[group].members.len()).map(move |member| (group, member));
        let suspects = failing.iter().copied().flat_map(copies);
        let sightings: Vec<Sighting> = suspects.map(|position| (position, position)).collect();
        let parents = self.with_files(self.repository.heads()?)?;
        let now: Ids = self.project.paths().map(|path| (path, files.blob_id(path))).collect();
        let paths = sightings
            .iter()
            .map(|&((group, member), _)| corpus.file(groups[group].members[member].function).path.as_str());
        let paths = involved(&now, &parents, paths);
        let present = Present { corpus, groups, absence: &files.absence() };
        let mut search = Search::default();
        let added = self.step(&present, judgements, sightings, &parents, &paths, &mut search)?;
        search.blamed.extend(added.into_iter().map(|(suspect, _)| suspect));

        let horizon = if search.trails.is_empty() { Vec::new() } else { self.horizon()? };
        let mut steps = 0;
        while let Some(trail) = search.trails.pop() {
            let Some(trail) = self.at_last_edit(trail, &horizon)? else { continue };
            steps += 1;
            self.follow(trail, &horizon, steps > MAX_STEPS, &mut search)?;
        }
        let is_unsure = |suspect: &Position| {
            let has_no_original = copies(suspect.0).all(|copy| search.blamed.contains(&copy));
            search.blamed.contains(suspect) && (has_no_original || !search.brought.contains(suspect))
        };
        let advice = if search.in_oldest.iter().any(is_unsure) && self.repository.is_shallow() {
            Some(
                "this shallow clone does not reach the commit that added a copy, so its original, or an old copy that was edited since the baseline, may be marked too; fetch more history, as with `fetch-depth: 0`",
            )
        } else {
            (steps > MAX_STEPS / 2).then_some("the baseline is so old that checking it against history is slow; run `clonecfg baseline update` while the gate passes, or gate with --against")
        };
        Ok((Blame { searched: failing.into_iter().collect(), added: search.blamed }, advice))
    }

    /// The commits to which the baseline's file was added. None if they are not known.
    pub fn horizon(&self) -> Result<Vec<String>, Error> {
        let Some(path) = self.path else { return Ok(Vec::new()) };
        if self.stored.is_selection() && !self.repository.is_committed(path) {
            return Ok(self.repository.heads()?);
        }
        let Some(birth) = self.repository.birth(path) else { return Ok(Vec::new()) };
        let parents = self.repository.parents(&birth)?;
        // The project's first commit has nothing before it, so its own code is what a selection lacks.
        let is_first = parents.is_empty() && self.stored.is_selection() && !self.repository.is_shallow();
        Ok(if is_first { vec![birth] } else { parents })
    }

    fn with_files(&self, commits: Vec<String>) -> Result<Vec<(String, Vec<Blob>)>, Error> {
        commits.into_iter().map(|commit| Ok((commit.clone(), self.repository.files(&commit)?))).collect()
    }

    /// Goes on to the last commit that touched the suspects' functions, if there is one since the horizon.
    fn at_last_edit(&self, mut trail: Trail, horizon: &[String]) -> Result<Option<Trail>, Error> {
        let functions = |commit: &str, trail: &Trail| -> Result<Vec<Entry>, Error> {
            let blobs = self.repository.files(commit)?;
            let (corpus, _) =
                self.project.at_commit(self.repository, &blobs, |path| trail.paths.contains(path))?.corpus();
            let is_suspect = |&id: &FunctionId| {
                trail.suspects.iter().any(|(_, entry)| {
                    entry.name == corpus.function(id).name && entry.path == corpus.file(id).path
                })
            };
            let entry = |id| Entry::new(&corpus, &Member::whole(&corpus, id));
            Ok(corpus.ids().filter(is_suspect).map(entry).collect())
        };
        let now = functions(&trail.commit, &trail)?;
        for _ in 0..MAX_COMMITS {
            let paths = trail.paths.iter().map(String::as_str);
            let Some(commit) = self.repository.last_change(&trail.commit, horizon, paths)? else {
                return Ok(None);
            };
            match &self.repository.parents(&commit)?[..] {
                [parent] if trail.paths.len() <= MAX_FILES && functions(parent, &trail)? == now => {
                    trail.commit.clone_from(parent)
                }
                _ => return Ok(Some(Trail { commit, ..trail })),
            }
        }
        Ok(Some(trail))
    }

    fn follow(
        &self,
        Trail { commit, suspects, paths }: Trail,
        horizon: &[String],
        is_late: bool,
        search: &mut Search,
    ) -> Result<(), Error> {
        let is_last = is_late || paths.len() > MAX_FILES;
        let parents =
            self.with_files(if is_last { horizon.to_vec() } else { self.repository.parents(&commit)? })?;
        let blobs = self.repository.files(&commit)?;
        let now = ids(&blobs);
        let paths = involved(&now, &parents, paths.iter().map(String::as_str));
        let Snapshot { corpus, groups, .. } =
            self.project.at_commit(self.repository, &blobs, |path| paths.contains(path))?.widest_snapshot();
        let absence = |path: &str| if now.contains_key(path) { Absence::Unknown } else { Absence::Deleted };
        let present = Present { corpus: &corpus, groups: &groups, absence: &absence };
        let judgements = Comparison::new(self.stored, &present).groups;

        let mut copies: FxHashMap<(&str, &str), Vec<(Position, Entry)>> = FxHashMap::default();
        for (position, group) in
            groups.iter().enumerate().filter(|(position, _)| judgements[*position].has_added())
        {
            for (index, member) in group.members.iter().enumerate() {
                let path = corpus.file(member.function).path.as_str();
                let name = corpus.function(member.function).name.as_str();
                let copy = ((position, index), Entry::new(&corpus, member));
                copies.entry((path, name)).or_default().push(copy);
            }
        }
        // A suspect was the copy that is most like it, and not a smaller one that lay inside that.
        let sightings = suspects.iter().flat_map(|(suspect, entry)| {
            let copies = copies.get(&(&entry.path, &entry.name)).into_iter().flatten();
            let related = copies.filter(|(_, copy)| copy.is_related_to(entry));
            let best = related.clone().map(|(_, copy)| copy.likeness(entry)).fold(0.0, f64::max);
            let likest = related.filter(move |(_, copy)| copy.likeness(entry) == best);
            likest.map(|(position, _)| (*suspect, *position))
        });
        let sightings = Vec::from_iter(BTreeSet::from_iter(sightings));
        let added = self.step(&present, &judgements, sightings, &parents, &paths, search)?;
        if added.is_empty() {
            return Ok(());
        }
        // The commit's statistics need all its files, so those are read only to confirm a blame.
        let whole = self.project.at_commit(self.repository, &blobs, |_| true)?;
        let scored = whole.snapshot_within(|path| paths.contains(path));
        let mut gated = Failing::default();
        for member in scored.groups.iter().flat_map(|group| &group.members) {
            if !member.is_marginal {
                gated.add(&scored.corpus, member);
            }
        }
        for (suspect, (group, member)) in added {
            if gated.has(&corpus, &groups[group].members[member]) {
                search.blamed.insert(suspect);
            }
        }
        Ok(())
    }

    /// Gives the sightings that no parent had, and starts a trail for the others. `stored` are the baseline's judgements.
    fn step(
        &self,
        present: &Present,
        stored: &[Judgement],
        mut sightings: Vec<Sighting>,
        parents: &[(String, Vec<Blob>)],
        paths: &FxHashSet<&str>,
        search: &mut Search,
    ) -> Result<Vec<Sighting>, Error> {
        if parents.is_empty() {
            sightings.retain(|&(_, (group, member))| stored[group].members[member].is_added);
            search.in_oldest.extend(sightings.iter().map(|&(suspect, _)| suspect));
        }
        let is_involved = |path: &str| paths.contains(path);
        for (commit, blobs) in parents.iter().filter(|_| !sightings.is_empty()).collect::<Vec<_>>() {
            let before = self.project.at_commit(self.repository, blobs, is_involved)?.widest_snapshot();
            let baseline = accepting_all(&before);
            let comparison = Comparison::new(&baseline, present);
            let growth = Growth::since(&before, present.corpus, is_involved);
            let old: Vec<Sighting> = sightings
                .extract_if(.., |&mut (_, (group, member))| {
                    let copy = &present.groups[group].members[member];
                    !comparison.groups[group].members[member].is_added
                        || growth.as_ref().is_some_and(|growth| growth.has_old_wording(present.corpus, copy))
                })
                .collect();
            search.brought.extend(sightings.iter().map(|&(suspect, _)| suspect));
            let groups: BTreeSet<usize> = old.iter().map(|&(_, (group, _))| group).collect();
            let copies = groups.into_iter().flat_map(|group| &present.groups[group].members);
            let paths = copies
                .filter_map(|member| Some(comparison.origin(present.corpus, member)?.path.clone()))
                .collect();
            let traced = old.into_iter().filter_map(|(suspect, (group, member))| {
                let member = &present.groups[group].members[member];
                let (origin, mut entry) =
                    (comparison.origin(present.corpus, member)?, Entry::new(present.corpus, member));
                (entry.path, entry.name) = (origin.path.clone(), origin.name.clone());
                Some((suspect, entry))
            });
            let trail = Trail { commit: commit.clone(), suspects: traced.collect(), paths };
            search.trails.extend((!trail.suspects.is_empty()).then_some(trail));
        }
        Ok(sightings)
    }
}
