//! The keys of the configuration, and their values.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::habits::advice_on;
use crate::error::{Error, ErrorKind, Warning};
use crate::fingerprint::{Sensitivity, Strictness};
use crate::frontend::Language;
use crate::jobs::Period;
use crate::report::FailOn;
use crate::settings::Tests;
use crate::source;
use crate::source::configuration::{FILES, candidates, our_table};

const KEYS: [&str; 27] = [
    "mirrors",
    "test-files",
    "production-files",
    "frozen-files",
    "sensitivity",
    "min-copies",
    "min-confidence",
    "strictness",
    "similarity",
    "min-size",
    "cross-language",
    "tests",
    "language",
    "also-language",
    "include",
    "exclude",
    "exclude-if-present",
    "no-ignore",
    "no-cache",
    "baseline",
    "fail-on",
    "threshold",
    "language-tag",
    "threads",
    "range",
    "since",
    "points",
];

#[derive(Default)]
pub struct Config {
    pub sensitivity: Option<Sensitivity>,
    pub min_copies: Option<u32>,
    pub min_confidence: Option<f64>,
    pub strictness: Option<Strictness>,
    pub similarity: Option<f64>,
    pub min_size: Option<u32>,
    pub cross_language: Option<bool>,
    pub tests: Option<Tests>,
    pub languages: Vec<Language>,
    pub also_languages: Vec<Language>,
    pub include: Vec<String>,
    pub exclude: Vec<String>,
    pub exclude_if_present: Vec<String>,
    pub no_ignore: bool,
    pub no_cache: bool,
    pub baseline: Option<PathBuf>,
    pub fail_on: Option<Vec<FailOn>>,
    pub threshold: Option<f64>,
    pub language_tags: Vec<String>,
    pub threads: Option<u16>,
    pub mirrors: Vec<Vec<String>>,
    pub test_files: Vec<String>,
    pub production_files: Vec<String>,
    pub frozen_files: Vec<String>,
    pub period: Period,
    /// The file that it was read from.
    pub file: Option<PathBuf>,
}

impl Config {
    /// The named file, or else the first in the root that has settings for us.
    pub fn load(named: Option<&Path>, root: &Path) -> Result<Self, Error> {
        for path in candidates(named, root).iter().filter(|path| named.is_some() || path.exists()) {
            let shown = source::from_here(path);
            let fail = |reason: String| {
                ErrorKind::Settings.because(format!("{}: {}", shown.display(), reason.trim_end()))
            };
            let is_foreign = path.is_file() && path.extension().is_none_or(|extension| extension != "toml");
            let advice = if is_foreign {
                "; if these are the settings of jscpd or SonarQube, `clonecfg init` carries them over"
            } else {
                ""
            };
            if let Some(table) = our_table(path).map_err(|reason| fail(reason + advice))? {
                let config = Self::from_table(table, path.parent().unwrap_or(root)).map_err(fail)?;
                return Ok(Self { file: source::real_path(path).ok(), ..config });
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
                "min-confidence" => config.min_confidence = one(&key, value)?,
                "strictness" => config.strictness = one(&key, value)?,
                "similarity" => config.similarity = one(&key, value)?,
                "min-size" => config.min_size = one(&key, value)?,
                "cross-language" => config.cross_language = one(&key, value)?,
                "tests" => config.tests = one(&key, value)?,
                "language" | "languages" => config.languages = languages(&key, value)?,
                "also-language" | "also-languages" => config.also_languages = languages(&key, value)?,
                "mirrors" => {
                    config.mirrors = one(&key, value)
                        .map_err(|error| format!(r#"{error}; write it as mirrors = [["sync", "aio"]]"#))?
                }
                "test-files" => config.test_files = many(&key, value)?,
                "production-files" => config.production_files = many(&key, value)?,
                "frozen-files" => config.frozen_files = many(&key, value)?,
                "exclude" => config.exclude = many(&key, value)?,
                "exclude-if-present" => config.exclude_if_present = many(&key, value)?,
                "include" => config.include = many(&key, value)?,
                "threshold" => config.threshold = one(&key, value)?,
                "no-ignore" => config.no_ignore = one(&key, value)?,
                "no-cache" => config.no_cache = one(&key, value)?,
                "baseline" => config.baseline = Some(folder.join(one::<PathBuf>(&key, value)?)),
                "fail-on" => config.fail_on = Some(many(&key, value)?),
                "language-tag" | "language-tags" => config.language_tags = many(&key, value)?,
                "range" => config.period.range = one(&key, value)?,
                "since" if let Value::Datetime(date) = value => config.period.since = Some(date.to_string()),
                "since" => config.period.since = one(&key, value)?,
                "points" => config.period.points = one(&key, value)?,
                "threads" => {
                    config.threads = one::<Option<u16>>(&key, value)?.map(|threads| threads.min(1024))
                }
                unknown if let Some(advice) = advice_on(unknown) => {
                    return Err(format!("unknown key `{key}`: {advice}"));
                }
                unknown => {
                    let likeness = |known: &str| strsim::jaro_winkler(known, unknown);
                    let nearest =
                        KEYS.iter().max_by(|left, right| likeness(left).total_cmp(&likeness(right)));
                    return Err(match nearest.filter(|known| likeness(known) > 0.75) {
                        Some(known) => format!("unknown key `{key}`; did you mean `{known}`?"),
                        None => format!("unknown key `{key}`; the keys are {}", KEYS.join(", ")),
                    });
                }
            }
        }
        Ok(config)
    }
}

/// A warning for each file in the `folders` that has settings for us, other than the one that is `used`. A monorepo's
/// package may have its own, and they apply only where that package is the root.
pub fn unused_settings<'a>(
    root: &Path,
    folders: impl Iterator<Item = &'a str>,
    used: Option<&Path>,
) -> Vec<Warning> {
    let names = folders.flat_map(|folder| {
        FILES.map(|file| if folder == "." { file.to_owned() } else { format!("{folder}/{file}") })
    });
    let is_unused = |name: &String| {
        let path = root.join(name);
        path.is_file()
            && source::real_path(&path).ok().as_deref() != used
            && our_table(&path).is_ok_and(|table| table.is_some_and(|table| !table.is_empty()))
    };
    let warning = |path: String| {
        let cure = match (path.contains('/'), path.ends_with(FILES[0])) {
            (false, _) => "clonecfg reads one file of settings, so move them to that one",
            (true, true) => {
                "they apply when that folder is scanned on its own, so scan it apart and exclude it here"
            }
            (true, false) => {
                "move them to the project root, or to a clonecfg.toml beside this file, which makes that folder a root of its own"
            }
        };
        Warning { path, line: 1, message: format!("the settings in this file are not used; {cure}") }
    };
    names.filter(is_unused).map(warning).collect()
}

fn one<T: DeserializeOwned>(key: &str, value: Value) -> Result<T, String> {
    T::deserialize(value).map_err(|error| format!("`{key}`: {}", error.message()))
}

fn languages(key: &str, value: Value) -> Result<Vec<Language>, String> {
    many::<String>(key, value)?.iter().map(|name| Language::parse(name)).collect()
}

/// A list, or a single value for a list of one.
fn many<T: DeserializeOwned>(key: &str, value: Value) -> Result<Vec<T>, String> {
    one(key, if value.is_array() { value } else { Value::Array(vec![value]) })
}
