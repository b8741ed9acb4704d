//! `history`: the totals at commits of the main line, and the commits that moved them most.
//!
//! One project goes from commit to commit, so a file is parsed only where it has changed.

use std::cmp::Reverse;
use std::num::NonZeroUsize;

use rayon::prelude::*;

use super::baseline_file::optional_baseline;
use crate::analysis::Checked;
use crate::baseline::Baseline;
use crate::error::{Error, ErrorKind, Warning};
use crate::project::{FileSet, Progress, Project, Purpose, Replay};
use crate::report::{History, Measurement, Point, ReportSettings, Tool, assemble, spread};
use crate::settings::Settings;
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

/// The project at a commit, which is given by its position in the line.
#[derive(Clone)]
struct Stop {
    position: usize,
    replay: Replay,
    measurement: Measurement,
}

/// The way from one point to the next.
struct Leg {
    from: Stop,
    to: (usize, Measurement),
}

impl Leg {
    fn change(&self) -> i64 {
        self.to.1.change_since(&self.from.measurement)
    }
}

fn measure(project: &Project) -> Measurement {
    Measurement::of(assemble(&project.files, project.snapshot(Checked::Nothing), None))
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
                return fail(format!("`{date}` is no date; write it as 2025-01-31 or as `6 months ago`"));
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

pub fn history(settings: &Settings, period: &Period, progress: Progress) -> Result<History, Error> {
    let files = FileSet::open(settings)?;
    let repository = Repository::open(&files.root.folder)?;
    let mut warnings = Vec::new();
    let detection =
        settings.detection(optional_baseline(&files, &mut warnings).as_ref().map(Baseline::detection));
    let commits = period.commits(&repository)?;
    let parent = commits[0].first_parent.as_deref();
    if parent.is_none() && repository.is_shallow() {
        let message = "this clone is shallow, so its history starts late; run `git fetch --unshallow`";
        warnings.push(Warning::of_project(message.to_owned()));
    }

    let wanted = period.points.map_or(POINTS, NonZeroUsize::get);
    // The first commit's parent is measured too, and not shown, so that its own change is known.
    let hidden = usize::from(parent.is_some() && wanted >= commits.len());
    let line =
        Vec::from_iter(parent.into_iter().take(hidden).chain(commits.iter().map(|commit| &*commit.id)));
    let shown = spread(commits.len(), wanted).into_iter().map(|position| position + hidden);
    let positions = Vec::from_iter((0..hidden).chain(shown));
    let start = Replay::new(Project::new(files.into(), detection, Purpose::History));

    let (mut points, mut legs, mut last) = (Vec::new(), Vec::<Leg>::new(), None::<Stop>);
    travel(&repository, start, &line, &positions, |stop| {
        if let Some(position) = stop.position.checked_sub(hidden) {
            points.push(
                stop.measurement.point(&commits[position], last.as_ref().map(|last| &last.measurement)),
            );
            progress(points.len(), positions.len() - hidden);
        }
        let to = (stop.position, stop.measurement.clone());
        legs.extend(last.replace(stop).map(|from| Leg { from, to }));
        // Each leg holds a whole project, so only the steepest are kept.
        legs.sort_by_key(Leg::change);
        if legs.len() > 2 * NAMED {
            legs.remove(NAMED);
        }
    })?;
    if let Some(last) = last {
        let omitted = last.replay.project.corpus().1;
        if points.iter().all(|point| point.totals.files == 0) {
            return Err(omitted.nothing_analysed());
        }
        warnings.extend(omitted.warnings);
    }

    let culprit = |leg: Leg| {
        let Leg { from, to: (position, measurement) } = narrowed(&repository, &line, leg)?;
        Ok(measurement.point(&commits[position - hidden], Some(&from.measurement)))
    };
    let mut named: Vec<Point> =
        legs.into_par_iter().filter(|leg| leg.change() != 0).map(culprit).collect::<Result<_, Error>>()?;
    named.sort_by_key(|point| Reverse(point.change.map(i64::abs)));
    let going = |direction: i64| -> Vec<Point> {
        named
            .iter()
            .filter(|point| point.change.map(i64::signum) == Some(direction))
            .take(NAMED)
            .cloned()
            .collect()
    };
    Ok(History {
        schema_version: 1,
        tool: Tool::this(),
        settings: ReportSettings::new(settings, detection),
        commits: commits.len(),
        points,
        added: going(1),
        removed: going(-1),
        warnings,
    })
}

/// Takes a project without files to some `positions` of the `line` in turn. It parses for some while it searches those before.
fn travel(
    repository: &Repository,
    mut replay: Replay,
    line: &[&str],
    positions: &[usize],
    mut arrive: impl FnMut(Stop),
) -> Result<(), Error> {
    let ids = Vec::from_iter(positions.iter().map(|&position| line[position]));
    let first = repository.files(ids[0])?.into_iter().map(|blob| (blob.name.clone(), Some(blob))).collect();
    let changes = [vec![first], repository.changes(&ids)?].concat();
    let mut reader = repository.reader(changes.iter().flat_map(TreeChanges::keys).map(String::as_str))?;
    // Each is a project at a commit, and whether it differs from the one before.
    let (mut ready, mut last) = (Vec::<(Replay, bool)>::new(), None);
    let mut positions = positions.iter();
    for some in changes.chunks(2 * rayon::current_num_threads().min(8)).chain([&[][..]]) {
        let measured = |(replay, differs): &(Replay, bool)| differs.then(|| measure(&replay.project));
        let step = |changes| replay.step(changes, &mut reader).map(|differs| (replay.clone(), differs));
        let (measurements, next): (Vec<_>, Result<_, _>) = rayon::join(
            || ready.par_iter().with_max_len(1).map(measured).collect(),
            || some.iter().map(step).collect(),
        );
        for (((replay, _), measurement), &position) in ready.into_iter().zip(measurements).zip(&mut positions)
        {
            let measurement = measurement.or(last).unwrap_or_else(|| measure(&replay.project));
            last = Some(measurement.clone());
            arrive(Stop { position, replay, measurement });
        }
        ready = next?;
    }
    Ok(())
}

/// Halves a leg until it is one commit, and keeps the half that has more of its change.
fn narrowed(repository: &Repository, line: &[&str], mut leg: Leg) -> Result<Leg, Error> {
    let direction = leg.change().signum();
    while leg.from.position + 1 < leg.to.0 {
        let (position, mut replay) = (leg.from.position.midpoint(leg.to.0), leg.from.replay.clone());
        let changes =
            repository.changes(&[line[leg.from.position], line[position]])?.pop().unwrap_or_default();
        let has_changed =
            replay.step(&changes, &mut repository.reader(changes.keys().map(String::as_str))?)?;
        let measurement = if has_changed { measure(&replay.project) } else { leg.from.measurement.clone() };
        if direction * measurement.change_since(&leg.from.measurement)
            > direction * leg.to.1.change_since(&measurement)
        {
            leg.to = (position, measurement);
        } else {
            leg.from = Stop { position, replay, measurement };
        }
    }
    Ok(leg)
}
