//! Finds where a branch parted from another, and whether the clone has enough history to be sure of it.

use std::collections::BTreeSet;

use super::error::{CutHistory, GitError};
use super::repository::Repository;

/// Where the next commit will have parted from a revision.
#[derive(PartialEq)]
pub struct Parting {
    /// Mostly there is one.
    pub bases: Vec<String>,
    /// Set if they may have parted later.
    pub doubt: Option<CutHistory>,
}

impl Repository {
    /// The bases of the [`Parting`], for a job that must be sure of them.
    pub fn bases(&self, revision: &str) -> Result<Vec<String>, GitError> {
        let Parting { bases, doubt } = self.parting(revision)?;
        doubt.map_or(Ok(bases), |cut| Err(cut.into()))
    }

    pub fn parting(&self, revision: &str) -> Result<Parting, GitError> {
        let heads = self.heads()?;
        if matches!(revision, "HEAD" | "@") {
            return Ok(Parting { bases: heads, doubt: None });
        }
        let commit = self.commit(revision).ok_or_else(|| self.unknown_revision(revision))?;
        // Given more than two commits, git takes the first against a merge of all the others.
        let tips = Vec::from_iter([&commit].into_iter().chain(&heads).map(String::as_str));
        let bases = self.lines(&[&["merge-base", "--all"], &tips[..]].concat());
        let bases = bases.map_err(|_| {
            let cause = if self.is_shallow() { GitError::Shallow } else { GitError::Unrelated };
            cause(revision.to_owned())
        })?;
        // Where one side holds all of the other, no base can be later.
        let is_sure = bases.contains(&commit) || heads.iter().all(|head| bases.contains(head));
        let cut = if is_sure { None } else { self.cut_between(&tips, &bases)? };
        Ok(Parting { bases, doubt: cut.map(|commit| CutHistory { revision: revision.to_owned(), commit }) })
    }

    /// A commit after the `bases`, and up to one of the `tips`, that has a parent which git does not follow.
    fn cut_between(&self, tips: &[&str], bases: &[String]) -> Result<Option<String>, GitError> {
        let altered = self.altered_commits()?;
        if altered.is_empty() {
            return Ok(None);
        }
        let bases = Vec::from_iter(bases.iter().map(String::as_str));
        for line in self.lines(&[&["rev-list", "--parents"], tips, &["--not"], &bases, &["--"]].concat())? {
            let (commit, followed) = line.split_once(' ').unwrap_or((&line, ""));
            if altered.contains(commit)
                && self.true_parents(commit)?.iter().any(|parent| !followed.contains(parent))
            {
                return Ok(Some(commit.to_owned()));
            }
        }
        Ok(None)
    }

    /// Those to which a shallow clone, a graft or a replacement gives other parents.
    fn altered_commits(&self) -> Result<BTreeSet<String>, GitError> {
        let mut lines = self.text(&["for-each-ref", "--format=%(refname:lstrip=2)", "refs/replace"])?;
        for list in ["shallow", "info/grafts"] {
            lines.push('\n');
            lines.push_str(&std::fs::read_to_string(self.own_path(list)?).unwrap_or_default());
        }
        Ok(lines.lines().filter_map(|line| line.split_whitespace().next()).map(str::to_owned).collect())
    }

    /// As the commit itself names them.
    fn true_parents(&self, commit: &str) -> Result<Vec<String>, GitError> {
        let object = self.text(&["--no-replace-objects", "cat-file", "commit", commit])?;
        let headers = object.lines().take_while(|line| !line.is_empty());
        Ok(headers.filter_map(|header| header.strip_prefix("parent ")).map(str::to_owned).collect())
    }
}
