//! The `clonecfg: ignore` comments.

use serde_json::Value;

use super::report::{assert_one_warning, groups, scan, warnings};
use super::samples::{LANGUAGES, Language, indented, steps};

/// Scans `text` beside two copies of the function of topic 0.
fn beside_two_copies(language: Language, text: &str) -> Value {
    scan(&language.project(&[text, &language.sample("one", 0), &language.sample("two", 0)]), &[])
}

#[track_caller]
fn assert_suppressed(language: Language, text: &str) {
    let report = beside_two_copies(language, text);
    assert_eq!(groups(&report), ["function identical: one two"], "{text}");
    assert_eq!(report["summary"]["suppressed"], 1, "{text}");
    assert_eq!(warnings(&report), [""; 0]);
}

#[test]
fn a_comment_on_or_above_a_function_suppresses_it() {
    for language in LANGUAGES {
        let (function, ignore) = (language.sample("copy", 0), language.comment("clonecfg: ignore"));
        let attribute = language.pick("@cached\n", "#[inline]\n");
        let (open, close) = language.pick(("class Store:\n", ""), ("impl Store {\n", "}\n"));
        for text in [
            format!("{ignore}{function}"),
            function.replacen('\n', &format!("  {ignore}"), 1),
            format!("{ignore}{attribute}{function}"),
            format!("{attribute}{ignore}{function}"),
            format!("{ignore}{}{function}", language.comment("Another comment.")),
            language.comment("clonecfg: ignore (kept apart on purpose)") + &function,
            format!("{open}{}{close}", indented(&format!("{ignore}{function}"))),
        ] {
            assert_suppressed(language, &text);
        }
    }
}

#[test]
fn a_comment_suppresses_only_its_own_function() {
    for language in LANGUAGES {
        let text = [
            language.sample("above", 0),
            language.comment("clonecfg: ignore"),
            language.sample("copy", 0),
            language.sample("below", 0),
        ];
        assert_eq!(
            groups(&beside_two_copies(language, &text.concat())),
            ["function identical: above below one two"]
        );
    }
}

#[test]
fn a_file_or_a_region_can_be_suppressed() {
    for language in LANGUAGES {
        let functions = language.sample("copy", 0) + &language.sample("again", 0);
        let [file, start, end] =
            ["file", "start", "end"].map(|word| language.comment(&format!("clonecfg: ignore-{word}")));
        assert_suppressed(language, &format!("{file}{functions}"));
        assert_suppressed(language, &format!("{start}{functions}{end}"));
        let report =
            beside_two_copies(language, &format!("{start}{functions}{end}{}", language.sample("below", 0)));
        assert_eq!(groups(&report), ["function identical: below one two"]);
    }
}

#[test]
fn a_region_suppresses_a_pasted_block() {
    for language in LANGUAGES {
        let [start, end] =
            ["start", "end"].map(|word| vec![language.comment(&format!("clonecfg: ignore-{word}"))]);
        assert_suppressed(
            language,
            &language.function("host", &[steps(1, 17), start, steps(0, 12), end, steps(2, 17)].concat()),
        );
    }
}

#[test]
fn a_region_around_a_whole_body_suppresses_the_copy() {
    for language in LANGUAGES {
        let [start, end] =
            ["start", "end"].map(|word| vec![language.comment(&format!("clonecfg: ignore-{word}"))]);
        assert_suppressed(language, &language.function("copy", &[start, steps(0, 16), end].concat()));
    }
}

#[test]
fn the_words_in_a_string_suppress_nothing() {
    for language in LANGUAGES {
        let string = language.pick(
            "NOTE = '''\n# clonecfg: ignore-file\n'''\n",
            "const NOTE: &str = \"\n// clonecfg: ignore-file\n\";\n",
        );
        let report = beside_two_copies(language, &format!("{string}{}", language.sample("copy", 0)));
        assert_eq!(groups(&report), ["function identical: copy one two"]);
        assert_eq!(report["summary"]["suppressed"], 0);
    }
}

#[test]
fn a_comment_without_effect_gets_a_warning() {
    for language in LANGUAGES {
        for (word, phrase) in
            [("ignroe", "`ignore`"), ("ignore-start", "never closed"), ("ignore-end", "ignore-start")]
        {
            let text = language.comment(&format!("clonecfg: {word}")) + &language.sample("copy", 0);
            let report = beside_two_copies(language, &text);
            assert_eq!(groups(&report), ["function identical: copy one two"]);
            assert_one_warning(&report, &format!("{}:1:", language.file("a")), phrase);
        }
    }
}
