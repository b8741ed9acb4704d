//! Configuration files: `clonecfg.toml`, or a table in `pyproject.toml` or `Cargo.toml`.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::{Table, Value};

use crate::error::{Error, ErrorKind};
use crate::fingerprint::{Sensitivity, Strictness};
use crate::frontend::Language;
use crate::report::FailOn;
use crate::settings::Tests;
use crate::source;
use crate::source::MAX_FILE_BYTES;

const KEYS: [&str; 15] = [
    "sensitivity",
    "min-copies",
    "strictness",
    "similarity",
    "min-size",
    "cross-language",
    "tests",
    "language",
    "exclude",
    "no-ignore",
    "no-cache",
    "baseline",
    "fail-on",
    "language-tag",
    "threads",
];

/// Files that belong to other tools, and where our table is in each.
const SHARED_FILES: [(&str, &[&str]); 3] = [
    ("pyproject.toml", &["tool", "clonecfg"]),
    ("Cargo.toml", &["workspace", "metadata", "clonecfg"]),
    ("Cargo.toml", &["package", "metadata", "clonecfg"]),
];

#[derive(Default)]
pub struct Config {
    pub sensitivity: Option<Sensitivity>,
    pub min_copies: Option<u32>,
    pub strictness: Option<Strictness>,
    pub similarity: Option<f64>,
    pub min_size: Option<u32>,
    pub cross_language: Option<bool>,
    pub tests: Option<Tests>,
    pub languages: Vec<Language>,
    pub exclude: Vec<String>,
    pub no_ignore: bool,
    pub no_cache: bool,
    pub baseline: Option<PathBuf>,
    pub fail_on: Option<Vec<FailOn>>,
    pub language_tags: Vec<String>,
    pub threads: Option<u16>,
}

impl Config {
    /// The named file, or else the first in the root that has settings for us.
    pub fn load(named: Option<&Path>, root: &Path) -> Result<Self, Error> {
        let found = ["clonecfg.toml", "pyproject.toml", "Cargo.toml"].map(|name| root.join(name));
        let candidates: Vec<&Path> = named.map_or_else(
            || found.iter().map(PathBuf::as_path).filter(|path| path.exists()).collect(),
            |path| vec![path],
        );
        for path in candidates {
            let fail = |reason: String| {
                ErrorKind::Settings.because(format!(
                    "{}: {}",
                    source::from_here(path).display(),
                    reason.trim_end()
                ))
            };
            if let Some(table) = our_table(path).map_err(fail)? {
                return Self::from_table(table, path.parent().unwrap_or(root)).map_err(fail);
            }
        }
        Ok(Self::default())
    }

    fn from_table(table: Table, folder: &Path) -> Result<Self, String> {
        let mut config = Self::default();
        for (key, value) in table {
            match key.replace('_', "-").as_str() {
                "sensitivity" => config.sensitivity = one(&key, value)?,
                "min-copies" => config.min_copies = one(&key, value)?,
                "strictness" => config.strictness = one(&key, value)?,
                "similarity" => config.similarity = one(&key, value)?,
                "min-size" => config.min_size = one(&key, value)?,
                "cross-language" => config.cross_language = one(&key, value)?,
                "tests" => config.tests = one(&key, value)?,
                "language" | "languages" => {
                    config.languages = many::<String>(&key, value)?
                        .iter()
                        .map(|name| super::flags::language(name))
                        .collect::<Result<_, _>>()?
                }
                "exclude" => config.exclude = many(&key, value)?,
                "no-ignore" => config.no_ignore = one(&key, value)?,
                "no-cache" => config.no_cache = one(&key, value)?,
                "baseline" => config.baseline = Some(folder.join(one::<PathBuf>(&key, value)?)),
                "fail-on" => config.fail_on = Some(many(&key, value)?),
                "language-tag" | "language-tags" => config.language_tags = many(&key, value)?,
                "threads" => {
                    config.threads = one::<Option<u16>>(&key, value)?.map(|threads| threads.min(1024))
                }
                unknown => {
                    let nearest = KEYS.iter().max_by(|left, right| {
                        strsim::jaro_winkler(left, unknown).total_cmp(&strsim::jaro_winkler(right, unknown))
                    });
                    return Err(format!(
                        "unknown key `{key}`; did you mean `{}`?",
                        nearest.unwrap_or(&KEYS[0])
                    ));
                }
            }
        }
        Ok(config)
    }
}

/// `None` if the file belongs to another tool and says nothing to us.
fn our_table(path: &Path) -> Result<Option<Table>, String> {
    let text = source::read(path, MAX_FILE_BYTES)
        .and_then(source::decode)
        .map_err(|reason| format!("cannot be read: {reason}"))?;
    let is_shared = SHARED_FILES.iter().any(|(name, _)| path.ends_with(name));
    if is_shared && !text.contains("clonecfg") {
        return Ok(None);
    }
    let document: Table = text.parse().map_err(|error: toml::de::Error| {
        let line = text
            .bytes()
            .take(error.span().map_or(0, |span| span.start))
            .filter(|&byte| byte == b'\n')
            .count()
            + 1;
        format!("line {line} is not valid TOML: {}", error.message())
    })?;
    let nested = SHARED_FILES
        .iter()
        .find_map(|(_, keys)| keys.iter().try_fold(&document, |table, key| table.get(*key)?.as_table()));
    Ok(nested.cloned().or((!is_shared).then_some(document)))
}

fn one<T: DeserializeOwned>(key: &str, value: Value) -> Result<T, String> {
    T::deserialize(value).map_err(|error| format!("`{key}`: {}", error.message()))
}

/// A list, or a single value for a list of one.
fn many<T: DeserializeOwned>(key: &str, value: Value) -> Result<Vec<T>, String> {
    one(key, if value.is_array() { value } else { Value::Array(vec![value]) })
}
