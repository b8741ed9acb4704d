//! Where a helper goes, what it is called, and when it is offered.

use crate::project::{Project, list};
use crate::twins::{both, copy};

/// What `fix` adds to the files, which it must merge without being made to.
fn added(files: &[(&str, &str)]) -> String {
    let run = Project::new(files).succeeds(&["fix"]);
    assert!(!run.stdout.is_empty(), "{run:?}");
    run.stdout.lines().filter_map(|line| line.strip_prefix('+')).flat_map(|line| [line, "\n"]).collect()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} in\n{text}");
}

const TOTAL: &str = "def «cash¦card»_total(sales, day):
    total = 0
    for sale in sales:
        # A void sale stays in the journal.
        if sale.void or sale.day != day:
            continue
        total += sale.amount(kind=«'cash'¦'card'») - sale.change
    rounded = round(total, 2)
    report(day, rounded)
    return max(rounded, 0)
";

#[test]
fn names_come_from_the_code_and_comments_are_kept() {
    let project = Project::new(&[("a.py", &both(TOTAL))]);
    project.succeeds(&["fix", "--write"]);
    assert_has(
        &project.read("a.py"),
        &["def _total(sales, day, kind):", "# A void sale", "return _total(sales, day, 'card')"],
    );
}

#[test]
fn a_copy_that_is_the_helper_already_is_called() {
    let template = TOTAL
        .replace("«'cash'¦'card'»", "'any'")
        .replace("    total = 0\n", "«¦    assert sales, day\n    print(*sales)\n»    total = 0\n");
    let added = added(&[("a.py", &both(&template))]);
    assert!(added.contains("return cash_total(sales, day)") && !added.contains("def "), "{added}");
}

#[test]
fn methods_of_two_classes_share_one_in_their_base() {
    let method = TOTAL
        .replace("(sales, day)", "(self, day)")
        .replace("in sales", "in self.sales")
        .replace('\n', "\n    ");
    let source = format!(
        "class Till:\n    sales = []\n\n\n{}",
        both(&format!("class «Shop¦Stall»(Till):\n    {method}"))
    );
    let project = Project::new(&[("a.py", &source)]);
    project.succeeds(&["fix", "--write"]);
    assert_has(
        &project.read("a.py"),
        &["sales = []\n\n    def _total(self, day, kind):", "return self._total(day, 'cash')"],
    );
}

#[test]
fn modules_beside_a_toolbox_share_through_it() {
    let template = TOTAL.replace("report", "print");
    let files = [
        ("shop/__init__.py", ""),
        ("shop/utils.py", "VERSION = 1\n"),
        ("shop/a.py", &copy(&template, 0)),
        ("shop/b.py", &copy(&template, 1)),
    ];
    assert_eq!(added(&files).matches("from .utils import card_or_cash_total").count(), 2);
}

#[test]
fn a_parameter_is_not_named_for_one_caller() {
    let template = TOTAL.replace("sales", "«shop_sales¦web_sales»");
    assert_has(
        &added(&[("a.py", &both(&template))]),
        &["def _total(sales, day, kind):", "_total(web_sales, day, 'card')"],
    );
}

#[test]
fn a_merge_that_is_not_worth_it_needs_asking_for() {
    let deprecated = format!("\"\"\"Deprecated: use the ledger.\"\"\"\n{}", both(TOTAL));
    let with_function = both(&TOTAL.replace("sale.change", "sale.«change¦tip»"));
    for (source, reason) in [(deprecated, "deprecated"), (with_function, "as a function")] {
        let project = Project::new(&[("a.py", &source)]);
        let refusal = project.json(&["fix"])["refused"][0].take();
        assert!(
            refusal["kind"] == "worth" && refusal["reasons"][0].as_str().unwrap().contains(reason),
            "{refusal}"
        );
        let all = project.json(&["fix", "--all"]);
        assert_eq!(list(&all["changes"]).len(), 1);
        assert_eq!(project.json(&["fix", "--group", refusal["group"].as_str().unwrap()]), all);
    }
}

#[test]
fn rust_gets_slices_and_loses_a_needless_mut() {
    let template = "fn «net¦gross»_weight(order: &Order, boxes: Vec<u32>) -> u32 {
    «while order.is_busy() {}¦assert!(order.is_ready());»
    let mut weight: u32 = «order.tare¦base(order, 2) + 1»;
    «assert_ne!(weight, 0);¦loop { if poll() { break; } }»
    for size in boxes.iter() {
        if *size > 40 && weight < 900 {
            weight += size * 3 + 2;
        } else {
            weight += size / 2;
        }
    }
    weight += (boxes.len() as u32).pow(2);
    weight.min(9000)
}
";
    assert_has(
        &added(&[("a.rs", &both(template))]),
        &["(boxes: &[u32], mut weight: u32) -> u32", "let weight: u32 = order.tare;"],
    );
}

#[test]
fn no_import_is_added_that_would_not_work() {
    let [cash, card] = [0, 1].map(|side| copy(TOTAL, side));
    let [first, second] = [&cash, &card].map(|text| format!("{text}if __name__ == '__main__':\n    pass\n"));
    for files in [
        &[("shop/__init__.py", ""), ("shop/a.py", &first), ("shop/b.py", &second)][..],
        &[("class.py", &cash), ("a-b.py", &card)],
        &[("time.py", &cash), ("math.py", &card)],
    ] {
        let result = Project::new(files).json(&["fix", "--all"]);
        assert!(list(&result["changes"]).is_empty() && result["refused"][0]["kind"] == "place", "{result}");
    }
}

