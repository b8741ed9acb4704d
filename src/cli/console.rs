//! Where output goes: results to standard output or a file, all else to standard error.

use std::io;
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;

use super::flags::PlainFormat;
use crate::error::{Error, ErrorKind, Warning};
use crate::output::formats::to_json;
use crate::output::printable;
use crate::output::terminal::warning_line;
use crate::source::AtomicFile;

/// More than this many would bury the result. The JSON report has them all.
const WARNINGS_SHOWN: usize = 50;

pub struct Console {
    colour: ColorChoice,
    quiet: bool,
    bar: ProgressBar,
}

/// Standard output, or a file that is known to be writable.
pub struct Output(Option<(PathBuf, AtomicFile)>);

fn unwritable(path: &Path, error: &io::Error) -> Error {
    let cure = if error.kind() == io::ErrorKind::NotFound {
        "create its folder first"
    } else {
        "choose another path, or mend this one"
    };
    ErrorKind::Output.because(format!("cannot write {}: {error}; {cure}", path.display()))
}

impl Output {
    pub fn open(path: Option<&PathBuf>) -> Result<Self, Error> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else { return Ok(Self(None)) };
        let file = AtomicFile::prepare(path).map_err(|error| unwritable(path, &error))?;
        Ok(Self(Some((path.clone(), file))))
    }
}

impl Console {
    pub fn new(colour: clap::ColorChoice, quiet: bool) -> Self {
        let colour = match colour {
            clap::ColorChoice::Auto => ColorChoice::Auto,
            clap::ColorChoice::Always => ColorChoice::Always,
            clap::ColorChoice::Never => ColorChoice::Never,
        };
        let is_watched = !quiet && io::stderr().is_terminal();
        let target =
            if is_watched { ProgressDrawTarget::stderr_with_hz(10) } else { ProgressDrawTarget::hidden() };
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len}").expect("the template is valid");
        let bar = ProgressBar::with_draw_target(None, target).with_style(style);
        Self { colour, quiet, bar }
    }

    pub fn progress(&self) -> impl Fn(usize, usize) + Sync {
        |done, all| {
            // A scan that is over in a moment shows no bar at all.
            if !self.bar.is_hidden() && self.bar.elapsed().as_millis() > 200 {
                self.bar.update(|state| {
                    state.set_len(all as u64);
                    state.set_pos(done as u64);
                });
            }
        }
    }

    /// How many columns standard output has, or a width that suits a log.
    pub fn width(&self) -> usize {
        let asked = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse::<u16>().ok());
        asked
            .or_else(|| terminal_size::terminal_size_of(io::stdout()).map(|(width, _)| width.0))
            .map_or(160, usize::from)
    }

    /// Writes a result as JSON, or as the `text` for people.
    pub fn write_result(
        &self,
        output: Output,
        format: PlainFormat,
        result: &impl Serialize,
        text: impl FnOnce() -> String,
    ) -> Result<(), Error> {
        match format {
            PlainFormat::Json => self.write(output, &to_json(result)),
            PlainFormat::Text => self.write_styled(output, &text()),
        }
    }

    /// Writes text that may hold colour codes of ours.
    pub fn write_styled(&self, output: Output, text: &str) -> Result<(), Error> {
        let choice =
            if self.colour == ColorChoice::Auto { AutoStream::choice(&io::stdout()) } else { self.colour };
        if output.0.is_some() || choice == ColorChoice::Never {
            return self.write(output, &anstream::adapter::strip_str(text).to_string());
        }
        self.bar.finish_and_clear();
        forgive_closed_pipe(AutoStream::new(io::stdout().lock(), choice).write_all(text.as_bytes()))
    }

    pub fn write(&self, output: Output, text: &str) -> Result<(), Error> {
        self.commit(output, text.as_bytes())
    }

    /// Writes users' bytes as they are, but keeps control characters from a terminal.
    pub fn write_bytes(&self, output: Output, bytes: &[u8]) -> Result<(), Error> {
        if output.0.is_some() || !io::stdout().is_terminal() {
            return self.commit(output, bytes);
        }
        let text = String::from_utf8_lossy(bytes);
        let lines = text.lines().map(|line| printable(&line.replace('\t', "    ")).into_owned() + "\n");
        self.write(output, &String::from_iter(lines))
    }

    fn commit(&self, output: Output, bytes: &[u8]) -> Result<(), Error> {
        self.bar.finish_and_clear();
        match output.0 {
            Some((path, file)) => file.commit(bytes).map_err(|error| unwritable(&path, &error)),
            None => {
                forgive_closed_pipe(io::stdout().lock().write_all(bytes).and_then(|()| io::stdout().flush()))
            }
        }
    }

    /// Says something beside the result, unless the user wants quiet.
    pub fn say(&self, line: &str) {
        if !self.quiet {
            self.tell(line);
        }
    }

    fn tell(&self, line: &str) {
        self.bar.finish_and_clear();
        // There is nowhere left to report a failure to write to standard error.
        _ = writeln!(AutoStream::new(io::stderr().lock(), self.colour), "{line}");
    }

    pub fn warn(&self, root: &Path, warnings: &[Warning]) {
        warnings.iter().take(WARNINGS_SHOWN).for_each(|warning| self.say(&warning_line(root, warning)));
        if let more @ 1.. = warnings.len().saturating_sub(WARNINGS_SHOWN) {
            self.say(&format!("and {more} more warnings; `clonecfg scan --format json` lists them all"));
        }
    }

    pub fn error(&self, error: &Error) {
        let style = anstyle::AnsiColor::Red.on_default().bold();
        self.tell(&format!("{style}error{style:#}: {}", printable(&error.to_string())));
    }
}

/// Rust ignores SIGPIPE, so `clonecfg scan | head` shows up as an error from `write`.
fn forgive_closed_pipe(result: io::Result<()>) -> Result<(), Error> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(ErrorKind::Output.because(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}
