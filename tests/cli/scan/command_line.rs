//! Exit codes, streams, and output that is the same wherever it is made.

use super::report::{assert_refused, column, scan, text};
use super::samples::{LANGUAGES, copies, renamed, steps};
use crate::project::{Project, Run, list};

#[test]
fn clones_fail_a_scan_only_on_request() {
    let project = copies(&["a.py", "b.py"]);
    let run = project.run(&["scan"]);
    assert_eq!((run.code, run.stderr.as_str()), (0, ""));
    assert!(run.stdout.contains("a.py:1") && run.stdout.contains("b.py:1"), "{run:?}");
    assert_eq!(project.run(&["scan", "--fail-on", "any"]).code, 1);
    assert_eq!(project.run(&["scan", "--fail-on", "any", "a.py"]).code, 0);
}

#[test]
fn a_job_that_cannot_be_done_exits_with_two() {
    let project = copies(&["a.py", "notes/readme.txt"]);
    assert_refused(&project, &["scan", "missing"], &["missing"]);
    assert_refused(&project, &["scan", "notes"], &["no file was analysed"]);
    assert_refused(&project, &["fingerprints", "--exclude", "*.py"], &["no file was analysed", "--exclude"]);
    assert_refused(&project, &["scan", "--unheard-of"], &["--unheard-of"]);
    assert_refused(&project, &["scan", "--language", "klingon"], &["klingon", "python"]);
    assert_refused(&project, &["scan", "--output", "missing/report.txt"], &["missing/report.txt"]);
    assert_refused(&project, &["scan", "--report", "json"], &["FORMAT=FILE"]);
    for ratio in ["0", "1.5", "NaN"] {
        assert_refused(&project, &["scan", "--similarity", ratio], &["similarity", ratio]);
    }
}

#[test]
fn a_closed_pipe_is_no_error_and_hides_no_failure() {
    let project = copies(&["a.py", "b.py"]);
    for (arguments, code) in [
        (&["scan"][..], 0),
        (&["scan", "--format", "json"], 0),
        (&["scan", "--color", "always"], 0),
        (&["scan", "--fail-on", "any"], 1),
        (&["fingerprints"], 0),
        (&["cfg", "a.py::work"], 0),
        (&["languages"], 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(project.command(arguments).stdout(writer));
        assert_eq!((run.code, run.stderr.as_str()), (code, ""), "{arguments:?}");
    }
}

#[test]
fn there_is_no_colour_off_a_terminal_unless_it_is_asked_for() {
    let project = copies(&["a.py", "b.py"]);
    project.write("broken.py", "x = = 1\n");
    for arguments in [&["scan"][..], &["cfg", "a.py::work"], &["scan", "missing"]] {
        let has_colour = |run: Run| (run.stdout + &run.stderr).contains('\x1b');
        assert!(!has_colour(project.run(arguments)), "{arguments:?}");
        assert!(has_colour(project.run(&[arguments, &["--color", "always"]].concat())), "{arguments:?}");
    }
}

#[test]
fn reports_in_files_are_those_of_standard_output() {
    let project = copies(&["a.py", "b.py"]);
    let run = project.run(&["scan", "--output", "out.txt", "--report", "json=out.json"]);
    assert_eq!((run.code, run.stdout.as_str()), (0, ""));
    assert_eq!(project.read("out.txt"), project.run(&["scan"]).stdout);
    assert_eq!(project.read("out.json"), project.run(&["scan", "--format", "json"]).stdout);
}

#[test]
fn the_text_report_has_paths_that_open_from_the_current_folder() {
    let project = copies(&["one/a.py", "two/b.py"]);
    let run = Run::of(project.command(&["scan", ".."]).current_dir(project.path("one")));
    let words: Vec<&str> = run.stdout.split_whitespace().collect();
    for place in ["a.py:1", "../two/b.py:1"] {
        assert!(words.iter().any(|word| word.replace('\\', "/").starts_with(place)), "{run:?}");
    }
}

#[test]
fn languages_lists_the_tags_that_can_be_pinned() {
    let project = copies(&["a.py", "b.rs"]);
    ["a.ts", "a.go", "A.java", "a.c", "a.cpp", "a.cs", "a.kt", "a.php", "a.rb"]
        .iter()
        .for_each(|name| project.write(name, "\n"));
    let (listing, shown) = (project.json(&["languages"]), project.run(&["languages"]).stdout);
    assert_eq!(
        column(list(&listing["languages"]), "name"),
        ["python", "rust", "typescript", "go", "java", "c", "cpp", "csharp", "kotlin", "php", "ruby"]
    );
    for language in list(&listing["languages"]) {
        let (name, tag) = (text(&language["name"]), text(&language["tag"]));
        assert!(tag.starts_with(&format!("{name}-ts")) && shown.contains(tag), "{shown}");
        assert!(shown.contains(&format!(".{}", text(&language["extensions"][0]))), "{shown}");
        assert_eq!(scan(&project, &["--language-tag", tag])["languages"][name], tag);
    }
    assert_refused(&project, &["scan", "--language-tag", "python-ts0.1-cfg1.0"], &["python-ts0.1-cfg1.0"]);
}

/// Groups of every kind, many of equal value, with the files made in the given order.
fn tied_groups(topics: impl Iterator<Item = usize>) -> Project {
    let project = Project::new(&[("clonecfg.toml", ""), ("src/broken.py", "x = = 1\n")]);
    for (topic, language) in topics.flat_map(|topic| LANGUAGES.map(|language| (topic, language))) {
        let host = [steps(topic + 20, 17), steps(topic, 10), steps(topic + 40, 17)].concat();
        let texts = [
            language.sample("work", topic),
            renamed(&language.sample("work", topic)),
            language.function("work", &steps(topic, 16 + topic % 2)),
            language.function("host", &host),
        ];
        for (index, text) in texts.iter().enumerate() {
            project.write(&language.file(&format!("src/{index}/{topic}")), text);
        }
    }
    project
}

#[test]
fn json_has_the_same_bytes_whatever_the_threads_and_the_folder() {
    let (project, elsewhere) = (tied_groups(0..8), tied_groups((0..8).rev()));
    let bytes = |project: &Project, folder: &str, arguments: &[&str]| {
        let mut command = project.command(&[&["scan", "--format", "json", "--no-cache"], arguments].concat());
        Run::of(command.current_dir(project.path(folder))).stdout
    };
    assert!(list(&scan(&project, &[])["groups"]).len() >= 16);
    let expected = bytes(&project, ".", &["--threads", "1"]);
    assert_eq!(bytes(&project, ".", &["--threads", "2"]), expected);
    assert_eq!(bytes(&project, ".", &["--threads", "7"]), expected);
    assert_eq!(bytes(&project, "src/1", &["../.."]), expected);
    assert_eq!(bytes(&elsewhere, ".", &[]), expected);
    assert_eq!(bytes(&elsewhere, ".", &[project.root().to_str().unwrap()]), expected);
}
