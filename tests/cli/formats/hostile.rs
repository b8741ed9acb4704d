//! File names and source that look like markup or commands stay text in every format.

use std::collections::BTreeSet;

use super::github::annotations;
use super::markdown::prose;
use super::{FORMATS, LOAD, half_renamed, parsed, render, sarif, text};
use crate::project::{Project, list};

/// The first sorts before the others, so it is the original that they repeat.
pub const NAMES: [&str; 6] = [
    "! <img src=x onerror=alert(1)> EVIL [a](1) {0}.py",
    "::error::EVIL, 'b' \"c\" 100%0A%.py",
    "` EVIL `` *d* @e #1 |\\.py",
    "f\n::warning::EVIL\r.py",
    "g\x1b[31mEVIL\x1b]0;h\x07\u{9b}\u{202e}.py",
    "i ##[error]EVIL.py",
];

/// It can stand in a Python string.
pub const PAYLOAD: &str = "</script><img src=x>EVIL\x1b[31m\u{202e}```'\\\",%0A::##[error]";

/// A group with a copy under each name, a finding, a drift, an unreachable arm and a warning.
pub fn project() -> Project {
    let (project, source) = (Project::new(&[]), LOAD.replace("MARK", PAYLOAD));
    let unreachable =
        format!("def pick(x):\n    if x == \"{PAYLOAD}\": return 1\n    elif x == \"{PAYLOAD}\": return 2\n");
    for name in NAMES {
        project.write(name, format!("{source}{unreachable}"));
        project.write(&format!("{name}.rs"), "fn broken( {");
    }
    assert_eq!(project.run(&["baseline", "update"]).code, 0);
    let edit = format!("    audit(\"{PAYLOAD}\")\n    store(");
    project.write(NAMES[2], source.replace("    store(", &edit));
    project.write(&format!("{}.py", NAMES[3]), half_renamed().replace("MARK", PAYLOAD));
    project
}

/// The same without a baseline, so that every copy is reported.
fn unaccepted() -> Project {
    let project = project();
    std::fs::remove_file(project.path("clonecfg-baseline.json")).unwrap();
    project
}

fn assert_no_controls(output: &str, what: &str) {
    let is_control = |letter: char| letter != '\n' && (letter.is_control() || letter == '\u{202e}');
    assert_eq!(output.lines().find(|line| line.contains(is_control)), None, "{what}");
}

/// Everything that the commands for a terminal print about [`project`], by command.
fn terminal_outputs() -> Vec<(String, String)> {
    let project = project();
    let report = project.json(&["scan"]);
    let function = format!("./{}::load", NAMES[4]);
    let commands: [&[&str]; 8] = [
        &["scan", "--all"],
        &["diff"],
        &["explain", text(&report["groups"][0]["id"])],
        &["match", "--all"],
        &["cfg", &function],
        &["cfg", &function, "--flow"],
        &["cfg", &format!("./{}::absent", NAMES[4])],
        &["baseline", "update"],
    ];
    let output = |arguments: &&[&str]| {
        // With colour off, a filter would hide the escapes that come from the input.
        let run = project.run(&[arguments, &["--color=always"][..]].concat());
        let mut output = run.stdout + &run.stderr;
        assert!(output.contains("EVIL"), "{arguments:?}: {output}");
        assert!(!output.contains("\x1b[31mEVIL") && !output.contains("EVIL\x1b[31m"), "{output:?}");
        while let Some(start) = output.find("\x1b[") {
            output.replace_range(start..=start + output[start..].find('m').unwrap(), "");
        }
        (format!("{arguments:?}"), output)
    };
    commands.iter().map(output).collect()
}

#[test]
fn a_terminal_gets_no_control_character() {
    terminal_outputs().iter().for_each(|(command, output)| assert_no_controls(output, command));
}

#[test]
fn a_ci_log_gets_no_workflow_command() {
    for (command, output) in terminal_outputs() {
        // The runner takes its older syntax anywhere in a line.
        let is_command = |line: &&str| line.trim_start().starts_with("::") || line.contains("##[");
        assert_eq!(output.lines().find(is_command), None, "{command}");
    }
}

