//! `history`: the totals at commits of the main line, and the commits that moved them most.
//!
//! One project goes from commit to commit, so a file is parsed only where it has changed.

use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::baseline_file::detection_in_force;
use crate::analysis::Checked;
use crate::error::{Error, ErrorKind, Warning};
use crate::project::{FileSet, Progress, Project, Purpose, Replay};
use crate::report::{History, Measurement, Point, ReportSettings, Tool, assemble, spread};
use crate::settings::Settings;
use crate::source::Root;
use crate::source::git::{Commit, Repository, TreeChanges};

const POINTS: usize = 100;
/// How many commits are named for adding duplication, and how many for removing it.
const NAMED: usize = 3;

/// Which commits to measure.
#[derive(Default)]
pub struct Period {
    pub range: Option<String>,
    pub since: Option<String>,
    pub points: Option<NonZeroUsize>,
}

/// The project at a commit, which is given by its position among all.
struct Sample {
    position: usize,
    replay: Replay,
    measurement: Measurement,
}

/// The commits after one sample, up to a later position.
struct Interval {
    start: Sample,
    end: usize,
    at_end: Measurement,
}

impl Interval {
    fn change(&self) -> i64 {
        self.at_end.change_since(&self.start.measurement)
    }
}

fn measure(project: &Project) -> Measurement {
    Measurement::of(assemble(&project.files, project.snapshot(Checked::Nothing), None, None))
}

impl Period {
    fn commits(&self, repository: &Repository) -> Result<Vec<Commit>, Error> {
        let fail = |message: String| Err(ErrorKind::Settings.because(message));
        let range = self.range.as_deref().unwrap_or("HEAD");
        if range == "HEAD" && repository.commit("HEAD").is_none() {
            return fail("this branch has no commit yet; make one first".to_owned());
        }
        let mut commits = repository.main_line(range)?;
        if let Some(date) = &self.since {
            let Some(start) = repository.time_of(date) else {
                return fail(format!(
                    "`{date}` is no date; write it as 2025-01-31, 2025-01, 2025 or `6 months ago`"
                ));
            };
            commits.drain(..commits.iter().rposition(|commit| commit.time < start).map_or(0, |old| old + 1));
        }
        if commits.is_empty() {
            let since = self.since.as_ref().map(|date| format!(" since {date}")).unwrap_or_default();
            return fail(format!("`{range}` has no commit{since}; widen --range or --since"));
        }
        Ok(commits)
    }
}

/// Where a path lies that the work tree may no longer have.
fn in_history(path: &Path, root: &Root, repository: &Repository, last: &Commit) -> Result<PathBuf, Error> {
    let was_there = |name: &String| {
        path.exists() || matches!(repository.last_change(&last.id, &[], [name.as_str()]), Ok(Some(_)))
    };
    root.locate(path).filter(was_there).map(|name| root.folder.join(name)).ok_or_else(|| {
        ErrorKind::Input.because(format!(
            "no commit has {}; check the path or, if it is a range of commits, put --range before it",
            path.display()
        ))
    })
}

