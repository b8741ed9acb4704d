//! What the model tells apart, the copies that only it can see, and how tight its groups are.

use serde_json::Value;

use super::report::{assert_refused, groups, number, scan, text};
use crate::project::{Project, column, list};

/// A short run of calls, as a project might write at the start of every handler.
fn handler(number: usize) -> String {
    format!(
        "def handle_{number}(request):
    account = sessions.current_account(request, roles.ROLE_{number})
    if not account.is_verified:
        raise Forbidden(account.email_address, 'case {number}')
    return operation_{number}(lookup_{number}[account], extra_{number}.field_{number} * {number})
"
    )
}

const PRUNING: &str = "def prune_orchard(rows, season):
    cuttings = []
    for tree in rows.bearing_trees(season.year):
        if tree.canopy_height() > season.ladder_reach:
            cuttings.extend(tree.shorten_leaders(season.ladder_reach))
        elif tree.has_canker:
            burn_pile.add(tree.remove_cankered_wood())
    return Bundle(cuttings, tied_with=season.twine)
";

fn confidence(group: &Value) -> f64 {
    group["confidence"].as_f64().unwrap()
}

/// The first and the last line of each copy of the only group.
#[track_caller]
fn only_lines(files: &[(&str, &str)]) -> Vec<(usize, usize)> {
    let report = scan(&Project::new(files), &[]);
    let [group] = list(&report["groups"]) else { panic!("{:?}", groups(&report)) };
    list(&group["members"]).iter().map(|it| (number(&it["start_line"]), number(&it["end_line"]))).collect()
}

#[test]
fn code_that_the_project_writes_everywhere_is_an_idiom() {
    let with = |count: usize| {
        let project = Project::new(&[("a.py", &(0..count).map(handler).collect::<String>())]);
        let report = scan(&project, &["--min-confidence", "0"]);
        (confidence(&report["groups"][0]), groups(&scan(&project, &[])).len())
    };
    let (few, many) = (with(2), with(40));
    assert!(many.0 < few.0 / 2.0 && many.1 == 0, "{few:?} {many:?}");
}

#[test]
fn a_paste_does_not_excuse_itself() {
    let with = |count: usize| scan(&Project::new(&[("a.py", &PRUNING.repeat(count))]), &[])["groups"].take();
    let (few, many) = (with(2), with(300));
    assert_eq!((list(&many).len(), list(&many[0]["members"]).len()), (1, 300));
    assert!(confidence(&many[0]) >= confidence(&few[0]));
}

#[test]
fn the_least_confidence_only_adds_or_leaves_out_groups() {
    let project =
        Project::new(&[("a.py", &PRUNING.repeat(2)), ("b.py", &(0..40).map(handler).collect::<String>())]);
    let ids = |least: &str| {
        let report = scan(&project, &["--min-confidence", least]);
        assert!(list(&report["groups"]).iter().all(|group| confidence(group) >= least.parse().unwrap()));
        Vec::from_iter(column(&report["groups"], "id").into_iter().map(str::to_owned))
    };
    let (low, high) = (ids("0.01"), ids("0.9"));
    assert!(low.len() > 1 && high == low[..1] && ids("1").is_empty(), "{low:?} {high:?}");
    assert_refused(&project, &["scan", "--min-confidence", "80"], &["from 0 to 1"]);
    assert!(confidence(&scan(&project, &["--sensitivity", "low"])["groups"][0]) > 0.9);
}

#[test]
fn some_fields_of_a_literal_are_a_copy() {
    let shared = "        'payer': order.customer.billing_name(),
        'due': calendar.add_working_days(order.sent_on, terms.days),
        'gross': sum(line.gross for line in order.lines),
        'iban': mask_account(order.customer.mandate.iban),
";
    let invoice = format!(
        "def invoice(order, terms):\n    return {{\n        'number': ledger.take_number() + 1,\n{shared}    }}\n"
    );
    let own: String =
        (0..9).map(|row| format!("        'note{row}': not notes.pick{row}()[{row}:],\n")).collect();
    let reminder = format!("def remind(order, terms):\n    post.send({{\n{own}{shared}    }})\n");
    let lines = only_lines(&[("a.py", &invoice), ("b.py", &reminder)]);
    assert_eq!(lines, [(4, 7), (12, 15)]);
}

#[test]
fn a_subtree_of_jsx_is_a_copy() {
    let shared = "      <footer className=\"totals\">
        <Price amount={cart.netTotal()} currency={shop.currency} />
        {cart.voucher && <Voucher code={cart.voucher.code} onRemove={dropVoucher} />}
        <Button disabled={!cart.isPayable()} onClick={startCheckout}>Pay now</Button>
      </footer>
";
    let page = |name: &str, own: &dyn Fn(usize) -> String| {
        let own: String = (0..8).map(own).collect();
        format!(
            "function {name}({{cart, shop}}) {{\n  return (\n    <{name}Frame>\n{own}{shared}    </{name}Frame>\n  );\n}}\n"
        )
    };
    let basket = page("Basket", &|row| format!("      <Row{row} item{row}={{load{row}()}} />\n"));
    let review = page("Review", &|row| format!("      {{-notes.part{row} > {row} ? 1 : 2}}\n"));
    assert_eq!(only_lines(&[("a.tsx", &basket), ("b.tsx", &review)]), [(12, 16), (12, 16)]);
}

