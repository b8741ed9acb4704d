//! What can go wrong with git, each with its cure.

use std::fmt;
use std::path::PathBuf;

use crate::error::{Error, ErrorKind};

#[derive(Debug, thiserror::Error)]
pub enum GitError {
    #[error(
        "git could not be run ({0}); install git or, to gate without it, use a stored baseline instead of --against or --staged"
    )]
    Missing(std::io::Error),
    #[error("this needs a git checkout, and git says of {}: {reason}", folder.display())]
    NoRepository { folder: PathBuf, reason: String },
    #[error(transparent)]
    UnknownRevision(#[from] UnknownRevision),
    #[error(
        "this is a shallow clone, and it lacks the commit where `{0}` and HEAD parted; run \
         `git fetch --unshallow`, or set `fetch-depth: 0` in GitHub Actions or `GIT_DEPTH: 0` in GitLab"
    )]
    Shallow(String),
    #[error(transparent)]
    Cut(#[from] CutHistory),
    #[error("`{0}` and HEAD have no commit in common; name the branch that this one started from")]
    Unrelated(String),
    #[error("{0} has a merge conflict, so no one version of it is staged; resolve it and `git add` it")]
    Conflict(String),
    #[error(
        "git does not know the range `{0}`; write it as OLD..NEW or as one revision, and fetch what is missing"
    )]
    UnknownRange(String),
    #[error("git failed: {0}")]
    Failed(String),
}

/// Git finds a merge base among the commits that it can reach. If one side's history is cut above that base, the
/// commits beyond the cut may lead to a later one.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "this clone is shallow or grafted at the commit {commit:.12}, which may hide where `{revision}` and HEAD parted; \
     run `git fetch --unshallow`, set `fetch-depth: 0` in GitHub Actions or `GIT_DEPTH: 0` in GitLab, or remove the graft"
)]
pub struct CutHistory {
    pub(super) revision: String,
    pub(super) commit: String,
}

#[derive(Debug, thiserror::Error)]
pub struct UnknownRevision {
    pub(super) revision: String,
    pub(super) is_shallow: bool,
    /// The remote and the refspec that would bring it.
    pub(super) origin: Option<(String, String)>,
    pub(super) default_branch: Option<String>,
}

impl fmt::Display for UnknownRevision {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { revision, is_shallow, origin, default_branch } = self;
        let clone = if *is_shallow { " in this shallow clone" } else { "" };
        write!(out, "git does not know the revision `{revision}`{clone}; check its spelling, or ")?;
        let fetch = if *is_shallow { "git fetch --unshallow" } else { "git fetch" };
        match origin {
            Some((remote, refspec)) => write!(out, "run `{fetch} {remote} {refspec}`")?,
            None if *is_shallow => write!(out, "run `{fetch}`")?,
            None => write!(out, "fetch it first")?,
        }
        if *is_shallow {
            write!(out, ", or set `fetch-depth: 0` in GitHub Actions or `GIT_DEPTH: 0` in GitLab")?;
        }
        match (default_branch, origin) {
            (Some(branch), _) => write!(out, ". The default branch here is `{branch}`"),
            (None, Some((remote, _))) => write!(
                out,
                ". If the default branch has another name, `git ls-remote --symref {remote} HEAD` shows it"
            ),
            (None, None) => Ok(()),
        }
    }
}

impl From<GitError> for Error {
    fn from(error: GitError) -> Self {
        ErrorKind::Program.because(error)
    }
}
