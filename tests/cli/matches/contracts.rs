//! Contracts: the written cases, and what is printed of them.

use crate::cases::check;
use crate::project::{Project, list};

#[test]
fn each_kind_of_contract() {
    check(include_str!("../../cases/contracts.txt"));
}

#[test]
fn the_kinds_of_example_in_the_paper() {
    check(include_str!("../../cases/paper-contracts.txt"));
}

#[test]
fn what_serves_as_a_contract_and_what_cannot_be_proved() {
    check(include_str!("../../cases/contract-limits.txt"));
}

#[test]
fn no_use_or_change_goes_unseen() {
    check(include_str!("../../cases/contract-traps.txt"));
}

#[test]
fn an_unknown_check_says_why() {
    for (contract, body, reason) in [
        ("ensures result > 0", "x = look(n)\n    print(x)\n    return x", "`look(n)` at line 3"),
        ("ensures result > 0", "while n < 9:\n        n += 2\n    return n", "`while n < 9` at line 3"),
        ("ensures look(result)", "return n", "of `look(result)` in the contract"),
        ("ensures n > 0 or look(result)", "return n", "`look(result)` in the contract"),
        ("ensures result is not None", "for x in m:\n        return 1", "every path comes to a `return`"),
        ("ensures result > 0", "return m", "has no declared type"),
        ("ensures result > 0", "look(n)\n    return 0", "whenever this line is reached"),
        ("requires n > 0", "return map(f, m)", "it passes the name as a value"),
    ] {
        let source =
            format!("# clonecfg: {contract}\ndef f(n: int, m):\n    {body}\nfrom elsewhere import look\n");
        let report = Project::new(&[("a.py", &source)]).json(&["match"]);
        let unknown =
            Vec::from_iter(list(&report["contracts"]).iter().filter(|check| check["verdict"] == "unknown"));
        let [check] = unknown[..] else { panic!("{source}{report}") };
        assert!(check["reason"].as_str().unwrap().contains(reason), "{source}{check}");
    }
}

#[test]
fn unknown_checks_that_say_the_same_share_an_entry() {
    let calls = "    thing.take(n)\n".repeat(6);
    let source = format!(
        "class Shelf:\n    # clonecfg: requires n > 0\n    def take(self, n: int): pass\ndef f(thing, n: int):\n{calls}"
    );
    let project = Project::new(&[("a.py", &source)]);
    let run = project.run(&["match"]);
    assert!(
        run.stdout.matches("contract unknown").count() == 1 && run.stdout.contains("a.py:8, and 2 more\n"),
        "{run:?}"
    );
    assert_eq!(project.run(&["match", "--all"]).stdout.matches("contract unknown").count(), 6);
}

#[test]
fn with_tests_skipped_a_call_in_a_test_refutes_nothing() {
    let project = Project::new(&[
        (
            "stock.py",
            "# clonecfg: requires n > 0\ndef take(n: int):\n    if n == 1: pass\n    elif n > 1: pass\n",
        ),
        ("test_stock.py", "from stock import take\ndef test_none():\n    take(0)\n    map(take, [])\n"),
    ]);
    assert_eq!(project.run(&["match", "--fail-on", "refuted"]).code, 1);
    let report = project.json(&["match", "--tests", "skip"]);
    assert!(
        list(&report["contracts"]).is_empty() && report["matches"][0]["exhaustive"] == "proved",
        "{report}"
    );
}

#[test]
fn a_malformed_contract_is_a_warning_with_its_line() {
    for (comment, cause) in [
        ("requires n >", "is not one expression"),
        ("requires", "is not one expression"),
        ("requires n); (n", "is not one expression"),
        ("ensures (n := 1)", "it does more than give a value"),
        ("ensures result > 0\n#     and result < 9", "it goes on in the next line"),
        ("ensure result > 0", "did you mean `ensures`"),
        ("requires result > 0", "`result` means nothing here"),
        ("requires n > 5 and n < 3", "no arguments meet"),
        ("invariant self.n > 0", "not right above a type"),
        ("refinement", "an unknown call"),
    ] {
        let source = format!("import os\n# clonecfg: {comment}\ndef f(n: int):\n    return look(n)\n");
        let report = Project::new(&[("a.py", &source)]).json(&["match"]);
        let [warning] = list(&report["warnings"]) else { panic!("{comment}: {report}") };
        assert!(warning["line"] == 2 && warning["message"].as_str().unwrap().contains(cause), "{warning}");
    }
}

