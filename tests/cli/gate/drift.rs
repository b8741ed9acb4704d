//! How a drift is shown, and how it is cleared.

use super::sample::copy;
use crate::project::{Project, list};

const OLD: &str = "if source0.ready_1(sink0):";
const NEW: &str = "if not source0.ready_1(sink0):";

/// The twin has other names, so that its lines cannot pass for the old text.
fn twins() -> Project {
    let project =
        Project::new(&[("a.py", &copy("one", 1)), ("b.py", &copy("two", 1).replace("source0", "origin"))]);
    project.succeeds(&["baseline", "update"]);
    project.commit();
    project.write("a.py", project.read("a.py").replace(OLD, NEW));
    project
}

#[test]
fn the_edit_is_shown_as_old_text_against_new() {
    let project = twins();
    for arguments in [&["diff"][..], &["diff", "--against=HEAD"]] {
        let text = project.succeeds(arguments).stdout;
        assert!(text.contains(&format!("- {OLD}\n")) && text.contains(&format!("+ {NEW}\n")), "{text}");
        assert!(text.contains("looks like a fix") && text.contains("clonecfg baseline accept"), "{text}");
    }
}

#[test]
fn later_changes_only_count_it() {
    let project = twins();
    project.commit();
    assert!(project.succeeds(&["diff"]).stdout.contains(NEW));
    project.write("c.py", "x = 1\n");
    for _ in 0..2 {
        let text = project.succeeds(&["diff"]).stdout;
        assert!(!text.contains(NEW) && text.contains("1 drifted"), "{text}");
        project.commit();
    }
    for arguments in [["diff", "--all"], ["diff", "--fail-on=drifted"]] {
        assert!(project.run(&arguments).stdout.contains(&format!("- {OLD}")));
    }
}

#[test]
fn accepting_clears_it_in_either_mode_even_if_the_copies_have_parted() {
    for (mode, is_parted) in
        [("--no-cache", false), ("--no-cache", true), ("--against=main", false), ("--against=main", true)]
    {
        let project = twins();
        if mode != "--no-cache" {
            project.git(&["rm", "clonecfg-baseline.json"]);
        }
        if is_parted {
            project.write(
                "a.py",
                project
                    .read("a.py")
                    .replace("\n    s", "\n    audit(sink0, [count0], 1)\n    s")
                    .replace("\n    c", "\n    del sink0[count0].seen\n    c"),
            );
        }
        let gate = ["diff", mode, "--fail-on=new,grown,drifted,resolved"];
        let report = project.json(&gate);
        let [drift] = list(&report["drifted"]) else { panic!("{report}") };
        project.succeeds(&["baseline", "accept", drift["id"].as_str().unwrap()]);
        assert!(!project.succeeds(&gate).stdout.contains("1 drifted"), "{mode}, {is_parted}");
        project.write("a.py", project.read("a.py").replace("+ 11", "+ 12"));
        assert_eq!(project.run(&gate).code, 1, "{mode}, {is_parted}");
    }
}
