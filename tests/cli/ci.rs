//! The CI jobs: what `init --ci` writes, and how the jobs and the action behave on each host.

use std::process::Command;

use crate::project::{Project, Run, pytest};

const MANUAL: &str = include_str!("../../docs/ci.md");
const WORKFLOW: &str = ".github/workflows/clonecfg.yml";
const PIPELINE: &str = ".gitlab-ci.yml";
const INCLUDED: &str = ".gitlab/clonecfg.yml";
const URL: &str = "https://github.com/team/tool.git";

fn project(files: &[(&str, &str)]) -> Project {
    Project::committed(&[files, &[("a.py", "def one():\n    return 1\n")]].concat())
}

fn init(project: &Project, host: &str) -> String {
    project.succeeds(&["init", "--ci", host, "--ci-repository", URL, "--ci-revision", "v1.2"]).stdout
}

/// The first YAML block under a heading of the manual.
fn recipe(heading: &str) -> &'static str {
    let section = MANUAL.split_once(&format!("# {heading}\n")).unwrap().1;
    section.split_once("```yaml\n").unwrap().1.split_once("```").unwrap().0
}

#[test]
fn the_jobs_are_those_of_the_manual() {
    for (host, path, heading) in [("github", WORKFLOW, "GitHub Actions"), ("gitlab", PIPELINE, "GitLab CI")] {
        let project = project(&[]);
        let said = init(&project, host);
        let expected = recipe(heading).replace("OWNER_NAME/clonecfg", "team/tool");
        assert_eq!(project.read(path), expected.replace("REPOSITORY_URL", URL).replace("REVISION", "v1.2"));
        assert!(said.contains(&format!("Wrote {path}")) && said.contains("at v1.2"), "{said}");
        assert!(project.path("clonecfg.toml").exists());
    }
}

#[test]
fn a_second_run_overwrites_nothing() {
    for (host, path) in [("github", WORKFLOW), ("gitlab", PIPELINE)] {
        let project = project(&[]);
        init(&project, host);
        let edited = project.read(path) + "# Ours.\n";
        project.write(path, &edited);
        assert!(init(&project, host).contains(&format!("{path} exists")));
        assert_eq!(project.read(path), edited);
        assert!(!project.path(INCLUDED).exists());
    }
}

#[test]
fn a_pipeline_is_left_alone_and_told_what_it_lacks() {
    let job = "unit:\n  script: [make]\n";
    let one_pipeline = recipe("In a project that has a pipeline").lines().map(|line| format!("  {line}\n"));
    let advice = [format!("- local: {INCLUDED}"), "stage: \"check\"".to_owned(), one_pipeline.collect()];
    for (start, expected) in [
        ("", [true, false, true]),
        ("stages: [.pre, check, deploy]\n", [true, true, true]),
        ("stages: [build, test]\nworkflow:\n  rules: [{when: always}]\n", [true, false, false]),
        ("include: [{local: /.gitlab/clonecfg.yml}]\n.rule: {only: [merge_requests]}\n", [false; 3]),
        ("# include: .gitlab/clonecfg.yml, for each merge_request\n", [true, false, true]),
        (
            "include: {project: a/b, file: .gitlab/clonecfg.yml}\n.a: {except: [merge_requests]}\n",
            [true, false, true],
        ),
        ("include: .gitlab/*.yml\n.a: {rules: [{if: $CI_MERGE_REQUEST_IID}]}\n", [false; 3]),
        ("include: ['*.yml']\n.a: {script: [echo merge_request]}\n", [true, false, true]),
        ("not: [yaml\n", [true, false, true]),
    ] {
        let pipeline = format!("{start}{job}");
        let project = project(&[(PIPELINE, &pipeline)]);
        let said = init(&project, "gitlab");
        assert_eq!(advice.each_ref().map(|words| said.contains(words)), expected, "{start}\n{said}");
        assert_eq!(project.read(PIPELINE), pipeline);
        assert!(project.read(INCLUDED).starts_with("clonecfg:\n"));
    }
}

