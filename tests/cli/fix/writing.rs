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
    use std::fs;
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    use super::{FILES, contents, project};
    use crate::project::{Project, Run, list};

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
        fs::set_permissions(project.path("till.py"), fs::Permissions::from_mode(0o444)).unwrap();
        project.refuses(&["fix", "--write"], &["till.py", "no file was changed"]);
        assert!(contents(&project) == before && !project.path(".clonecfg-journal").exists());
    }

    /// A check that passes before the change, and runs `action` with it.
    fn once_written(action: &str) -> String {
        format!("test ! -d .clonecfg-journal || {{ {action}; }}")
    }

    #[test]
    fn a_signal_during_the_check_undoes_the_change() {
        for signal in ["INT", "TERM"] {
            let project = project();
            project.commit();
            let check = once_written(&format!("kill -{signal} $PPID; exec sleep 600"));
            let run = project.run(&["fix", "--no-cache", "--write", "--check", &check]);
            assert!(run.code == -1 && run.stderr.contains("interrupted; the change was undone"), "{run:?}");
            assert_eq!(project.git(&["status", "--short", "--ignored"]), "");
        }
    }

    #[test]
    fn an_edit_during_a_failing_check_is_kept_and_the_change_is_not() {
        let project = project();
        let mut before = contents(&project);
        let check = once_written("grep -q MINE posts.py || echo 'MINE = 1' >> posts.py; false");
        project.succeeds(&["fix", "--write", "--check", &check]);
        before[1].extend(
            b"MINE = 1
",
        );
        assert_eq!(contents(&project), before);
    }

    #[test]
    fn an_edit_inside_the_change_keeps_all_of_it() {
        let merged = project();
        merged.succeeds(&["fix", "--write"]);
        let project = project();
        let check = once_written("echo '    pass' >> posts.py; kill $PPID");
        let run = project.run(&["fix", "--write", "--check", &check]);
        assert!(run.stderr.contains("stays in all its files") && run.stderr.contains("posts.py"), "{run:?}");
        let mut expected = contents(&merged);
        expected[1].extend(
            b"    pass
",
        );
        assert!(contents(&project) == expected && !project.path(".clonecfg-journal").exists());
    }

    #[test]
    fn an_editor_that_saves_the_old_text_leaves_no_half_of_a_change() {
        let project = project();
        project.write(
            "buffer",
            project.read("essays.py")
                + "MINE = 1
",
        );
        let mut before = contents(&project);
        project.refuses(
            &["fix", "--write", "--check", &once_written("cp buffer essays.py")],
            &["essays.py", "undone"],
        );
        before[0].extend(
            b"MINE = 1
",
        );
        assert_eq!(contents(&project), before);
    }

    #[test]
    fn what_was_committed_after_a_kill_is_not_undone() {
        let project = project();
        project.commit();
        project.run(&["fix", "--write", "--check", &once_written("kill -9 $PPID")]);
        project.commit();
        assert!(project.succeeds(&["fix", "--write"]).stderr.contains("has been committed since"));
        assert_eq!(project.git(&["status", "--short"]), "");
    }

    #[test]
    fn the_journal_stays_while_git_fails() {
        let project = project();
        project.commit();
        let before = contents(&project);
        project.run(&["fix", "--write", "--check", &once_written("kill -9 $PPID")]);
        project.write("dying/git", "#!/bin/sh\nkill -9 $$\n");
        fs::set_permissions(project.path("dying/git"), fs::Permissions::from_mode(0o755)).unwrap();
        let run = Run::of(project.command(&["fix", "--write"]).env("PATH", project.path("dying")));
        assert!(run.stderr.contains("cannot undo") && run.stderr.contains("was stopped"), "{run:?}");
        project.refuses(&["fix", "--write", "--check", "false"], &["undid", "3 files"]);
        assert_eq!(contents(&project), before);
    }

    #[test]
    fn a_checkout_needs_neither_a_commit_nor_git() {
        for has_git in [true, false] {
            let project = project();
            project.git(&["init"]);
            let before = contents(&project);
            let mut command = project.command(&["fix", "--write", "--allow-dirty"]);
            let run = Run::of(command.envs((!has_git).then(|| ("PATH", project.path("nowhere")))));
            assert!(run.code == 0 && contents(&project) != before, "{run:?}");
        }
    }

    /// A committed project, as a killed run of an earlier release leaves it.
    fn left_by_an_earlier_release() -> Project {
        let project = project();
        project.commit();
        let old = contents(&project);
        project.succeeds(&["fix", "--write"]);
        let hash = |bytes: &[u8]| blake3::hash(bytes).to_string();
        let mut hashes = serde_json::Map::new();
        for ((name, old), new) in FILES.into_iter().zip(old).zip(contents(&project)) {
            project.write(&format!(".clonecfg-journal/{}", hash(name.as_bytes())), &old);
            hashes.insert(name.to_owned(), [hash(&old), hash(&new)].into());
        }
        project.write(".clonecfg-journal/.gitignore", "*\n");
        project.write(".clonecfg-journal/files.json", serde_json::to_vec(&hashes).unwrap());
        project
    }

    #[test]
    fn the_change_of_an_earlier_release_is_undone() {
        let project = left_by_an_earlier_release();
        project.refuses(&["fix", "--write", "--check", "false"], &["undid", "3 files"]);
        assert!(
            project.git(&["status", "--short"]).is_empty() && !project.path(".clonecfg-journal").exists()
        );
    }

    #[test]
    fn the_change_of_an_earlier_release_stays_after_a_commit_or_an_edit() {
        let committed = left_by_an_earlier_release();
        committed.commit();
        let edited = left_by_an_earlier_release();
        edited.write("till.py", edited.read("till.py") + "MINE = 1\n");
        for (project, reason) in [(committed, "has been committed"), (edited, "an edit in till.py")] {
            let before = contents(&project);
            assert!(project.succeeds(&["fix", "--write"]).stderr.contains(reason));
            assert!(contents(&project) == before && !project.path(".clonecfg-journal").exists());
        }
    }

    #[test]
    fn a_file_keeps_its_mode_and_its_links() {
        for check in ["true".to_owned(), once_written("false")] {
            let project = project();
            fs::set_permissions(project.path("till.py"), fs::Permissions::from_mode(0o750)).unwrap();
            fs::hard_link(project.path("till.py"), project.path("till.txt")).unwrap();
            project.succeeds(&["fix", "--write", "--check", &check]);
            let metadata = fs::metadata(project.path("till.py")).unwrap();
            assert_eq!((metadata.mode() & 0o777, metadata.nlink()), (0o750, 2));
        }
    }

    #[test]
    fn two_names_of_one_file_are_not_merged() {
        let project = project();
        fs::remove_file(project.path("posts.py")).unwrap();
        fs::hard_link(project.path("essays.py"), project.path("posts.py")).unwrap();
        let before = project.read("essays.py");
        project.succeeds(&["fix", "--all", "--write"]);
        assert_eq!(project.read("essays.py"), before);
    }
}
