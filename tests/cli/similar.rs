//! `similar`.

use std::fs::File;

use serde_json::Value;

use crate::project::{Project, Run, assert_none, column, list};

const INVOICE: &str = include_str!("../../docs/examples/shop/billing/invoices.py");
const QUOTE: &str = include_str!("../../docs/examples/shop/billing/quotes.py");
const SHIPPING: &str = include_str!("../../docs/examples/shop/billing/shipping.py");

pub fn ask(project: &Project, language: &str, code: &str) -> Run {
    project.write("input.txt", code);
    let mut command = project.command(&["similar", "-", "--language", language, "--format", "json"]);
    Run::of(command.stdin(File::open(project.path("input.txt")).unwrap()))
}

fn places(answer: &Value) -> String {
    let place = |found: &Value| {
        format!("{}:{}-{}", found["path"].as_str().unwrap(), found["start_line"], found["end_line"])
    };
    Vec::from_iter(list(&answer["matches"]).iter().map(place)).join(" ")
}

#[test]
fn a_rough_snippet_finds_code_that_the_project_has_once() {
    let project = Project::new(&[("a.py", INVOICE), ("b.py", SHIPPING)]);
    let lines =
        |first: usize, last: usize| String::from_iter(QUOTE.split_inclusive('\n').take(last).skip(first - 1));
    let cases = [
        (QUOTE.to_owned(), "a.py:4-14"),
        (format!("Here it is:\n```python\n{QUOTE}```\nThat should do."), "a.py:4-14"),
        (lines(4, 14).replace("    ", "\t").replace('\n', "\r\n"), "a.py:4-14"),
        (lines(4, 14).lines().map(|line| format!("    {line}\n")).collect(), "a.py:4-14"),
        (lines(6, 10), "a.py:6-10"),
        (lines(7, 10).trim_start().to_owned(), "a.py:7-10"),
        (lines(9, 12), "a.py:9-12"),
        (lines(6, 8), "a.py:6-8"),
        (lines(6, 10) + "    if buyer.is_member:\n        amount -= min(amount,", "a.py:6-12"),
        (lines(6, 7) + "        now take off the discount\n" + &lines(8, 10), "a.py:6-10"),
        ("def greet(name):\n    words = name.split()\n    print('hello', words[0].title())\n".to_owned(), ""),
    ];
    assert_none(cases.iter().filter_map(|(code, expected)| {
        let found = places(&ask(&project, "python", code).json());
        (found != *expected).then(|| format!("{code}\ngives `{found}`, not `{expected}`"))
    }));
}

#[test]
fn every_language_takes_a_function_statements_and_an_unfinished_start() {
    let body = "\n  total = cart.subtotal(rate) * rate;\n  if (total > cart.limit) {\n    cart.notify(total, rate);\n  }\n  audit(cart.owner, total, rate);\n";
    let heads = [
        ("rust", "a.rs", "fn pay(cart: Cart, rate: u32, mut total: u32) {"),
        ("typescript", "a.ts", "pay(cart, rate, total) {"),
        ("go", "a.go", "func pay(cart Cart, rate int, total int) {"),
        ("java", "A.java", "void pay(Cart cart, int rate, int total) {"),
        ("kotlin", "a.kt", "fun pay(cart: Cart, rate: Int, total: Int) {"),
        ("c", "a.c", "void pay(struct cart cart, int rate, int total) {"),
    ];
    assert_none(heads.into_iter().flat_map(|(language, path, head)| {
        let function = format!("{head}{body}}}\n");
        let file = if matches!(language, "java" | "typescript") {
            format!("class A {{ {function}}}\n")
        } else {
            function.clone()
        };
        let project = Project::new(&[(path, &file)]);
        let snippets =
            [function.as_str(), body, &function[..function.find("total, rate);\n  }").unwrap() + 5]];
        Vec::from_iter(snippets.into_iter().filter_map(|code| {
            let run = ask(&project, language, &code.replace("total", "sum").replace("subsum", "subtotal"));
            (run.code != 0 || column(&run.json()["matches"], "path") != [path])
                .then(|| format!("{language}: {code}\n{run:?}"))
        }))
    }));
}

#[test]
fn a_place_in_a_file_finds_the_others_best_first() {
    let edited = QUOTE.replace("    vat =", "    buyer.record(basket, amount)\n    vat =");
    let project = Project::new(&[
        ("clonecfg.toml", ""),
        ("a/edited.py", &edited),
        ("b/renamed.py", QUOTE),
        ("c/own.py", INVOICE),
        ("d/same.py", INVOICE),
    ]);
    for target in ["c/own.py:7", "c/own.py:7:12", "c/own.py:1-14", "c/own.py::invoice_total"] {
        let answer = project.json(&["similar", target]);
        assert_eq!(places(&answer), "d/same.py:4-14 b/renamed.py:4-14 a/edited.py:4-15");
        assert_eq!(answer["matches"][1]["similarity"], 1.0);
        assert!((0.8..1.0).contains(&answer["matches"][2]["similarity"].as_f64().unwrap()));
    }
    assert_eq!(places(&project.json(&["similar", "c/own.py:6-10", "b", "c"])), "b/renamed.py:6-10");
    assert_eq!(list(&project.json(&["similar", "c/own.py:7", "--similarity", "0.99"])["matches"]).len(), 2);
    let from_below =
        Run::of(project.command(&["similar", "own.py:7", "--top", "1"]).current_dir(project.path("c")));
    assert!(
        from_below.stdout.starts_with(" 100%  ../d/same.py:4-14  invoice_total\nand 2 more"),
        "{from_below:?}"
    );
}

