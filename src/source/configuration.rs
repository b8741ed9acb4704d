//! Where the settings are written: in `clonecfg.toml`, or in a table of `pyproject.toml` or `Cargo.toml`.

use std::path::{Path, PathBuf};

use toml::Table;

use super::decode::{MAX_FILE_BYTES, decode, read};

/// In the order in which they are tried.
pub const FILES: [&str; 3] = ["clonecfg.toml", "pyproject.toml", "Cargo.toml"];

/// Files that belong to other tools, and where our table is in each.
const SHARED_FILES: [(&str, &[&str]); 3] = [
    ("pyproject.toml", &["tool", "clonecfg"]),
    ("Cargo.toml", &["workspace", "metadata", "clonecfg"]),
    ("Cargo.toml", &["package", "metadata", "clonecfg"]),
];

/// The files that may have the settings. The first that has any is the only one that counts.
pub fn candidates(named: Option<&Path>, root: &Path) -> Vec<PathBuf> {
    named.map_or_else(|| FILES.map(|name| root.join(name)).into(), |path| vec![path.to_owned()])
}

/// `None` if the file belongs to another tool and says nothing to us.
pub fn our_table(path: &Path) -> Result<Option<Table>, String> {
    let text =
        read(path, MAX_FILE_BYTES).and_then(decode).map_err(|reason| format!("cannot be read: {reason}"))?;
    table_in(path, &text)
}

pub fn table_in(path: &Path, text: &str) -> Result<Option<Table>, String> {
    let is_shared = SHARED_FILES.iter().any(|(name, _)| path.ends_with(name));
    if is_shared && !text.contains("clonecfg") {
        return Ok(None);
    }
    let document: Table = text.parse().map_err(|error: toml::de::Error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line = text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        format!("line {line} is not valid TOML: {}", error.message())
    })?;
    let nested = SHARED_FILES
        .iter()
        .find_map(|(_, keys)| keys.iter().try_fold(&document, |table, key| table.get(*key)?.as_table()));
    Ok(nested.cloned().or((!is_shared).then_some(document)))
}

/// The line on which a key of our table is set. 1 if that is not at the start of a line.
pub fn line_of(key: &str, text: &str) -> u32 {
    let lines = text.lines().map(str::trim).zip(1..);
    let is_our_header = |line: &str| line.starts_with('[') && line.contains("clonecfg]");
    let start = lines.clone().position(|(line, _)| is_our_header(line)).unwrap_or(0);
    let sets_key =
        |line: &str| line.split('=').next().is_some_and(|name| name.trim().replace('_', "-") == key);
    lines.skip(start).find(|(line, _)| sets_key(line)).map_or(1, |(_, number)| number)
}
