//! Says how to get a revision that the clone lacks.

use super::error::UnknownRevision;
use super::repository::Repository;

impl Repository {
    pub(super) fn unknown_revision(&self, revision: &str) -> UnknownRevision {
        let name = revision.split(['~', '^']).next().unwrap_or(revision);
        // If only its ancestor is missing, the name is right.
        let missing = Some(name).filter(|name| self.commit(name).is_none());
        UnknownRevision {
            revision: revision.to_owned(),
            is_shallow: self.is_shallow(),
            origin: missing.and_then(|name| self.origin_of(name)),
            default_branch: missing.and_then(|_| self.default_branch()),
        }
    }

    /// A clone of a single branch stores no other unless the refspec says where.
    fn origin_of(&self, name: &str) -> Option<(String, String)> {
        let is_safe_in_shell = |letter: char| letter.is_alphanumeric() || "/._-".contains(letter);
        if !name.starts_with(char::is_alphanumeric) || !name.chars().all(is_safe_in_shell) {
            return None;
        }
        let remotes = self.lines(&["remote"]).ok()?;
        let short = name.strip_prefix("refs/remotes/").unwrap_or(name);
        for remote in &remotes {
            if let Some(branch) = short.strip_prefix(&format!("{remote}/")) {
                return Some((remote.clone(), format!("{branch}:refs/remotes/{short}")));
            }
        }
        let remote = remotes.iter().find(|remote| *remote == "origin").or(remotes.first())?;
        let is_commit = name.len() >= 40 && name.chars().all(|digit| digit.is_ascii_hexdigit());
        Some((remote.clone(), if is_commit { name.to_owned() } else { format!("{name}:{name}") }))
    }
}
