//! Runs git for one folder of a checkout.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::error::GitError;
use crate::source::platform::real_path;

/// Paths that go in or come out are relative to the folder that it was opened in.
pub struct Repository {
    folder: PathBuf,
    /// That folder from the top of the checkout, with a `/` at its end unless it is empty.
    pub(super) prefix: String,
    /// The variables to set for git, or to take from it.
    environment: Vec<(&'static str, Option<OsString>)>,
}

/// The top of the checkout that a folder lies in.
pub fn checkout_of(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|folder| folder.join(".git").is_file() || folder.join(".git/HEAD").exists())
}

/// A hook gets `GIT_DIR` without `GIT_WORK_TREE`, which makes git take any folder that it is run in for the top.
/// So git is left to find the repository itself wherever it can. The hook's index is kept, since
/// `git commit --all` stages into a temporary one, but it means nothing to another repository.
fn environment(folder: &Path) -> Vec<(&'static str, Option<OsString>)> {
    let here = real_path(Path::new(".")).unwrap_or_default();
    let Some(top) = checkout_of(folder) else {
        let absolute = |name| std::env::var_os(name).map(|path| here.join(path).into_os_string());
        let work_tree = absolute("GIT_WORK_TREE").or(absolute("GIT_DIR").map(|_| here.clone().into()));
        return vec![("GIT_DIR", absolute("GIT_DIR")), ("GIT_WORK_TREE", work_tree)];
    };
    let foreign_index = (checkout_of(&here) != Some(top)).then_some("GIT_INDEX_FILE");
    let removed = ["GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR"].into_iter().chain(foreign_index);
    removed.map(|name| (name, None)).collect()
}

impl Repository {
    pub fn open(folder: &Path) -> Result<Self, GitError> {
        let repository =
            Self { folder: folder.to_owned(), prefix: String::new(), environment: environment(folder) };
        match repository.text(&["rev-parse", "--show-prefix"]) {
            Err(GitError::Failed(reason)) => {
                Err(GitError::NoRepository { folder: folder.to_owned(), reason })
            }
            prefix => Ok(Self { prefix: prefix?, ..repository }),
        }
    }

    pub(super) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        // A file-system monitor is a program that the checkout names, and listing files would start it.
        command.args(["--literal-pathspecs", "-c", "core.fsmonitor=false"]).args(arguments);
        for (name, value) in &self.environment {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        command.current_dir(&self.folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(super) fn run(&self, arguments: &[&str], input: &[u8]) -> Result<Vec<u8>, GitError> {
        let mut process = self.command(arguments).spawn().map_err(GitError::Missing)?;
        let pipe = process.stdin.take();
        let output = std::thread::scope(|scope| {
            // If git stops reading, its exit code says why.
            pipe.filter(|_| !input.is_empty()).map(|mut pipe| scope.spawn(move || pipe.write_all(input)));
            process.wait_with_output()
        });
        let output = output.map_err(GitError::Missing)?;
        if output.status.code().is_none() {
            return Err(GitError::Failed(format!("it was stopped ({})", output.status)));
        } else if !output.status.success() {
            return Err(GitError::Failed(String::from_utf8_lossy(&output.stderr).trim().to_owned()));
        }
        Ok(output.stdout)
    }

    pub(super) fn text(&self, arguments: &[&str]) -> Result<String, GitError> {
        Ok(String::from_utf8_lossy(&self.run(arguments, &[])?).trim_end_matches('\n').to_owned())
    }

    pub(super) fn lines(&self, arguments: &[&str]) -> Result<Vec<String>, GitError> {
        Ok(self.text(arguments)?.lines().map(str::to_owned).collect())
    }

    /// A file or folder in git's own folder.
    pub fn own_path(&self, name: &str) -> Result<PathBuf, GitError> {
        Ok(self.folder.join(self.text(&["rev-parse", "--git-path", name])?))
    }
}
