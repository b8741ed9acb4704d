//! The patch, `--write` and `--check`.

use std::fs;

use crate::project::{Project, list};
use crate::twins::copy;

const COUNTING: &str = r#"import re


def top_«words¦tags»(text, limit):
    counts = {}
    for word in re.findall("[a-zé]+", text.lower()):
        if len(word) < «3¦2»:
            continue
        counts[word] = counts.get(word, 0) + 1
    ranked = sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
    kept = ranked[:limit]
    print(len(counts), "words")
    return [word for word, _ in kept]
"#;

const PAYING: &str = "def «cash¦card»_total(sales, day):
    total = 0
    for sale in sales:
        if sale.void or sale.day != day:
            raise LookupError(sale.number, day)
        total += sale.amounts[«0¦1»] - sale.change
    rounded = round(total, 2)
    report(day, rounded)
    return max(rounded, 0)
";

const FILES: [&str; 3] = ["essays.py", "posts.py", "till.py"];

/// Two merges, of which one changes two files.
fn project() -> Project {
    let texts = [copy(COUNTING, 0), copy(COUNTING, 1), crate::twins::both(PAYING)];
    Project::new(&Vec::from_iter(FILES.into_iter().zip(texts.iter().map(String::as_str))))
}

fn contents(project: &Project) -> [Vec<u8>; 3] {
    FILES.map(|name| fs::read(project.path(name)).unwrap())
}

#[test]
fn without_write_nothing_changes_and_git_applies_the_patch() {
    let (project, written) = (project(), project());
    project.commit();
    project.succeeds(&["fix", "--no-cache", "--output", ".git/merges.patch"]);
    assert_eq!(project.git(&["status", "--short"]), "");
    assert_eq!(project.run(&["fix"]).stdout, project.read(".git/merges.patch"));
    project.git(&["apply", ".git/merges.patch"]);
    assert!(written.succeeds(&["fix", "--write"]).stderr.contains("Wrote 2 merges in 3 files"));
    assert_eq!(contents(&project), contents(&written));
    assert!(list(&project.json(&["scan"])["groups"]).is_empty());
}

#[test]
fn encodings_and_line_ends_are_kept() {
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [Encode; 4] = [
        |text| text.replace('\n', "\r\n").into_bytes(),
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("# coding: latin-1\n{text}").chars().map(|letter| letter as u8).collect(),
        |text| text.replace("    ", "\t").into_bytes(),
    ];
    let plain = project();
    plain.succeeds(&["fix", "--write"]);
    for encode in encodings {
        let [written, patched] = [project(), project()];
        for project in [&written, &patched] {
            FILES.into_iter().for_each(|name| project.write(name, encode(&project.read(name))));
        }
        written.succeeds(&["fix", "--write"]);
        assert_eq!(contents(&written), FILES.map(|name| encode(&plain.read(name))));
        patched.succeeds(&["fix", "--output", "merges.patch"]);
        patched.git(&["apply", "merges.patch"]);
        assert_eq!(contents(&patched), contents(&written));
    }
}

#[test]
fn uncommitted_changes_need_leave() {
    let project = project();
    project.commit();
    project.write("posts.py", project.read("posts.py") + "# Draft.\n");
    let before = contents(&project);
    project.refuses(&["fix", "--write"], &["posts.py", "--allow-dirty"]);
    assert_eq!(contents(&project), before);
    project.succeeds(&["fix", "--write", "--allow-dirty"]);
    assert!(contents(&project) != before && project.read("posts.py").contains("# Draft."));
}

#[test]
fn a_name_is_for_one_group() {
    let project = project();
    project.refuses(&["fix", "--name", "day_total"], &["--group"]);
    assert!(project.succeeds(&["fix", "till.py", "--name", "day_total"]).stdout.contains("+def day_total("));
    assert!(list(&project.json(&["fix", "till.py", "--name", "two words"])["changes"]).is_empty());
}

#[cfg(unix)]
mod with_a_shell {
    use super::{contents, project};
    use crate::project::list;

    #[test]
    fn only_the_changes_that_fail_the_check_are_undone() {
        let project = project();
        let before = contents(&project);
        let result = project.json(&[
            "fix",
            "--write",
            "--check",
            "grep -q findall posts.py && grep -q findall essays.py",
        ]);
        assert_eq!((list(&result["changes"]).len(), list(&result["refused"]).len()), (1, 1), "{result}");
        let after = contents(&project);
        assert!(after[..2] == before[..2] && after[2] != before[2]);
    }

    #[test]
    fn a_check_that_fails_from_the_start_changes_nothing() {
        let project = project();
        let before = contents(&project);
        project
            .refuses(&["fix", "--write", "--check", "echo broken; false"], &["without any change", "broken"]);
        assert_eq!(contents(&project), before);
    }

    #[test]
    fn a_file_that_changed_after_the_scan_is_left_alone() {
        let project = project();
        let mut before = contents(&project);
        project.refuses(
            &["fix", "--write", "--check", "echo '# Late.' >> posts.py"],
            &["posts.py", "left alone"],
        );
        before[1].extend(b"# Late.\n");
        assert_eq!(contents(&project), before);
    }

    #[test]
    fn the_next_run_undoes_one_that_was_killed() {
        let project = project();
        let before = contents(&project);
        let run = project.run(&["fix", "--write", "--check", "test ! -d .clonecfg-journal || kill -9 $PPID"]);
        assert!(run.code == -1 && contents(&project) != before, "{run:?}");
        project.refuses(&["fix"], &["cut off", "--write"]);
        project.refuses(&["fix", "--write", "--check", "false"], &["undid", "3 files"]);
        assert!(contents(&project) == before && !project.path(".clonecfg-journal").exists());
    }

    #[test]
    fn a_file_that_cannot_be_written_leaves_all_as_they_were() {
        let project = project();
        let before = contents(&project);
        std::fs::create_dir(project.path("till.py.clonecfg-tmp")).unwrap();
        project.refuses(&["fix", "--write"], &["till.py", "no file was changed"]);
        assert!(contents(&project) == before && !project.path("posts.py.clonecfg-tmp").exists());
    }
}
