//! Paths to `file:` URIs and back.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::output::percent_encoded;

/// `None` for a buffer that is no file, and for a file on another machine.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let rest = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let path = percent_decode_str(rest).decode_utf8().ok().filter(|path| path.starts_with('/'))?;
    // A drive's letter has a slash before it.
    Some(path[usize::from(cfg!(windows))..].into())
}

pub fn of_path(path: &Path) -> String {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", percent_encoded(path.trim_start_matches("//?/").trim_start_matches('/')))
}
