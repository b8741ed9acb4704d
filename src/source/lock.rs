//! Lets one process at a time rewrite a file. The system ends the lock with the process, however that ends, and
//! nothing stays on the disk.

use std::fs::File;
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use super::platform::real_path;

/// Far longer than any scan, so that only a process that is stuck makes another give up.
const LONGEST_WAIT: Duration = Duration::from_secs(15 * 60);
/// A shorter wait is not worth a word.
const SILENT_WAIT: Duration = Duration::from_secs(1);
const PAUSE: Duration = Duration::from_millis(20);

/// Is held until it is dropped.
pub struct Lock {
    _held: Option<File>,
}

impl Lock {
    /// Waits for its turn, and calls `waiting` if that takes a while. The error is `WouldBlock` if the turn never comes.
    /// The file need not exist. Where the file system has no locks, this keeps nobody out.
    pub fn wait_for(path: &Path, waiting: impl FnOnce()) -> io::Result<Self> {
        let path = real_path(path).or_else(|_| std::path::absolute(path))?;
        let start = Instant::now();
        let mut waiting = Some(waiting);
        loop {
            match try_lock(&path) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock && start.elapsed() < LONGEST_WAIT => {
                }
                Err(error) if means_no_locks(&error) => return Ok(Self { _held: None }),
                held => return Ok(Self { _held: Some(held?) }),
            }
            if let Some(waiting) = waiting.take_if(|_| start.elapsed() > SILENT_WAIT) {
                waiting();
            }
            std::thread::sleep(PAUSE);
        }
    }
}

fn means_no_locks(error: &io::Error) -> bool {
    // A network file system may have no lock service, or lock only what is open for writing, as a folder never is.
    #[cfg(unix)]
    if [libc::ENOLCK, libc::EBADF, libc::ENOTSUP].map(Some).contains(&error.raw_os_error()) {
        return true;
    }
    error.kind() == io::ErrorKind::Unsupported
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
