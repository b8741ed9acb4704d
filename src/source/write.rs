//! Writes one file, whole or in place, and keeps its owner and its mode.

use std::fs::{File, Metadata};
use std::io::{self, Write};
#[cfg(unix)]
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use tempfile::{NamedTempFile, PersistError};

/// How long to wait for another program to close a file, and how often to look.
const PATIENCE: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(20);

/// Gives a temporary file its lasting name. Windows refuses that while either is open elsewhere, as a new file is for a
/// moment in a virus scanner.
pub(super) fn put_in_place(mut temporary: NamedTempFile, path: &Path) -> io::Result<()> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    let deadline = Instant::now() + PATIENCE;
    while let Err(PersistError { error, file }) = temporary.persist(path) {
        if !(cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION))) {
            return Err(error);
        } else if Instant::now() > deadline {
            return Err(io::Error::new(error.kind(), "it is read-only, or open in another program"));
        }
        temporary = file;
        std::thread::sleep(POLL);
    }
    Ok(())
}

/// Writes over a file's bytes. It is cut to its length last, so putting back what it held needs no more room.
pub(super) fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

#[cfg_attr(not(unix), allow(unused))]
pub(super) fn take_owner(file: &File, like: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    std::os::unix::fs::fchown(file, Some(like.uid()), Some(like.gid()))?;
    Ok(())
}

/// Whether a path is a symbolic link, or one of several hard links.
pub fn has_other_names(path: &Path) -> bool {
    #[cfg(unix)]
    if path.metadata().is_ok_and(|metadata| metadata.nlink() > 1) {
        return true;
    }
    path.is_symlink()
}

pub fn are_one_file(one: &Path, other: &Path) -> bool {
    same_file::is_same_file(one, other).unwrap_or(false)
}

/// Windows has no metadata for `NUL` and its kin, but gives them a whole path of their own form.
fn is_windows_device(path: &Path) -> bool {
    std::path::absolute(path).is_ok_and(|path| path.to_string_lossy().starts_with(r"\\.\"))
}

/// A file that is about to be replaced. Making one shows early whether that can be done.
pub struct AtomicFile {
    path: PathBuf,
}

impl AtomicFile {
    pub fn prepare(path: &Path) -> io::Result<Self> {
        if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder"));
        }
        // Through a link, it is the file behind it that is replaced.
        let real = super::real_path(path).ok().filter(|_| !is_windows_device(path));
        let file = Self { path: real.unwrap_or_else(|| path.to_owned()) };
        if !file.is_stream() {
            // Dropped again, so that an interrupted scan leaves nothing behind.
            file.temporary()?;
        }
        Ok(file)
    }

    /// A device or a pipe, such as `/dev/stdout`, is written to and never replaced.
    fn is_stream(&self) -> bool {
        is_windows_device(&self.path) || self.path.metadata().is_ok_and(|existing| !existing.is_file())
    }

    fn temporary(&self) -> io::Result<NamedTempFile> {
        let folder =
            self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let mut builder = tempfile::Builder::new();
        builder.prefix(".clonecfg-").suffix(".tmp");
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        // The temporary name would only confuse whoever reads the error.
        builder.tempfile_in(folder).map_err(|error| io::Error::from(error.kind()))
    }

    pub fn commit(self, bytes: &[u8]) -> io::Result<()> {
        if self.is_stream() {
            return File::options().write(true).open(&self.path)?.write_all(bytes);
        }
        let mut temporary = self.temporary()?;
        if let Ok(existing) = self.path.metadata() {
            // Only the system's administrator can give a file away.
            _ = take_owner(temporary.as_file(), &existing);
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.as_file_mut().write_all(bytes)?;
        temporary.as_file().sync_all()?;
        put_in_place(temporary, &self.path)
    }
}