#[test]
fn other_temporaries_and_a_fence_in_a_string_hide_nothing() {
    let stepwise = "def wait(self):\n    whole = self.timer.seconds()\n    part = self.timer.nanos() / self.scale\n    return whole + part\n";
    let inlined = "def f(self):\n    return self.timer.seconds() + self.timer.nanos() / self.scale\n";
    let fenced = "def page(out, title):\n    note = '''\n```\n'''\n    out.write(title.upper() + note)\n    out.flush(force=True)\n";
    let project = Project::new(&[("a.py", stepwise), ("b.py", fenced)]);
    for (code, name) in [(inlined, "wait"), (fenced, "page")] {
        assert_eq!(column(&ask(&project, "py", code).json()["matches"], "name"), [name], "{code}");
    }
    assert!(ask(&project, "py", "def f(a):\n    return a.b()\n").stderr.contains("very short"));
}

#[test]
fn an_inverted_copy_is_found_by_its_fingerprint() {
    let [one, other] = [
        "        ship(order.items, order.address)\n        order.close(now())\n",
        "        wait(order, retries + 1)\n        remind(order.owner, due(order))\n",
    ];
    let function = |test: &str, first, second| {
        format!("def f(order, retries):\n    if {test}order.paid(retries):\n{first}    else:\n{second}")
    };
    let project = Project::new(&[("a.py", &function("", one, other))]);
    assert_eq!(
        ask(&project, "python", &function("not ", other, one)).json()["matches"][0]["similarity"],
        1.0
    );
}

#[test]
fn what_is_no_code_gets_an_error_with_a_cure() {
    let project = Project::new(&[("a.py", INVOICE)]);
    project.refuses(&["similar", "-"], &["--language"]);
    project.refuses(&["similar", "-", "--language", "python"], &["no python statement"]);
    project.refuses(&["similar", "a.py"], &["FILE:LINE"]);
    project.refuses(&["similar", "a.py:1"], &["in no function", "FILE:FIRST-LAST"]);
    project.refuses(&["similar", "a.py:90-99"], &["lines 1 to 14"]);
    project.refuses(&["similar", "none.py:1"], &["cannot read"]);
}

#[test]
fn no_part_of_a_file_makes_it_fail() {
    let sources =
        [("python", SHIPPING), ("rust", include_str!("../../docs/examples/shop/warehouse/picking.rs"))];
    let (project, mut random) =
        (Project::new(&[("a.py", sources[0].1), ("a.rs", sources[1].1)]), fastrand::Rng::with_seed(1));
    for (language, source) in sources.repeat(15) {
        let start = random.usize(..source.len());
        let code = source[start..random.usize(start..source.len())].replace("e ", "é\u{a0}");
        let run = ask(&project, language, &code);
        assert!(run.code == 0 || run.stderr.contains(" statement; "), "{code}\n{run:?}");
    }
}

#[test]
fn a_helper_comes_before_closer_inline_uses() {
    let code = "    owed = 0\n    for entry in account.entries:\n        if entry.due < today and not entry.settled:\n            owed += entry.amount * (1 + entry.penalty)\n";
    let inline = |name: &str| {
        format!(
            "def {name}(account, today, mailer):\n    mailer.connect(account.host, timeout=30)\n{code}    mailer.send(account.address, render('{name}', owed), retries=3)\n    audit.record(account.id, mailer.last_status())\n"
        )
    };
    let helper =
        format!("def overdue(entries, today):\n{}    return round(owed, 2)\n", code.replace("account.", ""));
    let project =
        Project::new(&[("a.py", &inline("remind")), ("b.py", &inline("warn")), ("tests/test_c.py", &helper)]);
    let found = || project.json(&["similar", "a.py:3-6"])["matches"].take();
    assert_eq!(column(&found(), "path"), ["b.py", "tests/test_c.py"]);

    project.write("z.py", &helper);
    let matches = found();
    assert_eq!(column(&matches, "path"), ["z.py", "b.py", "tests/test_c.py"]);
    assert!(matches[0]["similarity"].as_f64() < matches[1]["similarity"].as_f64());
    assert!(project.run(&["similar", "a.py:3-6"]).stdout.contains("a function that does little else"));

    project.write(
        "z.py",
        helper
            .replace("due", "start")
            .replace("amount * (1 + entry.penalty)", "weight")
            .replace("settled", "open"),
    );
    assert_eq!(found()[0]["path"], "b.py");
}

#[test]
fn a_snippet_may_hold_templates() {
    let body = "
  const title = `${guest.title.trim()} ${guest.names.map((name) => `${name[0]}.`).join(\"\")}`;
  mailer.send(guest.address, `Dear ${title},

    your room (${booking.room.number} is ready from ${format({ day: booking.start })}.
  `);
  return audit.record(booking.id, title.length);
";
    let function = format!("function welcome(guest, booking) {{{body}}}\n");
    let project = Project::new(&[("a.ts", &function)]);
    for code in [&function, body] {
        let run = ask(&project, "typescript", code);
        assert_eq!(run.stderr, "");
        assert!(run.json()["matches"][0]["similarity"].as_f64() > Some(0.95), "{code}");
    }
    let cut = ask(&project, "typescript", &function[..function.find("booking.start").unwrap()]);
    assert_eq!(column(&cut.json()["matches"], "path"), ["a.ts"]);
}
