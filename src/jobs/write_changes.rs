//! Writes changes to their files, and takes back those that fail the user's check.

use std::collections::BTreeMap;
use std::path::Path;

use super::apply_changes::{rewrite, rewrites};
use super::check_command;
use crate::error::{Error, ErrorKind};
use crate::report::{Changes, Merging};
use crate::source::git::{Repository, checkout_of};
use crate::source::{Journal, Rewrite, Undoing, from_here};

/// Which of `count` changes fail a check that has `said` that they fail together, each with the reason.
/// A part that fails is halved, and each half is tried on top of what has passed.
fn at_fault(
    count: usize,
    said: String,
    mut failure: impl FnMut(&[usize]) -> Result<Option<String>, Error>,
) -> Result<BTreeMap<usize, String>, Error> {
    let mut passed = Vec::new();
    let mut failed = BTreeMap::new();
    let mut waiting = Vec::new();
    let mut part = 0..count;
    let mut outcome = Some(said);
    loop {
        match outcome {
            None => passed.extend(part),
            Some(said) if part.len() == 1 => {
                failed.insert(part.start, format!("the --check command fails with this change ({said})"));
            }
            Some(_) => {
                let middle = part.start.midpoint(part.end);
                waiting.extend([middle..part.end, part.start..middle]);
            }
        }
        let Some(next) = waiting.pop() else { return Ok(failed) };
        outcome = failure(&Vec::from_iter(passed.iter().copied().chain(next.clone())))?;
        part = next;
    }
}

/// Why a change could not be taken back, if it could not.
pub fn why_it_stays(root: &Path, undoing: &Undoing) -> Option<String> {
    let shown = |path: &str| from_here(&root.join(path)).display().to_string();
    match undoing {
        Undoing::Done(_) => None,
        Undoing::Edited(path) => Some(format!(
            "the change stays in all its files, because undoing it would lose or break an edit in {}; check it, and keep it or undo it by hand",
            shown(path)
        )),
        Undoing::Committed(path) => Some(format!(
            "the change stays in all its files, because {} has been committed since",
            shown(path)
        )),
    }
}

pub struct Writing<'a> {
    pub merging: &'a Merging<'a>,
    pub allows_dirty: bool,
    /// A command for the shell that must still succeed afterwards.
    pub check: Option<&'a str>,
    /// Is told of each run of that command.
    pub tell: &'a dyn Fn(&str),
    /// Whether the user has asked to stop.
    pub is_interrupted: &'a dyn Fn() -> bool,
}

impl Writing<'_> {
    /// Gives the files as they are in the end.
    pub fn write(&self, changes: &mut Changes) -> Result<Vec<Rewrite>, Error> {
        let root = self.merging.workspace.root;
        let files = rewrites(self.merging, changes);
        if files.is_empty() {
            return Ok(files);
        } else if checkout_of(root).is_some() && !self.allows_dirty {
            let dirty = Repository::open(root)?.uncommitted()?;
            if let Some(file) = files.iter().find(|file| dirty.contains(&file.path)) {
                let path = from_here(&root.join(&file.path));
                return Err(ErrorKind::Input.because(format!("nothing was written, because {} has uncommitted changes; commit or stash them, or add --allow-dirty", path.display())));
            }
        }
        let untouched = |error: Error| error.kind().because(format!("{error}; no file was changed"));
        if let Some(said) = self.failure("before any change").map_err(untouched)? {
            return Err(ErrorKind::Program.because(format!("nothing was written, because the --check command fails without any change ({said}); mend that first")));
        }
        let mut journal = Journal::begin(root, &files).map_err(untouched)?;
        let written = self.write_what_passes(&mut journal, files, changes);
        let mut files = match written.and_then(|files| journal.commit().map(|()| files)) {
            Ok(files) => files,
            Err(error) => {
                let outcome =
                    why_it_stays(root, &journal.undo()?).unwrap_or("the change was undone".to_owned());
                return Err(error.kind().because(format!("{error}; {outcome}")));
            }
        };
        files.retain(|file| file.old != file.new);
        changes.written = !files.is_empty();
        Ok(files)
    }

    fn write_what_passes(
        &self,
        journal: &mut Journal,
        files: Vec<Rewrite>,
        changes: &mut Changes,
    ) -> Result<Vec<Rewrite>, Error> {
        journal.set(&files)?;
        let Some(said) = self.failure("with all changes")? else { return Ok(files) };
        let all = &changes.changes;
        let mut set = |positions: &[usize]| {
            let some = Vec::from_iter(positions.iter().map(|&position| &all[position]));
            let with_some = |file: &Rewrite| {
                rewrite(self.merging, &file.path, file.old.clone(), &some)
                    .map_err(|fault| ErrorKind::Output.because(fault))
            };
            let state = files.iter().map(with_some).collect::<Result<Vec<_>, _>>()?;
            journal.set(&state).map(|()| state)
        };
        let failed = at_fault(all.len(), said, |tried| {
            set(tried)?;
            self.failure(&format!("with {} of the changes", tried.len()))
        })?;
        let passed = set(&Vec::from_iter((0..all.len()).filter(|position| !failed.contains_key(position))))?;
        changes.withdraw(failed);
        Ok(passed)
    }

    /// What the check says if it fails.
    fn failure(&self, state: &str) -> Result<Option<String>, Error> {
        let mut failure = None;
        if let Some(command) = self.check.filter(|_| !(self.is_interrupted)()) {
            (self.tell)(&format!("checking {state}"));
            failure = check_command::failure(command, self.is_interrupted)?;
        }
        if (self.is_interrupted)() { Err(ErrorKind::Program.because("interrupted")) } else { Ok(failure) }
    }
}
