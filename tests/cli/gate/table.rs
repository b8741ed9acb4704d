//! Ordinary changes and the gate's answer to each: for function, near and block groups, in both
//! languages, against a stored baseline and against a git revision.

use super::sample::{Function, Kind, Step, Tree, steps, unrelated, variants, varied};
use super::team::{BASELINE, added, names};
use crate::project::{Project, list};

#[derive(Clone, Copy, PartialEq)]
enum Reference {
    Stored,
    Revision,
}

struct Case {
    tree: Tree,
    project: Project,
    reference: Reference,
    settings: Vec<String>,
}

/// Makes the tests `<row>::stored` and `<row>::against` from each row.
macro_rules! rows {
    ($($row:ident),* $(,)?) => {$(
        mod $row {
            #[test]
            fn stored() {
                super::in_every_variant(super::Reference::Stored, super::$row);
            }

            #[test]
            fn against() {
                super::in_every_variant(super::Reference::Revision, super::$row);
            }
        }
    )*};
}

rows![
    no_change,
    reformatting_and_comments,
    code_added_above,
    copy_renamed,
    locals_renamed,
    file_renamed,
    copy_moved_and_renamed,
    copies_swap_names,
    same_edit_to_all,
    same_large_edit_to_all,
    same_edit_to_all_while_moved,
    same_edit_to_all_while_renamed,
    edit_beside_the_shared_code,
    one_of_three_deleted,
    one_of_two_deleted,
    all_copies_deleted,
    partly_merged,
    nudged_over_the_similarity,
    nudged_over_the_size,
    statement_replaced_in_one,
    statement_added_to_one,
    statement_removed_from_one,
    one_edited_past_the_threshold,
    one_edited_and_renamed,
    pasted,
    pasted_with_renaming,
    pasted_into_an_old_function,
    pasted_over_an_old_function,
    pasted_within_one_function,
    written_twice_at_once,
    one_more_copy,
    one_more_copy_in_the_same_file,
    one_more_copy_while_another_clone_shrinks,
    one_more_copy_while_all_are_edited,
    pasted_and_suppressed,
];

/// Runs all variants before it fails, since which of them fail says much about the cause.
fn in_every_variant(reference: Reference, row: fn(&mut Case)) {
    let fails = |&(language, kind): &_| {
        let tree = Tree::new(language, kind, 2);
        let mut case = Case { project: tree.project(), tree, reference, settings: Vec::new() };
        println!("{language:?}, {kind:?}");
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| row(&mut case))).is_err()
    };
    assert_eq!(variants().filter(fails).collect::<Vec<_>>(), []);
}

