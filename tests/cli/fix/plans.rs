//! What `explain` says of copies that `fix` cannot merge: the plan, the names that differ unseen, and the refusal.

use serde_json::{Value, json};

use super::{SMALL, group};
use crate::project::{Project, list};
use crate::twins::{both, copy};

/// The JSON of `explain` for the first group with that scope.
fn explained(files: &[(&str, &str)], scope: &str) -> Value {
    let project = Project::new(files);
    project.json(&[&["explain", &group(&project, scope).unwrap()], &SMALL[..]].concat())
}

fn parts(plan: &Value, part: &str, field: &str) -> Value {
    list(&plan[part]).iter().map(|entry| entry[field].clone()).collect()
}

/// In each language, a block that reads `row` and a constant, may go on with the next row, and sets `net`.
const BLOCKS: [(&str, &str); 4] = [
    (
        "ts",
        "const RATE = «21¦7»;\nfunction f(rows) { for (const «row¦line» of rows) { START let net = BODY } }",
    ),
    (
        "go",
        "package p\nconst RATE = «21¦7»\nfunc f(rows []R) { for _, «row¦line» := range rows { START net := BODY } }",
    ),
    (
        "java",
        "class A { static final int RATE = «21¦7»; void f(R[] rows) { for (R «row¦line» : rows) { START int net = BODY } } }",
    ),
    (
        "c",
        "#define RATE «21¦7»\nvoid f(R *rows) { while (more()) { R «row¦line» = «*rows¦next(1)»; START int net = BODY } }",
    ),
];

const START: &str = "«if (late()) { wait(1, 2); }¦reset();»\n";
const BODY: &str = "«row¦line».price * RATE;
    if (net < «row¦line».least) { continue; }
    switch («row¦line».kind) { case 1: note(net, 4); break; default: warn(net); }
    net = net - «row¦line».rebate / 2;
    «keep(net);¦if (net > 9) { return; }»\n";

#[test]
fn every_language_gets_a_plan() {
    for (extension, frame) in BLOCKS {
        let template = frame.replace("START", START).replace("BODY", BODY);
        let [a, b] = ["a", "b"].map(|folder| format!("{folder}/f.{extension}"));
        if clonecfg::Language::of_path(a.as_ref()).is_none() {
            continue;
        }
        let plan = &explained(&[(&a, &copy(&template, 0)), (&b, &copy(&template, 1))], "block")["plan"];
        assert_eq!(parts(plan, "inputs", "names"), json!([["row", "line"]]), "{extension} {plan}");
        assert_eq!(parts(plan, "outputs", "names"), json!([["net", "net"]]), "{extension} {plan}");
        assert_eq!(parts(plan, "exits", "kind"), json!(["continue"]), "{extension} {plan}");
        assert_eq!(parts(plan, "varies", "values"), json!([["RATE = 21", "RATE = 7"]]), "{extension} {plan}");
    }
}

#[test]
fn identical_copies_show_the_imports_that_differ() {
    let template = "import «json¦ujson as json»
from rates import «LOW¦HIGH» as LIMIT

def load(text, limit):
    rows = json.loads(text, limit=limit)
    kept = [row for row in rows if row.size < LIMIT]
    print(len(kept), len(rows))
    return sorted(kept)
";
    let files =
        [("a.py", &*copy(template, 0)), ("b.py", &copy(template, 1)), ("rates.py", "LOW = 1\nHIGH = 9\n")];
    let expected =
        json!([["json.loads is json.loads", "json.loads is ujson.loads"], ["LIMIT = 1", "LIMIT = 9"]]);
    assert_eq!(parts(&explained(&files, "function"), "variations", "values"), expected);
}

#[test]
fn a_refusal_names_the_construct() {
    let cases = [
        ("total «+=¦-=» row.size", "the operator `-=` where another has the operator `+=`"),
        ("log.note(row«¦, total»)", "an extra argument `total`"),
        ("log.«note¦warn»(row)", "a call of the method `warn` where another has a call of the method `note`"),
        ("total += 1«¦\n        assert row.size»", "an extra statement `assert row.size`"),
        (
            "«del row.size¦total += 1»",
            "the statement `total += 1` where another has the statement `del row.size`",
        ),
    ];
    let frame = "def «first¦second»(rows, log):
    total = 0
    for row in rows:
        if row.is_void or row.day != log.day:
            raise LookupError(row.number, log.day)
        LINE
        log.add(row.amount - row.change, total)
    rounded = round(total, 2)
    log.report(rounded, len(rows))
    return max(rounded, 0)
";
    for (line, said) in cases {
        let project = Project::new(&[("a.py", &both(&frame.replace("LINE", line)))]);
        let id = project.json(&["scan"])["groups"][0]["id"].take();
        let shown = project.succeeds(&["explain", id.as_str().unwrap()]).stdout;
        assert!(shown.contains(said), "{shown}");
    }
}
