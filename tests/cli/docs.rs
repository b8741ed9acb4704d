//! The commands, the configuration and the query that the docs show, run as they stand.
//!
//! The `$ ` lines of a page's `console` blocks run in order, in a fresh copy of `docs/examples/shop`. A command
//! that opens a here-document goes on over the `>` lines below it.
//! `UPDATE_GOLDEN=1 cargo test --test cli docs` rewrites the output under them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::golden::expect_file;
use crate::project::{Project, Run, list};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const UNSHOWN_FAILURE: &str = "the last command here failed; if it is meant to, follow it with `$ echo $?`";

fn page(name: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(name)).unwrap()
}

fn code_block(page: &str, language: &str) -> String {
    page.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.to_owned()
}

/// The files in a folder and in those below it, without hidden ones such as a cache.
fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).hidden(true).build();
    entries.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file()).collect()
}

fn sample_project() -> Project {
    let (project, sample) = (Project::new(&[]), Path::new(ROOT).join("docs/examples/shop"));
    for path in files(&sample) {
        project.write(path.strip_prefix(&sample).unwrap().to_str().unwrap(), fs::read(&path).unwrap());
    }
    project
}

/// Runs a line in a shell whose `$?` is `last_code`. Errors go to standard output, as in a terminal.
fn shell(project: &Project, line: &str, last_code: i32) -> Run {
    let programs = Path::new(env!("CARGO_BIN_EXE_clonecfg")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    Run::of(
        Command::new("sh")
            .args(["-c", &format!("exec 2>&1; (exit {last_code}); {line}")])
            .current_dir(project.root())
            // Neither the developer's git settings nor their choice of colour may reach the output.
            .env_clear()
            .envs([("PATH", path.as_str()), ("COLUMNS", "110"), ("GIT_CONFIG_NOSYSTEM", "1")])
            .envs(["GIT_AUTHOR_NAME", "GIT_COMMITTER_NAME"].map(|key| (key, "Reader")))
            .env("EMAIL", "reader@example.com"),
    )
}

/// The page, with what each command of its `console` blocks prints now.
fn with_real_output(page: &str) -> String {
    let project = sample_project();
    let (mut result, mut in_console, mut last_code) = (String::new(), false, 0);
    let mut lines = page.lines().peekable();
    while let Some(line) = lines.next() {
        if line.trim_start().starts_with("```") {
            in_console = line.trim_start() == "```console";
            assert!(!in_console || line == "```console", "a console block must not be indented");
        } else if in_console {
            if let Some(command) = line.strip_prefix("$ ") {
                // Otherwise UPDATE_GOLDEN would replace an example with the error of a stale command.
                assert!(last_code == 0 || command == "echo $?", "{UNSHOWN_FAILURE}:\n{result}");
                let mut command = command.to_owned();
                result += &format!("{line}\n");
                while let Some(more) = lines.next_if(|next| line.contains("<<") && next.starts_with('>')) {
                    command += &format!("\n{}", more.get(2..).unwrap_or_default());
                    result += &format!("{more}\n");
                }
                let run = shell(&project, &command, last_code);
                result += &run.stdout;
                last_code = run.code;
            }
            continue;
        }
        assert!(last_code == 0, "{UNSHOWN_FAILURE}:\n{result}");
        result += &format!("{line}\n");
    }
    result
}

#[test]
fn every_page_shows_what_its_commands_print() {
    let mut pages = files(&Path::new(ROOT).join("docs"));
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    assert!(pages.iter().any(|path| path.ends_with("guide.md")));
    for path in pages {
        let page = fs::read_to_string(&path).unwrap();
        if page.contains("```console") {
            expect_file(&path, &with_real_output(&page));
        }
    }
}

#[test]
fn the_example_configuration_is_accepted() {
    let orders = page("baselines/format-1/orders.py");
    let project = Project::new(&[
        ("clonecfg.toml", &code_block(&page("docs/usage.md"), "toml")),
        ("a.py", &orders),
        ("vendor/a.py", &orders),
    ]);
    let report = project.json(&["scan"]);
    assert_eq!((report["settings"]["min_size"].as_u64(), list(&report["files"]).len()), (Some(40), 1));
}

#[test]
#[ignore = "needs DuckDB"]
fn the_duckdb_query_finds_what_repositories_share() {
    let (orders, stock) = (page("baselines/format-1/orders.py"), page("baselines/format-1/stock.rs"));
    let shared = &orders[orders.find("def archive").unwrap()..];
    let project = Project::new(&[
        ("shop/orders.py", &orders),
        ("store/stock.rs", &stock),
        ("store/old.py", &shared.replace("rows", "closed")),
    ]);
    for repository in ["shop", "store"] {
        assert_eq!(
            project.run(&["fingerprints", repository, "--output", &format!("{repository}.jsonl")]).code,
            0
        );
    }
    let rows = Run::of(
        Command::new("duckdb")
            .args(["-json", "-c", &code_block(&page("docs/performance.md"), "sql")])
            .current_dir(project.root()),
    )
    .json();
    let [row] = list(&rows) else { panic!("not one row: {rows}") };
    assert_eq!(row["repositories"], 2);
    assert!(row["places"].to_string().contains("store.jsonl: old.py:1"), "{row}");
}
