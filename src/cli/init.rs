//! `init`.

use std::io::{self, Write};
use std::path::Path;

use super::config::Config;
use super::console::{Console, Output};
use super::flags::{Flags, Init};
use super::resolve::start_threads;
use crate::error::{Error, ErrorKind};
use crate::jobs::{self, Pin, RepositoryUrl};
use crate::output::formats::configuration_toml;
use crate::output::printable;
use crate::output::terminal::{next_steps_text, origin_text, pipeline_changes_text, setup_text};
use crate::project::find_root;
use crate::report::CiJob;
use crate::source;

pub fn init(flags: &Flags, options: &Init, console: &Console) -> Result<(), Error> {
    if flags.config.is_some() {
        return Err(
            ErrorKind::Settings.because("`init` writes clonecfg.toml in the project root; drop --config")
        );
    }
    start_threads(flags.threads)?;
    let root = find_root(&[])?.folder;
    let repository = options.ci_repository.clone().or_else(RepositoryUrl::of_this_build);
    let pin = options.ci_revision.clone().or_else(Pin::of_this_build);
    let job =
        options.ci.map(|host| jobs::ci_job(&root, host, repository.as_ref(), pin.as_ref())).transpose()?;
    let mut text = configure(flags, &root, console)?;
    if let Some(job) = job {
        text += &write_job(&job)?;
    }
    text += &next_steps_text(&jobs::first_gate(&root));
    if flags.quiet { Ok(()) } else { console.write_styled(Output::open(None)?, &text) }
}

/// Writes clonecfg.toml, unless the project has settings, which a new file would hide. Gives what to tell the user.
fn configure(flags: &Flags, root: &Path, console: &Console) -> Result<String, Error> {
    if let Some(existing) = Config::load(None, root)?.file {
        return Ok(format!(
            "{} has the project's settings already, and is left as it is. To start afresh, remove them first.\n",
            shown(&existing)
        ));
    }
    let setup = jobs::init(root, flags.no_cache, &console.progress())?;
    let path = root.join("clonecfg.toml");
    create(&path, &configuration_toml(&setup))?;
    Ok(format!("{}Wrote {}. Commit it.\n", setup_text(&setup), shown(&path)))
}

/// Gives what to tell the user.
fn write_job(job: &CiJob) -> Result<String, Error> {
    let outcome = if job.path.symlink_metadata().is_ok() {
        format!("{} exists, and is left as it is. To start afresh, remove it first.\n", shown(&job.path))
    } else {
        create(&job.path, &job.text)?;
        format!("Wrote {}. Commit it.\n{}", shown(&job.path), origin_text(job))
    };
    Ok(outcome + &pipeline_changes_text(job))
}

fn shown(path: &Path) -> String {
    printable(&source::from_here(path).to_string_lossy()).into_owned()
}

/// Writes a new file, whole or not at all, and never over another.
fn create(path: &Path, text: &str) -> Result<(), Error> {
    let write = || -> io::Result<()> {
        path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
        let mut file = std::fs::File::create_new(path)?;
        file.write_all(text.as_bytes()).inspect_err(|_| _ = std::fs::remove_file(path))
    };
    write().map_err(|error| {
        ErrorKind::Output
            .because(format!("cannot write {}: {error}; mend that, and run `init` again", shown(path)))
    })
}
