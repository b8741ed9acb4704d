#![no_main]

use std::sync::LazyLock;

use clonecfg::Language;

/// The language that `FUZZ_LANGUAGE` names, or else all.
static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| match std::env::var("FUZZ_LANGUAGE") {
    Ok(name) => vec![Language::named(&name).expect("FUZZ_LANGUAGE names a language")],
    Err(_) => Language::all().collect(),
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| clonecfg::fuzzing::frontends_of(LANGUAGES.iter().copied(), bytes));
