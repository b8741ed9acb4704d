//! Where settings come from, and what a mistake in them says.

use super::report::{assert_refused, files, groups, scan};
use super::samples::copies;
use crate::project::Run;

/// In their order of precedence, each with the line that opens our table.
const FILES: [(&str, &str); 3] = [
    ("clonecfg.toml", ""),
    ("pyproject.toml", "[tool.clonecfg]"),
    ("Cargo.toml", "[package.metadata.clonecfg]"),
];

#[test]
fn each_file_can_hold_the_settings() {
    let keys = "strictness = 'loose'\nsimilarity = 0.9\nmin-size = 41\ncross-language = true\nsensitivity = 'high'\nmin-copies = 3\nmin-confidence = 0.4\ntests = 'gate'\nexclude = ['b.py']";
    for (name, table) in FILES.into_iter().chain([("Cargo.toml", "[workspace.metadata.clonecfg]")]) {
        let project = copies(&["a.py", "b.py"]);
        project.write(name, format!("{table}\n{keys}\n"));
        let report = scan(&project, &[]);
        let expected = serde_json::json!({
            "strictness": "loose", "similarity": 0.9, "min_size": 41, "cross_language": true, "tests": "gate",
            "sensitivity": "high", "min_copies": 3, "min_confidence": 0.4
        });
        assert_eq!(report["settings"], expected, "{name}");
        assert_eq!(files(&report), ["a.py"], "{name}");
    }
}

#[test]
fn flags_come_first_and_then_the_files_in_order() {
    let project = copies(&["a.py"]);
    for (size, (name, table)) in (50..).zip(FILES.into_iter().rev()) {
        project.write(name, format!("{table}\nmin-size = {size}\nstrictness = 'strict'\n"));
        assert_eq!(scan(&project, &[])["settings"]["min_size"], size, "{name}");
    }
    let settings = &scan(&project, &["--min-size", "7"])["settings"];
    assert_eq!((&settings["min_size"], &settings["strictness"]), (&7.into(), &"strict".into()));
    project.write("other.toml", "min-size = 60\n");
    assert_eq!(scan(&project, &["--config", "other.toml"])["settings"]["min_size"], 60);
}

#[test]
fn a_file_of_another_tool_without_our_table_is_passed_over() {
    let project = copies(&["a.py"]);
    project.write("pyproject.toml", "[dependency-groups]\ndev = ['clonecfg']\n");
    project.write("Cargo.toml", "[package.metadata.clonecfg]\nmin-size = 50\n");
    assert_eq!(scan(&project, &[])["settings"]["min_size"], 50);
}

#[test]
fn the_settings_of_the_root_apply_from_a_folder_below() {
    let project = copies(&["src/a.py", "src/old/b.py"]);
    project.write("clonecfg.toml", "exclude = ['src/old']\n");
    let run = Run::of(project.command(&["scan", "--format", "json"]).current_dir(project.path("src")));
    assert_eq!(files(&run.json()), ["src/a.py"]);
}

#[test]
fn settings_change_what_is_found() {
    let project = copies(&["a.py", "b.py"]);
    project.write("clonecfg.toml", "\u{feff}min-size = 5000\r\nfail-on = ['any']\r\n");
    assert_eq!(groups(&scan(&project, &[])), [""; 0]);
    assert_eq!(project.run(&["diff", "--min-size", "30"]).code, 1);
}

#[test]
fn an_unknown_key_names_the_nearest_known_one() {
    for (name, table) in FILES {
        for (key, nearest) in
            [("similarty", "`similarity`"), ("minsize", "`min-size`"), ("excludes", "`exclude`")]
        {
            let project = copies(&["a.py"]);
            project.write(name, format!("{table}\n{key} = 1\n"));
            assert_refused(&project, &["scan"], &[name, key, nearest]);
        }
    }
}

#[test]
fn a_bad_value_names_its_file_and_its_cause() {
    let project = copies(&["a.py"]);
    for (line, cause) in [
        ("strictness = 'tight'", "balanced"),
        ("min-size = -1", "min-size"),
        ("min-size = 'large'", "min-size"),
        ("language = ['klingon']", "klingon"),
        ("\nmin-size = ", "line 2"),
    ] {
        project.write("clonecfg.toml", line);
        assert_refused(&project, &["scan"], &["clonecfg.toml", cause]);
    }
    project.write("clonecfg.toml", "similarity = 80");
    assert_refused(&project, &["scan"], &["similarity", "80"]);
    assert_refused(&project, &["scan", "--config", "missing.toml"], &["missing.toml"]);
}
