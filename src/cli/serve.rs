//! `lsp` and `mcp`.

use std::path::{Path, PathBuf};

use super::flags::{Flags, Serve};
use super::outcome::Outcome;
use super::resolve::{Resolved, read_settings, start_threads};
use crate::error::{Error, ErrorKind};
use crate::jobs::Configured;
use crate::project::find_root;
use crate::report::FailOn;
use crate::server;
use crate::source::configuration::candidates;
use crate::source::real_path;

/// A server reads its settings again whenever a file changes that they may come from.
fn configure(flags: &Flags, command: &Serve, paths: &[PathBuf]) -> Result<Configured, Error> {
    let mut selection = command.selection.clone();
    selection.files.paths = paths.to_vec();
    let Resolved { mut settings, root, fail_on, .. } = read_settings(flags, &selection)?;
    command.against.iter().for_each(|revision| settings.compare_with(revision));
    Ok(Configured {
        settings,
        fail_on: fail_on.unwrap_or(FailOn::USUAL.into()),
        sources: candidates(flags.config.as_deref(), &root),
    })
}

/// The same for an agent, to which nothing outside the project may leak. Only a flag may name a file there.
fn configure_confined(flags: &Flags, command: &Serve, paths: &[PathBuf]) -> Result<Configured, Error> {
    let root = find_root(paths)?.folder;
    let check = |path: &Path, flag: &str| {
        match real_path(path) {
        Ok(real) if !real.starts_with(&root) => Err(ErrorKind::Settings.because(format!(
            "{} leads outside the project, so it is not read; move it inside, or start the server with {flag}", path.display()
        ))),
        _ => Ok(()),
    }
    };
    if flags.config.is_none() {
        candidates(None, &root).iter().try_for_each(|path| check(path, "--config"))?;
    }
    let configured = configure(flags, command, paths)?;
    if command.selection.baseline.is_none() {
        check(&configured.settings.baseline_path(&root), "--baseline")?;
    }
    Ok(configured)
}

pub fn lsp(flags: &Flags, command: &Serve) -> Result<Outcome, Error> {
    start_threads(flags.threads)?;
    let was_shut_down =
        server::lsp::serve(&command.selection.files.paths, &|paths| configure(flags, command, paths));
    Ok(if was_shut_down { Outcome::Done } else { Outcome::CutOff })
}

pub fn mcp(flags: &Flags, command: &Serve) -> Result<(), Error> {
    let paths = find_root(&command.selection.files.paths)?.paths;
    start_threads(flags.threads)?;
    server::mcp::serve(&paths, &|paths| configure_confined(flags, command, paths))
}
