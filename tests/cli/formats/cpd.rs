//! The XML of PMD's copy-paste detector.

use std::process::Command;

use super::{LOAD, changed, render};
use crate::project::{Project, Run};

#[test]
fn a_duplication_has_its_places_in_lines_columns_and_tokens() {
    let project = Project::new(&[("a.py", LOAD), ("b&c.py", &format!("import os\n@cached\n{LOAD}"))]);
    let xml = render(&project, &["scan"], "cpd");
    let expected = r#"
  <file path="a.py" totalNumberOfTokens="88"/>
  <file path="b&amp;c.py" totalNumberOfTokens="92"/>
  <duplication lines="13" tokens="88">
    <file path="a.py" line="1" endline="13" column="1" endcolumn="39" begintoken="0" endtoken="87"/>
    <file path="b&amp;c.py" line="3" endline="15" column="1" endcolumn="39" begintoken="4" endtoken="91"/>
    <codefragment>def load(rows, limit):
"#;
    assert!(xml.contains(expected) && xml.contains("row.size &gt; limit"), "{xml}");
}

#[test]
fn diff_leaves_the_known_groups_out() {
    let xml = render(&changed(), &["diff"], "cpd");
    assert!(xml.contains("grown/c.py") && !xml.contains("known/"), "{xml}");
}

#[test]
#[cfg(unix)]
#[ignore = "needs PMD and xmllint"]
fn the_schema_that_pmd_ships_accepts_it() {
    const VALIDATE: &str = r#"jar=$(find "$(dirname "$(realpath "$(command -v pmd)")")/.." -name 'pmd-core-*.jar')
        python3 -m zipfile -e "$jar" pmd && xmllint --nonet --noout --schema pmd/cpd-report_1_0_0.xsd ./*.xml"#;
    let hostile = super::hostile::project();
    hostile.write("binary.py", "\0\0\u{ffff}");
    let folder = Project::new(&[]);
    for (name, project) in
        [("changed", changed()), ("hostile", hostile), ("clean", Project::new(&[("a.py", LOAD)]))]
    {
        folder.write(&format!("{name}.xml"), render(&project, &["scan"], "cpd"));
    }
    let run = Run::of(Command::new("sh").args(["-c", VALIDATE]).current_dir(folder.root()));
    assert_eq!((run.code, run.stderr.matches(" validates").count()), (0, 3), "{run:?}");
}
