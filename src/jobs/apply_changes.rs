//! Turns changes into the new bytes of files, writes them, and takes back those that fail the user's check.

use std::collections::{BTreeMap, BTreeSet};
use std::process::{Command, Stdio};

use rayon::prelude::*;

use crate::error::{Error, ErrorKind};
use crate::frontend::{Input, Language};
use crate::ir::Span;
use crate::refactor::apply;
use crate::report::{Change, Changes, Merging};
use crate::source::git::{Repository, checkout_of};
use crate::source::{self, Journal, MAX_FILE_BYTES, Rewrite, recoded};

fn gone(path: &str) -> String {
    format!("{path} changed after the scan, so it is left alone; run the command again")
}

/// One file's text as it was scanned, and with some changes. Or else why it cannot have them.
fn edited<'a>(
    merging: &Merging<'a>,
    path: &str,
    changes: &[&Change],
) -> Result<(Language, &'a str, String), String> {
    let workspace = merging.workspace;
    let (language, text) = workspace.language(path).zip(workspace.text(path)).ok_or_else(|| gone(path))?;
    let edits = changes.iter().flat_map(|change| &change.edits).filter(|edit| edit.path == path);
    let replacements = edits.map(|edit| (edit.edit.span, edit.text.clone()));
    let mut edited = apply(text, Span::new(0, text.len()), replacements.collect());
    let refactoring = merging.language(language);
    if let Some(refactoring) = refactoring {
        edited = refactoring.tidy(path, edited);
    }
    let parsed = Input { path: path.to_owned(), language, text: edited }.parse().ok();
    let Some(parsed) = parsed.filter(|parsed| parsed.file.problems.is_empty()) else {
        return Err(format!("{path} would not be valid code with this change; make it by hand"));
    };
    if let Some(name) = refactoring.and_then(|refactoring| refactoring.undefined_name(&parsed)) {
        return Err(format!("`{name}` would not be defined in {path} with this change; make it by hand"));
    }
    Ok((language, text, parsed.input.text))
}

/// By path, the text before and after one change.
pub fn edited_texts(
    merging: &Merging,
    change: &Change,
) -> Result<BTreeMap<String, (String, String)>, String> {
    let texts = |path: &str| {
        edited(merging, path, &[change]).map(|(_, old, new)| (path.to_owned(), (old.to_owned(), new)))
    };
    paths([change]).into_iter().map(texts).collect()
}

/// The same as [`edited`], in the bytes of a file that has the `old` ones.
fn rewrite(merging: &Merging, path: &str, old: Vec<u8>, changes: &[&Change]) -> Result<Rewrite, String> {
    let (language, text, edited) = edited(merging, path, changes)?;
    language.decode(path, old.clone()).ok().filter(|now| now == text).ok_or_else(|| gone(path))?;
    let new = recoded(&old, text, &edited, language.declared_encoding(&old))
        .ok_or_else(|| format!("the encoding of {path} cannot hold this change; save it as UTF-8 first"))?;
    Ok(Rewrite { path: path.to_owned(), old, new })
}

fn paths<'a>(changes: impl IntoIterator<Item = &'a Change>) -> BTreeSet<&'a str> {
    changes.into_iter().flat_map(|change| &change.edits).map(|edit| edit.path.as_str()).collect()
}

/// The files with all changes. A change that one of its files cannot take is refused.
pub fn rewrites(merging: &Merging, changes: &mut Changes) -> Vec<Rewrite> {
    loop {
        let all = Vec::from_iter(&changes.changes);
        let of_file = |path: &str| {
            let unreadable = |error| format!("{path} cannot be read ({error}); run the command again");
            let old = source::read(&merging.workspace.root.join(path), MAX_FILE_BYTES).map_err(unreadable);
            let with = |changes: &[&Change]| rewrite(merging, path, old.clone()?, changes);
            with(&all).map_err(|fault| {
                let own = (0..all.len()).filter(|&position| paths([all[position]]).contains(path));
                let mut guilty =
                    Vec::from_iter(own.clone().filter(|&position| with(&[all[position]]).is_err()));
                if guilty.is_empty() {
                    guilty.extend(own);
                }
                Vec::from_iter(guilty.into_iter().map(|position| (position, fault.clone())))
            })
        };
        let files: Vec<_> = paths(all.iter().copied()).into_par_iter().map(of_file).collect();
        let faults: BTreeMap<usize, String> =
            files.iter().filter_map(|file| file.as_ref().err()).flatten().cloned().collect();
        if faults.is_empty() {
            return files.into_iter().flatten().collect();
        }
        changes.withdraw(faults);
    }
}

