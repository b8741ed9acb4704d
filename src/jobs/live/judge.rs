//! Judges each state of a live project as `diff` would, without asking git each time.
//!
//! A copy is new if the last commit lacks it and the baseline does not accept it. `diff` also fails for copies that
//! were committed since the baseline, which takes a search of history. That is done once for each commit.

use rustc_hash::FxHashSet;

use super::super::baseline_file::{baseline_path, misfit};
use crate::analysis::Checked;
use crate::baseline::Baseline;
use crate::detect::{Corpus, Member};
use crate::error::{Error, Warning};
use crate::gate::{Base, Excuse, Verdict, against_states, with_stored};
use crate::project::{FileSet, Project, Snapshot};
use crate::settings::Reference;
use crate::source::git::Checkout;

/// The basis of a comparison with the baseline alone.
pub const STORED: &str = "the baseline";

/// The path and the name of a function.
type Address = (String, String);

fn address(corpus: &Corpus, member: &Member) -> Address {
    (corpus.file(member.function).path.clone(), corpus.function(member.function).name.clone())
}

pub struct Judge {
    stored: Option<Baseline>,
    bases: Vec<String>,
    /// The project when these last changed, or when its settings did.
    start: Project,
    /// Made when first needed: the earlier states, and the functions for which `diff` already failed.
    prepared: Option<(Vec<Base>, FxHashSet<Address>)>,
}

impl Judge {
    /// The commits to compare with. None outside git, and before the first commit.
    pub fn bases(files: &FileSet) -> Result<Vec<String>, Error> {
        Ok(match (&files.checkout, &files.settings.reference) {
            (None, _) => Vec::new(),
            (Some(checkout), Reference::Revision(revision)) => checkout.repository.parting(revision)?.bases,
            (Some(checkout), _) => checkout.repository.heads()?,
        })
    }

    pub fn new(disk: &Project, stored: Option<Baseline>, bases: Vec<String>) -> Self {
        // Later, what git says of the work tree would not be true of `start`.
        disk.files.checkout.iter().for_each(Checkout::note_modified_files);
        Self { stored, bases, start: disk.clone(), prepared: None }
    }

    /// Whether a new one would judge in the same way.
    pub fn is_current(&self, disk: &Project, stored: &Option<Baseline>, bases: &[String]) -> bool {
        // Which files of a commit are read depends on which are scanned now.
        (&self.stored, &*self.bases, &self.start.files.settings) == (stored, bases, &disk.files.settings)
            && (bases.is_empty() || self.start.has_same_layout(disk))
    }

    pub fn has_commit(&self) -> bool {
        !self.bases.is_empty()
    }

    pub fn basis(&self) -> String {
        match (self.bases.first(), &self.stored) {
            (Some(commit), Some(_)) => format!("the commit {commit:.12} and the baseline"),
            (Some(commit), None) => format!("the commit {commit:.12}"),
            (None, Some(stored)) if !stored.is_selection() => STORED.to_owned(),
            (None, _) => {
                "the files as they were when the server started, since there is no commit and no baseline of all old copies"
                    .to_owned()
            }
        }
    }

    /// `today` is the snapshot of the `current` project.
    pub fn verdict(&mut self, current: &Project, today: &Snapshot) -> Result<Verdict, Error> {
        let (files, path) = (&current.files, baseline_path(&current.files));
        let fault = self.stored.as_ref().and_then(|stored| misfit(today, stored, &path));
        let (stored, name) = (self.stored.as_ref().filter(|_| fault.is_none()), files.root.locate(&path));
        let mut verdict = match (stored, &files.checkout) {
            (Some(stored), None) if !stored.is_selection() => with_stored(current, today, stored, None),
            _ => {
                let (earlier, failing) = match &mut self.prepared {
                    Some(prepared) => prepared,
                    slot => slot.insert(prepare(&self.start, &self.bases, stored, name.as_deref())?),
                };
                let was_failing = |member: &Member| failing.contains(&address(&today.corpus, member));
                against_states(files, today, earlier, stored, was_failing)
            }
        };
        verdict.warnings.extend(fault.map(|fault| Warning {
            path: name.unwrap_or_else(|| ".".to_owned()),
            line: 1,
            message: format!("what it accepts is not used, because {fault}"),
        }));
        Ok(verdict)
    }
}

fn prepare(
    start: &Project,
    bases: &[String],
    stored: Option<&Baseline>,
    path: Option<&str>,
) -> Result<(Vec<Base>, FxHashSet<Address>), Error> {
    let earlier = match start.files.checkout.as_ref().filter(|_| !bases.is_empty()) {
        Some(checkout) => Base::at_each(start, &checkout.repository, bases)?,
        None => vec![Base::new(start, None)],
    };
    let mut failing = FxHashSet::default();
    if let Some(stored) = stored.filter(|_| !matches!(start.files.settings.reference, Reference::Revision(_)))
    {
        let saved = start.snapshot(Checked::Nothing);
        let Verdict { groups, doubt, .. } = with_stored(start, &saved, stored, path);
        for (group, ruling) in saved.groups.iter().zip(groups).filter(|_| doubt.is_none()) {
            let added =
                group.members.iter().zip(ruling.excuses).filter(|(_, excuse)| Excuse::leaves_new(*excuse));
            failing.extend(added.map(|(member, _)| address(&saved.corpus, member)));
        }
    }
    Ok((earlier, failing))
}
