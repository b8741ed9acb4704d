//! The commands, the configuration and the query that the docs show, run as they stand.

use std::path::Path;
use std::process::Command;

use crate::project::{Project, Run, list};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn page(name: &str) -> String {
    std::fs::read_to_string(Path::new(ROOT).join(name)).unwrap()
}

fn code_block(page: &str, language: &str) -> String {
    page.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.to_owned()
}

#[test]
fn the_examples_on_this_repository_run() {
    let pages = ["docs/cfg-v1.md", "docs/explain.md", "docs/match.md"].map(page).concat();
    let commands: Vec<&str> = pages
        .lines()
        .filter_map(|line| line.strip_prefix("$ clonecfg "))
        .filter(|command| command.contains('/'))
        .collect();
    assert!(commands.len() >= 5);
    for command in commands {
        let run = Run::of(
            Project::new(&[])
                .command(&command.split(' ').collect::<Vec<_>>())
                .arg("--no-cache")
                .current_dir(ROOT),
        );
        assert!(run.code == 0 && !run.stdout.is_empty(), "{command}: {run:?}");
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