/// Which of `count` changes fail a check that has `said` that they fail together, each with the reason.
/// A part that fails is halved, and each half is tried on top of what has passed.
fn at_fault(
    count: usize,
    said: String,
    mut failure: impl FnMut(&[usize]) -> Result<Option<String>, Error>,
) -> Result<BTreeMap<usize, String>, Error> {
    let (mut passed, mut failed, mut waiting) = (Vec::new(), BTreeMap::new(), Vec::new());
    let (mut part, mut outcome) = (0..count, Some(said));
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

pub struct Writing<'a> {
    pub merging: &'a Merging<'a>,
    pub allows_dirty: bool,
    /// A command for the shell that must still succeed afterwards.
    pub check: Option<&'a str>,
    /// Is told of each run of that command.
    pub tell: &'a dyn Fn(&str),
}

impl Writing<'_> {
    /// Gives the files as they are in the end.
    pub fn write(&self, changes: &mut Changes) -> Result<Vec<Rewrite>, Error> {
        let (root, mut files) = (self.merging.workspace.root, rewrites(self.merging, changes));
        if files.is_empty() {
            return Ok(files);
        } else if checkout_of(root).is_some() && !self.allows_dirty {
            let dirty = Repository::open(root)?.uncommitted()?;
            if let Some(file) = files.iter().find(|file| dirty.contains(&file.path)) {
                let path = source::from_here(&root.join(&file.path));
                return Err(ErrorKind::Input.because(format!("nothing was written, because {} has uncommitted changes; commit or stash them, or add --allow-dirty", path.display())));
            }
        }
        if let Some(said) = self.failure("before any change")? {
            return Err(ErrorKind::Program.because(format!("nothing was written, because the --check command fails without any change ({said}); mend that first")));
        }
        let mut journal = Journal::begin(root, &files)?;
        journal.set(&files)?;
        if let Some(said) = self.failure("with all changes")? {
            let (all, merging) = (&changes.changes, self.merging);
            let mut set = |positions: &[usize]| {
                let some = Vec::from_iter(positions.iter().map(|&position| &all[position]));
                let with_some = |file: &Rewrite| {
                    rewrite(merging, &file.path, file.old.clone(), &some)
                        .map_err(|fault| ErrorKind::Output.because(fault))
                };
                let state = files.iter().map(with_some).collect::<Result<Vec<_>, _>>()?;
                journal.set(&state).map(|()| state)
            };
            let failed = at_fault(all.len(), said, |tried| {
                set(tried)?;
                self.failure(&format!("with {} of the changes", tried.len()))
            })?;
            files = set(&Vec::from_iter((0..all.len()).filter(|position| !failed.contains_key(position))))?;
            changes.withdraw(failed);
        }
        journal.commit()?;
        files.retain(|file| file.old != file.new);
        changes.written = !files.is_empty();
        Ok(files)
    }

    /// What the check says if it fails.
    fn failure(&self, state: &str) -> Result<Option<String>, Error> {
        let Some(command) = self.check else { return Ok(None) };
        (self.tell)(&format!("checking {state}"));
        let [shell, flag] = if cfg!(windows) { ["cmd", "/C"] } else { ["sh", "-c"] };
        let output = Command::new(shell).args([flag, command]).stdin(Stdio::null()).output();
        let output = output.map_err(|error| {
            ErrorKind::Program.because(format!(
                "cannot run the --check command: {error}; check that `{shell}` is installed"
            ))
        })?;
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let line = said
            .lines()
            .find(|line| line.to_lowercase().starts_with("error"))
            .or_else(|| said.lines().rfind(|line| !line.trim().is_empty()));
        Ok((!output.status.success()).then(|| {
            line.map_or(output.status.to_string(), |line| String::from_iter(line.trim().chars().take(200)))
        }))
    }
}
