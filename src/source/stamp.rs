//! Tells that a file or folder has changed, without reading it.

use std::fs::Metadata;
use std::path::Path;
use std::time::{Duration, SystemTime};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stamp {
    Missing,
    /// Its last change, and its length.
    Settled(SystemTime, u64),
    /// It changed so recently that another change might leave the same time.
    Recent,
}

/// On Unix, the time that no program can set, so that a restored file counts as changed.
fn last_change(metadata: &Metadata) -> Option<SystemTime> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let age = Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
        SystemTime::UNIX_EPOCH.checked_add(age)
    }
    #[cfg(not(unix))]
    metadata.modified().ok()
}

impl Stamp {
    /// The stamp of something that is read at some time after `start`.
    pub fn of(path: &Path, start: SystemTime) -> Self {
        let Ok(metadata) = path.metadata() else { return Self::Missing };
        let Some(time) = last_change(&metadata) else { return Self::Recent };
        let is_coarse = time.duration_since(SystemTime::UNIX_EPOCH).is_ok_and(|age| age.subsec_nanos() == 0);
        let tick = Duration::from_millis(if is_coarse { 2000 } else { 20 });
        // A time far ahead comes from another machine's clock.
        if (start - tick..SystemTime::now() + tick).contains(&time) {
            Self::Recent
        } else {
            Self::Settled(time, metadata.len())
        }
    }

    /// Whether what has this stamp now is sure to be as it was when it had the `earlier` one.
    pub fn confirms(self, earlier: Self) -> bool {
        self == earlier && self != Self::Recent
    }
}
