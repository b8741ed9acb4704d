//! Reads the files of a revision from git's objects, leaving the work tree and the index alone.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use super::root::escape;
use crate::error::{Error, ErrorKind};

#[derive(Debug, thiserror::Error)]
pub enum GitError {
    #[error("git could not be run ({0}); install git, or use a stored baseline instead of --against")]
    Missing(std::io::Error),
    #[error("--against needs a git checkout, and git says of {}: {reason}", folder.display())]
    NoRepository { folder: PathBuf, reason: String },
    #[error(
        "git does not know the revision `{0}`; check its spelling, or fetch it first, as in `git fetch origin main`"
    )]
    UnknownRevision(String),
    #[error(
        "this is a shallow clone, and it lacks `{0}` or the commit where it and HEAD parted; run \
         `git fetch --unshallow` and fetch that branch, or set `fetch-depth: 0` in GitHub Actions or `GIT_DEPTH: 0` in GitLab"
    )]
    Shallow(String),
    #[error("`{0}` and HEAD have no commit in common; name the branch that this one started from")]
    Unrelated(String),
    #[error("git failed: {0}")]
    Failed(String),
}

pub struct Repository {
    folder: PathBuf,
}

/// A regular file of a revision.
pub struct Blob {
    /// Relative to the folder that the repository was opened in.
    pub name: String,
    pub id: String,
    pub bytes: u64,
}

impl Repository {
    pub fn open(folder: &Path) -> Result<Self, GitError> {
        let repository = Self { folder: folder.to_owned() };
        match repository.text(&["rev-parse", "--git-dir"]) {
            Err(GitError::Failed(reason)) => {
                Err(GitError::NoRepository { folder: folder.to_owned(), reason })
            }
            other => other.map(|_| repository),
        }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new("git");
        command.arg("--literal-pathspecs").args(arguments).current_dir(&self.folder).stdin(Stdio::null());
        command
    }

    fn run(&self, arguments: &[&str]) -> Result<Vec<u8>, GitError> {
        let output = self.command(arguments).output().map_err(GitError::Missing)?;
        if !output.status.success() {
            return Err(GitError::Failed(String::from_utf8_lossy(&output.stderr).trim().to_owned()));
        }
        Ok(output.stdout)
    }

    fn text(&self, arguments: &[&str]) -> Result<String, GitError> {
        Ok(String::from_utf8_lossy(&self.run(arguments)?).trim().to_owned())
    }

    /// The commit at which HEAD parted from `revision`.
    pub fn merge_base(&self, revision: &str) -> Result<String, GitError> {
        let explain = |otherwise: fn(String) -> GitError| {
            let is_shallow =
                self.text(&["rev-parse", "--is-shallow-repository"]).is_ok_and(|answer| answer == "true");
            if is_shallow { GitError::Shallow(revision.to_owned()) } else { otherwise(revision.to_owned()) }
        };
        let commit = self.text(&[
            "rev-parse",
            "--verify",
            "--quiet",
            "--end-of-options",
            &format!("{revision}^{{commit}}"),
        ]);
        let commit = commit.map_err(|_| explain(GitError::UnknownRevision))?;
        self.text(&["merge-base", &commit, "HEAD"]).map_err(|_| explain(GitError::Unrelated))
    }

    /// The last commit that changed `file`, if any did.
    pub fn last_change(&self, file: &Path) -> Option<String> {
        self.text(&["rev-list", "-1", "HEAD", "--", file.to_str()?]).ok().filter(|commit| !commit.is_empty())
    }

    pub fn files(&self, commit: &str) -> Result<Vec<Blob>, GitError> {
        let listing = self.run(&["ls-tree", "-r", "-z", "--long", commit])?;
        let blob = |entry: &[u8]| {
            let (details, name) = entry.split_at(memchr::memchr(b'\t', entry)?);
            match str::from_utf8(details).ok()?.split_whitespace().collect::<Vec<_>>()[..] {
                ["100644" | "100755", "blob", id, bytes] => {
                    Some(Blob { name: escape(&name[1..]), id: id.to_owned(), bytes: bytes.parse().ok()? })
                }
                _ => None,
            }
        };
        Ok(listing.split(|&byte| byte == 0).filter_map(blob).collect())
    }

    pub fn reader(&self) -> Result<Reader, GitError> {
        let mut command = self.command(&["cat-file", "--batch"]);
        let mut process = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .map_err(GitError::Missing)?;
        let output = process.stdout.take().ok_or_else(|| GitError::Failed("it has no output".into()))?;
        Ok(Reader { process, output: BufReader::new(output) })
    }
}

/// One `git cat-file` process, which serves any number of blobs.
pub struct Reader {
    process: Child,
    output: BufReader<ChildStdout>,
}

impl Reader {
    pub fn read(&mut self, blob: &Blob) -> Result<Vec<u8>, GitError> {
        self.exchange(blob).ok_or_else(|| {
            GitError::Failed(format!("it cannot read {} ({}); try `git fetch`", blob.name, blob.id))
        })
    }

    fn exchange(&mut self, blob: &Blob) -> Option<Vec<u8>> {
        self.process.stdin.as_mut()?.write_all(format!("{}\n", blob.id).as_bytes()).ok()?;
        let mut header = String::new();
        self.output.read_line(&mut header).ok()?;
        let length: usize = header.split_whitespace().nth(2)?.parse().ok()?;
        // A line break follows the contents.
        let mut bytes = vec![0; length + 1];
        self.output.read_exact(&mut bytes).ok()?;
        bytes.pop();
        Some(bytes)
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        // Waiting closes its input, on which it ends.
        _ = self.process.wait();
    }
}

impl From<GitError> for Error {
    fn from(error: GitError) -> Self {
        ErrorKind::Program.because(error)
    }
}
