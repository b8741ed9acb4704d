//! The fuzz targets on the inputs that once crashed, and the incremental project on random edits.

use clonecfg::fuzzing;

use crate::project::Project;

const ORDERS: &str = include_str!("../../baselines/format-1/orders.py");
const STOCK: &str = include_str!("../../baselines/format-1/stock.rs");

#[test]
fn the_inputs_that_once_crashed_do_not() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/crashes");
    let inputs: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| std::fs::read(entry.unwrap().path()).unwrap())
        .collect();
    assert!(!inputs.is_empty());
    for bytes in inputs {
        fuzzing::frontends(&bytes);
        fuzzing::baseline(&bytes, "orders.py", ORDERS);
        fuzzing::prover(&bytes);
    }
}

#[test]
fn after_any_changes_the_groups_are_those_of_a_fresh_scan() {
    let texts = [
        ("a.py", [ORDERS.to_owned(), ORDERS.replace("total", "sum_"), "def f(:\n".into(), String::new()]),
        (
            "b.py",
            [
                ORDERS.replace("max(", "min("),
                format!("# @generated\n{ORDERS}"),
                "\0".into(),
                "x = 1\n".into(),
            ],
        ),
        (
            "lib.rs",
            [
                STOCK.to_owned(),
                "#[cfg(test)]\nmod checks;\n".into(),
                "mod checks;\n".into(),
                "fn f( {".into(),
            ],
        ),
        (
            "checks.rs",
            [STOCK.to_owned(), STOCK.replace("let ", "let mut "), String::new(), "fn f() {}".into()],
        ),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    let changes = (0..40).map(|_| {
        let (name, choices) = &texts[random.usize(..texts.len())];
        (*name, choices.get(random.usize(..=choices.len())).map(String::as_str))
    });
    let states = fuzzing::edits(Project::new(&[("kept.py", ORDERS)]).root(), changes).unwrap();
    assert!(states > 15, "only {states} different states");
}
