//! The command line: one function for each command, from flags to output.

mod analyse;
mod changed;
mod config;
mod console;
mod flags;
mod gate;
mod habits;
mod history;
mod init;
mod inspect;
mod list;
mod outcome;
mod resolve;
mod rewrite;
#[cfg(feature = "servers")]
mod serve;
mod signals;
mod similar;
mod target;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::console::{Console, Output};
use self::flags::{BaselineCommand, Command, Flags};
use self::outcome::Outcome;
use crate::error::Error;
use crate::jobs::Revision;

/// The `clonecfg` program. It is no part of the library's interface.
pub fn main() -> ExitCode {
    let flags = Flags::try_parse().unwrap_or_else(|error| habits::with_advice(error).exit());
    let console = Console::new(flags.color, flags.quiet);
    match run(&flags, &console) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::GateFailed | Outcome::CutOff) => ExitCode::from(1),
        Err(error) => {
            console.error(&error);
            ExitCode::from(2)
        }
    }
}

fn run(flags: &Flags, console: &Console) -> Result<Outcome, Error> {
    let revise = |selection, revision| gate::revise(flags, selection, revision, console);
    match &flags.command {
        Command::Init(options) => init::init(flags, options, console),
        Command::Scan(scan) => return gate::scan(flags, scan, gate::Mode::Scan, console),
        Command::Diff(scan) => return gate::scan(flags, scan, gate::Mode::Diff, console),
        Command::Baseline(BaselineCommand::Accept(command)) => gate::accept(flags, command, console),
        Command::Baseline(BaselineCommand::Update(selection)) => revise(selection, Revision::Update),
        Command::Baseline(BaselineCommand::Prune(selection)) => revise(selection, Revision::Prune),
        Command::Baseline(BaselineCommand::Migrate(selection)) => revise(selection, Revision::Migrate),
        Command::Baseline(BaselineCommand::Merge(selection)) => revise(selection, Revision::Merge),
        Command::Explain(command) => analyse::explain(flags, command, console),
        Command::Similar(command) => similar::similar(flags, command, console),
        Command::Fix(command) => rewrite::fix(flags, command, console),
        Command::Propagate(command) => rewrite::propagate(flags, command, console),
        Command::Verify(command) => return verify::verify(flags, command, console),
        Command::History(command) => history::history(flags, command, console),
        Command::Match(command) => return analyse::matches(flags, command, console),
        #[cfg(feature = "servers")]
        Command::Lsp(command) => return serve::lsp(flags, command),
        #[cfg(feature = "servers")]
        Command::Mcp(command) => serve::mcp(flags, command),
        #[cfg(not(feature = "servers"))]
        Command::Lsp(_) | Command::Mcp(_) => Err(crate::ErrorKind::Settings.because(
            "this clonecfg was built without its servers; build it again with `--features servers`",
        )),
        Command::Cfg(command) => inspect::cfg(flags, command, console),
        Command::Fingerprints(command) => inspect::fingerprints(flags, command, console),
        Command::Files(command) => inspect::files(flags, command, console),
        Command::Languages(command) => inspect::languages(command, console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Flags::command(), "clonecfg", &mut script);
            console.write(Output::open(None)?, &String::from_utf8_lossy(&script))
        }
    }
    .map(|()| Outcome::Done)
}
