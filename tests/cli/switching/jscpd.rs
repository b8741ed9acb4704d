//! jscpd's settings, wherever it reads them.

use serde_json::json;

use super::{after_init, assert_says, project};
use crate::project::assert_none;
use crate::scan::report::{files, scan};

const SOURCES: [&str; 7] =
    ["a.js", "a.test.ts", "gen/a.js", "gen/deep/b.js", "src/a.js", "src/gen/a.js", "src/gen_old/a.py"];

/// The [`SOURCES`] that are left out after `init`.
fn left_out(settings: &[(&str, &str)]) -> String {
    let (_, scanned) = after_init(settings, &SOURCES);
    Vec::from_iter(SOURCES.into_iter().filter(|path| !scanned.iter().any(|kept| kept == path))).join(" ")
}

#[test]
fn a_pattern_leaves_out_what_jscpd_leaves_out() {
    let cases = [
        ("*.js", "a.js"),
        ("./a.js", "a.js"),
        ("", ""),
        ("gen", "gen/a.js gen/deep/b.js"),
        ("gen/*", "gen/a.js"),
        ("gen/**/*", "gen/a.js gen/deep/b.js"),
        ("**/gen", "gen/a.js gen/deep/b.js src/gen/a.js"),
        ("**/gen*", ""),
        ("**/gen*/**", "gen/a.js gen/deep/b.js src/gen/a.js src/gen_old/a.py"),
        ("src/**.js", "src/a.js"),
        ("**/*.@(spec|test).{js,ts}", "a.test.ts"),
        ("**/*.test.ts?(x)", "a.test.ts"),
        ("**/*.test.ts{,x}", "a.test.ts"),
        ("/github/workspace/src/gen/**", "src/gen/a.js"),
    ];
    assert_none(cases.into_iter().filter_map(|(pattern, expected)| {
        let found = left_out(&[(".jscpd.json", &json!({"ignore": [pattern]}).to_string())]);
        (found != expected).then(|| format!("{pattern} leaves out [{found}]"))
    }));
}

#[test]
fn from_version_5_on_a_pattern_matches_at_any_depth_and_a_star_crosses_folders() {
    let cases = [
        ("gen/*", "gen/a.js gen/deep/b.js src/gen/a.js"),
        ("./gen/**", "gen/a.js gen/deep/b.js"),
        ("src/*.js", "src/a.js src/gen/a.js"),
        ("**/gen*", "gen/a.js gen/deep/b.js src/gen/a.js src/gen_old/a.py"),
    ];
    for (pattern, expected) in cases {
        let package = json!({"devDependencies": {"jscpd": "^5.0.1"}, "jscpd": {"ignore": [pattern]}});
        assert_eq!(left_out(&[("package.json", &package.to_string())]), expected, "{pattern}");
    }
}

