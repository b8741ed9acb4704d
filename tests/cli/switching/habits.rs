//! The options of other tools, given to ours.

use crate::scan::samples::copies;

#[test]
fn a_least_length_points_to_min_size() {
    let project = copies(&["a.py"]);
    for flags in [&["--min-lines", "5"][..], &["--min-tokens=50"]] {
        let run = project.run(&[&["scan"], flags].concat());
        assert_eq!(run.code, 2);
        assert!(run.stderr.contains("--min-size") && !run.stderr.contains("min-copies"), "{}", run.stderr);
    }
    project.write("clonecfg.toml", "minLines = 5\n");
    project.refuses(&["scan"], &["`minLines`", "`min-size`"]);
}

#[test]
fn another_tools_file_of_settings_points_to_init() {
    let project = copies(&["a.py"]);
    project.write(".jscpd.json", r#"{"threshold": 5}"#);
    project.refuses(&["scan", "--config", ".jscpd.json"], &["not valid TOML", "`clonecfg init`"]);
}
