//! `baseline accept`, and the baseline as a list of what is accepted.

use super::sample::{Kind, Language, Tree, copy, steps, unrelated, variants};
use super::team::BASELINE;
use crate::project::{Project, list};

/// The id of the group that a function is in.
fn id_of(project: &Project, name: &str) -> String {
    let report = project.json(&["scan"]);
    let group = list(&report["groups"])
        .iter()
        .find(|group| list(&group["members"]).iter().any(|member| member["name"] == name));
    group.unwrap()["id"].as_str().unwrap().to_owned()
}

fn accept(project: &Project, name: &str) {
    project.succeeds(&["baseline", "accept", &id_of(project, name), "--reason", "they will \"part\""]);
}

#[test]
fn it_accepts_one_group_in_a_few_lines_and_keeps_the_reason() {
    for (language, kind) in variants() {
        let mut tree = Tree::new(language, kind, 2);
        let project = tree.accepted();
        let before = project.read(BASELINE);
        (2..4).for_each(|topic| tree.add_copies(topic, 0..2));
        tree.write(&project);
        accept(&project, "job_2_0");
        assert_eq!(project.added(&[]), "job_3_0 job_3_1", "{language:?}, {kind:?}");
        let after = project.read(BASELINE);
        let changed = [(&before, &after), (&after, &before)].map(|(one, other)| {
            one.lines().filter(|line| !other.lines().any(|known| known == *line)).count()
        });
        assert!(changed[0] + changed[1] <= 5, "{changed:?}");
        for command in ["prune", "update"] {
            project.succeeds(&["baseline", command]);
            assert_eq!(
                project.read(BASELINE).matches(r#""reason":"they will \"part\"""#).count(),
                1,
                "{command}"
            );
        }
    }
}

#[test]
fn a_grown_group_takes_the_place_of_the_old_one() {
    for (language, kind) in variants() {
        let mut tree = Tree::new(language, kind, 2);
        let project = tree.project();
        accept(&project, "job_1_0");
        tree.add_copies(1, 2..3);
        tree.write(&project);
        assert_eq!(project.verdict(&[]), "1: grown");
        project.succeeds(&["baseline", "accept", &id_of(&project, "job_1_0")[..6]]);
        assert_eq!(project.verdict(&["--fail-on=new,grown,drifted,resolved"]), "0: known");
        assert_eq!(project.accepted_names(), ["job_1_0 job_1_1 job_1_2"]);
        assert!(project.read(BASELINE).contains("they will"));
    }
}

#[test]
fn accepting_a_block_accepts_nothing_else_in_its_function() {
    let mut tree = Tree::new(Language::Python, Kind::Block, 2);
    let project = tree.accepted();
    tree.add_copies(2, 0..2);
    tree.get("job_2_0").steps.extend([unrelated(50), steps(1)].concat());
    tree.write(&project);
    accept(&project, "job_2_1");
    assert_eq!(project.added(&[]), "job_2_0");
}

/// Two old pairs, and a third that is accepted in a baseline of its own. That is not committed.
fn with_first_acceptance() -> Project {
    let project = Project::committed(&[
        ("old.py", &(copy("x", 2) + &copy("y", 2))),
        ("tests/test_old.py", &(copy("test_x", 3) + &copy("test_y", 3))),
        ("a.py", &copy("one", 1)),
        ("lone.py", &copy("lone", 4)),
    ]);
    project.write("b.py", copy("two", 1));
    accept(&project, "one");
    project
}

#[test]
fn the_first_acceptance_leaves_old_copies_old_and_a_paste_new() {
    let project = with_first_acceptance();
    for _ in 0..2 {
        assert_eq!(project.verdict(&[]), "0: known known known");
        assert_eq!(project.succeeds(&["diff"]).stderr, "");
        project.write("c.py", copy("pasted", 4));
        assert_eq!(project.verdict(&[]), "1: known known known new");
        assert_eq!(project.added(&[]), "pasted");
        std::fs::remove_file(project.path("c.py")).unwrap();
        project.commit();
    }
    project.write("c.py", copy("pasted", 2));
    project.commit();
    assert_eq!(project.run(&["diff"]).code, 1);
    assert_eq!(project.added(&[]), "pasted");
}

#[test]
fn without_a_commit_from_before_the_first_acceptance_the_gate_cannot_answer() {
    let origin = with_first_acceptance();
    origin.commit();
    let clone = Project::new(&[]);
    clone.git(&["clone", "--depth=1", &format!("file://{}", origin.root().display()), "."]);
    std::fs::remove_dir_all(origin.path(".git")).unwrap();
    for project in [clone, origin] {
        project.refuses(&["diff"], &["cannot tell", "--against", "clonecfg baseline update"]);
        assert!(project.succeeds(&["scan"]).stderr.contains("groups have no status"));
        project.succeeds(&["diff", "--fail-on=drifted"]);
        project.succeeds(&["baseline", "prune"]);
        project.refuses(&["diff"], &["cannot tell"]);
        project.succeeds(&["baseline", "update"]);
        project.succeeds(&["diff"]);
    }
}

#[test]
fn an_unknown_id_changes_nothing() {
    let project = Tree::new(Language::Python, Kind::Function, 2).project();
    project.refuses(&["baseline", "accept", &id_of(&project, "job_1_0"), "zz"], &["`zz`", "same paths"]);
    assert!(!project.path(BASELINE).exists());
}

#[test]
fn resolved_fails_until_the_baseline_is_pruned() {
    let mut tree = Tree::new(Language::Rust, Kind::Function, 3);
    let project = tree.accepted();
    for name in ["job_1_0", "job_1_1"] {
        tree.remove(name);
        tree.write(&project);
        let run = project.run(&["diff", "--fail-on=resolved"]);
        assert!(
            run.code == 1 && run.stdout.contains(name) && run.stdout.contains("clonecfg baseline prune"),
            "{run:?}"
        );
        project.succeeds(&["diff"]);
        project.succeeds(&["baseline", "prune"]);
        project.succeeds(&["diff", "--fail-on=resolved"]);
    }
}

#[test]
fn against_a_revision_the_printed_command_accepts_just_what_failed() {
    let project = Project::committed(&[
        ("my svc/clonecfg.toml", "baseline = 'kept.json'"),
        ("my svc/old.py", &(copy("x", 2) + &copy("y", 2))),
        ("my svc/a.py", &copy("one", 1)),
    ]);
    project.write("my svc/b.py", copy("two", 1));
    let (diff, id) =
        (["diff", "my svc", "--against=main"], project.json(&["diff", "my svc", "--against=main"]));
    let id =
        list(&id["groups"]).iter().find(|group| group["status"] == "new").unwrap()["id"].as_str().unwrap();
    assert!(
        project
            .run(&diff)
            .stdout
            .contains(&format!("clonecfg baseline accept {id} '--path=my svc' --reason WHY"))
    );
    project.succeeds(&["baseline", "accept", id, "--path=my svc", "--reason", "WHY"]);
    project.succeeds(&diff);
    assert!(!project.read("my svc/kept.json").contains("old.py"));
    project.write("my svc/c.py", copy("three", 1));
    assert_eq!(project.added(&diff[1..]), "three");
}

#[test]
fn two_branches_that_each_accept_a_group_merge() {
    for (language, kind) in variants() {
        let base = Tree::new(language, kind, 2);
        let project = base.project();
        accept(&project, "job_1_0");
        project.commit();
        for topic in [2, 3] {
            project.git(&["checkout", "-b", &format!("topic-{topic}"), "main"]);
            let mut tree = base.clone();
            tree.add_copies(topic, 0..2);
            tree.write(&project);
            accept(&project, &format!("job_{topic}_0"));
            project.commit();
        }
        project.git(&["merge", "--no-edit", "topic-2"]);
        assert_eq!(project.verdict(&["--against=main"]), "0: known known known", "{language:?}, {kind:?}");
    }
}

#[test]
fn a_conflict_is_merged_with_its_reasons_and_accepts_nothing_else() {
    for (language, kind) in variants() {
        let base = Tree::new(language, kind, 2);
        let project = base.project();
        project.commit();
        // Each branch makes the file, grows the same group, and adds one of its own.
        for topic in [2, 3] {
            project.git(&["checkout", "-b", &format!("topic-{topic}"), "main"]);
            let mut tree = base.clone();
            tree.add_copies(1, topic..topic + 1);
            tree.add_copies(topic, 0..2);
            tree.write(&project);
            [1, topic].iter().for_each(|topic| accept(&project, &format!("job_{topic}_0")));
            project.commit();
        }
        assert_eq!(project.try_git(&["-c", "merge.conflictStyle=diff3", "merge", "topic-2"]).code, 1);
        project.write("z.py", copy("x", 40) + &copy("y", 40));
        project.refuses(&["diff"], &["clonecfg baseline merge"]);
        project.succeeds(&["baseline", "merge"]);
        assert_eq!(project.added(&["--against=main"]), "x y", "{language:?}, {kind:?}");
        assert!(project.read(BASELINE).matches("they will").count() >= 3);
    }
}

#[test]
fn what_a_hook_failed_is_accepted_without_unstaged_copies() {
    let project = Project::committed(&[("a.py", &copy("one", 1))]);
    project.write("b.py", copy("two", 1));
    project.git(&["add", "."]);
    project.write("c.py", copy("scratch", 1));
    assert!(project.run(&["diff", "--staged"]).stdout.contains(" --staged --reason"));
    project.succeeds(&["baseline", "accept", &id_of(&project, "one"), "--staged"]);
    assert_eq!(project.accepted_names(), ["one two"]);
}
