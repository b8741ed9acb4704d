//! Finds the commits to compare with.

use super::error::GitError;
use super::repository::Repository;

/// What the branch that changes are merged into is usually called, the likeliest first.
pub const USUAL_BRANCHES: [&str; 4] = ["origin/main", "origin/master", "main", "master"];

impl Repository {
    pub fn commit(&self, revision: &str) -> Option<String> {
        let commit = format!("{revision}^{{commit}}");
        self.text(&["rev-parse", "--verify", "--quiet", "--end-of-options", &commit]).ok()
    }

    /// The parents that the next commit will have: none before the first, and several during a merge.
    pub fn heads(&self) -> Result<Vec<String>, GitError> {
        let merged = std::fs::read_to_string(self.own_path("MERGE_HEAD")?).unwrap_or_default();
        Ok(self.commit("HEAD").into_iter().chain(merged.lines().map(str::to_owned)).collect())
    }

    /// None for the first commit, or for the oldest that a shallow clone has.
    pub fn parents(&self, commit: &str) -> Result<Vec<String>, GitError> {
        self.lines(&["rev-parse", &format!("{commit}^@")])
    }

    /// The branch that changes are merged into, such as `origin/main`, as far as the names tell.
    pub fn default_branch(&self) -> Option<String> {
        let told = self.text(&["symbolic-ref", "--quiet", "--short", "refs/remotes/origin/HEAD"]).ok();
        let usual = USUAL_BRANCHES.map(str::to_owned);
        told.into_iter().chain(usual).find(|branch| self.commit(branch).is_some())
    }

    /// The branch that is checked out, even if it has no commit yet.
    pub fn current_branch(&self) -> Option<String> {
        self.text(&["symbolic-ref", "--quiet", "--short", "HEAD"]).ok()
    }

    /// Whether `HEAD` has a file.
    pub fn is_committed(&self, path: &str) -> bool {
        self.text(&["rev-parse", "--verify", "--quiet", &format!("HEAD:./{path}")]).is_ok()
    }

    pub fn is_shallow(&self) -> bool {
        self.text(&["rev-parse", "--is-shallow-repository"]).is_ok_and(|answer| answer == "true")
    }

    /// The last commit up to `from` that changed one of `paths` from its first parent, leaving out those up to `beyond`.
    pub fn last_change<'a>(
        &self,
        from: &str,
        beyond: &[String],
        paths: impl IntoIterator<Item = &'a str>,
    ) -> Result<Option<String>, GitError> {
        let excluded: String = beyond.iter().map(|commit| format!("^{commit}\n")).collect();
        let paths: String = paths.into_iter().map(|path| format!("{path}\n")).collect();
        let output = self.run(
            &["rev-list", "-1", "--first-parent", "--stdin"],
            format!("{from}\n{excluded}--\n{paths}").as_bytes(),
        )?;
        Ok(String::from_utf8_lossy(&output).lines().next().map(str::to_owned))
    }

    /// The last commit that added a file.
    pub fn birth(&self, path: &str) -> Option<String> {
        let settings = ["-c", "log.follow=false", "-c", "log.showRoot=true"];
        let log = ["log", "--no-show-signature", "--no-renames", "-1", "--format=%H", "--diff-filter=A"];
        let commit = self.text(&[&settings[..], &log, &["HEAD", "--", path]].concat());
        commit.ok().filter(|commit| !commit.is_empty())
    }
}
