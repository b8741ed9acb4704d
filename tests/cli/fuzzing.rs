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
        fuzzing::tokens(&bytes);
    }
}

#[test]
fn the_tokens_and_regions_of_any_text_are_in_order_and_lose_nothing() {
    const PIECES: &str = r#"" ' ` """ ''' \ / /* */ // # -- ; < > </ /> = <a <!-- --> <script> </script <style> </style> <template>
        </template> <i18n> </i18n> lang="pug" {{ }} {% %} <% %> <?php ?> { } ( ) [[ ]] ${ #{ $( <<A <<<'A' A R" url( --- é 1. @import"#;
    let pieces = Vec::from_iter(PIECES.split_whitespace().chain([" ", "\n", "\n", "\nA\n"]));
    let mut random = fastrand::Rng::with_seed(1);
    for choice in (0..=u8::MAX).cycle().take(1024) {
        let text = String::from_iter((0..random.usize(..40)).map(|_| pieces[random.usize(..pieces.len())]));
        fuzzing::tokens(&[&[choice], text.as_bytes()].concat());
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