#[test]
fn the_settings_are_found_wherever_projects_keep_them() {
    const FILE: &str = r#"{"ignore": ["gen/**"]}"#;
    let step = |step: &str| format!("jobs:\n  lint:\n    steps:\n      - {step}\n");
    let workflow = ".github/workflows/lint.yml";
    let cases: [&[(&str, &str)]; 14] = [
        &[(".github/linters/.jscpd.json", FILE), (workflow, &step("env: {LINTER_RULES_PATH: ../linters}"))],
        &[("scripts/lint.sh", "#!/bin/sh\n# jscpd src\nnpx jscpd -i 'gen/**' || exit 1\n")],
        &[(".config/jscpd.json", FILE)],
        &[(".github/linters/.jscpd.json", FILE)],
        &[("package.json", r#"{"jscpd": {"ignore": ["gen/**"]}}"#)],
        &[("package.json", r#"{"scripts": {"a": "tsc && jscpd . -i \"gen/**\" > log; echo done"}}"#)],
        &[
            ("package.json", r#"{"scripts": {"a": "jscpd --config=ci/c.json"}}"#),
            ("ci/c.json", r#"{"ignore": ["../gen/**"]}"#),
        ],
        &[(
            workflow,
            &step(
                "run: |\n          npm i -g jscpd\n          npx -y jscpd@4 \\\n            --ignore 'gen/**'",
            ),
        )],
        &[(workflow, &step("uses: kucherenko/jscpd@v5\n        with:\n          ignore: ./gen/**"))],
        &[(workflow, &step("env: {JSCPD_CONFIG_FILE: c.json, LINTER_RULES_PATH: ci}")), ("ci/c.json", FILE)],
        &[(".mega-linter.yml", "COPYPASTE_JSCPD_ARGUMENTS: ['--ignore', 'gen/**']\n")],
        &[(".gitlab-ci.yml", "lint:\n  script:\n    - jscpd --exitCode 1 --ignore gen/** $CI_PROJECT_DIR\n")],
        &[(".pre-commit-config.yaml", "repos:\n- hooks:\n  - id: jscpd\n    args: [--ignore, gen/**]\n")],
        &[("Makefile", "lint:\n\t@./node_modules/.bin/jscpd --ignore 'gen/**,x/{a,b}'\n")],
    ];
    assert_none(cases.into_iter().filter_map(|settings| {
        let found = left_out(settings);
        (found != "gen/a.js gen/deep/b.js").then(|| format!("{settings:?} leaves out [{found}]"))
    }));
}

#[test]
fn a_flag_wins_over_the_file_and_that_over_the_package() {
    let package =
        r#"{"scripts": {"a": "jscpd -t 7"}, "jscpd": {"ignore": ["gen/**"], "format": ["javascript"]}}"#;
    let settings = [("package.json", package), (".jscpd.json", r#"{"threshold": 3, "ignore": ["a.js"]}"#)];
    assert_eq!(left_out(&settings), "a.js src/gen_old/a.py");
    assert_says(
        &after_init(&settings, &SOURCES).0,
        &["threshold 7: as", "threshold: the command in package.json overrides it"],
    );
}

#[test]
fn paths_and_their_pattern_say_what_is_scanned() {
    let scanned = |settings: &str| after_init(&[(".jscpd.json", settings)], &SOURCES).1;
    assert_eq!(scanned(r#"{"path": ["./gen", "gone"]}"#), ["gen/a.js", "gen/deep/b.js"]);
    assert_eq!(scanned(r#"{"path": ["src"], "pattern": "**/*.js", "ignore": ["gen/**"]}"#), ["src/a.js"]);
    assert_eq!(scanned(r#"{"path": ["."]}"#), SOURCES);
}

#[test]
fn a_package_keeps_its_patterns_to_itself() {
    assert_eq!(left_out(&[("src/.jscpd.json", r#"{"ignore": ["**/gen/**"]}"#)]), "src/gen/a.js");
}

#[test]
fn what_one_run_ignores_and_another_checks_stays_in() {
    let package = r#"{"scripts": {"a": "jscpd -i gen/**,a.js", "b": "jscpd gen"}}"#;
    assert_eq!(left_out(&[("package.json", package)]), "a.js");
}

#[test]
fn a_pattern_that_matches_nothing_today_still_applies_later() {
    let project = project(&[(".jscpd.json", r#"{"ignore": ["**/build/**"]}"#)], &["a.js"]);
    project.succeeds(&["init"]);
    project.write("web/build/a.js", "count = 1\n");
    assert_eq!(files(&scan(&project, &[])), ["a.js"]);
}

#[test]
fn each_setting_that_is_lost_is_named() {
    let settings = json!({
        "minTokens": 70, "ignorePattern": ["import.*"], "mystery": true, "path": 5, "threshold": "high",
        "format": ["lolcode", "python"], "ignore": ["!keep/**", "src/!(a).js", "../out/**", "src/[a"],
    });
    let (said, _) = after_init(&[(".jscpd.json", &settings.to_string())], &SOURCES);
    let lost = said.split_once("Not carried over from .jscpd.json").unwrap().1;
    assert_says(
        lost,
        &["minTokens", "ignorePattern", "mystery", "\"high\" is no percentage", "does not read lolcode"],
    );
    assert_says(lost, &["5 is neither", "`!keep/**`", "`src/!(a).js`", "`../out/**`", "`src/[a`"]);
}

#[test]
fn a_broken_file_is_named_and_the_others_are_read() {
    let settings =
        [(".jscpd.json", "{\"ignore\": ["), (".gitlab-ci.yml", "a: [jscpd"), ("Makefile", "\tjscpd gen")];
    let (said, scanned) = after_init(&settings, &SOURCES);
    assert_says(&said, &["not valid JSON", "not valid YAML"]);
    assert_eq!(scanned, ["gen/a.js", "gen/deep/b.js"]);
}

#[test]
fn isolated_folders_become_mirrors() {
    let project = project(&[(".jscpd.json", r#"{"skipIsolated": [["./gen", "src"]]}"#)], &SOURCES);
    project.succeeds(&["init"]);
    assert_says(&project.read("clonecfg.toml"), &["mirrors = [\n    [\"gen\", \"src\"],"]);
}

#[test]
fn a_command_that_cannot_be_split_is_named() {
    for (file, text) in [
        ("Makefile", "copies:\n\tnpx jscpd --ignore 'gen/**\n"),
        (".mega-linter.yml", "COPYPASTE_JSCPD_ARGUMENTS: --ignore 'gen/**\n"),
        (
            ".github/workflows/a.yml",
            "- uses: kucherenko/jscpd@v5\n  with:\n    extra-args: --ignore 'gen/**\n",
        ),
    ] {
        let (said, _) = after_init(&[(file, text)], &["a.py"]);
        assert_says(&said, &[&format!("Not carried over from {file}"), "'gen/**`: it cannot be split"]);
    }
}

#[test]
fn an_ignore_that_is_dropped_for_another_run_is_listed_under_its_file() {
    let (said, _) =
        after_init(&[("Makefile", "a:\n\tjscpd -i web/**\n\tjscpd web\n")], &["a.py", "web/a.py"]);
    assert_says(&said, &["Not carried over from Makefile\n  -i `web/**`: another run checks"]);
    assert!(!said.contains("as `exclude`"), "{said}");
}

#[test]
fn formats_carry_over_under_jscpds_names() {
    let settings = [(".jscpd.json", r#"{"format": ["markup", "bash", "cpp-header", "docker", "yaml"]}"#)];
    let paths = ["Dockerfile", "a.hpp", "a.html", "a.py", "a.scss", "a.sh", "a.yml"];
    assert_eq!(after_init(&settings, &paths).1, ["Dockerfile", "a.hpp", "a.html", "a.sh", "a.yml"]);
}

#[test]
fn the_kinds_of_file_that_only_jscpd_reads_are_counted() {
    let settings = [(".jscpd.json", r#"{"path": ["src"], "ignore": ["src/old/**"]}"#)];
    let paths = [
        "src/a.ts",
        "src/a.scss",
        "src/a.yml",
        "src/b.yaml",
        "src/a.md",
        "src/a.png",
        "src/old/a.md",
        "site/a.md",
    ];
    let (said, _) = after_init(&settings, &paths);
    assert_says(
        &said,
        &["Not carried over from .jscpd.json", "jscpd checks 2 yaml, 1 markdown; ", "also-language"],
    );
    let (said, _) = after_init(&[(".jscpd.json", r#"{"format": ["typescript"]}"#)], &paths);
    assert!(!said.contains("other kinds of file"), "{said}");
}
