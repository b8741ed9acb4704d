//! Bytes to text. Every input file goes through here, so all of them accept the same encodings,
//! and later stages see only UTF-8 with `\n` line ends.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, WINDOWS_1252};

use super::media::{START_BYTES, is_media};

pub const MAX_FILE_BYTES: u64 = 16 << 20;

#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("it is not a regular file")]
    Special,
    #[error("it is larger than the limit of {} MiB", .0 >> 20)]
    TooLarge(u64),
    #[error("it holds binary data, or UTF-16 without a byte-order mark; save it as UTF-8")]
    Binary,
    #[error("it is a video or other data, and no source")]
    Media,
    #[error("it is not a notebook of format 3 or 4 ({0})")]
    Notebook(String),
}

/// Reads a regular file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<Vec<u8>, Unreadable> {
    // Asked before opening, since opening a named pipe waits for a writer.
    let metadata = std::fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(Unreadable::Special);
    }
    let mut bytes = Vec::new();
    if metadata.len() <= limit {
        bytes.reserve_exact(metadata.len() as usize + 1);
        std::fs::File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    }
    if metadata.len().max(bytes.len() as u64) > limit {
        return Err(Unreadable::TooLarge(limit));
    }
    Ok(bytes)
}

/// Reads a file that has the name of a source file.
pub fn read_source(path: &Path) -> Result<Vec<u8>, Unreadable> {
    match read(path, MAX_FILE_BYTES) {
        Err(Unreadable::TooLarge(_)) => {
            let mut start = Vec::new();
            std::fs::File::open(path)?.take(START_BYTES).read_to_end(&mut start)?;
            Bytes::Start(start).into_source(path)
        }
        bytes => Bytes::Whole(bytes?).into_source(path),
    }
}

/// What was read of a file.
pub enum Bytes {
    Whole(Vec<u8>),
    /// The file is over the limit.
    Start(Vec<u8>),
}

impl Bytes {
    pub fn whole(self) -> Option<Vec<u8>> {
        match self {
            Self::Whole(bytes) => Some(bytes),
            Self::Start(_) => None,
        }
    }

    pub fn start(&self) -> &[u8] {
        let (Self::Whole(bytes) | Self::Start(bytes)) = self;
        bytes
    }

    pub fn into_source(self, path: &Path) -> Result<Vec<u8>, Unreadable> {
        if is_media(path, self.start()) {
            return Err(Unreadable::Media);
        }
        self.whole().ok_or(Unreadable::TooLarge(MAX_FILE_BYTES))
    }
}

/// Whether a file without a known extension is worth a look at its first line.
pub fn may_be_script(path: &Path, is_executable: bool) -> bool {
    is_executable || path.extension().is_none()
}

/// The first bytes of a file that may be a script.
pub fn script_start(path: &Path) -> Option<Vec<u8>> {
    #[cfg_attr(not(unix), allow(unused))]
    let metadata = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
    #[cfg(unix)]
    let is_executable = std::os::unix::fs::MetadataExt::mode(&metadata) & 0o100 != 0;
    #[cfg(not(unix))]
    let is_executable = false;
    let mut start = Vec::with_capacity(256);
    may_be_script(path, is_executable)
        .then(|| std::fs::File::open(path)?.take(256).read_to_end(&mut start))?
        .ok()?;
    Some(start)
}

pub fn decode(bytes: Vec<u8>) -> Result<String, Unreadable> {
    decode_as(bytes, None)
}

/// A byte-order mark wins over the `declared` encoding.
pub fn decode_as(bytes: Vec<u8>, declared: Option<&'static Encoding>) -> Result<String, Unreadable> {
    normalise(characters(bytes, declared))
}

/// For a language whose strings may hold a NUL as it is. Text has few other control characters, and data has many.
pub fn decode_with_nuls(bytes: Vec<u8>) -> Result<String, Unreadable> {
    /// In compressed data one byte in ten is one, and in UTF-16 every other.
    const BYTES_PER_CONTROL: usize = 20;
    let text = characters(bytes, None);
    let controls = || text.bytes().filter(|byte| matches!(byte, ..b'\t' | 0x0e..b' ')).count();
    if has_nul(&text) && controls() * BYTES_PER_CONTROL > text.len() {
        return Err(Unreadable::Binary);
    }
    Ok(with_plain_endings(text))
}

fn characters(bytes: Vec<u8>, declared: Option<&'static Encoding>) -> String {
    match (Encoding::for_bom(&bytes), declared) {
        (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(),
        (None, Some(encoding)) => encoding.decode_without_bom_handling(&bytes).0.into_owned(),
        (None, None) => String::from_utf8(bytes).unwrap_or_else(|error| with_legacy_bytes(error.as_bytes())),
    }
}

/// Treats text that is already decoded as [`decode`] treats a file.
pub fn decode_text(text: &str) -> Result<String, Unreadable> {
    normalise(text.trim_start_matches('\u{feff}').to_owned())
}

fn normalise(text: String) -> Result<String, Unreadable> {
    if has_nul(&text) { Err(Unreadable::Binary) } else { Ok(with_plain_endings(text)) }
}

pub fn has_nul(text: &str) -> bool {
    memchr::memchr(0, text.as_bytes()).is_some()
}

fn with_plain_endings(mut text: String) -> String {
    // Old DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

/// Reads what is not UTF-8 as Windows-1252, in which every byte is some character. Such bytes are
/// in comments and strings, where a wrong guess changes nothing but a strict fingerprint.
fn with_legacy_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
