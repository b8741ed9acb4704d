//! `--output` and `--report`.

use std::fs;

use super::{FORMATS, pairs, render};
use crate::project::Project;

fn entries(project: &Project, folder: &str) -> Vec<String> {
    let name = |entry: std::io::Result<fs::DirEntry>| entry.unwrap().file_name().into_string().unwrap();
    let mut names: Vec<String> = fs::read_dir(project.path(folder)).unwrap().map(name).collect();
    names.sort();
    names
}

#[test]
fn one_scan_writes_every_format_as_it_would_print_it() {
    let project = pairs();
    fs::create_dir(project.path("out")).unwrap();
    let reports = FORMATS.map(|format| format!("--report={format}=out/a={format}"));
    let run = project.run(&[&["scan"], &reports.each_ref().map(String::as_str)[..]].concat());
    assert_eq!(run.stdout, render(&project, &["scan"], "text"));
    for format in FORMATS {
        assert_eq!(project.read(&format!("out/a={format}")), render(&project, &["scan"], format));
    }
    assert_eq!(entries(&project, "out").len(), FORMATS.len());
}

#[test]
fn a_file_is_replaced_whole_and_never_written_in_place() {
    for flag in ["--output=out/report", "--report=text=out/report"] {
        let project = pairs();
        project.write("out/report", "old");
        // The second name shows what a reader with the file open would see.
        fs::hard_link(project.path("out/report"), project.path("out/held")).unwrap();
        assert_eq!(project.run(&["scan", flag]).code, 0);
        assert!(project.read("out/report").contains("2 groups"));
        assert_eq!(project.read("out/held"), "old");
        assert_eq!(entries(&project, "out"), ["held", "report"]);
    }
}

#[test]
fn a_job_that_cannot_be_done_leaves_the_old_files() {
    let project = pairs();
    project.write("out/one", "old");
    project.write("clonecfg-baseline.json", "not a baseline");
    assert_eq!(project.run(&["diff", "--output=out/one", "--report=json=out/two"]).code, 2);
    assert_eq!(project.read("out/one"), "old");
    assert_eq!(entries(&project, "out"), ["one"]);
}

#[test]
fn a_failed_gate_still_writes_its_reports() {
    let project = pairs();
    let run = project.run(&["scan", "--fail-on=any", "--output=one", "--report=markdown=two"]);
    assert_eq!((run.code, &*run.stdout), (1, ""));
    assert!(project.read("one").contains("2 groups") && project.read("two").contains("failed"));
}

#[test]
fn an_unwritable_path_is_reported_before_the_scan() {
    let project = pairs();
    for path in ["missing/report", "app", "app/a.py/report", "missing/"] {
        for flag in ["--output=", "--report=json="] {
            let run = project.run(&["scan", &format!("{flag}{path}")]);
            assert_eq!((run.code, &*run.stdout), (2, ""), "{flag}{path}");
            assert!(run.stderr.contains(&format!("cannot write {path}")), "{run:?}");
            assert_eq!(entries(&project, "."), ["app", "core"], "{flag}{path} left a cache");
        }
    }
    project.run(&["scan"]);
    assert!(project.path(".clonecfg-cache").exists(), "the cache no longer shows that a scan ran");
}

#[test]
fn a_malformed_report_flag_is_refused() {
    for value in ["json", "json=", "pdf=out"] {
        let run = pairs().run(&["scan", "--report", value]);
        assert_eq!((run.code, &*run.stdout), (2, ""), "{value}");
        assert!(run.stderr.contains("--report"), "{run:?}");
    }
}

#[test]
#[cfg(unix)]
fn a_link_and_the_permissions_behind_it_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = pairs();
    project.write("real", "old");
    fs::set_permissions(project.path("real"), fs::Permissions::from_mode(0o600)).unwrap();
    symlink("real", project.path("link")).unwrap();
    assert_eq!(project.run(&["scan", "--output=link"]).code, 0);
    assert!(project.path("link").is_symlink() && project.read("real").contains("2 groups"));
    assert_eq!(project.path("real").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}