#[test]
fn a_contract_that_goes_on_with_an_operator_of_rust_is_a_warning() {
    for rest in ["&& result < 9", "|| n < 0"] {
        let source =
            format!("// clonecfg: ensures result >= 0\n//     {rest}\nfn f(n: i32) -> i32 {{ n }}\n");
        let run = Project::new(&[("a.rs", &source)]).run(&["match"]);
        assert!(run.stderr.contains("it goes on in the next line"), "{run:?}");
    }
}

#[test]
fn a_remark_at_the_end_of_a_contract_does_not_take_in_the_next_line() {
    let source =
        "# clonecfg: ensures result > 0  # never empty\n# clonecfg: ensures result < 9\ndef f(): return 1\n";
    let report = Project::new(&[("a.py", source)]).json(&["match"]);
    assert!(
        list(&report["warnings"]).is_empty() && report["summary"]["contracts"]["proved"] == 2,
        "{report}"
    );
}

#[test]
fn a_remark_after_a_contract_is_no_part_of_it() {
    let source = "# clonecfg: ensures result > 0\n# and never fails\ndef f(n: int):\n    return 1\n";
    let report = Project::new(&[("a.py", source)]).json(&["match"]);
    assert!(
        list(&report["warnings"]).is_empty() && report["summary"]["contracts"]["proved"] == 1,
        "{report}"
    );
}

const CART: &str = "\
class Cart:
    def __init__(self, n: int):
        assert n > 0
        self.n = n
def label(cart: Cart):
    if cart.n > 1: return 'many'
    elif cart.n == 0: return 'empty'
";

#[test]
fn a_dead_arm_names_the_contract_that_rules_it_out() {
    let run = Project::new(&[("cart.py", CART)]).run(&["match"]);
    let reason = "no value is left for it, given invariant `the assertions of Cart.__init__` (cart.py:2)";
    assert!(run.stdout.contains(reason), "{run:?}");
}

#[test]
fn a_named_file_is_judged_with_the_rest_of_its_project() {
    let project = Project::new(&[
        ("clonecfg.toml", ""),
        ("core/cart.py", CART),
        ("core/share.py", "# clonecfg: requires n > 0\ndef share(n: int): pass\n"),
        ("api/views.py", "from core.share import share\ndef remove(cart):\n    share(0)\n    cart.n -= 1\n"),
        (
            "other/broken.py",
            "# clonecfg: ensures result > 0\ndef f(): return 0\n# clonecfg: ensure\ndef g(:\n",
        ),
    ]);
    let run = project.run(&["match", "core/cart.py", "--fail-on", "refuted"]);
    assert_eq!((run.code, run.stderr.as_str()), (0, ""), "{run:?}");
    for named in ["api", "core/share.py"] {
        let report = project.json(&["match", named]);
        let [check] = list(&report["contracts"]) else { panic!("{report}") };
        assert!(check["verdict"] == "refuted" && check["path"] == "api/views.py", "{report}");
        assert!(report["summary"]["files"] == 1 && list(&report["matches"]).is_empty(), "{report}");
    }
}

#[test]
fn deeply_nested_values_are_compared_without_a_crash() {
    let nesting = "    x = (x,)\n    y = (y,)\n".repeat(9000);
    let source =
        format!("# clonecfg: ensures result\ndef f(x: int):\n    y = x\n{nesting}    return x == y\n");
    assert_eq!(Project::new(&[("a.py", &source)]).json(&["match"])["contracts"][0]["verdict"], "proved");
}

#[test]
fn a_refuted_contract_fails_and_changes_no_fingerprint() {
    let plain = "def f(n: int) -> int:\n    return n - 1\n";
    let project =
        Project::new(&[("a.py", &format!("# clonecfg: ensures result != 2\n{plain}")), ("b.py", plain)]);
    let run = project.run(&["match", "--fail-on", "refuted"]);
    assert_eq!((run.code, run.stderr.as_str()), (1, ""));
    assert!(
        run.stdout.starts_with("contract refuted a.py:3 in f\n") && run.stdout.contains("`n = 3`"),
        "{run:?}"
    );
    let rows = project.fingerprints(&[]);
    assert_eq!(rows[0]["fingerprint"], rows[1]["fingerprint"]);
}
