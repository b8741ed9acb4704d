//! What `init --ci` says of the job.

use super::style::NOTE;
use crate::output::escape::printable;
use crate::report::{CiJob, PipelineChange, Placeholder};

const ONE_PIPELINE: &str = r#"
  workflow:
    rules:
      - if: $CI_COMMIT_BRANCH && $CI_OPEN_MERGE_REQUESTS && $CI_PIPELINE_SOURCE == "push"
        when: never
      - when: always
"#;

fn missing(placeholder: Placeholder) -> String {
    let (what, flag) = match placeholder {
        Placeholder::Action => ("your repository of clonecfg on GitHub", "--ci-repository"),
        Placeholder::Url => ("the URL of your repository of clonecfg", "--ci-repository"),
        Placeholder::Revision => ("the commit or tag to use", "--ci-revision"),
    };
    format!("  {}: {what} ({flag})\n", placeholder.text())
}

/// For a job that was just written.
pub fn origin_text(job: &CiJob) -> String {
    if let [(_, Some(revision)), (_, Some(repository))] = &job.values {
        return format!("The job gets clonecfg from {repository}, at {revision}.\n");
    }
    let unknown = job.values.iter().rev().filter(|(_, value)| value.is_none());
    format!(
        "{NOTE}The job fails until it is told where to get clonecfg{NOTE:#}, which this build does not know.\n\
         Replace these words in it, or delete it and run `init` with the flags:\n{}",
        String::from_iter(unknown.map(|(placeholder, _)| missing(*placeholder)))
    )
}

pub fn pipeline_changes_text(job: &CiJob) -> String {
    let advice = |change: &PipelineChange| match change {
        PipelineChange::Include(path) => format!(
            "\n{NOTE}The job does not run yet.{NOTE:#} .gitlab-ci.yml is left as it is, so include the job there:\n  \
             include:\n    - local: {path}\n"
        ),
        PipelineChange::Stage(stage) => format!(
            "\n.gitlab-ci.yml has no stage `test`, so give the job another there:\n  clonecfg:\n    stage: {}\n",
            printable(stage)
        ),
        PipelineChange::OnePipeline => format!(
            "\nThe other jobs seem to run only for branches, so a merge request could pass on this job alone.\n\
             These rules in .gitlab-ci.yml give it one pipeline, with every job:{ONE_PIPELINE}"
        ),
    };
    job.changes.iter().map(advice).collect()
}
