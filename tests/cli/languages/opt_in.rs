//! An upgrade fails no gate: a language that the project already has is gated only once the user adds it.

use std::fs;
use std::path::Path;

use super::samples::{LANGUAGES, Language, Language::C, Language::Go, Language::Java};
use crate::project::{Project, list};
use crate::scan::report::{scan, text};

const BASELINE: &str = "clonecfg-baseline.json";

fn frozen(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("baselines/format-1").join(name)).unwrap()
}

fn add_copies(project: &Project, language: Language, names: &[&str]) {
    names.iter().for_each(|name| project.write(&language.file(name), language.sample(name, 1)));
}

/// Four accepted groups in Python and Rust, in the first format and in today's, beside two copies in `language`.
fn upgraded(language: Language) -> [Project; 2] {
    [true, false].map(|is_frozen| {
        let project = Project::new(&[]);
        for name in [BASELINE, "clonecfg.toml", "orders.py", "stock.rs"] {
            project.write(name, frozen(name));
        }
        add_copies(&project, language, &["one", "two"]);
        if !is_frozen {
            project.succeeds(&["baseline", "update", "--language=python,rust"]);
        }
        project
    })
}

#[test]
fn diff_passes_and_says_in_one_line_how_to_add_the_language() {
    for language in LANGUAGES {
        for project in upgraded(language) {
            let said = project.succeeds(&["diff"]).stderr;
            let command = format!("`clonecfg baseline update --language {}`", language.name());
            assert!(said.lines().count() == 1 && said.contains(&command), "{said}");
        }
    }
}

#[test]
fn several_languages_share_the_line() {
    let [project, _] = upgraded(Go);
    add_copies(&project, C, &["one"]);
    let said = project.succeeds(&["diff"]).stderr;
    assert!(said.lines().count() == 1 && said.contains("update --language go --language c`"), "{said}");
}

#[test]
fn an_unreadable_file_stops_the_gate_only_if_its_language_is_gated() {
    for project in upgraded(Go) {
        project.write("broken.go", Go.source("func broken( {\n"));
        project.write("deep.go", "(".repeat(2000));
        project.write("binary.go", b"\xff\xfe\0\0\xff");
        assert_eq!(project.succeeds(&["diff"]).stderr.lines().count(), 1);
        project.write("deep.rs", "(".repeat(2000));
        project.refuses(&["diff"], &["deep.rs"]);
    }
}

#[test]
fn scan_shows_its_groups_without_a_status() {
    for project in upgraded(Go) {
        let report = scan(&project, &[]);
        let (ungated, gated): (Vec<_>, Vec<_>) =
            list(&report["groups"]).iter().partition(|group| group["members"][0]["language"] == "go");
        assert!(matches!(ungated[..], [group] if group["status"].is_null()), "{report}");
        assert_eq!(Vec::from_iter(gated.iter().map(|group| text(&group["status"]))), ["known"; 4]);
    }
}

#[test]
fn prune_migrate_and_accept_do_not_add_it() {
    for project in upgraded(Go) {
        project.write("more.rs", frozen("stock.rs"));
        let report = scan(&project, &[]);
        let id_in = |language: &str| {
            let group =
                list(&report["groups"]).iter().find(|group| group["members"][0]["language"] == language);
            text(&group.unwrap()["id"])
        };
        project.refuses(&["baseline", "accept", id_in("go")], &["baseline update --language go"]);
        for command in [&["accept", id_in("rust")][..], &["prune"], &["migrate"]] {
            project.succeeds(&[&["baseline"], command].concat());
            assert!(
                !project.read(BASELINE).contains("go-ts") && !project.read(BASELINE).contains(".go"),
                "{command:?}"
            );
        }
    }
}

#[test]
fn update_adds_the_language_and_keeps_the_other_entries() {
    for project in upgraded(Go) {
        add_copies(&project, Java, &["one", "two"]);
        project.write("more.rs", frozen("stock.rs"));
        project.succeeds(&["baseline", "update", "--language", "go"]);
        let baseline = project.baseline();
        assert_eq!(
            Vec::from_iter(baseline["languages"].as_object().unwrap().keys()),
            ["go", "python", "rust"]
        );
        assert_eq!(project.run(&["diff"]).code, 1, "the copies in Rust were not accepted with it");
        fs::remove_file(project.path("more.rs")).unwrap();
        assert_eq!(project.verdict(&[]), "0: known known known known known");
        add_copies(&project, Go, &["three"]);
        assert_eq!(project.verdict(&[]), "1: grown known known known known");
    }
}

#[test]
fn a_language_that_comes_after_the_baseline_was_written_is_gated() {
    let id = |project: &Project| text(&scan(project, &[])["groups"][0]["id"]).to_owned();
    for (is_upgraded, command) in [(false, "accept"), (false, "update"), (true, "accept"), (true, "migrate")]
    {
        let project = Project::new(&[("orders.py", &frozen("orders.py")), ("stock.rs", &frozen("stock.rs"))]);
        if is_upgraded {
            project.write(BASELINE, frozen(BASELINE));
        }
        let id = (command == "accept").then(|| id(&project));
        project.succeeds(&Vec::from_iter(["baseline", command].into_iter().chain(id.as_deref())));
        project.succeeds(&["baseline", "prune"]);
        project.commit();
        add_copies(&project, Go, &["one", "two"]);
        for arguments in [&["diff"][..], &["diff", "--against=main"]] {
            let run = project.run(arguments);
            assert!(run.code == 1 && run.stdout.contains("two.go"), "{command}, {is_upgraded}: {run:?}");
        }
    }
}

#[test]
fn making_a_baseline_by_accept_takes_no_language_out_of_the_gate() {
    let project = Project::new(&[("orders.py", &frozen("orders.py"))]);
    add_copies(&project, Go, &["one"]);
    let report = scan(&project, &[]);
    project.succeeds(&["baseline", "accept", text(&report["groups"][0]["id"]), "--language=python"]);
    project.commit();
    add_copies(&project, Go, &["two"]);
    assert_eq!(project.run(&["diff", "--against=main"]).code, 1);
}

#[test]
fn without_a_baseline_the_pinned_tags_choose_the_languages() {
    let project = Project::committed(&[("orders.py", &frozen("orders.py"))]);
    let listing = project.json(&["languages"]);
    let pin = |name: &str| {
        let language = list(&listing["languages"]).iter().find(|language| language["name"] == name);
        format!("--language-tag={}", text(&language.unwrap()["tag"]))
    };
    add_copies(&project, Go, &["one", "two"]);
    assert_eq!(project.run(&["diff", "--against=main"]).code, 1);
    assert_eq!(project.run(&["diff", "--against=main", &pin("python"), &pin("go")]).code, 1);
    let said = project.succeeds(&["diff", "--against=main", &pin("python"), &pin("java")]).stderr;
    assert!(said.lines().count() == 1 && said.contains(&pin("go").replace('=', " ")), "{said}");
    project.write("more.py", frozen("orders.py"));
    assert_eq!(project.run(&["diff", "--against=main", &pin("java")]).code, 1, "Python is always gated");
}

#[test]
fn without_a_baseline_an_unreadable_file_of_the_language_only_gets_a_warning() {
    let project = Project::committed(&[("orders.py", &frozen("orders.py")), ("video.ts", "G\0\0")]);
    assert!(project.succeeds(&["diff", "--against=main"]).stderr.contains("video.ts"));
    project.write("data.py", "G\0\0");
    project.refuses(&["diff", "--against=main"], &["data.py"]);
}