#[test]
fn some_links_of_a_chain_are_a_copy() {
    let shared = "        .filter(|hive| hive.queen_age() < MAX_QUEEN_AGE && !hive.is_quarantined())
        .flat_map(|hive| hive.supers().capped_frames(Season::current()))
        .map(|frame| frame.weigh_honey(Scale::calibrated()) - frame.tare)
";
    let harvest = format!("fn harvest(yard: Yard) -> u32 {{\n    yard.hives()\n{shared}        .sum()\n}}\n");
    let own: String = (0..9).map(|row| format!("        .stage{row}(|| [{row}; N{row}])\n")).collect();
    let forecast =
        format!("fn forecast() {{\n    Registry::open()\n{own}{shared}        .for_each(plot);\n}}\n");
    let lines = only_lines(&[("a.rs", &harvest), ("b.rs", &forecast)]);
    assert_eq!(lines, [(3, 5), (12, 14)]);
}

#[test]
fn a_small_function_with_rare_words_is_a_copy() {
    let function = "def slugify(title):\n    cleaned = UNSAFE.sub('-', title.strip().lower())\n    return cleaned.strip('-')[:MAX_SLUG]\n";
    assert_eq!(only_lines(&[("a.py", function), ("b.py", function)]), [(1, 3), (1, 3)]);
    assert_eq!(only_lines(&[("a.py", &function.repeat(40))]).len(), 40);
    let accessor = "def name(self):\n    return self.owner.name or self.label\n";
    assert_eq!(groups(&scan(&Project::new(&[("a.py", accessor), ("b.py", accessor)]), &[])), [""; 0]);
}

#[test]
fn a_chain_of_small_edits_is_no_single_group() {
    let statement = |topic: usize| {
        format!("    total = scale_{topic}(total, rates.kind_{topic}) + offset_{topic}(total)\n")
    };
    let function = |first: usize| {
        format!("def f{first}(total):\n{}", String::from_iter((first..first + 8).map(statement)))
    };
    let report = scan(&Project::new(&[("a.py", &String::from_iter((0..12).map(function)))]), &[]);
    assert!(!list(&report["groups"]).is_empty());
    for group in list(&report["groups"]) {
        assert!(
            group["similarity"].as_f64().unwrap() >= 0.8 && list(&group["members"]).len() < 12,
            "{group}"
        );
    }
}

#[test]
fn a_long_text_that_differs_is_not_removable() {
    let with_query = |table: &str| {
        let rows: String =
            (0..30).map(|row| format!("        select {row} from {table}{row} union\n")).collect();
        PRUNING.replace("    cuttings = []", &format!("    cuttings = store.query('''\n{rows}    ''')"))
    };
    let removable = |tables: [&str; 2]| {
        let project = Project::new(&[("a.py", &with_query(tables[0])), ("b.py", &with_query(tables[1]))]);
        number(&scan(&project, &[])["groups"][0]["removable_lines"])
    };
    assert_eq!(removable(["pears", "pears"]), 39);
    assert!(removable(["pears", "plums"]) <= 10);
}

#[test]
fn frozen_code_comes_last_and_joins_no_group_of_live_code() {
    let long = super::samples::Language::Python.sample("forwards", 0);
    let project = Project::new(&[
        ("shop/migrations/0001_start.py", &(long.clone() + PRUNING)),
        ("snapshots/old.py", &long),
        ("a.py", PRUNING),
        ("b.py", PRUNING),
    ]);
    let report = scan(&project, &[]);
    assert_eq!(column(&report["groups"][0]["members"], "path"), ["a.py", "b.py"]);
    assert!(list(&report["groups"])[1..].iter().all(|group| group["frozen"] == true));
    let report = scan(&project, &["--frozen-files", "b.py"]);
    assert!(list(&report["groups"]).iter().all(|group| group["frozen"] == true));
}

#[test]
fn a_type_that_is_spread_over_files_is_not_its_own_family() {
    let methods = |ending: &str| {
        let body = |topic| super::samples::Language::Rust.sample(&format!("job{topic}_{ending}"), topic);
        format!("impl Server {{\n{}{}}}\n", body(0), body(1))
    };
    let report = scan(&Project::new(&[("a.rs", &methods("a")), ("b.rs", &methods("b"))]), &[]);
    assert_eq!(text(&report["families"][0]["kind"]), "file");
}
