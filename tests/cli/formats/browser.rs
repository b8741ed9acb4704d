//! The HTML report in headless Chromium. `tests/oracles/browser.py` lists the steps.

use std::fs::File;
use std::process::Command;

use serde_json::{Value, json};

use super::{LOAD, changed, crowd, family, half_renamed, pairs, render, text};
use crate::project::{Project, Run, list};

type Step<'a> = (&'a str, &'a str);

pub const OPEN: Step = ("open", "");
const HEADING: Step = ("read", "document.querySelector('h1').textContent");
const ADDRESS: Step = ("read", "location.hash");
pub const MAIN: Step = ("read", "document.querySelector('main').textContent");
/// The top folder of each listed group.
const LISTED: Step =
    ("read", "[...document.querySelectorAll('#groups a')].map((a) => a.title.split('/')[0]).sort().join()");

fn visit(project: &Project, steps: &[Step]) -> Vec<Value> {
    visit_page(project, &render(project, &["scan"], "html"), steps)
}

/// What the `read` steps saw. The page must log nothing and request nothing.
pub fn visit_page(project: &Project, page: &str, steps: &[Step]) -> Vec<Value> {
    project.write("report.html", page);
    project.write("steps.json", json!(steps).to_string());
    let mut driver = Command::new("python3");
    driver.args(["-c", include_str!("../../oracles/browser.py")]).arg(project.path("report.html"));
    let outcome = Run::of(driver.stdin(File::open(project.path("steps.json")).unwrap())).json();
    assert_eq!((&outcome["errors"], &outcome["requests"]), (&json!([]), &json!([])));
    list(&outcome["values"]).to_vec()
}

fn links(project: &Project) -> Vec<String> {
    list(&project.json(&["scan"])["groups"]).iter().map(|group| format!("#{}", text(&group["id"]))).collect()
}

#[test]
#[ignore = "needs Chromium"]
fn search_and_each_filter_narrow_the_list() {
    let project = changed();
    project.write("tests/test_a.py", family("probe"));
    project.write("tests/test_b.py", family("probe"));
    let cases = [
        ("#search", "", "drifted,grown,known,new,tests"),
        ("#search", "TALLY b.rs", "new"),
        ("#search", "nowhere", ""),
        ("#path", "grown/", "grown"),
        ("#status", "k n", "known"),
        ("#kind", "n e", "drifted"),
        ("#language", "r", "new"),
        ("#code", "t", "tests"),
    ];
    let focus = cases.map(|(control, ..)| format!("document.querySelector('{control}').focus()"));
    let steps = cases.iter().zip(&focus).flat_map(|((control, input, _), focus)| {
        let action = if matches!(*control, "#search" | "#path") { "type" } else { "press" };
        [OPEN, ("read", focus.as_str()), (action, *input), LISTED]
    });
    let seen = visit(&project, &steps.collect::<Vec<_>>());
    assert_eq!(seen.iter().filter_map(Value::as_str).collect::<Vec<_>>(), cases.map(|(.., listed)| listed));
}

#[test]
#[ignore = "needs Chromium"]
fn a_group_opens_by_click_and_by_link() {
    let project = Project::new(&[("a.py", LOAD), ("b.py", &half_renamed().replace("* 2", "* 7"))]);
    let link = &links(&project)[0];
    let marks = ("read", "[...document.querySelectorAll('.copies mark.changed')].map((m) => m.textContent)");
    let loops = ("read", "document.querySelectorAll('svg path.back').length");
    let seen = visit(
        &project,
        &[OPEN, HEADING, ("click", "#groups a"), ADDRESS, MAIN, ("open", link), MAIN, marks, loops],
    );
    assert_eq!(seen[..2], ["Overview", link]);
    assert_eq!(seen[2], seen[3]);
    for part in ["2 copies of a function", "inconsistent-rename", "store(kept, total)", "How to merge"] {
        assert!(text(&seen[3]).contains(part), "no {part} in {}", seen[3]);
    }
    assert!(list(&seen[4]).contains(&json!("7")), "{}", seen[4]);
    assert!(seen[5].as_u64() >= Some(2));
}

#[test]
#[ignore = "needs Chromium"]
fn a_family_is_one_item_that_opens() {
    let source = family("first") + &family("second");
    let items = ("read", "[...document.querySelectorAll('#groups > li')].map((item) => item.innerText)");
    let seen = visit(
        &Project::new(&[("a.py", &source), ("b.py", &source)]),
        &[OPEN, items, ("click", "#groups summary"), ("click", "#groups a"), HEADING],
    );
    assert!(
        matches!(list(&seen[0]), [only] if text(only).contains("2 files are largely copies")),
        "{}",
        seen[0]
    );
    assert_eq!(seen[1], "2 copies of a function");
}

#[test]
#[ignore = "needs Chromium"]
fn the_overview_shows_drift_and_leads_into_a_folder() {
    let seen = visit(&changed(), &[("open", "#stale"), MAIN, ("click", ".places button"), LISTED]);
    assert!(text(&seen[0]).contains("+     audit(kept)"), "{}", seen[0]);
    assert_eq!(seen[1], "drifted");
}

#[test]
#[ignore = "needs Chromium"]
fn the_keyboard_is_enough() {
    let project = pairs();
    let (links, mut steps) = (links(&project), vec![OPEN]);
    for keys in ["j", "j", "j", "k", "Escape", "/ j k", "Escape"] {
        steps.extend([("press", keys), ADDRESS]);
    }
    steps.extend([OPEN, ("press", "/ t a l l y Enter"), MAIN]);
    let seen = visit(&project, &steps);
    assert_eq!(seen[..7], [&links[0], &links[1], &links[1], &links[0], "", "", ""]);
    assert!(text(&seen[7]).contains("fn tally"), "{}", seen[7]);
}

#[test]
#[ignore = "needs Chromium"]
fn the_theme_follows_the_system_until_it_is_switched() {
    let is_light = ("read", "getComputedStyle(document.body).backgroundColor === 'rgb(255, 255, 255)'");
    let switch = ("click", "#theme");
    let steps = [
        ("scheme", "light"),
        OPEN,
        is_light,
        ("scheme", "dark"),
        is_light,
        switch,
        is_light,
        switch,
        is_light,
    ];
    assert_eq!(visit(&pairs(), &steps), [true, false, true, false]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_phone_needs_no_sideways_scrolling() {
    let fits = ("read", "document.documentElement.scrollWidth <= innerWidth");
    let steps = [("size", "390x800"), OPEN, fits, ("click", "#groups a"), fits, ("click", "#back"), HEADING];
    assert_eq!(visit(&crowd(&"long".repeat(30), 3), &steps), [json!(true), json!(true), json!("Overview")]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_clean_project_says_so() {
    let seen = visit(&Project::new(&[("a.py", LOAD)]), &[OPEN, ("press", "j / Enter"), HEADING]);
    assert_eq!(seen, ["No clones"]);
}

#[test]
#[cfg(unix)]
#[ignore = "needs Chromium"]
fn hostile_names_and_source_are_shown_as_text() {
    use super::hostile;
    let images = ("read", "document.images.length");
    let seen = visit(&hostile::project(), &[OPEN, MAIN, images, ("click", "#groups a"), MAIN, images]);
    for view in seen.chunks(2) {
        let shown = text(&view[0]);
        assert!(shown.contains(hostile::NAMES[0]) && shown.contains("</script><img src=x>EVIL"), "{shown}");
        assert!(!shown.contains(['\x1b', '\u{202e}']), "{shown:?}");
        assert_eq!(view[1], 0);
    }
}