#[test]
fn a_setter_and_a_fetched_value_give_their_names() {
    let setter = "class «Shop¦Stall»(Till):
    @rate.setter
    def rate(self, rate):
        if hasattr(self, '_rate'):
            raise AttributeError(f'the rate is {self._rate} already')
        if not isinstance(rate, float) or rate < 0:
            raise TypeError(f'{rate!r} is no rate')
        self._rate = round(
            rate, ndigits=«4¦2»
        )
";
    let source = format!("class Till:\n    __slots__ = ['_rate']\n\n\n{}", both(setter));
    assert_has(&added(&[("a.py", &source)]), &["def _set_rate(self, rate, ndigits):"]);
    let fetch = "def «close¦audit»(books, till):
    «while till.is_open: till.wait()¦assert till.is_counted»
    try:
        entry = books.find_ledger_entry(till.number, till.day, strict=True)
    except KeyError as error:
        if till.is_new or till.day not in books.days:
            raise NotOpened(till.number, till.day) from error
        raise Missing(till.number, books.name) from error
    «return entry.close()¦del entry.notes[:]»


get_entry = _get_entry = None
";
    assert_has(&added(&[("a.py", &both(fetch))]), &["def _get_ledger_entry(books, till):"]);
}

#[test]
fn an_import_goes_beside_those_of_its_package() {
    let template = TOTAL.replace("report", "print");
    let card = format!("from . import rates\nfrom re import search\n\n\n{}", copy(&template, 1));
    let files = [
        ("shop/__init__.py", ""),
        ("shop/rates.py", ""),
        ("shop/a.py", &copy(&template, 0)),
        ("shop/b.py", &card),
    ];
    let project = Project::new(&files);
    project.succeeds(&["fix", "--write"]);
    assert_has(
        &project.read("shop/b.py"),
        &["from . import rates\nfrom .a import card_or_cash_total\nfrom re import search\n"],
    );
}

#[test]
fn a_receiver_that_a_passed_function_needs_keeps_its_name() {
    let method = TOTAL.replace("(sales, day)", "(self, day)").replace("in sales", "in self.sales");
    let method = method.replace("report(day", "self = self.closed()\n    report(self.«cash¦card»(rounded)");
    let project = Project::new(&[(
        "a.py",
        &both(&format!("class «Shop¦Stall»:\n    {}", method.replace('\n', "\n    "))),
    )]);
    project.succeeds(&["fix", "--all", "--write"]);
    assert_has(&project.read("a.py"), &["def _total(self, day, ", "lambda self"]);
}

/// Two functions that share only their middle, with `STEP` at its end.
const MIDDLE: &str = "def «bill¦audit»(sales, day, notes):
    «assert day¦while not sales: sales = wait()»
    total = 0
    for sale in sales:
        if sale.void or sale.day != day:
            continue
        total += sale.amount(kind='cash') - sale.change
    total = max(round(total, 2), 0)
    STEP
    «return [USED for _ in range(3)]¦raise Closed(USED)»
";

#[test]
fn a_part_of_a_function_is_offered_only_if_it_makes_a_plain_helper() {
    let middle = |step, used| MIDDLE.replace("STEP", step).replace("USED", used);
    let plain = middle("print(day, total)", "total");
    assert_has(&added(&[("a.py", &both(&plain))]), &["return total"]);
    let fills_a_list = vec![("a.py", both(&middle("notes.append(total)", "notes")))];
    let hands_back = vec![("a.py", both(&middle("day = later(day, total)", "day")))];
    let spans_files = vec![("a.py", copy(&plain, 0)), ("b.py", copy(&plain, 1))];
    for files in [fills_a_list, hands_back, spans_files] {
        let project = Project::new(&Vec::from_iter(files.iter().map(|(path, text)| (*path, text.as_str()))));
        assert!(list(&project.json(&["fix"])["changes"]).is_empty(), "{files:?}");
        assert_eq!(list(&project.json(&["fix", "--all"])["changes"]).len(), 1);
    }
}

/// Why `fix` leaves the one group of a file, which `--all` merges.
fn objection(source: &str) -> String {
    let project = Project::new(&[("a.py", source)]);
    assert_eq!(list(&project.json(&["fix", "--all"])["changes"]).len(), 1);
    project.json(&["fix"])["refused"][0]["reasons"].to_string()
}

#[test]
fn equal_methods_are_not_made_to_call_a_third() {
    let method = TOTAL
        .replace("«cash¦card»_total(sales, day)", "total(self, day)")
        .replace("«'cash'¦'card'»", "'any'")
        .replace("in sales", "in self.sales")
        .replace('\n', "\n    ");
    let classes = both(&format!("class «Shop¦Stall»(Till):\n    {method}"));
    assert_has(&objection(&format!("class Till:\n    sales = []\n\n\n{classes}")), &["inherit the other"]);
}

#[test]
fn a_comment_above_more_than_the_copy_stays_where_it_is() {
    let template = MIDDLE.replace("STEP", "print(day, total)").replace("USED", "total");
    let source = both(&template.replace("    total = 0\n", "    # Settle the day.\n    total = 0\n"));
    let added = added(&[("a.py", &source)]);
    assert!(added.contains("return total") && !added.contains("Settle"), "{added}");
}
