//! What `match` prints.

use crate::project::Project;

const LIGHTS: &str = "from enum import Enum
class Light(Enum):
    RED = 1
    AMBER = 2
    GREEN = 3
def drive(light: Light):
    match light:
        case Light.RED: stop()
        case Light.GREEN: go()
";

const HARMLESS: &str = "def open_chain(n: int):
    if n == 1: a()
    elif n == 2: b()
def open_type(word: str):
    match word:
        case 'a': a()
        case 'b': b()
def overlap(n: int):
    if n > 10: a()
    elif n > 0: b()
def last_resort(flag: bool):
    match flag:
        case True: a()
        case False: b()
        case _: raise TypeError
def checks_its_annotation(n: int):
    if isinstance(n, int): a()
    elif n is None: b()
";

fn text(name: &str, source: &str, options: &[&str]) -> String {
    let run = Project::new(&[(name, source)]).run(&[&["match"], options].concat());
    assert_eq!((run.code, run.stderr.as_str()), (0, ""));
    run.stdout
}

#[test]
fn a_missing_case_is_written_as_source() {
    let python = text("a.py", LIGHTS, &[]);
    assert!(python.starts_with("missing case a.py:7 in drive\n  no arm takes `Light.AMBER`\n"), "{python}");
    let rust = text(
        "a.rs",
        "fn f(v: Option<u8>) { match v { None => a(), Some(n) if n <= 10 => b(), Some(12..) => c() } }",
        &[],
    );
    assert!(rust.contains("no arm takes `Some(11)`"), "{rust}");
}

#[test]
fn an_unreachable_arm_names_the_one_that_covers_it() {
    let shown = text(
        "a.py",
        "def f():\n    try: g()\n    except OSError: a()\n    except FileNotFoundError: b()\n",
        &[],
    );
    assert!(
        shown.starts_with(
            "unreachable arm a.py:4 in f\n  except FileNotFoundError: b()\n  the arm at line 3 "
        ),
        "{shown}"
    );
}

#[test]
fn harmless_chains_are_shown_only_on_request() {
    let shown = text("a.py", HARMLESS, &[]);
    assert!(shown.starts_with("No problems in 5 chains"), "{shown}");
    let all = text("a.py", HARMLESS, &["--all"]);
    assert_eq!(all.lines().filter(|line| line.starts_with("  exhaustive")).count(), 5, "{all}");
    assert!(all.contains("arms 1 and 2 both take"), "{all}");
}

#[test]
fn an_annotation_rules_out_no_arm() {
    let report = Project::new(&[("a.py", HARMLESS)]).json(&["match"]);
    let (last_resort, check) = (&report["matches"][3]["arms"][2], &report["matches"][4]["arms"][1]);
    assert_eq!([&last_resort["reachable"], &check["reachable"]], ["unknown"; 2]);
    assert_eq!([&last_resort["dead"], &check["dead"]], [false; 2]);
}

#[test]
fn the_thread_count_does_not_change_the_report() {
    let project = Project::new(&[("a.py", LIGHTS), ("b.py", HARMLESS), ("c.py", LIGHTS)]);
    let [one, four] = ["1", "4"].map(|threads| project.json(&["match", "--threads", threads]));
    assert_eq!(one["summary"]["matches"], 7);
    assert_eq!(one, four);
}

#[test]
fn fail_on_refuted_fails_for_a_problem_and_for_nothing_else() {
    let dead = "def f(n: int):\n    if n > 0: a()\n    elif n > 5: b()\n";
    let partition = "# clonecfg: partition low, high
def low(n: int): return n < 5
def high(n: int): return n > 5
";
    for (source, code) in [(LIGHTS, 1), (dead, 1), (partition, 1), (HARMLESS, 0)] {
        let project = Project::new(&[("a.py", source)]);
        for format in ["text", "json"] {
            let gated = project.run(&["match", "--format", format, "--fail-on", "refuted"]);
            let plain = project.run(&["match", "--format", format]);
            assert_eq!((gated.code, plain.code), (code, 0), "{source}");
            assert_eq!(gated.stdout, plain.stdout);
        }
    }
}

#[test]
fn a_match_that_picks_out_a_subclass_misses_no_case() {
    for (declared, misses_case) in [("Node | None", false), ("Call | Name", true)] {
        let source = format!(
            "class Node: pass\nclass Call(Node): pass\nclass Name(Node): pass\n\
             def f(node: {declared}):\n    match node:\n        case Call(): return 1\n"
        );
        let report = Project::new(&[("a.py", &source)]).json(&["match"]);
        assert_eq!(report["matches"][0]["misses_case"], misses_case, "{report}");
    }
}
