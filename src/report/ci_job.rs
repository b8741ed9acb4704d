//! The CI job that `init` writes, and what it leaves to the user.

use std::path::PathBuf;

pub struct CiJob {
    pub path: PathBuf,
    pub text: String,
    /// What took the place of each, if anything is known.
    pub values: [(Placeholder, Option<String>); 2],
    pub changes: Vec<PipelineChange>,
}

#[derive(Clone, Copy)]
pub enum Placeholder {
    Action,
    Url,
    Revision,
}

impl Placeholder {
    pub fn text(self) -> &'static str {
        match self {
            // No public account of GitHub has a `_` in its name, so this cannot be a stranger's action.
            Self::Action => "OWNER_NAME/clonecfg",
            Self::Url => "REPOSITORY_URL",
            Self::Revision => "REVISION",
        }
    }
}

/// What the project's own .gitlab-ci.yml lacks.
pub enum PipelineChange {
    /// The job's file.
    Include(&'static str),
    /// A stage that the pipeline has, in quotes.
    Stage(String),
    /// Rules under which its other jobs run for merge requests too.
    OnePipeline,
}
