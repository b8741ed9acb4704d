//! A baseline of an earlier release passes all that it passed, until it is migrated.

use crate::project::Project;

pub const BASELINE: &str = "clonecfg-baseline.json";

/// One long statement, which no search by hashes reports.
fn chain(name: &str, ending: &str) -> String {
    format!(
        "fn {name}(harbour: &Harbour, vessel: &Vessel) {{
    let berth = harbour
        .berths
        .iter()
        .filter(|berth| berth.depth_at_low_tide() > vessel.draught() && !berth.is_reserved(Tide::next()))
        .filter(|berth| berth.cranes().can_lift(vessel.heaviest_container()) || vessel.has_own_gear())
        .min_by_key(|berth| berth.distance_to(harbour.customs_office()))
        .ok_or(Refusal::NoBerthDeepEnough);
    {ending}
}}
"
    )
}

pub fn format_2() -> Project {
    Project::new(&[
        (BASELINE, include_str!("../../../baselines/format-2/clonecfg-baseline.json")),
        ("orders.py", include_str!("../../../baselines/format-2/orders.py")),
        ("stock.rs", include_str!("../../../baselines/format-2/stock.rs")),
    ])
}

#[test]
fn it_fails_only_what_hashes_find_until_it_is_migrated() {
    let project = format_2();
    project.write("a.rs", chain("moor", "berth"));
    project.write("b.rs", chain("shift", "tug.tow(berth)"));
    let run = project.succeeds(&["diff", "--fail-on", "new,grown,resolved"]);
    assert!(run.stderr.contains("clonecfg baseline migrate"), "{run:?}");
    assert_eq!(project.reasons("b.rs"), ["earlier_release"]);

    project.write("again.rs", project.read("stock.rs"));
    let failing = project.reasons("again.rs");
    assert!(failing.contains(&"fails".to_owned()));
    project.succeeds(&["baseline", "migrate"]);
    assert_eq!((project.reasons("again.rs"), project.reasons("b.rs")), (failing, vec!["old".to_owned()]));
    project.write("c.rs", chain("refit", "yard.book(berth)"));
    assert_eq!(project.reasons("c.rs"), ["fails"]);
}

#[test]
fn accepting_a_group_does_not_end_that() {
    let project = format_2();
    project.write("a.rs", chain("moor", "berth") + &chain("shift", "tug.tow(berth)"));
    let report = project.json(&["scan"]);
    project.succeeds(&["baseline", "accept", report["groups"][0]["id"].as_str().unwrap()]);
    project.succeeds(&["diff"]);
}

#[test]
fn a_group_that_the_model_takes_for_an_idiom_is_not_resolved() {
    let accessor = "def title(self):\n    return self.owner.title or self.label or self.kind or UNTITLED\n";
    let project = Project::new(&[("a.py", accessor), ("b.py", accessor)]);
    project.succeeds(&["baseline", "update", "--min-confidence", "0"]);
    assert_eq!(project.accepted_names(), ["title title"]);
    project.write(BASELINE, project.read(BASELINE).replace("\"search\": 3", "\"search\": 2"));
    assert_eq!(project.verdict(&["--fail-on", "resolved"]), "0:");
    project.write("b.py", "pass\n");
    assert_eq!(project.verdict(&["--fail-on", "resolved"]), "1:, 1 resolved");
}

fn format_2_with_scripts() -> Project {
    let project = format_2();
    let languages = r#""languages": {"typescript":"typescript-ts0.23-cfg1.0","#;
    project.write(BASELINE, project.read(BASELINE).replacen(r#""languages": {"#, languages, 1));
    project
}

/// A function that starts with the given line, and is large enough for any release to fail a copy of it.
fn script(name: &str, first_line: &str) -> String {
    format!(
        "export async function {name}(crates, limit) {{
  {first_line}
  const heavy = [];
  for (const crate of crates) {{
    if (crate.weight > limit && !crate.sealed) heavy.push(crate.label);
    else if (crate.fragile) await pad(crate, limit - crate.weight);
  }}
  announce(heavy.sort(), crates.length);
  return heavy.length / Math.max(crates.length, 1);
}}
"
    )
}

#[test]
fn it_passes_the_copies_in_what_its_release_took_for_syntax_errors() {
    for has_history in [false, true] {
        let project = format_2_with_scripts();
        project.write("a.ts", script("load", "using crane: Crane = hire();"));
        project.write("b.ts", script("unload", "using crane: Crane = hire();"));
        if has_history {
            project.commit();
        }
        project.succeeds(&["diff", "--fail-on", "new,grown,drifted,resolved"]);
        assert_eq!(project.reasons("b.ts"), ["earlier_release"]);

        // The rest of such a file was read.
        let plain = script("weigh", "reset();") + &script("reweigh", "reset();");
        let unread = project.read("b.ts");
        project.write("b.ts", unread.clone() + &plain);
        assert_eq!(project.run(&["diff"]).code, 1);
        project.write("b.ts", unread);

        project.succeeds(&["baseline", "migrate"]);
        project.succeeds(&["diff"]);
        project.write("c.ts", script("stow", "using crane: Crane = hire();"));
        assert_eq!(project.reasons("c.ts"), ["fails"]);
    }
}

