//! Results on disk, one file for each, named by a hash of everything that went into it. A job that takes many
//! snapshots keeps their passing results in memory instead.
//!
//! An entry ends in a checksum that covers its name, so one that is cut off, half written by
//! another run, or put there by something else reads as a miss. No failure here is an error.

use std::fs;
use std::fs::OpenOptions;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::fingerprint::Fingerprint;
use crate::source;

const FOLDER: &str = ".clonecfg-cache";

/// What may stay of the entries that a run did not use: other branches, other settings.
const MAX_UNUSED_BYTES: u64 = 64 << 20;

/// Far above the summary of the largest file that is analysed.
const MAX_ENTRY_BYTES: u64 = 512 << 20;

/// How many snapshots an entry in memory outlives without being used.
const SNAPSHOTS_KEPT: u64 = 4;

/// Encoded results, each with the number of the snapshot that last used it.
#[derive(Default)]
struct Memory {
    entries: FxHashMap<Fingerprint, (Arc<[u8]>, u64)>,
    snapshots: u64,
}

pub struct Cache {
    /// `None` if the disk is not used.
    folder: Option<PathBuf>,
    memory: Option<Mutex<Memory>>,
    used: Mutex<FxHashSet<String>>,
    /// Set by the first write, to whether the folder can be used.
    writable: OnceLock<bool>,
}

impl Cache {
    pub fn new(root: Option<&PathBuf>) -> Self {
        // Through a link, we would write to and delete from a folder that someone else chose.
        let folder = root.map(|root| root.join(FOLDER)).filter(|folder| !folder.is_symlink());
        Self { folder, memory: None, used: Mutex::default(), writable: OnceLock::new() }
    }

    /// Uses what other runs have left on disk, and writes nothing.
    pub fn read_only(root: Option<&PathBuf>) -> Self {
        let cache = Self::new(root);
        _ = cache.writable.set(false);
        cache
    }

    pub fn in_memory() -> Self {
        let mut cache = Self::new(None);
        cache.memory = Some(Mutex::default());
        cache
    }

    /// Is told of each snapshot, so that memory stays level however many there are.
    pub fn age(&self) {
        if let Some(Ok(mut memory)) = self.memory.as_ref().map(Mutex::lock) {
            let Memory { entries, snapshots } = &mut *memory;
            *snapshots += 1;
            entries.retain(|_, (_, used)| *used + SNAPSHOTS_KEPT >= *snapshots);
        }
    }

    /// The result of `make`, which must depend on nothing but `parts`.
    pub fn remember<T: Serialize + DeserializeOwned, E>(
        &self,
        parts: &[&[u8]],
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        match (&self.memory, &self.folder) {
            (Some(memory), _) => remember_in_memory(memory, key(parts), make),
            (_, Some(folder)) => self.remember_on_disk(folder, key(parts).to_string(), make),
            _ => make(),
        }
    }

    fn remember_on_disk<T: Serialize + DeserializeOwned, E>(
        &self,
        folder: &Path,
        name: String,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let (path, seed) = (folder.join(&name), xxh3_64_with_seed(name.as_bytes(), 0));
        if self.writable.get() != Some(&false)
            && let Ok(mut used) = self.used.lock()
        {
            used.insert(name);
        }
        let stored = source::read(&path, MAX_ENTRY_BYTES);
        if let Some((body, checksum)) = stored.as_ref().ok().and_then(|bytes| bytes.split_last_chunk())
            && xxh3_64_with_seed(body, seed) == u64::from_le_bytes(*checksum)
            && let Ok(value) = postcard::from_bytes(body)
        {
            return Ok(value);
        }
        let value = make()?;
        if *self.writable.get_or_init(|| prepare(folder).is_ok())
            && let Ok(mut bytes) = postcard::to_stdvec(&value)
        {
            bytes.extend(xxh3_64_with_seed(&bytes, seed).to_le_bytes());
            if stored.is_ok() {
                _ = fs::remove_file(&path);
            }
            _ = create(&path, &bytes);
        }
        Ok(value)
    }
}

fn key(parts: &[&[u8]]) -> Fingerprint {
    let build = concat!(env!("CARGO_PKG_VERSION"), " ", env!("CLONECFG_BUILD"));
    let mut hasher = blake3::Hasher::new();
    for part in [build.as_bytes()].iter().chain(parts) {
        hasher.update(&(part.len() as u64).to_le_bytes()).update(part);
    }
    Fingerprint::of(hasher.finalize().as_bytes())
}

fn remember_in_memory<T: Serialize + DeserializeOwned, E>(
    memory: &Mutex<Memory>,
    key: Fingerprint,
    make: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    let known = memory.lock().ok().and_then(|mut memory| {
        let now = memory.snapshots;
        let (bytes, used) = memory.entries.get_mut(&key)?;
        *used = now;
        Some(Arc::clone(bytes))
    });
    if let Some(value) = known.and_then(|bytes| postcard::from_bytes(&bytes).ok()) {
        return Ok(value);
    }
    let value = make()?;
    if let (Ok(bytes), Ok(mut memory)) = (postcard::to_stdvec(&value), memory.lock()) {
        let now = memory.snapshots;
        memory.entries.insert(key, (bytes.into(), now));
    }
    Ok(value)
}

/// Fails if the file exists, which also keeps it from writing through a link.
fn create(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    OpenOptions::new().write(true).create_new(true).open(path)?.write_all(bytes)
}

fn prepare(folder: &Path) -> std::io::Result<()> {
    fs::create_dir_all(folder)?;
    _ = create(&folder.join(".gitignore"), b"*\n");
    // The Cache Directory Tagging Specification fixes this line; backup tools look for it.
    _ = create(&folder.join("CACHEDIR.TAG"), b"Signature: 8a477f597d28d172789f06886806bc55\n");
    Ok(())
}

/// Removes the oldest of the entries that are not `used`, down to `limit` bytes.
fn evict(folder: &Path, used: &FxHashSet<String>, limit: u64) {
    let is_entry = |name: &str| name.len() == 32 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let unused = entries.filter(|entry| {
        entry.file_name().to_str().is_some_and(|name| is_entry(name) && !used.contains(name))
    });
    let described = unused.filter_map(|entry| {
        let metadata = entry.metadata().ok()?;
        Some((metadata.modified().ok()?, metadata.len().next_multiple_of(4096), entry.path()))
    });
    let mut unused: Vec<_> = described.collect();
    unused.sort();
    let mut total: u64 = unused.iter().map(|(_, bytes, _)| bytes).sum();
    for (_, bytes, path) in unused {
        if total > limit {
            _ = fs::remove_file(path);
            total -= bytes;
        }
    }
}

impl Drop for Cache {
    fn drop(&mut self) {
        if let (Some(folder), Some(true), Ok(used)) = (&self.folder, self.writable.get(), self.used.lock()) {
            evict(folder, &used, MAX_UNUSED_BYTES);
        }
    }
}

#[test]
fn eviction_keeps_what_is_used_what_is_recent_and_what_is_not_ours() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["a".repeat(32), "b".repeat(32), "c".repeat(32), "notes.txt".to_owned()];
    for (age, name) in names.iter().rev().enumerate() {
        let file = fs::File::create(folder.path().join(name)).unwrap();
        file.set_len(4000).unwrap();
        file.set_modified(std::time::SystemTime::now() - std::time::Duration::from_secs(60 * age as u64))
            .unwrap();
    }
    evict(folder.path(), &FxHashSet::from_iter([names[0].clone()]), 4096);
    assert_eq!(names.map(|name| folder.path().join(name).exists()), [true, false, true, true]);
}
