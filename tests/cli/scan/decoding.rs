//! However an editor saved a file, it has the same fingerprints and lines.

use serde_json::Value;

use super::report::{assert_one_warning, files, scan, warnings};
use super::samples::{LANGUAGES, Language, Language::Python, steps};

/// The strict fingerprints, which hold the text of strings, with their lines.
fn rows(language: Language, bytes: impl AsRef<[u8]>) -> Vec<Value> {
    let project = language.project(&[bytes]);
    assert_eq!(warnings(&scan(&project, &[])), [""; 0]);
    let rows = project.fingerprints(&["--strictness", "strict"]);
    assert!(!rows.is_empty());
    rows
}

fn accented(language: Language) -> String {
    let long_string = language.pick("say(\"\"\"café\nau lait\"\"\")", "say(\"café\nau lait\")");
    let continued = language.pick("total = 1 + \\\n2", "say(\"one \\\nline\")");
    let body = [steps(0, 4), vec![long_string.to_owned(), continued.to_owned()]].concat();
    let first = language.function("first", &body).replace("    au lait", "au lait");
    format!("{}\n{first}\n{}", language.comment("déjà vu"), language.sample("second", 1))
}

#[test]
fn byte_order_marks_choose_the_encoding() {
    for language in LANGUAGES {
        let (expected, marked) =
            (rows(language, accented(language)), format!("\u{feff}{}", accented(language)));
        assert_eq!(rows(language, &marked), expected);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(rows(language, marked.encode_utf16().flat_map(order).collect::<Vec<_>>()), expected);
        }
    }
}

#[test]
fn line_ends_and_tabs_change_nothing() {
    for language in LANGUAGES {
        let text = accented(language);
        let expected = rows(language, &text);
        for variant in [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replacen('\n', "\r\n", 7),
            text.replace("    ", "\t"),
            text.replace("    ", "  "),
            text.trim_end().to_owned(),
        ] {
            assert_eq!(rows(language, &variant), expected, "{variant:?}");
        }
    }
}

#[test]
fn a_coding_line_chooses_the_encoding() {
    let cases: [(&str, &[u8], &str); 7] = [
        ("#\n# -*- coding: latin-1 -*-", b"\xe9", "é"),
        ("#!/usr/bin/env python\n# vim: set fileencoding=koi8-r :", b"\xc4\xc1", "да"),
        ("# coding=cp1251\n", b"\xe4\xe0", "да"),
        ("# coding: iso8859_15\n", b"\xa4", "€"),
        ("# Its encoding is old. coding: cp1251\n", b"\xe4\xe0", "да"),
        // The second byte is that of a backslash.
        ("# coding: shift_jis\n", b"\x95\x5c", "表"),
        ("\n\n# coding: cp1251", "да".as_bytes(), "да"),
    ];
    let source =
        |head: &str, word: &[u8]| [head.as_bytes(), b"\ndef f():\n    return \"", word, b"\"\n"].concat();
    let misread = cases.iter().filter(|(head, bytes, word)| {
        rows(Python, source(head, bytes))
            != rows(Python, source(&"\n".repeat(head.matches('\n').count()), word.as_bytes()))
    });
    assert_eq!(misread.map(|case| case.0).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn undeclared_legacy_bytes_do_not_lose_the_file() {
    for language in LANGUAGES {
        let text = accented(language);
        let latin1: Vec<u8> = text.chars().map(|letter| u8::try_from(letter).unwrap()).collect();
        assert_eq!(rows(language, latin1), rows(language, text));
    }
}

#[test]
fn binary_data_is_refused_by_name() {
    let unmarked: Vec<u8> = Python.sample("work", 0).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [(0..=255).cycle().take(4096).collect(), unmarked] {
        let report = scan(&Python.project(&[bytes, Python.sample("work", 0).into_bytes()]), &[]);
        assert_eq!(files(&report), ["b.py"]);
        assert_eq!(report["summary"]["skipped"]["refused"], 1);
        assert_one_warning(&report, "a.py:1:", "binary");
    }
}
