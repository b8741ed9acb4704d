//! A file has one class, whether it is read from the work tree, from the index or from a commit.

use super::sample::copy;
use crate::languages::samples::Language::TypeScript;
use crate::project::{Project, column, list};

#[test]
fn a_paste_into_production_code_with_a_misleading_path_fails() {
    let project = Project::committed(&[("src/bills.ts", &TypeScript.sample("bill", 1))]);
    for (path, code) in [
        ("src/user-stories.ts", 1),
        ("src/pages/vendor/dues.ts", 1),
        ("src/bills.stories.ts", 0),
        ("vendor/a.ts", 0),
    ] {
        project.write(path, TypeScript.sample("pasted", 1));
        assert_eq!(project.run(&["diff", "--against=main"]).code, code, "{path}");
        project.git(&["add", "--all"]);
        assert_eq!(project.run(&["diff", "--staged"]).code, code, "{path}");
        project.git(&["reset", "--hard"]);
    }
}

#[test]
fn the_index_has_its_own_attributes() {
    let project = Project::committed(&[("a.py", &copy("a", 1))]);
    project.write("b.py", copy("b", 1));
    project.git(&["add", "b.py"]);
    project.write(".gitattributes", "b.py linguist-generated\n");
    assert_eq!(
        [["--staged"], ["--against=main"]].map(|flags| project.run(&[&["diff"], &flags[..]].concat()).code),
        [1, 0]
    );
    project.git(&["add", ".gitattributes"]);
    project.write(".gitattributes", "");
    assert_eq!(
        [["--staged"], ["--against=main"]].map(|flags| project.run(&[&["diff"], &flags[..]].concat()).code),
        [0, 1]
    );
}

#[test]
fn old_copies_stay_old_when_their_surroundings_change() {
    let text = TypeScript.sample("bill", 1);
    let project = Project::committed(&[
        ("a.js", &text),
        ("b.js", &text),
        ("c.js", &text),
        (".gitattributes", "c.js linguist-generated\n"),
    ]);
    project.git(&["mv", "a.js", "a.ts"]);
    project.git(&["rm", ".gitattributes"]);
    project.succeeds(&["diff", "--against=main"]);
    project.succeeds(&["diff", "--staged"]);
}

#[test]
fn history_follows_what_is_around_a_file() {
    let text = TypeScript.sample("bill", 1);
    let project = Project::committed(&[("a.js", &text), ("b.js", &text), ("app/vendor/c.js", &text)]);
    for (path, text) in
        [("app/vendor/LICENSE", ""), (".gitattributes", "b.js linguist-generated\n"), (".gitattributes", "")]
    {
        project.write(path, text);
        project.commit();
    }
    let history = project.json(&["history"]);
    assert_eq!(Vec::from_iter(list(&history["points"]).iter().map(|point| &point["files"])), [3, 2, 1, 2]);
}

#[test]
fn a_video_is_no_source_and_binary_data_of_a_format_stops_no_gate() {
    let project = Project::committed(&[("player.ts", &TypeScript.sample("play", 1))]);
    project.succeeds(&["baseline", "update"]);
    let packet = [&[0x47, 0x1f, 0xff, 0x10][..], &[0xff; 184]].concat();
    let mut random = fastrand::Rng::with_seed(1);
    project.write("short.ts", packet.repeat(3));
    project.write("long.ts", packet.repeat(90_000));
    project.write("camera.MTS", [&[0; 4], &packet[..]].concat().repeat(9));
    project.write("encrypted.ts", Vec::from_iter((0..4000).map(|_| random.u8(..))));
    project.write("unfetched.ts", "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n");
    project.write("packed.sql", b"\x1f\x8b\0\0");
    project.commit();
    std::fs::remove_file(project.path("long.ts")).unwrap();
    for flags in [&["--staged"][..], &["--against=HEAD"], &[]] {
        let report = project.succeeds(&[&["diff", "--format=json"], flags].concat()).json();
        assert_eq!(column(&report["warnings"], "path"), ["packed.sql"], "{flags:?}");
    }
    project.git(&["checkout", "long.ts"]);
    assert_eq!(project.json(&["diff"])["summary"]["skipped"]["not_text"], 5);
}

#[test]
fn a_link_that_git_wrote_as_text_is_a_link() {
    let project = Project::committed(&[("a.py", &copy("a", 1)), ("s/link.py", "../a.py")]);
    let id = project.git(&["rev-parse", "HEAD:s/link.py"]);
    project.git(&["config", "core.symlinks", "false"]);
    project.git(&["update-index", "--cacheinfo", &format!("120000,{},s/link.py", id.trim())]);
    let report = project.json(&["scan"]);
    assert_eq!((&report["summary"]["skipped"]["links"], list(&report["warnings"]).len()), (&1.into(), 0));
    project.write("s/link.py", copy("b", 1));
    assert_eq!(project.run(&["diff", "--against=HEAD"]).code, 1);
}
