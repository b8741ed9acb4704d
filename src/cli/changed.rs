//! The paths of `--changed`. Each means the same whichever others are listed with it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Warning};
use crate::frontend::Language;
use crate::project::find_root;
use crate::report::Report;
use crate::source::git::checkout_of;
use crate::source::{Root, from_here};

/// The root of the one project that the changed paths belong to. Some of them may have been deleted.
pub fn project_of(changed: &[PathBuf]) -> Result<PathBuf, Error> {
    let here = find_root(&[])?;
    let mut projects = BTreeMap::new();
    for path in changed.iter().filter(|path| path.exists()) {
        projects.entry(owner_of(path, &here)?).or_insert(path);
    }
    if let [one, other, ..] = Vec::from_iter(projects.values())[..] {
        return Err(ErrorKind::Input.because(format!(
            "{} and {} are in different projects; run clonecfg once for each, or name the folder to scan before --changed",
            one.display(),
            other.display()
        )));
    }
    let root = from_here(projects.keys().next().unwrap_or(&here.folder));
    Ok(if root.as_os_str().is_empty() { ".".into() } else { root })
}

/// The current folder's project has all that a scan of it would reach, even in a package that has its own settings.
fn owner_of(path: &Path, here: &Root) -> Result<PathBuf, Error> {
    let own = find_root(&[path.to_owned()])?;
    let is_inside = own.paths[0].starts_with(&here.folder);
    let in_other_checkout = own.paths[0].parent().and_then(checkout_of) != checkout_of(&here.folder);
    let is_apart = own.is_marked() && (!here.is_marked() || in_other_checkout);
    Ok(if is_inside && !is_apart { here.folder.clone() } else { own.folder })
}

/// Git lists paths one to a line, from the top of the checkout, and with quotes around unusual ones. So an argument
/// that is no path from the current folder is read as such a list.
pub fn located(changed: &[PathBuf], root: &Path) -> Vec<PathBuf> {
    let top = checkout_of(root);
    let locate = |path: PathBuf| {
        let from_top = top.map(|top| top.join(&path)).filter(|other| !path.exists() && other.exists());
        from_top.map_or(path, |other| from_here(&other))
    };
    let paths = |argument: &PathBuf| match argument.to_str().filter(|_| !argument.exists()) {
        Some(list) => {
            Vec::from_iter(list.lines().map(|line| locate(unquoted(line).unwrap_or(line.to_owned()).into())))
        }
        None => vec![argument.clone()],
    };
    changed.iter().flat_map(paths).collect()
}

/// `None` unless it is in double quotes, with the escapes of C.
fn unquoted(text: &str) -> Option<String> {
    let mut rest = text.strip_prefix('"')?.strip_suffix('"')?.bytes();
    let mut bytes = Vec::new();
    while let Some(byte) = rest.next() {
        bytes.push(match if byte == b'\\' { rest.next() } else { None } {
            None => byte,
            Some(b't') => b'\t',
            Some(b'n') => b'\n',
            Some(first @ b'0'..=b'3') => {
                u8::from_str_radix(str::from_utf8(&[first, rest.next()?, rest.next()?]).ok()?, 8).ok()?
            }
            Some(escaped) => escaped,
        });
    }
    String::from_utf8(bytes).ok()
}

/// One for each changed path that the user may take to be judged, and that is not.
pub fn unjudged(changed: &[PathBuf], root: &Root, report: &Report) -> Vec<Warning> {
    let in_scope = root.scope();
    let message = |path: &PathBuf| {
        let shown = path.display();
        let Some(name) = root.locate(path).filter(|_| path.exists()) else {
            return Some(format!(
                "the project has no {shown}, so --changed reports only what was resolved there; check the path"
            ));
        };
        if report.sources.corpus.find(&name).is_some() || Language::of_path(path).is_none() {
            return None;
        }
        if !in_scope(&name) {
            return Some(format!(
                "{shown} is not judged, because it is outside the scanned paths; scan it too"
            ));
        }
        let package = find_root(std::slice::from_ref(path))
            .ok()
            .filter(|own| own.is_marked() && own.folder != root.folder)?;
        let package = from_here(&package.folder);
        Some(format!(
            "{shown} is left out of this project; to judge it, run clonecfg in {}",
            package.display()
        ))
    };
    changed.iter().filter_map(message).map(Warning::of_project).collect()
}
