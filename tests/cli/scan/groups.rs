//! Which code forms a group, and of what kind.

use serde_json::Value;

use super::report::{groups, number, scan};
use super::samples::{LANGUAGES, Language, Language::Python, Language::Rust, copies, renamed, steps};
use crate::project::list;

fn members(report: &Value, group: usize) -> &[Value] {
    list(&report["groups"][group]["members"])
}

fn lines(member: &Value) -> (usize, usize) {
    (number(&member["start_line"]), number(&member["end_line"]))
}

/// A function of its own topics, with `block` in the middle.
fn around(block: Vec<String>, topic: usize) -> Vec<String> {
    [steps(topic, 15), block, steps(topic + 1, 15)].concat()
}

#[test]
fn copies_with_the_same_tokens_are_identical() {
    for language in LANGUAGES {
        let spaced = language.sample("two", 0).replace('\n', &format!("  {}\n", language.comment("note")));
        let report =
            scan(&language.project(&[language.sample("one", 0), spaced, language.sample("other", 1)]), &[]);
        assert_eq!(groups(&report), ["function identical: one two"]);
        assert_eq!(lines(&members(&report, 0)[0]), (1, language.sample("one", 0).lines().count()));
        assert_eq!(report["groups"][0]["similarity"], 1.0);
        assert_eq!(report["groups"][0]["status"], Value::Null);
    }
}

#[test]
fn renamed_copies_are_one_structural_group() {
    for language in LANGUAGES {
        let texts = [
            language.sample("one", 0),
            renamed(&language.sample("two", 0)),
            language.sample("three", 0).replace("label", "tag"),
        ];
        assert_eq!(groups(&scan(&language.project(&texts), &[])), ["function structural: one three two"]);
    }
}

#[test]
fn functions_in_which_every_call_differs_are_copies_only_if_loose() {
    for language in LANGUAGES {
        let project = language
            .project(&[language.sample("one", 0), language.sample("two", 0).replace("step", "stage")]);
        assert_eq!(groups(&scan(&project, &["--sensitivity", "low"])), [""; 0]);
        assert_eq!(groups(&scan(&project, &[])), [""; 0]);
        assert_eq!(groups(&scan(&project, &["--strictness", "loose"])), ["function structural: one two"]);
    }
}

#[test]
fn an_added_removed_or_changed_statement_makes_a_near_miss() {
    for language in LANGUAGES {
        for (removed, added) in [(0, 1), (1, 0), (1, 1)] {
            let mut edited = steps(0, 16);
            edited.splice(7..7 + removed, steps(2, added));
            let project =
                language.project(&[language.sample("one", 0), renamed(&language.function("two", &edited))]);
            let report = scan(&project, &[]);
            assert_eq!(groups(&report), ["function near: one two"]);
            assert!((0.85..1.0).contains(&report["groups"][0]["similarity"].as_f64().unwrap()));
            assert!(
                groups(&scan(&project, &["--similarity", "1"]))
                    .iter()
                    .all(|group| group.starts_with("block"))
            );
        }
    }
}

#[test]
fn a_chain_of_near_misses_is_no_blob_and_leaves_no_function_out() {
    let (old, new) = (steps(0, 17), steps(1, 17));
    let link = |edits: usize| Python.function(&format!("f{edits}"), &[&new[..edits], &old[edits..]].concat());
    let project = Python.project(&(0..=17).map(link).collect::<Vec<_>>());

    let report = scan(&project, &["--sensitivity", "low"]);
    let near: Vec<&Value> =
        list(&report["groups"]).iter().filter(|group| group["scope"] == "function").collect();
    assert!(near.len() > 1 && near.iter().all(|group| group["similarity"].as_f64() >= Some(0.8)), "{near:?}");
    for name in (0..=17).map(|edits| format!("f{edits}")) {
        assert!(
            near.iter().flat_map(|group| list(&group["members"])).any(|member| member["name"] == name),
            "{name}"
        );
    }
}

#[test]
fn a_chain_of_small_edits_does_not_join_unrelated_code() {
    let mut body = steps(0, 17);
    let mut edit = |count: usize| {
        body[count % 17] = steps(1 + count / 17, 17).remove(count % 17);
        Python.function(&format!("f{count:02}"), &body)
    };
    let found = groups(&scan(&Python.project(&[(0..51).map(&mut edit).collect::<String>()]), &[]));
    assert!(
        !found.is_empty() && !found.iter().any(|group| group.contains("f00") && group.contains("f50")),
        "{found:?}"
    );
}

#[test]
fn languages_mix_only_on_request() {
    let project = copies(&["a.py", "b.rs"]);
    assert_eq!(groups(&scan(&project, &[])), [""; 0]);
    assert_eq!(groups(&scan(&project, &["--cross-language"])), ["function structural: work work"]);
    project.write("b.rs", Rust.function("work", &steps(0, 17)));
    assert_eq!(groups(&scan(&project, &["--cross-language"])), ["function near: work work"]);
    project.write("b.rs", Rust.function("work", &around(steps(0, 12), 1)));
    assert_eq!(groups(&scan(&project, &[])), [""; 0]);
    assert_eq!(groups(&scan(&project, &["--cross-language"])), ["block structural: work work"]);
}

