//! Flags and configuration, resolved once into plain settings.

use std::path::PathBuf;

use super::config::Config;
use super::flags::{Flags, Selection};
use crate::error::{Error, ErrorKind};
use crate::jobs::Period;
use crate::project::find_root;
use crate::report::FailOn;
use crate::settings::{Reference, Settings};
use crate::source::configuration::candidates;

pub struct Resolved {
    pub settings: Settings,
    pub root: PathBuf,
    /// The gate's conditions, if the configuration has any.
    pub fail_on: Option<Vec<FailOn>>,
    /// The configuration's threshold, if only a part of the project is scanned. A part may well be over it.
    pub unused_threshold: Option<f64>,
    /// The file that the settings were read from.
    pub config: Option<PathBuf>,
    /// The commits that the configuration gives to `history`.
    pub period: Period,
    threads: Option<u16>,
}

/// Also starts the threads, since their number may come from the configuration.
pub fn resolve(flags: &Flags, selection: &Selection) -> Result<Resolved, Error> {
    let resolved = read_settings(flags, selection)?;
    start_threads(flags.threads.or(resolved.threads))?;
    Ok(resolved)
}

pub fn start_threads(count: Option<u16>) -> Result<(), Error> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count.unwrap_or(0).into());
    // The main thread only waits, so it may as well be one of the workers.
    pool.use_current_thread().build_global().map_err(|error| {
        ErrorKind::Settings.because(format!("cannot start threads: {error}; lower --threads"))
    })
}

pub fn read_settings(flags: &Flags, selection: &Selection) -> Result<Resolved, Error> {
    let files = &selection.files;
    let root = find_root(&files.paths)?;
    let is_whole = root.is_whole();
    let root = root.folder;
    let config = Config::load(flags.config.as_deref(), &root)?;
    let first_given =
        |flag: &Vec<String>, configured: Vec<String>| if flag.is_empty() { configured } else { flag.clone() };
    let baseline = selection.baseline.clone().or(config.baseline);
    let settings = Settings {
        paths: files.paths.clone(),
        sensitivity: selection.sensitivity.or(config.sensitivity),
        min_copies: selection.min_copies.or(config.min_copies),
        min_confidence: selection.min_confidence.or(config.min_confidence),
        strictness: selection.strictness.or(config.strictness),
        similarity: selection.similarity.or(config.similarity),
        min_size: selection.min_size.or(config.min_size),
        cross_language: selection.cross_language.then_some(true).or(config.cross_language),
        tests: files.tests.or(config.tests).unwrap_or_default(),
        languages: if files.language.is_empty() { config.languages } else { files.language.clone() },
        exclude: [config.exclude, files.exclude.clone()].concat(),
        exclude_if_present: [config.exclude_if_present, files.exclude_if_present.clone()].concat(),
        include: first_given(&files.include, config.include),
        threshold: config.threshold.filter(|_| is_whole),
        no_ignore: files.no_ignore || config.no_ignore,
        no_cache: flags.no_cache || config.no_cache,
        reference: baseline.map_or(Reference::Automatic, |path| Reference::File(Some(path))),
        also_languages: [&config.also_languages[..], &files.also_language].concat(),
        language_tags: first_given(&files.language_tag, config.language_tags),
        mirrors: config.mirrors,
        test_files: [config.test_files, files.test_files.clone()].concat(),
        production_files: [config.production_files, files.production_files.clone()].concat(),
        frozen_files: [config.frozen_files, files.frozen_files.clone()].concat(),
        configuration: candidates(flags.config.as_deref(), &root),
        ..Settings::default()
    };
    Ok(Resolved {
        settings,
        root,
        fail_on: config.fail_on,
        unused_threshold: config.threshold.filter(|_| !is_whole),
        config: config.file,
        period: config.period,
        threads: config.threads,
    })
}

/// The paths, and the flags, that another command needs to see the same groups.
pub fn repeatable_arguments(flags: &Flags, selection: &Selection) -> (Vec<String>, Vec<String>) {
    let files = &selection.files;
    let shown = |path: &PathBuf| path.to_string_lossy().into_owned();
    let tests = files.tests.and_then(|tests| clap::ValueEnum::to_possible_value(&tests));
    let valued = [
        ("sensitivity", selection.sensitivity.map(|level| level.name().to_owned())),
        ("min-copies", selection.min_copies.map(|count| count.to_string())),
        ("min-confidence", selection.min_confidence.map(|ratio| ratio.to_string())),
        ("strictness", selection.strictness.map(|level| level.name().to_owned())),
        ("similarity", selection.similarity.map(|ratio| ratio.to_string())),
        ("min-size", selection.min_size.map(|size| size.to_string())),
        ("tests", tests.map(|mode| mode.get_name().to_owned())),
        ("baseline", selection.baseline.as_ref().map(shown)),
        ("config", flags.config.as_ref().map(shown)),
    ];
    let given = valued.into_iter().filter_map(|(name, value)| Some(format!("--{name}={}", value?)));
    let repeated = given
        .chain(files.language.iter().map(|language| format!("--language={}", language.name())))
        .chain(files.exclude.iter().map(|glob| format!("--exclude={glob}")))
        .chain(files.exclude_if_present.iter().map(|glob| format!("--exclude-if-present={glob}")))
        .chain(files.include.iter().map(|glob| format!("--include={glob}")))
        .chain(files.test_files.iter().map(|glob| format!("--test-files={glob}")))
        .chain(files.production_files.iter().map(|glob| format!("--production-files={glob}")))
        .chain(files.frozen_files.iter().map(|glob| format!("--frozen-files={glob}")))
        .chain(files.also_language.iter().map(|language| format!("--also-language={}", language.name())))
        .chain(selection.cross_language.then(|| "--cross-language".to_owned()))
        .chain(files.no_ignore.then(|| "--no-ignore".to_owned()));
    let paths = files.paths.iter().map(shown).filter(|path| files.paths.len() > 1 || path != ".");
    let paths = paths.map(|path| if path.starts_with('-') { format!("./{path}") } else { path });
    (paths.collect(), repeated.collect())
}