#[test]
fn it_passes_the_copies_in_what_its_release_took_for_test_vendored_or_generated_code() {
    let misjudged = [
        ("src/user-stories.ts", ""),
        ("src/pages/tests/list.ts", ""),
        ("src/pages/vendor/dues.ts", ""),
        ("src/product-bundle.js", ""),
        ("src/helped.ts", "// Generated by Copilot\n"),
        ("src/shown.gen.ts", ""),
    ];
    for has_history in [false, true] {
        let project = format_2_with_scripts();
        project.write("src/load.ts", script("load", "reset();"));
        project.write(".gitattributes", "*.gen.ts -linguist-generated\n");
        if has_history {
            project.commit();
        }
        for (path, remark) in misjudged {
            project.write(path, remark.to_owned() + &script("unload", "reset();"));
        }
        project.write("src/pages/vendor/blob.ts", "\0");
        if has_history {
            project.commit();
        }
        project.succeeds(&["diff", "--fail-on", "new,grown,drifted,resolved"]);
        assert_eq!(misjudged.map(|(path, _)| project.reasons(path).concat()), ["earlier_release"; 6]);

        std::fs::remove_file(project.path("src/pages/vendor/blob.ts")).unwrap();
        project.succeeds(&["baseline", "migrate"]);
        project.succeeds(&["diff"]);
        project.write("src/pages/vendor/more.ts", script("stow", "reset();"));
        assert_eq!(project.reasons("src/pages/vendor/more.ts"), ["fails"]);
    }
}

#[test]
fn a_baseline_of_format_1_does_so_too_and_what_is_skipped_today_is_not_resolved() {
    let project = format_2();
    project.write(BASELINE, include_str!("../../../baselines/format-1/clonecfg-baseline.json"));
    project.write("orders.py", include_str!("../../../baselines/format-1/orders.py"));
    project.write("stock.rs", include_str!("../../../baselines/format-1/stock.rs"));
    project.write("lab/test_results.py", project.read("orders.py"));
    project.write("helped.py", format!("# Generated by ChatGPT\n{}", project.read("orders.py")));
    project.write(".gitattributes", "stock.rs linguist-generated\n");
    project.succeeds(&["diff", "--fail-on", "new,grown,drifted,resolved"]);
    project.write("again.py", project.read("orders.py"));
    assert_eq!(project.run(&["diff"]).code, 1);
}

#[test]
fn a_comment_that_its_release_did_not_obey_does_not_fail_it() {
    let overloaded = format!("export function unload(): void;\n{}", script("unload", "reset();"));
    let project = Project::new(&[("a.ts", &script("load", "reset();")), ("b.ts", &overloaded)]);
    project.succeeds(&["baseline", "update"]);
    project.write("b.ts", format!("// clonecfg: ignore\n{overloaded}"));
    assert_eq!(project.verdict(&["--fail-on", "resolved"]), "1:, 1 resolved");
    let mut baseline = project.read(BASELINE);
    let search = baseline.find("\"search\": ").unwrap() + "\"search\": ".len();
    baseline.replace_range(search..=search, "2");
    project.write(BASELINE, baseline);
    project.succeeds(&["diff", "--fail-on", "resolved"]);
}

const EARLIER_PIN: &str = "--language-tag=typescript-ts0.23-cfg1.0";
const TOKENS_PIN: &str = "--language-tag=tokens-1.0";

#[test]
fn a_file_that_the_earlier_release_did_not_open_need_not_be_readable() {
    for (path, tests) in [("app-bundle.js", "--tests=gate"), ("user-stories.ts", "--tests=skip")] {
        let binary = "\0";
        let pinned = Project::committed(&[("a.ts", &script("load", "reset();")), (path, binary)]);
        let gate = ["diff", "--against=HEAD", tests, EARLIER_PIN];
        assert!(pinned.succeeds(&gate).stderr.contains(path));
        pinned.refuses(&[&gate[..], &[TOKENS_PIN]].concat(), &["cannot answer", path]);

        let stored = format_2_with_scripts();
        stored.write(path, binary);
        stored.succeeds(&["diff", tests]);
        stored.write("plain.ts", binary);
        stored.refuses(&["diff", tests], &["1 path could not be read, first plain.ts"]);
    }
}

#[test]
fn its_pinned_tags_pass_old_copies_that_it_did_not_gate_and_fail_a_paste() {
    for (path, first_line) in [("user-stories.ts", "reset();"), ("b.ts", "using crane: Crane = hire();")] {
        let project = Project::committed(&[
            ("a.ts", &script("load", first_line)),
            (path, &script("unload", first_line)),
        ]);
        for gate in ["--fail-on=any", "--threshold=1"] {
            let said = project.succeeds(&["scan", gate, EARLIER_PIN]).stderr;
            assert!(said.contains("add `--language-tag tokens-1.0`"), "{said}");
            assert_eq!(project.run(&["scan", gate, EARLIER_PIN, TOKENS_PIN]).code, 1);
        }
        let against = ["diff", "--against=HEAD", "--threshold=1", EARLIER_PIN];
        project.succeeds(&against);
        project.write(path, project.read(path) + &script("stow", first_line));
        let run = project.run(&[&against[..], &["--format=json"]].concat());
        assert_eq!(run.code, 1);
        let id = run.json()["groups"][0]["id"].clone();
        project.succeeds(&["baseline", "accept", id.as_str().unwrap(), EARLIER_PIN]);
    }
    let plain = script("load", "reset();");
    let project = Project::new(&[("a.ts", &plain), ("b.ts", &plain), ("user-stories.ts", &plain)]);
    assert_eq!(project.run(&["scan", "--fail-on=any", EARLIER_PIN]).code, 1);
}
