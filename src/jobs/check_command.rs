//! Runs the command of `--check`, and stops it when the user interrupts.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind};
use crate::source::Platform;

/// How often the command and the user's wish to stop are looked at.
const POLL: Duration = Duration::from_millis(5);

/// How long an interrupted command has to end by itself.
const GRACE: Duration = Duration::from_secs(2);

/// How much of a line of its output is quoted.
const MAX_LETTERS: usize = 200;

/// The shell, and its arguments for a command that is to run in `folder`.
fn shell_line(platform: Platform, folder: &str, command: &str) -> Result<(&'static str, Vec<String>), Error> {
    let refusal =
        |reason: &str| Err(ErrorKind::Settings.because(format!("cannot run the --check command: {reason}")));
    match platform {
        Platform::Unix => Ok(("sh", vec!["-c".to_owned(), command.to_owned()])),
        Platform::Windows if platform.share(folder).is_some() => refusal(
            "on a network path, `cmd` would run it in another folder; give the path a drive letter with `pushd`",
        ),
        Platform::Windows if command.trim().contains('\n') => {
            refusal("`cmd` would run only its first line; join the lines with `&&`")
        }
        // With `/S`, the outer quotes are dropped and all others kept. `/D` keeps the registry from adding commands.
        Platform::Windows => Ok(("cmd", vec!["/D /S /C".to_owned(), format!("\"{}\"", command.trim())])),
    }
}

/// What the command says if it fails.
pub fn failure(command: &str, is_interrupted: &dyn Fn() -> bool) -> Result<Option<String>, Error> {
    let here = std::env::current_dir().unwrap_or_default();
    let (shell, arguments) = shell_line(Platform::THIS, &here.to_string_lossy(), command)?;
    let mut process = Command::new(shell);
    for argument in arguments {
        // `cmd` does not know the escapes that `arg` would put before quotes.
        #[cfg(windows)]
        std::os::windows::process::CommandExt::raw_arg(&mut process, argument);
        #[cfg(not(windows))]
        process.arg(argument);
    }
    let (status, said) = run(&mut process, is_interrupted).map_err(|error| {
        ErrorKind::Program.because(format!(
            "cannot run the --check command: {error}; check that `{shell}` is installed, and that temporary files can be made"
        ))
    })?;
    let line = said
        .lines()
        .find(|line| line.to_lowercase().starts_with("error"))
        .or_else(|| said.lines().rfind(|line| !line.trim().is_empty()));
    let quoted = line.map_or(status.to_string(), |line| line.trim().chars().take(MAX_LETTERS).collect());
    Ok((!status.success()).then_some(quoted))
}

/// The output goes to files without a name, since a pipe would stay open for as long as any process that the command started.
fn run(command: &mut Command, is_interrupted: &dyn Fn() -> bool) -> io::Result<(ExitStatus, String)> {
    let outputs: [File; 2] = [tempfile::tempfile()?, tempfile::tempfile()?];
    command.stdin(Stdio::null()).stdout(outputs[0].try_clone()?).stderr(outputs[1].try_clone()?);
    let mut child = start(command)?;
    while child.try_wait()?.is_none() && !is_interrupted() {
        std::thread::sleep(POLL);
    }
    if is_interrupted() {
        ask_to_stop(&mut child)?;
        let deadline = Instant::now() + GRACE;
        while child.try_wait()?.is_none() && Instant::now() < deadline {
            std::thread::sleep(POLL);
        }
        child.kill()?;
    }
    let status = child.wait()?;
    let mut said = Vec::new();
    for mut output in outputs {
        output.rewind()?;
        output.read_to_end(&mut said)?;
    }
    Ok((status, String::from_utf8_lossy(&said).into_owned()))
}

/// A terminal sends Ctrl-C to all processes of our group, and lets only those ask for a password. Without one, the command
/// gets a group of its own, so that all its processes can be stopped.
fn start(command: &mut Command) -> io::Result<Child> {
    #[cfg(unix)]
    if File::open("/dev/tty").is_err() {
        std::os::unix::process::CommandExt::process_group(command, 0);
    }
    command.spawn()
}

#[cfg(unix)]
fn ask_to_stop(child: &mut Child) -> io::Result<()> {
    let id = child.id() as libc::pid_t;
    let is_running = child.try_wait()?.is_none();
    // SAFETY: `kill` touches no memory. The id is that of our child, and names a group only if the child leads it.
    unsafe {
        if is_running && libc::kill(-id, libc::SIGTERM) != 0 {
            libc::kill(id, libc::SIGTERM);
        }
    }
    Ok(())
}

/// Ctrl-C has reached every process of the console. To end `cmd` now would only keep us from waiting for what it started.
#[cfg(not(unix))]
fn ask_to_stop(_: &mut Child) -> io::Result<()> {
    Ok(())
}

#[test]
fn cmd_gets_the_command_as_it_was_written_or_not_at_all() {
    let command = r#""C:\my tools\test.exe" -k "a or b""#;
    let (_, arguments) = shell_line(Platform::Windows, r"C:\shop", command).unwrap();
    assert_eq!(arguments.join(" "), format!(r#"/D /S /C "{command}""#));
    for (folder, command) in [(r"\\files\team", "test"), (r"C:\shop", "build\ntest")] {
        assert!(shell_line(Platform::Windows, folder, command).is_err());
        assert_eq!(shell_line(Platform::Unix, folder, command).unwrap().1, ["-c", command]);
    }
}
