//! The baseline as a file: what editors, crashes and other writers may do to it.

use std::fs;
use std::process::Stdio;

use super::sample::{Kind, Language, Tree, variants};
use super::team::BASELINE;
use crate::project::{Project, column};

/// A project with one accepted clone and one that is not, and the text of its baseline.
fn due_for_update() -> (Project, String) {
    let mut tree = Tree::new(Language::Python, Kind::Block, 2);
    let project = tree.accepted();
    tree.add_copies(2, 0..2);
    tree.write(&project);
    let old = project.read(BASELINE);
    (project, old)
}

fn leftovers(project: &Project) -> Vec<String> {
    let names = fs::read_dir(project.root()).unwrap().map(|entry| entry.unwrap().file_name());
    names.map(|name| name.into_string().unwrap()).filter(|name| name.ends_with(".tmp")).collect()
}

#[test]
fn a_baseline_opens_however_an_editor_saved_it_and_is_left_so() {
    let project = Tree::new(Language::Rust, Kind::Near, 2).accepted();
    let (text, value) = (project.read(BASELINE), project.baseline());
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms: [(&str, Vec<u8>); 6] = [
        ("re-indented, with sorted keys", format!("{value:#}").replace("  ", "\t").into()),
        ("on one line", value.to_string().into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("all at once", format!("\u{feff}{value:#}").replace('\n', "\r\n").into()),
        ("UTF-16", utf16),
    ];
    for (form, bytes) in forms {
        project.write(BASELINE, &bytes);
        assert_eq!(project.verdict(&[]), "0: known", "{form}");
        project.succeeds(&["baseline", "update"]);
        assert!(fs::read(project.path(BASELINE)).unwrap() == bytes, "{form} was rewritten");
    }
}

#[test]
fn a_command_with_nothing_to_change_changes_no_byte() {
    for (language, kind) in variants() {
        let mut tree = Tree::new(language, kind, 3);
        let project = tree.accepted();
        let text = project.read(BASELINE);
        for command in ["update", "prune", "migrate"] {
            let run = project.succeeds(&["baseline", command]);
            assert!(run.stdout.contains("up to date"), "{command}, {language:?}, {kind:?}: {run:?}");
            assert_eq!(project.read(BASELINE), text);
        }
        tree.functions.iter_mut().for_each(|function| function.is_reformatted = true);
        tree.write(&project);
        project.succeeds(&["baseline", "update"]);
        assert_eq!(project.read(BASELINE), text, "reformatting, {language:?}, {kind:?}");
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_folder_threads_or_cache() {
    let mut tree = Tree::new(Language::Python, Kind::Near, 3);
    (2..8).for_each(|topic| tree.add_copies(topic, 0..2));
    let other = tree.project();
    other.succeeds(&["baseline", "update", "--threads", "1", "--no-cache"]);
    assert_eq!(tree.accepted().read(BASELINE), other.read(BASELINE));
}

#[test]
fn updates_at_once_leave_one_whole_file() {
    let (project, old) = due_for_update();
    let settings = ["0.8", "0.85", "0.9", "0.95"];
    let update = |similarity| project.command(&["baseline", "update", "--quiet", "--similarity", similarity]);
    let wholes = settings.map(|similarity| {
        assert!(update(similarity).status().unwrap().success());
        project.read(BASELINE)
    });
    for _ in 0..5 {
        project.write(BASELINE, &old);
        let mut writers = settings.map(|similarity| update(similarity).spawn().unwrap());
        while writers.iter_mut().any(|writer| writer.try_wait().unwrap().is_none()) {
            let seen = project.read(BASELINE);
            assert!(seen == old || wholes.contains(&seen), "a reader saw {seen}");
        }
        assert!(writers.iter_mut().all(|writer| writer.wait().unwrap().success()));
        assert!(wholes.contains(&project.read(BASELINE)));
        assert_eq!(leftovers(&project), [""; 0]);
    }
}

#[test]
fn commands_at_once_keep_each_others_work_and_leave_no_other_file() {
    let mut tree = Tree::new(Language::Python, Kind::Function, 2);
    (2..7).for_each(|topic| tree.add_copies(topic, 0..2));
    let project = tree.project();
    let report = project.json(&["scan"]);
    let ids = column(&report["groups"], "id");
    let files = || fs::read_dir(project.root()).unwrap().count();
    let before = files();
    let start =
        |words: &[&str]| project.command(&[&["baseline", "--quiet"], words].concat()).spawn().unwrap();
    // The first of these make the file, and the others find it.
    let makers = Vec::from_iter(ids[..3].iter().map(|id| start(&["accept", id])));
    assert!(makers.into_iter().all(|mut writer| writer.wait().unwrap().success()));
    let others =
        ids[3..].iter().flat_map(|id| [start(&["accept", id]), start(&["prune"]), start(&["migrate"])]);
    assert!(Vec::from_iter(others).into_iter().all(|mut writer| writer.wait().unwrap().success()));
    assert_eq!(project.accepted_names().len(), 6);
    assert_eq!(files(), before + 1);
}

#[test]
fn a_killed_update_leaves_a_whole_file_and_no_lock() {
    let (project, old) = due_for_update();
    let mut writer = project.command(&["baseline", "update"]).stdout(Stdio::null()).spawn().unwrap();
    while leftovers(&project).is_empty() && writer.try_wait().unwrap().is_none() {}
    writer.kill().unwrap();
    writer.wait().unwrap();
    let left = project.read(BASELINE);
    project.succeeds(&["baseline", "update"]);
    assert!(left == old || left == project.read(BASELINE), "{left}");
    assert_eq!(project.verdict(&[]), "0: known known");
}

/// Updates with room for only the first block of a file. Past that the kernel ends the process
/// with SIGXFSZ, or, if `prelude` ignores the signal, fails the write as a full disk does.
#[cfg(unix)]
fn update_without_room(project: &Project, prelude: &str) -> crate::project::Run {
    let script = format!("{prelude} ulimit -c 0; ulimit -f 1; exec \"$0\" baseline update --no-cache");
    let mut command = std::process::Command::new("sh");
    command.args(["-c", &script, env!("CARGO_BIN_EXE_clonecfg")]).current_dir(project.root());
    crate::project::Run::of(&mut command)
}

#[test]
#[cfg(unix)]
#[ignore = "needs sh"]
fn death_in_the_middle_of_the_write_leaves_the_old_file() {
    let (project, old) = due_for_update();
    assert_ne!(update_without_room(&project, "").code, 0);
    assert_eq!(project.read(BASELINE), old);
    assert_eq!(project.verdict(&[]), "1: known new");
    project.succeeds(&["baseline", "update"]);
    assert_eq!(project.verdict(&[]), "0: known known");
}

#[test]
#[cfg(unix)]
#[ignore = "needs sh"]
fn a_failed_write_is_reported_and_leaves_the_old_file() {
    let (project, old) = due_for_update();
    let run = update_without_room(&project, "trap '' XFSZ;");
    assert!(run.code == 2 && run.stderr.contains(&format!("cannot write {BASELINE}")), "{run:?}");
    assert_eq!(project.read(BASELINE), old);
    assert_eq!(leftovers(&project), [""; 0]);
}

#[test]
#[cfg(unix)]
fn a_command_says_that_it_waits_for_its_turn() {
    use std::io::{BufRead, BufReader};
    let (project, old) = due_for_update();
    let folder = fs::File::open(project.root()).unwrap();
    folder.lock().unwrap();
    let mut update = project.command(&["baseline", "update"]);
    let mut writer =
        update.stdout(std::process::Stdio::null()).stderr(std::process::Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(writer.stderr.take().unwrap()).lines();
    assert!(said.next().unwrap().unwrap().contains("waiting for another process"));
    assert_eq!(project.read(BASELINE), old);
    folder.unlock().unwrap();
    assert!(writer.wait().unwrap().success());
    assert_ne!(project.read(BASELINE), old);
    project.refuses(&["baseline", "update", "--baseline=missing/accepted.json"], &["cannot be locked"]);
}
