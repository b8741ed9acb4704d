//! Whatever state the cache is in, a report has the bytes that it has without one.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use super::report::{groups, scan};
use super::samples::{Language::Python, copies, renamed, steps};
use crate::project::{Project, Run};

const FOLDER: &str = ".clonecfg-cache";

fn project() -> Project {
    let project = copies(&["a.py", "b.py", "c.rs", "d.rs"]);
    project.write("e.py", renamed(&Python.function("host", &[steps(1, 17), steps(0, 12)].concat())));
    project.write("broken.py", "def broken():\n    x = = 1\n");
    project
}

fn outcome(project: &Project, arguments: &[&str]) -> (i32, String, String) {
    let run = project.run(&[&["scan", "--format", "json"], arguments].concat());
    (run.code, run.stdout, run.stderr)
}

#[track_caller]
fn assert_as_without_cache(project: &Project, arguments: &[&str]) {
    let expected = outcome(project, &[arguments, &["--no-cache"]].concat());
    assert_eq!(expected.0, 0, "{expected:?}");
    // The second run reads what the first one wrote.
    assert_eq!(outcome(project, arguments), expected);
    assert_eq!(outcome(project, arguments), expected);
}

fn entries(project: &Project) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(project.path(FOLDER)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| !path.ends_with(".gitignore") && !path.ends_with("CACHEDIR.TAG"));
    assert!(paths.len() > 1);
    paths
}

#[test]
fn it_is_on_by_default_and_off_on_request() {
    let project = project();
    scan(&project, &["--no-cache"]);
    assert!(!project.path(FOLDER).exists());
    assert_as_without_cache(&project, &[]);
    assert!(project.path(FOLDER).is_dir());
}

#[test]
fn an_edit_that_keeps_size_and_time_is_seen() {
    let project = copies(&["a.py", "b.py"]);
    assert_eq!(groups(&scan(&project, &[])), ["function identical: work work"]);
    let modified = fs::metadata(project.path("b.py")).unwrap().modified().unwrap();
    project.write("b.py", project.read("b.py").replace("step_0_7", "step_9_7"));
    fs::File::options().write(true).open(project.path("b.py")).unwrap().set_modified(modified).unwrap();
    assert_eq!(groups(&scan(&project, &[])), ["function near: work work"]);
    assert_as_without_cache(&project, &[]);
}

#[test]
fn other_settings_and_other_paths_get_their_own_results() {
    let project = project();
    project.write("f.rs", format!("#[test]\n{}", project.read("c.rs")));
    for arguments in [
        &["--min-size", "5000"][..],
        &[],
        &["--strictness", "strict"],
        &["--strictness", "loose"],
        &["--similarity", "0.4"],
        &["--tests", "skip"],
        &["--cross-language"],
    ] {
        assert_as_without_cache(&project, arguments);
    }
    fs::rename(project.path("a.py"), project.path("test_a.py")).unwrap();
    fs::rename(project.path("broken.py"), project.path("broken.rs")).unwrap();
    assert_as_without_cache(&project, &[]);
}

#[test]
fn damaged_entries_are_discarded() {
    let project = project();
    scan(&project, &[]);
    let damages: [fn(&mut Vec<u8>); 5] = [
        Vec::clear,
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| bytes.fill(0xff),
        |bytes| bytes.push(0),
        |bytes| bytes.iter_mut().skip(20).take(1).for_each(|byte| *byte ^= 1),
    ];
    for damage in damages {
        for path in entries(&project) {
            let mut bytes = fs::read(&path).unwrap();
            damage(&mut bytes);
            fs::write(path, bytes).unwrap();
        }
        assert_as_without_cache(&project, &[]);
    }
}

#[test]
fn swapped_entries_are_discarded() {
    let project = project();
    scan(&project, &[]);
    let paths = entries(&project);
    let mut contents: Vec<_> = paths.iter().map(|path| fs::read(path).unwrap()).collect();
    contents.rotate_left(1);
    paths.iter().zip(contents).for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
    assert_as_without_cache(&project, &[]);
}

/// Permissions do not stop the superuser, so things of the wrong kind stand in the way instead.
#[test]
fn a_cache_that_cannot_be_written_is_no_error() {
    let project = project();
    scan(&project, &[]);
    for path in entries(&project) {
        fs::remove_file(&path).unwrap();
        fs::create_dir(&path).unwrap();
    }
    assert_as_without_cache(&project, &[]);
    fs::remove_dir_all(project.path(FOLDER)).unwrap();
    project.write(FOLDER, "a file");
    assert_as_without_cache(&project, &[]);
    assert_eq!(project.read(FOLDER), "a file");
}

#[test]
fn concurrent_runs_agree() {
    let project = project();
    (0..40).for_each(|topic| project.write(&format!("more/{topic}.py"), Python.sample("work", topic)));
    let expected = outcome(&project, &["--no-cache"]);
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| assert_eq!(outcome(&project, &[]), expected));
        }
    });
    assert_eq!(outcome(&project, &[]), expected);
}

#[test]
fn git_does_not_see_it() {
    let project = project();
    let git = |arguments: &[&str]| Run::of(Command::new("git").args(arguments).current_dir(project.root()));
    assert_eq!(git(&["init"]).code, 0);
    let status = || git(&["status", "--porcelain", "--untracked-files=all"]).stdout;
    let before = status();
    scan(&project, &[]);
    assert!(project.path(FOLDER).is_dir());
    assert_eq!(status(), before);
}
