//! `init` itself: what it writes, what it leaves alone, and the way to a gate.

use super::{after_init, assert_says, project};
use crate::project::Project;
use crate::scan::report::{assert_one_warning, files, scan, warnings};
use crate::scan::samples::{Language::Python, copies};

/// Runs the commands of the last line that `init` printed, and gives the last exit code.
fn run_next(project: &Project, said: &str) -> i32 {
    let commands = said.lines().last().unwrap().split("&&");
    let run = |command: &str| project.run(&Vec::from_iter(command.split_whitespace().skip(1))).code;
    *Vec::from_iter(commands.map(run)).last().unwrap()
}

#[test]
fn the_next_command_passes_today_and_fails_after_a_paste() {
    let project = copies(&["a.py", "b.py"]);
    project.write(".jscpd.json", r#"{"threshold": 0}"#);
    project.write("other.py", Python.sample("other", 1));
    project.commit();
    let said = project.succeeds(&["init"]).stdout;
    assert_says(&said, &["threshold 0", "raised to 68", "--against main"]);
    assert_eq!(run_next(&project, &said), 0);
    project.write("pasted.py", Python.sample("pasted", 1));
    assert_eq!(run_next(&project, &said), 1);
}

#[test]
fn outside_git_the_next_command_makes_a_baseline() {
    let project = copies(&["a.py", "b.py"]);
    assert_eq!(run_next(&project, &project.succeeds(&["init"]).stdout), 0);
    project.write("c.py", project.read("a.py"));
    assert_eq!(project.run(&["diff"]).code, 1);
}

#[test]
fn a_file_that_would_keep_the_gate_from_answering_is_excluded() {
    let project = copies(&["a.py"]);
    project.write("data/[big].py", format!("x = {}{}\n", "(".repeat(2000), ")".repeat(2000)));
    project.commit();
    let said = project.succeeds(&["init"]).stdout;
    assert_says(&said, &["cannot be analysed", "data/[big].py"]);
    assert_eq!(run_next(&project, &said), 0);
}

#[test]
fn settings_of_ours_are_neither_overwritten_nor_hidden() {
    for (file, text) in [("clonecfg.toml", ""), ("pyproject.toml", "[tool.clonecfg]\nmin-size = 40\n")] {
        let project = project(&[(file, text), (".jscpd.json", r#"{"ignore": ["a.py"]}"#)], &["a.py"]);
        assert_says(&project.succeeds(&["init"]).stdout, &[file, "left as it is"]);
        assert_eq!(project.read(file), text);
        assert_eq!(project.path("clonecfg.toml").exists(), file == "clonecfg.toml");
    }
}

#[test]
fn a_project_without_code_gets_its_settings_and_is_told_so() {
    let project = project(&[("README.md", "")], &[]);
    assert_says(&project.succeeds(&["init"]).stdout, &["nothing to gate yet"]);
    assert!(project.path("clonecfg.toml").is_file());
}

#[test]
fn a_folder_with_much_of_the_duplication_is_suggested_and_stays_in() {
    let project = copies(&["src/api_generated/a.py", "src/api_generated/b.py"]);
    (1..6).for_each(|topic| project.write(&format!("src/m{topic}.py"), Python.sample("own", topic)));
    assert_says(&project.succeeds(&["init"]).stdout, &["src/api_generated: looks like generated code"]);
    assert_eq!(files(&scan(&project, &[])).len(), 7);
    project.write("clonecfg.toml", project.read("clonecfg.toml").replace("    # \"", "    \""));
    assert_eq!(files(&scan(&project, &[])).len(), 5);
}

#[test]
fn a_scan_points_to_init_until_there_are_settings() {
    for (file, text) in
        [(".jscpd.json", "{}"), (".github/linters/.jscpd.json", "{}"), ("package.json", r#"{"jscpd": {}}"#)]
    {
        let project = project(&[(file, text)], &["a.py"]);
        assert_one_warning(&scan(&project, &[]), file, "`clonecfg init`");
        project.succeeds(&["init"]);
        assert_eq!(warnings(&scan(&project, &[])), [""; 0]);
    }
}

#[test]
fn other_tools_text_stays_text() {
    let settings = r#"{"ignore": ["a\"]\nno-ignore = true\n#"], "odd\u001b[31m": 1}"#;
    let (said, scanned) = after_init(&[(".jscpd.json", settings), (".gitignore", "b.py")], &["a.py", "b.py"]);
    assert!(!said.contains('\x1b'), "{said:?}");
    assert_eq!(scanned, ["a.py"]);
}

#[test]
fn include_narrows_the_work_tree_and_the_earlier_commit_alike() {
    let project = copies(&["old/a.py", "src/a.py"]);
    project.write("clonecfg.toml", r#"include = ["/src", "/lib"]"#);
    project.commit();
    let report = scan(&project, &[]);
    assert_eq!(files(&report), ["src/a.py"]);
    assert_one_warning(&report, ".", "the include pattern `/lib` matches nothing");
    project.git(&["mv", "old/a.py", "src/b.py"]);
    assert_eq!(project.run(&["diff", "--against", "HEAD"]).code, 1);
}
