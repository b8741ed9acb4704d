//! The paths of `--changed`. Each means the same whichever others of its project are listed with it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::config::Config;
use crate::baseline::DEFAULT_NAME;
use crate::error::{Error, Warning};
use crate::frontend::Language;
use crate::project::find_root;
use crate::report::Report;
use crate::source::git::checkout_of;
use crate::source::{Root, from_here};

/// The root of the project that the changed paths belong to. Some of them may have been deleted. Paths of several
/// projects are judged in the one that holds them all, with a warning.
pub fn project_of(changed: &[PathBuf]) -> Result<(PathBuf, Option<Warning>), Error> {
    let here = find_root(&[])?;
    let existing = Vec::from_iter(changed.iter().filter(|path| path.exists()).cloned());
    let mut projects = BTreeMap::new();
    for path in &existing {
        projects.entry(owner_of(path, &here)?).or_insert(path);
    }
    let [one, other, ..] = Vec::from_iter(projects.values())[..] else {
        return Ok((as_argument(projects.keys().next().unwrap_or(&here.folder)), None));
    };
    let common = find_root(&existing)?;
    let is_here = !common.is_marked() && common.folder.starts_with(&here.folder);
    let root = as_argument(if is_here { &here.folder } else { &common.folder });
    let message = format!(
        "{} and {} are in different projects, so both are judged with the settings of `{}`; to judge each with its own, run clonecfg once for each",
        one.display(),
        other.display(),
        root.display()
    );
    Ok((root, Some(Warning::of_project(message))))
}

fn as_argument(folder: &Path) -> PathBuf {
    Some(from_here(folder)).filter(|path| !path.as_os_str().is_empty()).unwrap_or_else(|| ".".into())
}

fn has_baseline(root: &Root) -> bool {
    root.folder.join(DEFAULT_NAME).exists()
        || Config::load(None, &root.folder).is_ok_and(|config| config.baseline.is_some())
}

/// The current folder's project has all that a scan of it would reach, even in a package that has its own settings.
/// But a package that has a baseline, in a project that has none, is gated on its own.
fn owner_of(path: &Path, here: &Root) -> Result<PathBuf, Error> {
    let own = find_root(&[path.to_owned()])?;
    let is_inside = own.paths[0].starts_with(&here.folder);
    let in_other_checkout = own.paths[0].parent().and_then(checkout_of) != checkout_of(&here.folder);
    let is_apart = own.is_marked()
        && own.folder != here.folder
        && (!here.is_marked() || in_other_checkout || (has_baseline(&own) && !has_baseline(here)));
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
            Some(b'a') => 0x07,
            Some(b'b') => 0x08,
            Some(b't') => b'\t',
            Some(b'n') => b'\n',
            Some(b'v') => 0x0b,
            Some(b'f') => 0x0c,
            Some(b'r') => b'\r',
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
        if report.sources.corpus.find(&name).is_some()
            || Language::or_format_by_name(path).is_none_or(Language::is_only_on_request)
        {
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
