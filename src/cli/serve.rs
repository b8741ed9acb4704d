//! `lsp` and `mcp`.

use std::path::PathBuf;

use super::config::Config;
use super::flags::{Files, Flags, Serve};
use super::outcome::Outcome;
use super::resolve::{Resolved, read_settings, start_threads};
use crate::error::Error;
use crate::project::find_root;
use crate::server;
use crate::settings::Settings;

/// A server reads its settings again whenever a file changes that they may come from.
fn configure(flags: &Flags, command: &Serve, paths: &[PathBuf]) -> Result<(Settings, Vec<PathBuf>), Error> {
    let files = Files { paths: paths.to_vec(), ..command.selection.files.clone() };
    let Resolved { mut settings, root, .. } = read_settings(flags, &files, &command.selection)?;
    command.against.iter().for_each(|revision| settings.compare_with(revision));
    Ok((settings, Config::candidates(flags.config.as_deref(), &root)))
}

/// Wrong settings must not end a server, which tells its client of them.
fn start(flags: &Flags, command: &Serve) -> Result<(), Error> {
    let configured = read_settings(flags, &command.selection.files, &command.selection).ok();
    start_threads(flags.threads.or(configured.and_then(|resolved| resolved.threads)))
}

pub fn lsp(flags: &Flags, command: &Serve) -> Result<Outcome, Error> {
    start(flags, command)?;
    let was_shut_down =
        server::lsp::serve(&command.selection.files.paths, &|paths| configure(flags, command, paths));
    Ok(if was_shut_down { Outcome::Done } else { Outcome::CutOff })
}

pub fn mcp(flags: &Flags, command: &Serve) -> Result<(), Error> {
    let paths = find_root(&command.selection.files.paths)?.paths;
    start(flags, command)?;
    server::mcp::serve(&paths, &|paths| configure(flags, command, paths))
}
