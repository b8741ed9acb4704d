//! `init --ci`: the CI job for a project, and where it goes. The two YAML files are the jobs that docs/ci.md shows.
//! They must work as they stand, so a project's branch and folder replace real YAML. tests/cli/ci.rs checks each such place.

mod origin;

use std::path::{Path, PathBuf};

use globset::GlobBuilder;
use serde_json::Value;

pub use origin::{Pin, RepositoryUrl};

use crate::error::{Error, ErrorKind};
use crate::report::{CiJob, PipelineChange, Placeholder};
use crate::source::git::{Repository, checkout_of};
use crate::source::{parse_yaml, texts};

const WORKFLOW: &str = ".github/workflows/clonecfg.yml";
const PIPELINE: &str = ".gitlab-ci.yml";
const INCLUDED: &str = ".gitlab/clonecfg.yml";

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum CiHost {
    /// A workflow for GitHub Actions
    Github,
    /// A job for GitLab CI
    Gitlab,
}

/// A value that is `None` leaves its placeholder in the job, which then fails.
pub fn ci_job(
    root: &Path,
    host: CiHost,
    repository: Option<&RepositoryUrl>,
    pin: Option<&Pin>,
) -> Result<CiJob, Error> {
    let top = checkout_of(root).unwrap_or(root);
    let folder = project_folder(root, top)?;
    let revision = (Placeholder::Revision, pin.map(|pin| pin.as_str().to_owned()));
    Ok(match host {
        CiHost::Github => {
            let action = repository.and_then(RepositoryUrl::on_github).map(str::to_owned);
            let values = [revision, (Placeholder::Action, action)];
            let text = workflow(&filled(include_str!("github.yml"), &values), root, folder);
            CiJob { path: top.join(WORKFLOW), text, values, changes: Vec::new() }
        }
        CiHost::Gitlab => {
            let values = [revision, (Placeholder::Url, repository.map(|url| url.as_str().to_owned()))];
            let text = gitlab_job(filled(include_str!("gitlab.yml"), &values), folder);
            let (path, changes) = place_in_pipeline(top);
            CiJob { path, text, values, changes }
        }
    })
}

fn filled(template: &str, values: &[(Placeholder, Option<String>)]) -> String {
    let known = values.iter().filter_map(|(placeholder, value)| Some((placeholder.text(), value.as_ref()?)));
    known.fold(template.to_owned(), |text, (placeholder, value)| text.replace(placeholder, value))
}

fn yaml_string(text: &str) -> String {
    Value::from(text).to_string()
}

/// The project's folder from the top of the checkout, in quotes. None if it is the top.
fn project_folder(root: &Path, top: &Path) -> Result<Option<String>, Error> {
    let parts = root.strip_prefix(top).into_iter().flatten();
    let folder = Vec::from_iter(parts.map(|part| part.to_string_lossy())).join("/");
    if folder.contains(|letter: char| letter == '$' || letter.is_control()) {
        let message = format!("a CI job would misread the folder name {folder:?}; rename it, or drop --ci");
        return Err(ErrorKind::Settings.because(message));
    }
    Ok((!folder.is_empty()).then(|| yaml_string(&format!("./{folder}"))))
}

fn workflow(job: &str, root: &Path, folder: Option<String>) -> String {
    let branch =
        Repository::open(root).ok().and_then(|git| git.default_branch().or_else(|| git.current_branch()));
    let branch = branch.as_deref().map_or("main", |branch| branch.strip_prefix("origin/").unwrap_or(branch));
    // Of the signs that mean something in GitHub's patterns, git allows these two in a name.
    let pattern = branch.replace('+', "\\+").replace('!', "\\!");
    let paths = folder.map(|folder| format!("          paths: {folder}\n")).unwrap_or_default();
    job.replace("\"main\"", &yaml_string(&pattern)) + &paths
}

fn gitlab_job(job: String, folder: Option<String>) -> String {
    let Some(folder) = folder else { return job };
    job.replace("--against \"$base\"", "\"$PROJECT_FOLDER\" --against \"$base\"")
        .replace("GIT_DEPTH: 0", &format!("GIT_DEPTH: 0\n    PROJECT_FOLDER: {folder}"))
}

/// The file for GitLab's job, and what the user must then change in the project's pipeline.
fn place_in_pipeline(top: &Path) -> (PathBuf, Vec<PipelineChange>) {
    let path = top.join(PIPELINE);
    let text = std::fs::read_to_string(&path).unwrap_or_default();
    let pipeline = parse_yaml(&text).unwrap_or_default();
    let has_job = pipeline["clonecfg"].get("script").is_some();
    if has_job || path.symlink_metadata().is_err() {
        return (path, Vec::new());
    }
    let mut changes = Vec::new();
    if !includes_the_job(&pipeline["include"]) {
        changes.push(PipelineChange::Include(INCLUDED));
    }
    let stages = pipeline["stages"].as_array().into_iter().flatten().filter_map(Value::as_str);
    // GitLab starts no pipeline for a job in `.pre` or `.post` alone.
    let stages = Vec::from_iter(stages.filter(|stage| !stage.starts_with('.')));
    if let [first, ..] = stages[..]
        && !stages.contains(&"test")
        && pipeline["clonecfg"].is_null()
    {
        changes.push(PipelineChange::Stage(yaml_string(first)));
    }
    if pipeline["workflow"]["rules"].is_null() && !runs_for_merge_requests(&pipeline) {
        changes.push(PipelineChange::OnePipeline);
    }
    (top.join(INCLUDED), changes)
}

/// `include` is a path, a mapping, or a list of either. In a path, only `**` crosses folders.
fn includes_the_job(include: &Value) -> bool {
    match include {
        Value::Array(entries) => entries.iter().any(includes_the_job),
        Value::Object(_) => includes_the_job(&include["local"]),
        Value::String(path) => {
            let pattern = path.trim_start_matches("./").trim_start_matches('/').replace("**", "*");
            let glob = GlobBuilder::new(&pattern).literal_separator(!path.contains("**")).build();
            glob.is_ok_and(|glob| glob.compile_matcher().is_match(INCLUDED))
        }
        _ => false,
    }
}

/// Whether a rule or an `only` anywhere in a part of the pipeline asks for merge requests.
fn runs_for_merge_requests(part: &Value) -> bool {
    match part {
        Value::Array(items) => items.iter().any(runs_for_merge_requests),
        Value::Object(map) => {
            let conditions = [&part["if"], &part["only"], &part["only"]["refs"]].map(texts).concat();
            conditions.iter().any(|condition| condition.to_ascii_lowercase().contains("merge_request"))
                || map.values().any(runs_for_merge_requests)
        }
        _ => false,
    }
}
