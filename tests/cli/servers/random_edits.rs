//! After any edits, in the editor or on disk, the servers have the groups of a fresh scan.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::clients::{Editor, Server};
use crate::gate::sample::{Function, KINDS, LANGUAGES};
use crate::project::{Project, list};

const FILES: [&str; 6] = ["a.py", "b.py", "deep/c.py", "a.rs", "b.rs", "deep/c.rs"];

/// A change of whole lines, with the text that it leads to: a paste, a cut, a repeated line or a stray bracket.
fn edit(random: &mut fastrand::Rng, name: &str, text: &str) -> (Value, String) {
    let lines = Vec::from_iter(text.split_inclusive('\n'));
    let (mut start, function) = (
        random.usize(..=lines.len()),
        Function::copy(KINDS[random.usize(..3)], random.usize(..3), random.usize(..4)),
    );
    let (length, new) = match random.u8(..12) {
        0..6 => {
            start = lines.len();
            (0, function.text(LANGUAGES[usize::from(name.ends_with(".rs"))]))
        }
        6..9 => (random.usize(1..4), String::new()),
        9 | 10 => (0, lines.get(start).copied().unwrap_or_default().to_owned()),
        _ => (random.usize(..40), ")\n".to_owned()),
    };
    let end = (start + length).min(lines.len());
    let range = json!({"start": {"line": start, "character": 0}, "end": {"line": end, "character": 0}});
    (json!({"range": range, "text": new}), [lines[..start].concat(), new, lines[end..].concat()].concat())
}

/// The id, the path and the first line of each copy.
fn scanned(project: &Project) -> BTreeSet<String> {
    let report = project.json(&["scan", "--no-cache"]);
    let copies = |group: &Value| {
        Vec::from_iter(
            list(&group["members"])
                .iter()
                .map(|copy| format!("{} {} {}", group["id"], copy["path"], copy["start_line"])),
        )
    };
    list(&report["groups"]).iter().flat_map(copies).collect()
}

#[test]
fn the_language_server_shows_the_groups_of_a_fresh_scan() {
    let mut compared = 0;
    for (seed, settings) in
        (0..).zip(["", "sensitivity = 'high'", "sensitivity = 'low'", "strictness = 'strict'"])
    {
        let files =
            Vec::from_iter(FILES.map(|name| (name, "")).into_iter().chain([("clonecfg.toml", settings)]));
        let (project, mut random) = (Project::committed(&files), fastrand::Rng::with_seed(seed));
        let mut editor = Editor::new(&project);
        for step in 1..=30 {
            let name = FILES[random.usize(..FILES.len())];
            let saved = std::fs::read_to_string(project.path(name)).unwrap_or_default();
            match (random.u8(..10), editor.texts.get(name).cloned()) {
                (0, Some(text)) => project.write(name, text),
                (1, Some(_)) => editor.close(name),
                (2, None) => _ = std::fs::remove_file(project.path(name)),
                (3, _) if step % 3 == 0 => project.commit(),
                (4 | 5, _) | (_, None) => project.write(name, edit(&mut random, name, &saved).1),
                (_, Some(text)) => {
                    let (change, text) = edit(&mut random, name, &text);
                    editor.change(name, change, &text);
                }
            }
            if step % 6 > 0 {
                continue;
            }
            // Known copies are shown only in open files.
            for name in FILES.into_iter().filter(|name| !editor.texts.contains_key(*name)).collect::<Vec<_>>()
            {
                editor.open_as(name, &std::fs::read_to_string(project.path(name)).unwrap_or_default());
            }
            editor.settle();
            let copies = |name: &&str| {
                let copies = editor
                    .diagnostics(name)
                    .iter()
                    .filter(|shown| shown["code"].as_str().unwrap().starts_with("duplicate"));
                Vec::from_iter(copies.map(|shown| {
                    format!(
                        "{} {name:?} {}",
                        shown["data"]["group"],
                        shown["range"]["start"]["line"].as_u64().unwrap() + 1
                    )
                }))
            };
            let (shown, fresh) = (
                BTreeSet::from_iter(FILES.iter().flat_map(copies)),
                Project::new(&[("clonecfg.toml", settings)]),
            );
            editor.texts.iter().for_each(|(name, text)| fresh.write(name, text));
            assert_eq!(shown, scanned(&fresh), "seed {seed}, step {step}");
            compared += shown.len();
            editor.close(name);
        }
    }
    assert!(compared > 50, "only {compared} copies were compared");
}

#[test]
fn the_mcp_server_lists_the_groups_of_a_fresh_scan() {
    let (project, mut random) = (Project::new(&[("keep.py", "")]), fastrand::Rng::with_seed(7));
    let (mut agent, mut compared) = (Server::agent(&project, &[]), 0);
    for step in 0..50 {
        let [name, other] = [(); 2].map(|()| FILES[random.usize(..FILES.len())]);
        match (random.u8(..12), std::fs::read_to_string(project.path(name))) {
            (0, Ok(_)) => std::fs::remove_file(project.path(name)).unwrap(),
            (1, Ok(_)) => _ = std::fs::rename(project.path(name), project.path(other)),
            (_, text) => project.write(name, edit(&mut random, name, &text.unwrap_or_default()).1),
        }
        let (listed, report) =
            (agent.call("list_groups", json!({"limit": 50})), project.json(&["scan", "--no-cache"]));
        let brief = |group: &Value| {
            let members = list(&group["members"])
                .iter()
                .map(|copy| format!("{} {} {}", copy["path"], copy["start_line"], copy["end_line"]));
            let copies = group["copies"].as_u64().unwrap_or(members.len() as u64);
            (
                group["id"].clone(),
                group["similarity"].clone(),
                copies,
                BTreeSet::from_iter(members.filter(|_| copies <= 5)),
            )
        };
        let [listed, fresh] =
            [listed, report].map(|answer| Vec::from_iter(list(&answer["groups"]).iter().map(brief)));
        assert_eq!(listed, fresh, "step {step}");
        compared += fresh.len();
    }
    assert!(compared > 50, "only {compared} groups were compared");
}
