//! Every way in which a report leaves the program.

mod badge;
pub mod browser;
mod completions;
mod cpd;
mod github;
mod gitlab;
#[cfg(unix)]
mod hostile;
mod json;
mod markdown;
mod output;
mod sarif;
mod sonar;

use crate::project::Project;

/// Those that name the copies, which the badge does not.
pub const FORMATS: [&str; 9] =
    ["text", "json", "html", "sarif", "markdown", "github", "gitlab", "sonar", "cpd"];

const LOAD: &str = r#"def load(rows, limit):
    total = 0
    kept = []
    for row in rows:
        if row.size > limit:
            log("MARK", row.name)
            continue
        total += row.size * 2
        kept.append(clean(row.name, total))
    while total > limit:
        total -= measure(kept.pop())
    store(kept, total)
    return summary(kept, total, limit)
"#;

const TALLY: &str = r#"fn tally(items: &[Item], most: usize) -> Vec<String> {
    let mut names = Vec::new();
    let mut used = 0;
    for item in items {
        match item.weight() {
            Some(weight) if weight < most => used += weight * 3,
            _ => warn("MARK", item.id),
        }
        names.push(describe(item, used));
    }
    names.sort();
    finish(names, used, most)
}
"#;

/// `LOAD` with a variable renamed everywhere but on line 12.
fn half_renamed() -> String {
    LOAD.replace("total", "amount").replace("store(kept, amount)", "store(kept, total)")
}

/// A function that is unlike that of any other name, since all its calls and fields differ.
fn family(name: &str) -> String {
    format!(
        "def {name}(source, depth):
    state = {name}_open(source, depth + 1)
    for part in {name}_parts(state, source.{name}_kind):
        if {name}_skip(part, depth) or part.{name}_size < 3:
            {name}_note(state, [part.{name}_name, depth])
        state = {name}_step(state, part.{name}_body[depth], -depth)
    {name}_check(state is None, source)
    return {name}_close(state, depth * 2)
"
    )
}

/// A Python group and a Rust group, of two copies each.
fn pairs() -> Project {
    Project::new(&[("app/a.py", LOAD), ("app/deep/b.py", LOAD), ("core/a.rs", TALLY), ("core/b.rs", TALLY)])
}

/// One group of `count` copies, spread over files in `folder`.
fn crowd(folder: &str, count: usize) -> Project {
    let project = Project::new(&[]);
    for (file, numbers) in (0..count).collect::<Vec<_>>().chunks(50).enumerate() {
        let copy = |number: &usize| family("walk").replace("def walk", &format!("def walk{number}"));
        project.write(&format!("{folder}/m{file}.py"), numbers.iter().map(copy).collect::<String>());
    }
    project
}

/// A baseline, and then one group in each state. Each group's folder is named for its state.
fn changed() -> Project {
    let project = Project::new(&[("drifted/a.py", LOAD), ("drifted/b.py", LOAD)]);
    for name in ["known", "grown", "resolved"] {
        project.write(&format!("{name}/a.py"), family(name));
        project.write(&format!("{name}/b.py"), family(name));
    }
    assert_eq!(project.run(&["baseline", "update"]).code, 0);
    project.write("drifted/b.py", LOAD.replace("    store(", "    audit(kept)\n    store("));
    project.write("grown/c.py", family("grown"));
    project.write("resolved/b.py", "");
    project.write("new/a.rs", TALLY);
    project.write("new/b.rs", TALLY);
    project
}

/// The output of a command that does its job, whether or not the gate fails.
fn render(project: &Project, arguments: &[&str], format: &str) -> String {
    let run = project.run(&[arguments, &["--format", format]].concat());
    assert!(matches!(run.code, 0 | 1), "{run:?}");
    run.stdout
}

fn parsed(project: &Project, arguments: &[&str], format: &str) -> serde_json::Value {
    serde_json::from_str(&render(project, arguments, format)).unwrap()
}

fn text(value: &serde_json::Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("not a string: {value}"))
}

/// Moves the second Python copy of [`pairs`] down its file.
fn move_lines(project: &Project) {
    project.write("app/deep/b.py", format!("import os\n\n\n{LOAD}"));
}
