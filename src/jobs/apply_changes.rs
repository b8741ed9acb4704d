//! Turns changes into the new bytes of files.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::frontend::{Input, Language};
use crate::ir::Span;
use crate::refactor::apply;
use crate::report::{Change, Changes, Merging};
use crate::source::{self, Contents, MAX_FILE_BYTES, Rewrite, are_one_file, has_other_names, recoded};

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
    if let Some(fault) = refactoring.and_then(|refactoring| refactoring.new_fault(&parsed)) {
        return Err(format!("{path} {fault} with this change; make it by hand"));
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
pub(super) fn rewrite(
    merging: &Merging,
    path: &str,
    old: Contents,
    changes: &[&Change],
) -> Result<Rewrite, String> {
    let (language, text, edited) = edited(merging, path, changes)?;
    let Some(old) = old else {
        let new = (!edited.is_empty()).then(|| edited.into_bytes());
        return Ok(Rewrite { path: path.to_owned(), old, new });
    };
    language.decode(path, old.clone()).ok().filter(|now| now == text).ok_or_else(|| gone(path))?;
    let new = recoded(&old, text, &edited, language.declared_encoding(&old))
        .ok_or_else(|| format!("the encoding of {path} cannot hold this change; save it as UTF-8 first"))?;
    Ok(Rewrite { path: path.to_owned(), old: Some(old), new: Some(new) })
}

/// Fails if the file has a second name, under which it is to hold something else.
fn check_links(merging: &Merging, path: &str, changes: &[&Change]) -> Result<(), String> {
    let root = merging.workspace.root;
    if !has_other_names(&root.join(path)) {
        return Ok(());
    }
    let text = |path: &str| edited(merging, path, changes).map(|(.., new)| new);
    let mut scanned = merging.sources.corpus.files.iter().map(|file| file.path.as_str());
    match scanned.find(|other| are_one_file(&root.join(path), &root.join(other)) && text(other) != text(path))
    {
        Some(other) => Err(format!("{path} and {other} are links to one file; exclude one of them")),
        None => Ok(()),
    }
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
            let read =
                || source::read(&merging.workspace.root.join(path), MAX_FILE_BYTES).map_err(unreadable);
            let old = (!merging.workspace.is_new(path)).then(read).transpose();
            let with = |changes: &[&Change]| {
                check_links(merging, path, changes)?;
                rewrite(merging, path, old.clone()?, changes)
            };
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
