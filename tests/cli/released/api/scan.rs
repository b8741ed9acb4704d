//! Starting a scan: its settings, the languages, and the errors.

use std::fmt::Debug;
use std::hash::Hash;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clonecfg::{Detection, Error, ErrorKind, Language, Reference, Report, Settings, Strictness, Tests};
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::items;

implements!(Settings: Clone + Debug + Default);
implements!(Reference: Clone + Debug + Default + Eq);
implements!(Detection: Copy + Debug + Default + PartialEq + Serialize + DeserializeOwned + JsonSchema);
implements!(Strictness, Tests: Copy + Debug + Default + Eq + Serialize + DeserializeOwned + JsonSchema + ValueEnum);
implements!(Language: Copy + Debug + Ord + Hash);
implements!(Error: std::error::Error + 'static);
implements!(ErrorKind: Copy + Debug + Eq);

fields! {
    Settings {
        paths: Vec<PathBuf>,
        strictness: Option<Strictness>,
        similarity: Option<f64>,
        min_size: Option<u32>,
        cross_language: Option<bool>,
        tests: Tests,
        languages: Vec<Language>,
        exclude: Vec<String>,
        no_ignore: bool,
        no_cache: bool,
        reference: Reference,
        language_tags: Vec<String>,
    }
    Detection { strictness: Strictness, similarity: f64, min_size: u32, cross_language: bool }
}

variants! {
    Strictness { Strict, Balanced, Loose }
    Tests { Report, Gate, Skip }
    Reference { Automatic, None }
    ErrorKind { Settings, Input, Baseline, Program, Output }
}

signatures! {
    clonecfg::scan => fn(&Settings) -> Result<Report, Error>;
    settings_for_any_paths => fn(Vec<PathBuf>) -> Settings;
    Reference::File => fn(Option<PathBuf>) -> Reference;
    Reference::Revision => fn(String) -> Reference;
    Strictness::name => fn(Strictness) -> &'static str;
    Error::kind => fn(&Error) -> ErrorKind;

    || items(Language::all()) => fn() -> Vec<Language>;
    Language::named => fn(&str) -> Option<Language>;
    Language::of_path => fn(&Path) -> Option<Language>;
    Language::name => fn(Language) -> &'static str;
    |language| items(Language::extensions(language)) => fn(Language) -> Vec<&'static str>;
    Language::tag => fn(Language) -> &'static str;
}

fn settings_for_any_paths(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Settings {
    Settings::new(paths)
}
