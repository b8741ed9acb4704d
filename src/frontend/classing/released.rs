//! What the releases that wrote the baselines of formats 1 and 2 made of a file. They went by names and banners alone,
//! so their baselines know nothing of the copies in some files that are production code today. These lists never change.

use super::banner::opening_lines;
use super::contents::{is_minified, points_to_source_map};
use super::conventions::fits;
use super::rule::Class;
use crate::frontend::registry::Language;
use crate::frontend::token::is_among;

const TEST_FOLDERS: &str = "t test tests testsuite testsuites unittest unittests doctests e2e fuzz \
    example examples demo demos samples tutorials bench benches benchmark benchmarks";

/// A language, then the patterns of its test files, of its further test folders, and of the folders that were skipped.
const LISTS: [[&str; 4]; 6] = [
    ["python", "test_*.py *_test.py tests.py conftest.py", "", ""],
    ["rust", "test.rs tests.rs *_test.rs *_tests.rs", "", ""],
    [
        "typescript",
        "test.* tests.* *?test.* *?spec.* *?test-d.* *?cy.* *?e2e.* *?stories.* *?bench.*",
        "__tests__ __test__ __mocks__ __fixtures__ __testfixtures__ __snapshots__ fixtures spec cypress",
        "vendor vendors vendored _vendor third_party third-party thirdparty bower_components jspm_packages dist .yarn",
    ],
    ["go", "*_test.go", "", "vendor third_party testdata"],
    [
        "java",
        "*Test.java *Tests.java *TestCase.java *IT.java",
        "test tests *Test it jmh testFixtures",
        "third_party third-party thirdparty",
    ],
    [
        "c",
        "test?* tst?* *?test.* *?tests.* *?unittest.*",
        "",
        "vendor vendored third_party third-party thirdparty 3rdparty deps _deps",
    ],
];

/// A language, then the patterns of its generated files, and the folders of such files.
const GENERATED: [[&str; 3]; 4] = [
    [
        "typescript",
        "*.min.*js *-min.*js *.bundle.*js *-bundle.*js *.chunk.*js *-chunk.*js *.generated.* *.gen.* *_pb.* .pnp.*",
        "__generated__",
    ],
    ["go", "*.pb.go *.pb.gw.go zz_generated*.go", ""],
    ["java", "", "generated-sources generated-test-sources build/generated"],
    ["c", "*.tab.c *.tab.h lex.yy.c *.pb-c.c *.pb-c.h", "CMakeFiles"],
];

/// The folders below these were parts of the name of a Java package.
const PACKAGE_ROOTS: &str = "main com org net io";

/// In these patterns, `?` stands for a dot, a dash or an underscore.
fn is_listed(patterns: &str, name: &str) -> bool {
    let mut patterns = patterns.split_whitespace();
    patterns.any(|pattern| [".", "-", "_"].iter().any(|mark| fits(&pattern.replace('?', mark), name)))
}

fn class_by_path(language: Language, path: &str, skips_nothing: bool) -> Class {
    let Some(&[name, tests, test_folders, skipped]) = LISTS.iter().find(|lists| lists[0] == language.name())
    else {
        // An old baseline does not gate it until the user has added its copies.
        return Class::Production;
    };
    let parts = Vec::from_iter(path.split('/'));
    let Some((file, folders)) = parts.split_last() else { return Class::Production };
    let is_for_tests = |folder: &&str| {
        let folder = folder.to_ascii_lowercase();
        is_among(TEST_FOLDERS, &folder)
            || folder.split(['_', '-']).any(|word| is_among("tests examples benchmarks", word))
    };
    let mut above_packages =
        folders.iter().take_while(|folder| name != "java" || !is_among(PACKAGE_ROOTS, folder));
    let is_generated = GENERATED.iter().filter(|lists| lists[0] == name).any(|[_, files, folders]| {
        is_listed(files, file)
            || folders.split_whitespace().any(|folder| format!("/{path}").contains(&format!("/{folder}/")))
    });
    if !skips_nothing && (is_generated || folders.iter().any(|folder| is_among(skipped, folder))) {
        Class::Skipped
    } else if is_listed(tests, file)
        || above_packages.any(is_for_tests)
        || folders.iter().any(|it| is_listed(test_folders, it))
    {
        Class::Test
    } else {
        Class::Production
    }
}

/// Any header that speaks of generating is taken to have hidden its file, which is more than those releases did.
/// `skips_nothing` is the setting `no-ignore`.
pub fn released_class(language: Language, path: &str, text: &str, skips_nothing: bool) -> Class {
    let stems = ["generated", "automatically created", "automatically produced", "automatically written"];
    let mut lines = opening_lines(language, path, text, &stems).into_iter();
    let has_banner = lines.any(|line| {
        (line.is_in_header() || line.names_the_file()) && stems.iter().any(|stem| line.text.contains(stem))
    });
    if !skips_nothing && (has_banner || is_minified(text) || points_to_source_map(text)) {
        Class::Skipped
    } else {
        class_by_path(language, path, skips_nothing)
    }
}

/// The tests of the text are shared with today's rules. If this fails after a change to one of them, old baselines
/// would fail too: keep the old test here.
#[test]
fn what_those_releases_skipped_stays_skipped() {
    let class =
        |path: &str, text: &str| released_class(Language::of_path(path.as_ref()).unwrap(), path, text, false);
    let licence = "// Some terms.\n".repeat(500);
    let packed = format!("{}{}\n", "f();".repeat(11), "x".repeat(957));
    let skipped = [
        ("a.py", "# Generated by Copilot\n"),
        ("a.py", "#!/usr/bin/env python\n\"\"\"Tables.\n\nAutomatically written.\n\"\"\"\n"),
        ("a.rs", "#![allow(unused)]\n//! AUTOMATICALLY CREATED\n"),
        ("a.go", "package a\n\nvar b = 1\n\n// This file was generated.\n"),
        ("a.c", "/*\n * Automatically produced.\n */\n"),
        ("A.java", "// @generated\nclass A {}\n"),
        ("a.vue", "<script>\n// Generated by the form builder\n</script>\n"),
        ("a.ts", &format!("{licence}// Generated, and then edited by hand.\n")),
        ("a.js", &packed),
        ("a.js", &format!("{packed}{}", "g();\n".repeat(199))),
        ("a.js", "f();\n//# sourceMappingURL=a.js.map\n\n"),
        ("a.js", "f();\n/*# sourceMappingURL=a.js.map */"),
        ("a-bundle.js", ""),
        ("a.pb.go", ""),
        ("build/generated/A.java", ""),
    ];
    for (path, text) in skipped {
        assert_eq!(class(path, text), Class::Skipped, "{path}: {text}");
    }
    for text in ["", "let a;\n// The generated names are unique.\n", &"x".repeat(2000)] {
        assert_eq!(class("a.js", text), Class::Production, "{text}");
    }
}