impl Case {
    fn with_settings<'a>(&'a self, arguments: &[&'a str]) -> Vec<&'a str> {
        arguments.iter().copied().chain(self.settings.iter().map(String::as_str)).collect()
    }

    fn with_reference<'a>(&'a self, arguments: &[&'a str]) -> Vec<&'a str> {
        match self.reference {
            Reference::Stored => arguments.to_vec(),
            Reference::Revision => self.with_settings(&[arguments, &["--against", "main"]].concat()),
        }
    }

    /// The scope of each of today's groups, and whether it is a near miss.
    fn kinds(&self) -> Vec<Kind> {
        self.tree.write(&self.project);
        let report = self.project.json(&self.with_settings(&["scan"]));
        let kind = |group: &serde_json::Value| match (group["scope"].as_str(), group["kind"].as_str()) {
            (Some("block"), _) => Kind::Block,
            (_, Some("near")) => Kind::Near,
            _ => Kind::Function,
        };
        list(&report["groups"]).iter().map(kind).collect()
    }

    /// Makes today's code the reference, once it is seen to hold `groups` groups of the case's kind.
    fn accept(&self, groups: usize) {
        assert_eq!(self.kinds(), vec![self.tree.kind; groups], "the sample is not what the row needs");
        match self.reference {
            Reference::Stored => _ = self.project.succeeds(&self.with_settings(&["baseline", "update"])),
            Reference::Revision => self.project.commit(),
        }
    }

    fn text(&self) -> String {
        self.project.run(&self.with_reference(&["diff"])).stdout
    }

    #[track_caller]
    fn expect(&self, verdict: &str, new: &str) {
        self.tree.write(&self.project);
        let run = self.project.run(&self.with_reference(&["diff", "--format", "json"]));
        assert_eq!((run.verdict().as_str(), added(&run.json()).as_str()), (verdict, new), "{}", self.text());
    }

    #[track_caller]
    fn expect_known(&self) {
        self.expect("0: known", "");
        let run = self.project.succeeds(&self.with_reference(&["diff", "--fail-on", "new,grown,drifted"]));
        assert!(run.stdout.contains("Passed") && !run.stdout.contains("job_"), "{}", run.stdout);
    }

    #[track_caller]
    fn expect_in_order(&self, parts: &[&str]) {
        let text = self.text();
        parts.iter().fold(text.as_str(), |rest, part| {
            rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in its place in\n{text}")).1
        });
    }

    #[track_caller]
    fn expect_failure_text(&self, status: &str, copy: &str, original: &str) {
        self.expect_in_order(&[
            status,
            "added",
            copy,
            "copy of",
            original,
            "Ways out",
            "merge",
            "suppress",
            "clonecfg baseline accept",
        ]);
    }

    /// `pasted` copies `lone`. A stored baseline knows code that had no copy only if it watches
    /// it, and without git it cannot otherwise tell the two apart.
    #[track_caller]
    fn expect_paste_of_lone(&self) {
        if self.reference == Reference::Stored {
            let is_watched = self.project.read(BASELINE).contains("\"lone.");
            self.expect("1: known new", if is_watched { "pasted" } else { "lone pasted" });
            self.expect_in_order(&["new", "Ways out", "merge", "suppress", "clonecfg baseline accept"]);
        } else {
            self.expect("1: known new", "pasted");
            self.expect_failure_text("new", "pasted", "lone");
        }
    }

    /// `edited` has parted from `job_1_1`, and the text shows a line with `shown`.
    #[track_caller]
    fn expect_drift(&self, edited: &str, shown: &str) {
        self.tree.write(&self.project);
        let report = self.project.succeeds(&self.with_reference(&["diff", "--format", "json"])).json();
        let [drift] = list(&report["drifted"]) else { panic!("not one drift:\n{}", self.text()) };
        assert_eq!([names(list(&drift["edited"])), names(list(&drift["twins"]))], [edited, "job_1_1"]);
        assert!(list(&report["groups"]).iter().all(|group| group["status"] == "drifted"), "{report}");
        assert_eq!((added(&report).as_str(), list(&report["resolved"]).len()), ("", 0));
        self.expect_in_order(&["drifted", "edited", edited, "unchanged", "job_1_1", shown]);
        assert_eq!(self.project.run(&self.with_reference(&["diff", "--fail-on", "drifted"])).code, 1);
    }

    fn each_copy(&mut self, mut change: impl FnMut(&mut Function)) {
        let copies = self.tree.functions.iter_mut().filter(|function| function.name.starts_with("job_1_"));
        copies.for_each(&mut change);
    }

    /// A function that copies `lone` in the way of the case's kind.
    fn paste_of_lone(&self) -> Function {
        Function::new("pasted", "pasted", varied(self.tree.kind, unrelated(99), 99_000))
    }
}

const FIX: Step = Step { topic: 77, shape: 4 };

fn fix(function: &mut Function) {
    let at = function.position(1, 4);
    function.steps[at] = FIX;
}

fn no_change(case: &mut Case) {
    case.accept(1);
    case.expect_known();
}

fn reformatting_and_comments(case: &mut Case) {
    case.accept(1);
    case.tree.get("job_1_0").is_reformatted = true;
    case.expect_known();
}

fn code_added_above(case: &mut Case) {
    case.accept(1);
    case.tree.functions.insert(0, Function::new("part_1_0", "above", steps(50)));
    case.expect_known();
}

fn copy_renamed(case: &mut Case) {
    case.accept(1);
    case.tree.get("job_1_0").name = "renamed".into();
    case.expect_known();
}

fn locals_renamed(case: &mut Case) {
    case.accept(1);
    case.tree.get("job_1_0").naming = 1;
    case.expect_known();
}

fn file_renamed(case: &mut Case) {
    case.accept(1);
    case.each_copy(|copy| copy.file = format!("moved/{}", copy.file));
    case.expect_known();
}

fn copy_moved_and_renamed(case: &mut Case) {
    case.accept(1);
    let copy = case.tree.get("job_1_0");
    (copy.file, copy.name, copy.naming) = ("lone".into(), "renamed".into(), 1);
    case.expect_known();
}

fn copies_swap_names(case: &mut Case) {
    case.accept(1);
    let [first, second, ..] = &mut case.tree.functions[..] else { unreachable!() };
    std::mem::swap(&mut first.steps, &mut second.steps);
    case.expect_known();
}

fn same_edit_to_all(case: &mut Case) {
    case.accept(1);
    case.each_copy(fix);
    case.expect_known();
}

fn same_large_edit_to_all(case: &mut Case) {
    case.accept(1);
    case.each_copy(|copy| {
        let at = copy.position(1, 4);
        copy.steps.splice(at..=at, steps(77));
    });
    case.expect_known();
}

fn same_edit_to_all_while_moved(case: &mut Case) {
    case.accept(1);
    case.each_copy(|copy| {
        fix(copy);
        copy.file = format!("moved/{}", copy.file);
    });
    case.expect_known();
}

fn same_edit_to_all_while_renamed(case: &mut Case) {
    case.accept(1);
    case.each_copy(|copy| {
        fix(copy);
        copy.name = format!("renamed_{}", copy.name);
    });
    case.expect_known();
}

fn edit_beside_the_shared_code(case: &mut Case) {
    case.accept(1);
    let name = if case.tree.kind == Kind::Block { "job_1_0" } else { "lone" };
    case.tree.get(name).steps.insert(2, FIX);
    case.expect_known();
}

fn one_of_three_deleted(case: &mut Case) {
    case.tree.add_copies(1, 2..3);
    case.tree.get("job_1_0").file = "lone".into();
    case.accept(1);
    case.tree.remove("job_1_0");
    case.expect_known();
}

fn one_of_two_deleted(case: &mut Case) {
    case.accept(1);
    case.tree.remove("job_1_0");
    case.expect("0:, 1 resolved", "");
    let report = case.project.json(&case.with_reference(&["diff"]));
    assert_eq!(names(list(&report["resolved"][0]["members"])), "job_1_0 job_1_1");
}

fn all_copies_deleted(case: &mut Case) {
    case.accept(1);
    case.tree.functions.drain(..2);
    case.expect("0:, 1 resolved", "");
}

/// The second half moves to one new function, and each copy goes on in a way of its own.
fn partly_merged(case: &mut Case) {
    case.accept(1);
    let mut own = 60..;
    case.each_copy(|copy| {
        let (start, end) = (copy.position(1, 8), copy.position(1, 13));
        let call = Step { topic: 70, shape: 0 };
        copy.steps.splice(start..=end, [call].into_iter().chain(unrelated(own.next().unwrap())));
    });
    case.tree.functions.push(Function::new("merged", "merged", steps(1).split_off(8)));
    assert_eq!(case.kinds(), [Kind::Block]);
    case.expect_known();
}

/// The copies differ in ever more statements until they are no group. Then one edit is undone.
fn nudged_over_the_similarity(case: &mut Case) {
    case.settings = ["--sensitivity", "low", "--min-size", "70"].map(String::from).into();
    let mut shapes = [7, 3, 10, 5, 12, 0].into_iter();
    let mut similar = case.tree.clone();
    while !case.kinds().is_empty() {
        similar = case.tree.clone();
        let copy = case.tree.get("job_1_0");
        let at = copy.position(1, shapes.next().unwrap());
        copy.steps[at].topic = 77;
    }
    case.accept(0);
    case.tree = similar;
    case.expect_known();
}

fn nudged_over_the_size(case: &mut Case) {
    let sizes: Vec<u32> = (1..1000).collect();
    let too_large = sizes.partition_point(|size| {
        case.settings = vec!["--min-size".into(), size.to_string()];
        !case.kinds().is_empty()
    });
    case.settings = vec!["--min-size".into(), sizes[too_large].to_string()];
    case.accept(0);
    case.each_copy(|copy| copy.steps.insert(copy.position(1, 4), Step { topic: 77, shape: 1 }));
    case.expect_known();
}

fn statement_replaced_in_one(case: &mut Case) {
    case.accept(1);
    fix(case.tree.get("job_1_0"));
    case.expect_drift("job_1_0", "+ source0.store_77(");
}

fn statement_added_to_one(case: &mut Case) {
    case.accept(1);
    let copy = case.tree.get("job_1_0");
    copy.steps.insert(copy.position(1, 7), FIX);
    case.expect_drift("job_1_0", "+ source0.store_77(");
}

fn statement_removed_from_one(case: &mut Case) {
    case.accept(1);
    let copy = case.tree.get("job_1_0");
    copy.steps.remove(copy.position(1, 4));
    case.expect_drift("job_1_0", "- source0.store_1(");
}

fn one_edited_past_the_threshold(case: &mut Case) {
    case.settings = ["--sensitivity", "low"].map(String::from).into();
    case.accept(1);
    let shared = case.tree.get("job_1_0").steps.iter_mut().filter(|step| step.topic == 1);
    shared.filter(|step| [1, 4, 6, 9, 12].contains(&step.shape)).for_each(|step| step.topic = 77);
    assert_eq!(case.kinds(), []);
    case.expect_drift("job_1_0", "store_77(");
}

fn one_edited_and_renamed(case: &mut Case) {
    case.accept(1);
    let copy = case.tree.get("job_1_0");
    fix(copy);
    copy.name = "renamed".into();
    case.expect_drift("renamed", "store_77(");
}

fn pasted(case: &mut Case) {
    case.accept(1);
    case.tree.functions.push(case.paste_of_lone());
    case.expect_paste_of_lone();
}

fn pasted_with_renaming(case: &mut Case) {
    case.accept(1);
    case.tree.functions.push(Function { naming: 1, is_reformatted: true, ..case.paste_of_lone() });
    case.expect_paste_of_lone();
}

/// The old function is watched, as a copy of another clone, and most of it stays old.
fn pasted_into_an_old_function(case: &mut Case) {
    case.tree.add_copies(2, 0..2);
    case.accept(2);
    case.tree.get("job_2_0").steps.extend(steps(1));
    case.tree.write(&case.project);
    let run = case.project.run(&case.with_reference(&["diff", "--format", "json"]));
    assert_eq!(run.code, 1, "{}", case.text());
    assert!(added(&run.json()).split(' ').all(|name| name == "job_2_0"), "{}", case.text());
}

fn pasted_over_an_old_function(case: &mut Case) {
    case.tree.functions.push(Function::new("pasted", "pasted", steps(50)));
    case.accept(1);
    *case.tree.get("pasted") = case.paste_of_lone();
    case.expect_paste_of_lone();
}

fn pasted_within_one_function(case: &mut Case) {
    case.accept(1);
    case.tree.get("lone").steps.extend([vec![FIX], unrelated(99)].concat());
    case.tree.write(&case.project);
    assert_eq!(case.project.verdict(&case.with_reference(&[])), "1: known new");
}

fn written_twice_at_once(case: &mut Case) {
    case.accept(1);
    case.tree.add_copies(2, 0..2);
    case.expect("1: known new", "job_2_0 job_2_1");
}

fn one_more_copy(case: &mut Case) {
    case.accept(1);
    case.tree.add_copies(1, 2..3);
    case.expect("1: grown", "job_1_2");
    case.expect_failure_text("grown", "job_1_2", "job_1_0");
}

/// It stands above the old copy, so that order cannot be what tells them apart.
fn one_more_copy_in_the_same_file(case: &mut Case) {
    case.accept(1);
    let copy = Function { file: "part_1_0".into(), ..Function::copy(case.tree.kind, 1, 2) };
    case.tree.functions.insert(0, copy);
    case.expect("1: grown", "job_1_2");
    case.expect_failure_text("grown", "job_1_2", "job_1_0");
}

fn one_more_copy_while_another_clone_shrinks(case: &mut Case) {
    case.tree.add_copies(2, 0..3);
    case.accept(2);
    case.tree.remove("job_2_0");
    case.tree.add_copies(1, 2..3);
    case.expect("1: grown known", "job_1_2");
}

fn one_more_copy_while_all_are_edited(case: &mut Case) {
    case.accept(1);
    case.tree.add_copies(1, 2..3);
    case.each_copy(fix);
    case.expect("1: grown", "job_1_2");
}

fn pasted_and_suppressed(case: &mut Case) {
    case.accept(1);
    case.tree.add_copies(1, 2..3);
    case.expect("1: grown", "job_1_2");
    let (path, comment) = (case.tree.path("part_1_2"), ["#", "//"][case.tree.language as usize]);
    case.project.write(&path, format!("{comment} clonecfg: ignore\n{}", case.project.read(&path)));
    assert_eq!(case.project.verdict(&case.with_reference(&[])), "0: known");
}
