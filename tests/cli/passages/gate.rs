//! The gate and drift, and that an upgrade does not start to gate them.

use super::samples::{INTERFACE, SAMPLES, STYLES};
use crate::languages::samples::Language::TypeScript;
use crate::project::{Project, list};

const BASELINE: &str = "clonecfg-baseline.json";

#[test]
fn a_paste_fails_and_a_move_or_an_accepted_copy_passes() {
    for sample in SAMPLES {
        let project = sample.project(&["a"]);
        project.succeeds(&["baseline", "update"]);
        project.commit();
        project.write(&sample.path("b"), sample.text);
        for arguments in [&[][..], &["--against=HEAD"]] {
            assert_eq!(project.verdict(arguments), "1: new", "{}", sample.text);
        }
        project.succeeds(&["baseline", "update"]);
        project.commit();
        std::fs::rename(project.path(&sample.path("b")), project.path(&sample.path("moved"))).unwrap();
        assert_eq!(project.verdict(&[]), "0: known", "{}", sample.text);
        project.write(&sample.path("c"), sample.text);
        assert_eq!(project.verdict(&[]), "1: grown", "{}", sample.text);
    }
}

#[test]
fn an_edit_to_one_copy_is_a_drift() {
    for sample in SAMPLES {
        let project = sample.project(&["a", "b"]);
        project.succeeds(&["baseline", "update"]);
        project.commit();
        project.write(&sample.path("b"), sample.edited());
        let shown = project.succeeds(&["diff"]).stdout;
        let has =
            |sign: &str, word: &str| shown.lines().any(|line| line.contains(sign) && line.contains(word));
        assert!(has(" - ", "berth") && has(" + ", "mooring"), "{shown}");
    }
}

#[test]
fn other_line_breaks_are_no_drift_and_hide_no_paste() {
    for sample in [&STYLES, &SAMPLES[6], &SAMPLES[9]] {
        let project = sample.project(&["a", "b"]);
        project.commit();
        let joined = sample.text.replace('\n', " ");
        project.write(&sample.path("b"), &joined);
        project.succeeds(&["diff", "--against=HEAD", "--fail-on=new,grown,drifted"]);
        project.write(&sample.path("c"), &joined);
        assert!(project.verdict(&["--against=HEAD"]).starts_with("1: "), "{joined}");
    }
}

#[test]
fn a_line_that_only_one_of_two_near_copies_loses_is_shown() {
    let page = &SAMPLES[9];
    let project = page.project(&["a"]);
    project.write("b.html", page.edited().replace("timetable", "wide").replace("100", "50"));
    project.commit();
    project.write("a.html", page.text.replace("  <caption>{{ route.title }}</caption>\n", ""));
    assert!(project.succeeds(&["diff", "--against=HEAD"]).stdout.contains("- <caption>"));
}

#[test]
fn a_field_that_one_type_gains_is_a_drift() {
    let project = INTERFACE.project(&["a", "b"]);
    project.commit();
    project.write("b.ts", INTERFACE.text.replace("  captain", "  pilot?: Pilot;\n  captain"));
    assert!(project.succeeds(&["diff", "--against=HEAD"]).stdout.contains("+ pilot?: Pilot;"));
}

#[test]
fn a_new_baseline_gates_a_format_from_its_first_file() {
    let project = INTERFACE.project(&["a"]);
    project.succeeds(&["baseline", "update"]);
    ["a.scss", "b.scss"].iter().for_each(|path| project.write(path, STYLES.text));
    assert_eq!(project.verdict(&[]), "1: new");
}

/// An earlier release's project, with a copied class and a copied style sheet that its baseline does not know.
fn upgraded() -> Project {
    let project = Project::new(&[
        (BASELINE, include_str!("../../../baselines/format-2/clonecfg-baseline.json")),
        ("orders.py", include_str!("../../../baselines/format-2/orders.py")),
        ("stock.rs", include_str!("../../../baselines/format-2/stock.rs")),
    ]);
    for sample in [&STYLES, &SAMPLES[2]] {
        ["a", "b"].iter().for_each(|stem| project.write(&sample.path(stem), sample.text));
    }
    project
}

#[test]
fn an_earlier_baseline_gates_them_only_after_the_update_that_it_advises() {
    let project = upgraded();
    project.commit();
    project.write("c.scss", STYLES.text);
    project.write("c.py", SAMPLES[2].text);
    for arguments in [&["diff"][..], &["diff", "--against=HEAD"], &["baseline", "migrate"], &["diff"]] {
        project.succeeds(arguments);
    }
    let report = project.json(&["scan"]);
    let by_tokens = list(&report["groups"]).iter().filter(|group| group["matched_by"] == "tokens");
    assert_eq!(by_tokens.filter(|group| group["status"].is_null()).count(), 2);

    let said = project.succeeds(&["diff"]).stderr;
    for sample in [&STYLES, &SAMPLES[2]] {
        let language = if sample.extension == "py" { "python" } else { "scss" };
        assert!(said.contains(&format!("`clonecfg baseline update --language {language}`")), "{said}");
        project.write(&sample.path("d"), sample.text);
        project.succeeds(&["diff"]);
        project.succeeds(&["baseline", "update", "--language", language]);
        project.commit();
        project.write(&sample.path("e"), sample.text);
        assert_eq!(project.reasons(&sample.path("e")), ["fails"]);
        std::fs::remove_file(project.path(&sample.path("e"))).unwrap();
    }
    assert_eq!(project.succeeds(&["diff"]).stderr, "");
}

#[test]
fn pinned_tags_of_an_earlier_release_do_not_gate_astro_s_scripts() {
    let script = |name| format!("---\n{}---\n<p>Hello</p>\n", TypeScript.sample(name, 1));
    let project = Project::new(&[("a.astro", &script("one")), ("b.astro", &script("two"))]);
    let gate = ["scan", "--fail-on=any", "--language-tag=typescript-ts0.23-cfg1.0"];
    project.succeeds(&gate);
    assert_eq!(project.run(&[&gate[..], &["--language-tag=tokens-1.0"]].concat()).code, 1);
}

#[test]
fn pinned_tags_gate_them_only_if_theirs_is_among_them() {
    for sample in [INTERFACE, STYLES] {
        let project = sample.project(&["a"]);
        project.write("main.py", "print(1)\n");
        project.commit();
        project.write(&sample.path("b"), sample.text);
        let pinned = ["diff", "--against=HEAD", "--language-tag=typescript-ts0.23-cfg1.0"];
        assert!(project.succeeds(&pinned).stderr.contains("add `--language-tag tokens-1.0`"));
        assert_eq!(project.verdict(&[&pinned[1..], &["--language-tag=tokens-1.0"]].concat()), "1: new");
    }
}

#[test]
fn a_threshold_in_the_configuration_counts_only_the_gated_ones() {
    let project = upgraded();
    project.write("clonecfg.toml", "threshold = 100\n");
    let duplicated = |command| project.json(&[command])["summary"]["production"]["duplicated_lines"].as_u64();
    let before = duplicated("diff");
    assert_eq!(duplicated("scan"), before);
    project.succeeds(&["baseline", "update", "--language=python"]);
    assert!(duplicated("scan") > before);

    let project = INTERFACE.project(&["a", "b"]);
    project.write("clonecfg.toml", "threshold = 1\nlanguage-tag = ['typescript-ts0.23-cfg1.0']\n");
    project.succeeds(&["scan"]);
    project.write("clonecfg.toml", "threshold = 1\n");
    assert_eq!(project.run(&["scan"]).code, 1);
}