#[test]
fn the_workflow_runs_on_the_projects_own_default_branch() {
    let project = project(&[]);
    project.git(&["branch", "--move", "c++"]);
    init(&project, "github");
    assert!(project.read(WORKFLOW).contains(r#"branches: ["c\\+\\+"]"#));
}

#[test]
fn a_project_in_a_folder_gets_its_job_at_the_top() {
    let project = project(&[("apps/the shop/clonecfg.toml", ""), ("$x/clonecfg.toml", "")]);
    let run =
        |host, folder| Run::of(project.command(&["init", "--ci", host]).current_dir(project.path(folder)));
    assert_eq!(run("github", "$x").code, 2);
    assert_eq!([run("github", "apps/the shop").code, run("gitlab", "apps/the shop").code], [0, 0]);
    assert!(project.read(WORKFLOW).ends_with("against: auto\n          paths: \"./apps/the shop\"\n"));
    let job = project.read(PIPELINE);
    assert!(
        job.contains("\n  variables:\n    GIT_DEPTH: 0\n    PROJECT_FOLDER: \"./apps/the shop\"\n"),
        "{job}"
    );
    let calls = job.lines().filter_map(|line| line.trim().strip_prefix("- clonecfg "));
    let paths = Vec::from_iter(calls.map(|call| call.split(' ').nth(1)));
    assert_eq!(paths, [Some("\"$PROJECT_FOLDER\""); 2], "{job}");
}

#[test]
fn an_action_that_is_not_on_github_is_not_guessed() {
    let project = project(&[]);
    let flags = ["init", "--ci=github", "--ci-repository=https://example.com/team/tool", "--ci-revision=v1"];
    let said = project.succeeds(&flags).stdout;
    assert!(said.contains("The job fails until") && said.contains("OWNER_NAME/clonecfg: "), "{said}");
    assert!(!said.contains("REVISION"), "{said}");
    assert!(project.read(WORKFLOW).contains("uses: OWNER_NAME/clonecfg@v1\n"));
}

#[test]
fn without_flags_the_job_has_the_builds_origin_or_says_that_it_has_none() {
    let project = project(&[]);
    let said = project.succeeds(&["init", "--ci=gitlab"]).stdout;
    let revision = Some(env!("CLONECFG_BUILT_AT")).filter(|commit| !commit.is_empty());
    assert!(project.read(PIPELINE).contains(&format!(" --rev {} ", revision.unwrap_or("REVISION"))));
    assert_eq!(said.contains("REVISION: the commit or tag"), revision.is_none(), "{said}");
}

/// Builds a small program with this project's build script.
#[test]
fn an_optimised_build_records_its_remote_and_commit_but_no_token() {
    let main = r#"fn main() { print!("{} {}", env!("CLONECFG_BUILT_FROM"), env!("CLONECFG_BUILT_AT")) }"#;
    let project = Project::committed(&[
        (".gitignore", "target\nCargo.lock\n"),
        ("Cargo.toml", "[package]\nname = \"tool\"\nedition = \"2024\"\n[workspace]\n"),
        ("build.rs", include_str!("../../build.rs")),
        ("src/main.rs", main),
        ("grammars/formats.toml", ""),
    ]);
    let recorded = |variables: &[(&str, &str)]| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["run", "--quiet", "--release", "--offline", "--target-dir=target"]);
        cargo.env_remove("CLONECFG_REPOSITORY").env_remove("CLONECFG_REVISION");
        let run = Run::of(cargo.envs(variables.iter().copied()).current_dir(project.root()));
        assert_eq!(run.code, 0, "{run:?}");
        run.stdout
    };
    assert_eq!(recorded(&[]), " ");
    project.git(&["remote", "add", "origin", "https://me:token@example.com/tool.git"]);
    for _ in 0..2 {
        project.git(&["commit", "--allow-empty", "--message=More"]);
        let commit = project.git(&["rev-parse", "HEAD"]);
        assert_eq!(recorded(&[]), format!("https://example.com/tool.git {}", commit.trim()));
    }
    assert_eq!(recorded(&[("CLONECFG_REPOSITORY", URL), ("CLONECFG_REVISION", "v1")]), format!("{URL} v1"));
}

#[test]
fn a_repository_may_be_named_in_the_usual_ways() {
    for (given, url) in [
        ("team/tool", "https://github.com/team/tool"),
        ("git@example.com:group/team/tool.git", "https://example.com/group/team/tool.git"),
        ("ssh://git@example.com:22/tool", "ssh://git@example.com:22/tool"),
    ] {
        let project = project(&[]);
        project.succeeds(&["init", "--ci=gitlab", "--ci-repository", given]);
        assert!(project.read(PIPELINE).contains(&format!(" --git {url} --rev ")), "{given}");
    }
}

#[test]
fn a_value_that_is_no_plain_name_is_refused_before_anything_is_written() {
    let project = project(&[]);
    for (flag, cure) in [
        ("--ci-repository=https://me:secret@example.com/tool", "credentials"),
        ("--ci-repository=tool", "give a URL"),
        ("--ci-repository=https://example.com/$(id)", "give a URL"),
        ("--ci-revision=v1 # two", "commit"),
        ("--ci-revision=", "commit"),
    ] {
        project.refuses(&["init", "--ci=gitlab", flag], &[cure]);
    }
    project.refuses(&["init", "--ci-revision=v1"], &["--ci <HOST>"]);
    assert_eq!(project.git(&["status", "--porcelain"]), "");
}

#[test]
#[ignore = "needs pytest with PyYAML"]
fn the_gitlab_job_fails_a_paste_and_nothing_else() {
    pytest("tests/oracles/test_ci/test_gitlab.py");
}

#[test]
#[ignore = "needs pytest with PyYAML, and curl"]
fn the_action_fails_a_paste_and_nothing_else() {
    pytest("tests/oracles/test_ci/test_github.py");
}

#[test]
#[ignore = "needs pytest with PyYAML, curl and jq"]
fn the_action_keeps_one_comment() {
    pytest("tests/oracles/test_ci/test_comment.py");
}

#[test]
#[ignore = "needs pytest with PyYAML, curl and npm"]
fn the_action_takes_a_release_or_a_cached_build() {
    pytest("tests/oracles/test_ci/test_binary.py");
}

#[test]
#[ignore = "needs pytest with PyYAML, actionlint, shellcheck and check-jsonschema"]
fn actionlint_and_the_other_checkers_accept_all_that_is_shipped_or_printed() {
    pytest("tests/oracles/test_ci/test_lint.py");
}
