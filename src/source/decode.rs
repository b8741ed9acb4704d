//! Bytes to text. Every input file goes through here, so all of them accept the same encodings,
//! and later stages see only UTF-8 with `\n` line ends.

use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, WINDOWS_1252};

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

pub fn decode(bytes: Vec<u8>) -> Result<String, Unreadable> {
    let text = match (Encoding::for_bom(&bytes), declared_encoding(&bytes)) {
        (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(),
        (None, Some(encoding)) => encoding.decode_without_bom_handling(&bytes).0.into_owned(),
        (None, None) => String::from_utf8(bytes).unwrap_or_else(|error| with_legacy_bytes(error.as_bytes())),
    };
    normalise(text)
}

/// Treats text that is already decoded as [`decode`] treats a file.
pub fn decode_text(text: &str) -> Result<String, Unreadable> {
    normalise(text.trim_start_matches('\u{feff}').to_owned())
}

fn normalise(mut text: String) -> Result<String, Unreadable> {
    // Old DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if memchr::memchr(0, text.as_bytes()).is_some() {
        return Err(Unreadable::Binary);
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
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

/// The encoding, other than UTF-8, that a `# coding: name` comment in the first two lines gives.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(512)]).replace("\r\n", "\n");
    let comments = head.split(['\n', '\r']).take(2).filter(|line| line.trim_start().starts_with('#'));
    let rest = comments
        .flat_map(|line| line.split("coding").skip(1))
        .find_map(|rest| rest.strip_prefix([':', '=']))?;
    let name = rest
        .trim_start()
        .split(|letter: char| !letter.is_ascii_alphanumeric() && !"-_.".contains(letter))
        .next()?;
    let name = name.to_ascii_lowercase().replace('_', "-");
    let label = match name.as_str() {
        "cp932" => "shift_jis".to_owned(),
        "cp936" => "gbk".to_owned(),
        "cp949" => "euc-kr".to_owned(),
        "cp950" => "big5".to_owned(),
        "mac-roman" => "macintosh".to_owned(),
        other => other.replace("latin-", "latin"),
    };
    // A file in which the comment can be read as ASCII is not UTF-16, whatever it says.
    Encoding::for_label(label.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible() && *encoding != encoding_rs::UTF_8)
}

/// Whether the comments that open the file say that a program wrote it.
pub fn is_generated(text: &str) -> bool {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_comment = |line: &&str| ["#", "//", "/*", "*", "\"\"\""].iter().any(|mark| line.starts_with(mark));
    let is_documentation = |line: &&str| line.starts_with("///") || line.starts_with("#[");
    let header: Vec<String> = lines
        .take(30)
        .take_while(is_comment)
        .filter(|line| !is_documentation(line) && line.len() < 500)
        .map(str::to_ascii_lowercase)
        .collect();
    let mentions =
        |phrases: &[&str]| header.iter().any(|line| phrases.iter().any(|phrase| line.contains(phrase)));
    let announces = |line: &String| {
        let words = line.trim_start_matches(['#', '/', '*', '"', ' ']);
        let words = ["this file is ", "this file was ", "this file has been ", "code "]
            .iter()
            .find_map(|start| words.strip_prefix(start))
            .unwrap_or(words);
        [
            "@generated",
            "generated by ",
            "generated from ",
            "auto-generated",
            "autogenerated",
            "automatically generated",
        ]
        .iter()
        .any(|start| words.starts_with(start))
    };
    header.iter().any(announces)
        || (mentions(&["generated"])
            && mentions(&["do not edit", "do not modify", "don't edit", "@generated"]))
}
