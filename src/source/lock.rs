//! Lets one process at a time rewrite a file. The system ends the lock with the process, however that ends, and
//! nothing stays on the disk.

use std::fs::File;
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::platform::real_path;

/// Far longer than any scan, so that only a process that is stuck makes another give up.
const LONGEST_WAIT: Duration = Duration::from_secs(15 * 60);
const PAUSE: Duration = Duration::from_millis(20);

/// Is held until it is dropped.
pub struct Lock {
    _held: Option<File>,
}

impl Lock {
    /// Waits for its turn, and gives `None` if that never comes. The file need not exist. Where the file system has no
    /// locks, this keeps nobody out.
    pub fn wait_for(path: &Path) -> Option<Self> {
        let path = real_path(path).or_else(|_| std::path::absolute(path)).unwrap_or_default();
        let start = Instant::now();
        while start.elapsed() < LONGEST_WAIT {
            match try_lock(&path) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => std::thread::sleep(PAUSE),
                held => return Some(Self { _held: held.ok() }),
            }
        }
        None
    }
}

/// Locks the folder, since the file is replaced and a lock on it would go with the old one.
#[cfg(not(windows))]
fn try_lock(path: &Path) -> io::Result<File> {
    let folder = File::open(path.parent().unwrap_or(path))?;
    folder.try_lock()?;
    Ok(folder)
}

/// Windows locks no folders. But it lets only one process open a file, and deletes that file when it is closed.
#[cfg(windows)]
fn try_lock(path: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
    const ERROR_SHARING_VIOLATION: i32 = 32;

    let mut options = File::options();
    options.write(true).create(true).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
    let open = || options.open(path.with_file_name(".clonecfg-lock.tmp"));
    let opened = open().or_else(|_| {
        // While the file is being deleted, the error is that of a folder to which one may not write.
        std::thread::sleep(PAUSE);
        open()
    });
    opened.map_err(|error| match error.raw_os_error() {
        Some(ERROR_SHARING_VIOLATION) => io::ErrorKind::WouldBlock.into(),
        _ => error,
    })
}