#[test]
fn no_format_holds_a_raw_escape() {
    let project = project();
    for format in FORMATS {
        let output = render(&project, &["scan"], format);
        assert!(output.contains("EVIL") && !output.contains(['\x1b', '\x07', '\r']), "{format}");
    }
}

#[test]
fn json_and_gitlab_keep_names_exactly() {
    let project = unaccepted();
    let (report, issues) = (project.json(&["scan"]), parsed(&project, &["scan"], "gitlab"));
    let (rows, chains) = (project.fingerprints(&[]), project.json(&["match"]));
    for name in NAMES {
        assert!(
            list(&report["groups"][0]["members"]).iter().any(|member| member["path"] == name),
            "{name:?}"
        );
        assert!(rows.iter().any(|row| row["path"] == name), "{name:?}");
    }
    assert!(list(&chains["matches"]).iter().any(|chain| chain["path"] == NAMES[4]));
    for name in &NAMES[1..] {
        assert!(list(&issues).iter().any(|issue| issue["location"]["path"] == *name), "{name:?}");
    }
}

#[test]
fn sarif_encodes_names_and_makes_no_link_or_placeholder_of_them() {
    let results = sarif::results(&unaccepted(), &["scan"]);
    let decode = |uri: &str| {
        assert!(uri.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"%/.-_~".contains(&byte)), "{uri}");
        let mut parts = uri.split('%');
        let mut bytes = parts.next().unwrap().as_bytes().to_vec();
        for part in parts {
            bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
            bytes.extend(part[2..].bytes());
        }
        String::from_utf8(bytes).unwrap()
    };
    let paths: BTreeSet<_> =
        results.iter().map(|result| decode(sarif::uri(&result["locations"][0]))).collect();
    assert!(NAMES[1..].iter().all(|name| paths.contains(*name)), "{paths:?}");
    assert!(text(&results[0]["message"]["text"]).contains(r"EVIL \[a\](1) {{0}}.py"), "{}", results[0]);
}

#[test]
fn github_reads_one_annotation_for_each_result() {
    let project = unaccepted();
    let output = render(&project, &["scan"], "github");
    assert_no_controls(&output, "github");
    let all = annotations(&output);
    assert_eq!(all.len(), sarif::results(&project, &["scan"]).len());
    assert!(all.iter().all(|one| one.properties.len() == 4 && one.level == "warning"), "{all:#?}");
    for name in &NAMES[1..4] {
        assert!(all.iter().any(|one| one.properties["file"] == *name), "{name:?}");
    }
}

#[test]
fn markdown_shows_them_only_as_code() {
    let comment = render(&project(), &["scan"], "markdown");
    assert_no_controls(&comment, "markdown");
    assert!(
        comment.contains("<img") && comment.contains("```diff") && comment.contains("inconsistent-rename")
    );
    let prose = prose(&comment);
    assert!(!prose.contains("EVIL") && !prose.contains("<img") && !prose.contains('@'), "{prose}");
}

#[test]
fn html_holds_none_of_their_tags() {
    let page = render(&project(), &["scan"], "html");
    assert!(page.contains("EVIL") && !page.contains("<img"));
    assert_eq!(page.matches("<script").count(), page.matches("</script").count());
}

#[test]
fn graph_labels_end_where_they_should() {
    let (project, function) = (project(), format!("./{}::load", NAMES[4]));
    let [dot, mermaid] = ["dot", "mermaid"].map(|format| render(&project, &["cfg", &function], format));
    for (graph, format) in
        [(dot.replace("\\\\", "").replace("\\\"", ""), "dot"), (mermaid.clone(), "mermaid")]
    {
        assert_no_controls(&graph, format);
        let line = graph.lines().find(|line| line.contains("EVIL")).unwrap();
        assert_eq!(line.matches('"').count(), 2, "{line}");
    }
    assert!(!mermaid.replace("<br>", "").contains(['<', '`', '%']), "{mermaid}");
}
