//! A syntax error costs only the functions it touches, and gives one warning.

use serde_json::Value;

use super::samples::{LANGUAGES, Language, Language::TypeScript, in_class, steps};
use crate::project::{assert_none, list};
use crate::scan::report::{column, number, scan, warnings};

/// Puts a function with the `body` between sound ones, and says what is wrong with the outcome.
fn fault(language: Language, place: impl Fn(&str) -> String, body: &str) -> Option<String> {
    let [before, after, last] = ["before", "after", "last"].map(|name| language.function(name, &steps(1)));
    let project = |middle: &str| language.project(&[place(&format!("{before}{middle}{after}{last}"))]);
    let broken = language.function("broken", body);
    let (first, length) = (before.lines().count() + 2, broken.lines().count());
    let (expected, project) = (project(&"\n".repeat(length)).fingerprints(&[]), project(&broken));
    let (rows, report) = (project.fingerprints(&[]), scan(&project, &[]));

    let identities = |rows: &[Value]| {
        Vec::from_iter(
            rows.iter().map(|row| ["name", "start_line", "fingerprint"].map(|key| row[key].clone())),
        )
    };
    // An error that is something missing may only show on the next line.
    let is_located = matches!(list(&report["warnings"]), [only] if (first..=first + length).contains(&number(&only["line"])));
    (!is_located || identities(&rows) != identities(&expected)).then(|| {
        format!("{language:?} {body:?}: found {:?} with {:?}", column(&rows, "name"), warnings(&report))
    })
}

/// In each language, and in the methods of a TypeScript class.
#[track_caller]
fn assert_contained(body: &str) {
    let as_methods = |functions: &str| in_class(&functions.replace("function ", ""));
    let faults = LANGUAGES.map(|language| fault(language, |functions| language.source(functions), body));
    assert_none(faults.into_iter().chain([fault(TypeScript, as_methods, body)]).flatten());
}

#[test]
fn a_typo() {
    assert_contained("    count = = 1;\n    show(count);\n");
}

#[test]
fn a_missing_parenthesis() {
    assert_contained("    show(count;\n    show(sink);\n");
}

#[test]
fn a_missing_brace() {
    assert_contained("    if (count) {\n        show(count);\n    show(sink);\n");
}

#[test]
fn an_extra_brace() {
    assert_contained("    if (count) {\n        show(count);\n    }}\n    show(sink);\n");
}

#[test]
fn an_unterminated_string() {
    assert_contained("    show(\"count);\n    show(sink);\n");
}
