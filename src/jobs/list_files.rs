//! `files`: how a scan of the whole project treats each file.

use std::path::{Path, PathBuf};

use super::baseline_file::optional_baseline;
use crate::baseline::Baseline;
use crate::error::{Error, ErrorKind};
use crate::project::{FileSet, Progress, Project, Purpose, find_root};
use crate::report::{FileList, ListedFile, Tool};
use crate::settings::Settings;
use crate::source::real_path;

/// A path with its folders resolved. Its last part may be a link, which is then what was asked about.
fn resolved(path: &Path) -> Result<PathBuf, Error> {
    let of_link = || Some(real_path(std::path::absolute(path).ok()?.parent()?).ok()?.join(path.file_name()?));
    path.is_symlink().then(of_link).flatten().map_or_else(|| real_path(path), Ok).map_err(|error| {
        ErrorKind::Input.because(format!("cannot list {}: {error}; check the path", path.display()))
    })
}

/// The root of the project that some paths lie in. Where nothing marks one, that is the current folder if it has them all.
pub fn root_around(paths: &[PathBuf]) -> Result<PathBuf, Error> {
    let mut folders = paths.iter().map(|path| resolved(path)).collect::<Result<Vec<_>, _>>()?;
    folders.iter_mut().filter(|path| path.is_symlink()).for_each(|link| _ = link.pop());
    let root = find_root(&folders)?;
    let here =
        real_path(Path::new(".")).ok().filter(|here| !root.is_marked() && root.folder.starts_with(here));
    Ok(here.unwrap_or(root.folder))
}

/// The `settings` name the project's root. No `paths` means the current folder.
pub fn list_files(settings: &Settings, paths: &[PathBuf], progress: Progress) -> Result<FileList, Error> {
    let files = FileSet::open(settings)?;
    let here = [PathBuf::from(".")];
    let paths = if paths.is_empty() { &here } else { paths };
    let wanted =
        paths.iter().map(|path| Ok(files.root.name(&resolved(path)?))).collect::<Result<_, Error>>()?;
    // With the settings of a scan, both share their summaries in the cache.
    let detection =
        settings.detection(optional_baseline(&files, &mut Vec::new()).as_ref().map(Baseline::detection));
    let (treatments, warnings) =
        Project::new(files.into(), detection, Purpose::Scan).inventory(wanted, progress);
    Ok(FileList {
        schema_version: 1,
        tool: Tool::this(),
        files: treatments.into_iter().map(ListedFile::from).collect(),
        warnings,
    })
}
