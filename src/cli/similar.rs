//! `similar`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::console::{Console, Output};
use super::flags::{self, Flags};
use super::resolve::{Resolved, resolve};
use super::target::Target;
use crate::error::{Error, ErrorKind};
use crate::graph::Module;
use crate::jobs::{self, MAX_SNIPPET_BYTES, Search};

use crate::output::terminal::similar_text;
use crate::project::find_root;
use crate::source;

fn from_input(command: &flags::Similar) -> Result<Search, Error> {
    let &[language] = &command.selection.files.language[..] else {
        return Err(ErrorKind::Settings.because(
            "code on standard input needs its language; add one --language NAME, from `clonecfg languages`",
        ));
    };
    let mut bytes = Vec::new();
    let read = io::stdin().take(MAX_SNIPPET_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(Into::into);
    let text = if bytes.len() > MAX_SNIPPET_BYTES {
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    } else {
        read.and_then(|_| source::decode(bytes))
    };
    let text =
        text.map_err(|reason| ErrorKind::Input.because(format!("cannot read standard input: {reason}")))?;
    Search::snippet(&text, language)
}

fn from_file(target: &Target) -> Result<Search, Error> {
    let module = Module::read(target.path)?;
    if let Some(lines) = target.lines() {
        return Search::lines(module.0, lines);
    }
    let span = target
        .function(&module)
        .map(|function| function.function.span)
        .map_err(|error| error.kind().because(format!("{error}. For statements, write FILE:FIRST-LAST")))?;
    Ok(Search::function(module.0, span))
}

/// The project of the file, or else the one that the command is run in, or else the file's folder.
fn project(file: Option<&str>) -> Result<PathBuf, Error> {
    let (theirs, here) = (find_root(&Vec::from_iter(file.map(PathBuf::from)))?, find_root(&[])?);
    let is_here = !theirs.is_marked() && (here.is_marked() || theirs.folder.starts_with(&here.folder));
    Ok(if is_here { here.folder } else { theirs.folder })
}

pub fn similar(flags: &Flags, command: &flags::Similar, console: &Console) -> Result<(), Error> {
    let target = (command.code != "-")
        .then(|| Target::parse(&command.code))
        .transpose()
        .map_err(|error| error.kind().because(format!("{error}, or - to give code on standard input")))?;
    let mut search = target.as_ref().map_or_else(|| from_input(command), from_file)?;
    search.least = command.selection.similarity;
    let file = target.map(|target| target.path);
    let mut selection = command.selection.clone();
    if selection.files.paths.is_empty() {
        selection.files.paths.push(project(file)?);
    }
    let Resolved { settings, root, .. } = resolve(flags, &selection)?;
    let output = Output::open(command.destination.output.as_ref())?;
    let similar = jobs::similar(&settings, &search, file.map(Path::new), &console.progress())?;
    console.warn(&root, &similar.warnings);
    console.write_result(output, command.format, &similar, || {
        similar_text(&similar, &root, command.top, console.width())
    })
}