#[test]
fn a_pasted_block_is_reported_once_and_whole() {
    for language in LANGUAGES {
        let texts = [
            language.function("one", &around(steps(0, 12), 1)),
            renamed(&language.function("two", &around(steps(0, 12), 3))),
        ];
        let project = language.project(&texts);
        let run = project.run(&["scan"]);
        assert!(
            matches!(&groups(&scan(&project, &[]))[..], [only] if only.starts_with("block")),
            "{}",
            run.stdout
        );
        let report = scan(&project, &["--sensitivity", "low"]);
        assert_eq!(groups(&report), ["block structural: one two"]);
        for (member, text) in members(&report, 0).iter().zip(&texts) {
            let line_of = |call| text.lines().position(|line| line.contains(call)).unwrap() + 1;
            assert_eq!(lines(member), (line_of("step_0_0("), line_of("step_0_11(")));
        }
    }
}

#[test]
fn a_block_is_found_twice_in_one_function() {
    for language in LANGUAGES {
        let text = language.function("host", &[steps(0, 12), steps(1, 5), steps(0, 12)].concat());
        assert_eq!(groups(&scan(&language.project(&[text]), &[])), ["block identical: host host"]);
    }
}

#[test]
fn top_level_python_is_searched_for_blocks() {
    let function = Python.function("work", &around(steps(0, 12), 1));
    let body = Python.sample("script", 0);
    let script: String = body
        .lines()
        .skip(1)
        .filter(|line| !line.contains("return"))
        .map(|line| format!("{}\n", &line[4..]))
        .collect();
    assert_eq!(
        groups(&scan(&Python.project(&[&script, &script]), &[])),
        ["block identical: <module> <module>"]
    );
    let found = groups(&scan(&Python.project(&[script, function]), &[]));
    assert!(matches!(&found[..], [only] if only.ends_with(": <module> work")), "{found:?}");
}

/// One function that repeats a run back to back, and then begins it once more.
fn periodic(language: Language, repeats: usize) -> Value {
    let body = [vec![steps(0, 12); repeats].concat(), steps(0, 5)].concat();
    scan(&language.project(&[language.function("host", &body)]), &[])
}

#[test]
fn the_copies_of_a_block_never_overlap() {
    for language in LANGUAGES {
        for repeats in 2..=5 {
            let report = periodic(language, repeats);
            assert_eq!(members(&report, 0).len(), repeats);
            for group in list(&report["groups"]) {
                let mut spans: Vec<_> = list(&group["members"]).iter().map(lines).collect();
                spans.sort_unstable();
                assert!(spans.windows(2).all(|pair| pair[0].1 < pair[1].0), "{spans:?}");
            }
        }
    }
}

#[test]
fn a_repeated_run_is_not_reported_again_from_its_middle() {
    let report = periodic(Python, 3);
    let starts: Vec<usize> =
        list(&report["groups"]).iter().map(|group| lines(&group["members"][0]).0).collect();
    assert!(!starts.is_empty() && starts.iter().all(|&line| line == 2), "{starts:?}");
}

#[test]
fn a_third_copy_of_a_part_of_two_functions_has_a_group_of_its_own() {
    for language in LANGUAGES {
        let project = language.project(&[language.sample("one", 0), language.function("two", &steps(0, 17))]);
        assert_eq!(groups(&scan(&project, &[])), ["function near: one two"]);
        project.write(&language.file("c"), language.function("host", &around(steps(0, 12), 1)));
        for sensitivity in ["low", "normal"] {
            let mut found = groups(&scan(&project, &["--sensitivity", sensitivity]));
            found.sort();
            assert_eq!(found, ["block identical: host one two", "function near: one two"]);
        }
    }
}

#[test]
fn an_id_depends_on_neither_paths_nor_lines() {
    let moved =
        Python.project(&[format!("\n\n{}", Python.sample("one", 0)), renamed(&Python.sample("two", 0))]);
    let other = Python.project(&[Python.sample("work", 1), Python.sample("work", 1)]);
    let [first, moved, other] = [copies(&["x/y.py", "z.py"]), moved, other]
        .map(|project| scan(&project, &[])["groups"][0]["id"].take());
    assert_eq!(first, moved);
    assert_ne!(first, other);
}

#[test]
fn many_copies_are_one_group_and_a_short_report() {
    for (kind, edits) in [("identical", 0), ("near", 1)] {
        let copy = |index: usize| {
            Python.function(&format!("f{index}"), &[steps(0, 16), steps(16 * index + 2, edits)].concat())
        };
        let project = Python.project(&[(0..300).map(copy).collect::<String>()]);
        let report = scan(&project, &[]);
        assert_eq!((groups(&report).len(), members(&report, 0).len()), (1, 300));
        assert_eq!(report["groups"][0]["kind"], kind);
        let shown = project.run(&["scan"]).stdout;
        assert!(shown.lines().count() < 40 && shown.contains("300"), "{shown}");
    }
}

#[test]
fn many_groups_are_a_short_report_that_points_to_the_rest() {
    let text: String = (0..16).map(|topic| Python.sample(&format!("f{topic}"), topic)).collect();
    let project = Python.project(&[&text]);
    text.split_inclusive("return total\n")
        .enumerate()
        .for_each(|(index, copy)| project.write(&format!("{index}/b.py"), copy));
    let shown = project.run(&["scan"]).stdout;
    assert!(shown.lines().count() < 200 && shown.contains("--all"), "{shown}");
    assert_eq!(project.run(&["scan", "--all"]).stdout.matches("b.py:").count(), 16);
}