/// It measures the `paths`, which need not exist today. Those of the settings only lead to the project.
pub fn history(
    settings: &Settings,
    paths: &[PathBuf],
    period: &Period,
    progress: Progress,
) -> Result<History, Error> {
    let (mut files, mut warnings) = (FileSet::open(settings)?, Vec::new());
    let repository = Repository::open(&files.root.folder)?;
    let detection = detection_in_force(&files, &mut warnings);
    let commits = period.commits(&repository)?;
    if !paths.is_empty() {
        let last = &commits[commits.len() - 1];
        let located = paths.iter().map(|path| in_history(path, &files.root, &repository, last));
        files.root.paths = located.collect::<Result<_, _>>()?;
    }
    // The first commit's parent is measured too, so that the first point has a change. It is no point itself.
    let parent = commits[0].first_parent.as_deref();
    let ids = Vec::from_iter(parent.into_iter().chain(commits.iter().map(|commit| &*commit.id)));
    let first = ids.len() - commits.len();
    let shown = spread(commits.len(), period.points.map_or(POINTS, NonZeroUsize::get));
    let positions = Vec::from_iter((0..first).chain(shown.iter().map(|position| first + position)));

    let (mut points, mut steepest, mut last) = (Vec::new(), Vec::<Interval>::new(), None::<Sample>);
    let empty = Replay::new(Project::new(files.into(), detection, Purpose::History));
    measure_each(&repository, empty, &ids, &positions, |sample| {
        if let Some(position) = sample.position.checked_sub(first) {
            let earlier = last.as_ref().map(|last| &last.measurement);
            points.push(sample.measurement.point(&commits[position], earlier));
            progress(points.len(), shown.len());
        }
        let (end, at_end) = (sample.position, sample.measurement.clone());
        steepest.extend(last.replace(sample).map(|start| Interval { start, end, at_end }));
        // Each holds a whole project, so only those at both ends are kept.
        steepest.sort_by_key(Interval::change);
        if steepest.len() > 2 * NAMED {
            steepest.remove(NAMED);
        }
    })?;
    let omitted = last.map(|last| last.replay.project.corpus().1).unwrap_or_default();
    match points.iter().position(|point| point.totals.files > 0) {
        None => return Err(omitted.nothing_analysed()),
        Some(empty @ 2..) => warnings.push(Warning::of_project(format!(
            "the first {empty} points have no file to scan; if the code has moved, name its old path too"
        ))),
        Some(_) => {}
    }
    warnings.extend(omitted.warnings);
    if parent.is_none() && repository.is_shallow() {
        let message = "this clone is shallow, so its history starts late; run `git fetch --unshallow`";
        warnings.push(Warning::of_project(message.to_owned()));
    }

    let culprit = |interval: Interval| {
        let Interval { start, end, at_end } = bisect(&repository, &ids, interval)?;
        Ok(at_end.point(&commits[end - first], Some(&start.measurement)))
    };
    let changing = steepest.into_par_iter().filter(|interval| interval.change() != 0);
    let mut named: Vec<Point> = changing.map(culprit).collect::<Result<_, Error>>()?;
    named.sort_by_key(|point| Reverse(point.change.map(i64::abs)));
    let [added, removed] = [1, -1].map(|direction| {
        let moved = named.iter().filter(|point| point.change.map(i64::signum) == Some(direction));
        moved.take(NAMED).cloned().collect()
    });
    let (tool, settings) = (Tool::this(), ReportSettings::new(settings, detection));
    Ok(History {
        schema_version: 1,
        tool,
        settings,
        commits: commits.len(),
        points,
        added,
        removed,
        warnings,
    })
}

/// Takes a project without files to the commits at some `positions` in turn. It parses for a few while it searches
/// the few before them.
fn measure_each(
    repository: &Repository,
    mut replay: Replay,
    ids: &[&str],
    positions: &[usize],
    mut take: impl FnMut(Sample),
) -> Result<(), Error> {
    let ids = Vec::from_iter(positions.iter().map(|&position| ids[position]));
    let first = repository.files(ids[0])?.into_iter().map(|blob| (blob.name.clone(), Some(blob))).collect();
    let changes = [vec![first], repository.changes(&ids)?].concat();
    let mut reader = repository.reader(changes.iter().flat_map(TreeChanges::keys).map(String::as_str))?;
    // Each is a project at a commit, and whether it differs from the one before.
    let (mut parsed, mut last) = (Vec::<(Replay, bool)>::new(), None);
    let mut positions = positions.iter();
    // A last round without changes searches what the one before it parsed.
    for some in changes.chunks(2 * rayon::current_num_threads().min(8)).chain([&[][..]]) {
        let measured = |(replay, differs): &(Replay, bool)| differs.then(|| measure(&replay.project));
        let step = |changes| replay.step(changes, &mut reader).map(|differs| (replay.clone(), differs));
        let (measurements, next): (Vec<_>, Result<_, _>) = rayon::join(
            || parsed.par_iter().with_max_len(1).map(measured).collect(),
            || some.iter().map(step).collect(),
        );
        for (((replay, _), measurement), &position) in
            parsed.into_iter().zip(measurements).zip(&mut positions)
        {
            let measurement = measurement.or(last).unwrap_or_else(|| measure(&replay.project));
            last = Some(measurement.clone());
            take(Sample { position, replay, measurement });
        }
        parsed = next?;
    }
    Ok(())
}

/// Halves an interval until it is one commit, and keeps the half that has more of its change.
fn bisect(repository: &Repository, ids: &[&str], mut interval: Interval) -> Result<Interval, Error> {
    let direction = interval.change().signum();
    while interval.start.position + 1 < interval.end {
        let Interval { start, end, at_end } = &mut interval;
        let (position, mut replay) = (start.position.midpoint(*end), start.replay.clone());
        let changes = repository.changes(&[ids[start.position], ids[position]])?.pop().unwrap_or_default();
        let differs = replay.step(&changes, &mut repository.reader(changes.keys().map(String::as_str))?)?;
        let measurement = if differs { measure(&replay.project) } else { start.measurement.clone() };
        if direction * measurement.change_since(&start.measurement)
            > direction * at_end.change_since(&measurement)
        {
            (*end, *at_end) = (position, measurement);
        } else {
            *start = Sample { position, replay, measurement };
        }
    }
    Ok(interval)
}
