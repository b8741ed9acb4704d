//! Which files are production code, test code or skipped, as `files` tells it.

use serde_json::json;

use super::report::scan;
use crate::project::{Project, column, list};

/// A path, its text, and the rule that it must get.
type Case<'a> = (&'a str, &'a str, &'a str);

/// A file that is only there for the sake of others.
const ANY: &str = "";

fn project(cases: &[Case]) -> Project {
    Project::new(&Vec::from_iter(cases.iter().map(|&(path, text, _)| (path, text))))
}

#[track_caller]
fn assert_rules(project: &Project, arguments: &[&str], cases: &[Case]) {
    let listed = project.json(&[&["files"], arguments].concat());
    let rule = |path: &str| {
        list(&listed["files"]).iter().find(|file| file["path"] == path).map(|file| &file["rule"])
    };
    let wrong = cases
        .iter()
        .filter(|(path, _, wanted)| *wanted != ANY && rule(path).is_none_or(|rule| rule != wanted));
    let wrong =
        Vec::from_iter(wrong.map(|(path, _, wanted)| format!("{path}: {:?}, not {wanted}", rule(path))));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[track_caller]
fn check(cases: &[Case]) {
    assert_rules(&project(cases), &[], cases);
}

#[test]
#[cfg(feature = "php")]
fn a_table_of_strings_in_a_folder_of_translations_is_data() {
    let table = "<?php\n// Till\nreturn ['open' => 'Ouvrir', 'coins' => array('one' => \"pièce\")];\n";
    check(&[
        ("app/Locale/fr_FR/till.php", table, "translations"),
        ("config/till.php", table, "source"),
        ("lang/fr/plural.php", "<?php return ['coins' => plural('pièce')];\n", "source"),
    ]);
}

#[test]
#[cfg(feature = "kotlin")]
fn the_tests_of_a_build_variant_are_tests() {
    check(&[
        ("till/src/testFree/kotlin/Coins.kt", "", "test_folder"),
        ("till/src/androidTestPaidDebug/kotlin/Coins.kt", "", "test_folder"),
        ("till/src/testimony/kotlin/Coins.kt", "", "source"),
    ]);
}

#[test]
fn a_name_that_only_suggests_a_test_needs_a_framework() {
    check(&[
        ("api/openapi-spec.ts", "export const paths = {};\n// it('is no test')\n", "no_test_inside"),
        ("api/orders-spec.ts", "describe('orders', () => {});\n", "test_framework"),
        ("user-stories.ts", "export const stories = [];\n", "no_test_inside"),
        ("ui/button-stories.tsx", "import type { Meta } from '@storybook/react';\n", "test_framework"),
        ("ui/button.stories.tsx", "", "test_name"),
        ("lab/test_results.py", "def store(): pass\n", "no_test_inside"),
        ("lab/test_kits.py", "def test_kit(): pass\n", "test_framework"),
        ("lab/tubes.py", "", "source"),
        ("lab/test_tubes.py", "", "test_name"),
        ("src/ab_test.rs", "fn split() {}\n", "no_test_inside"),
        ("src/split_test.rs", "#[tokio::test]\nasync fn splits() {}\n", "test_framework"),
        ("src/lib.rs", "#[cfg(test)]\nmod checks;\n", "source"),
        ("src/checks.rs", "", "test_module"),
        ("boot/self_test.c", "void blink(void) {}\n", "no_test_inside"),
        ("lab/tubes_test.go", "", "test_name"),
        ("app/models/job_spec.rb", "class JobSpec\nend\n", "no_test_inside"),
        ("spec/models/job_spec.rb", "", "test_folder"),
        ("Lab/BloodTest.cs", "class BloodTest {}\n", "no_test_inside"),
        ("Lab.UnitTests/Doubles.cs", "", "test_folder"),
        ("ci/deploy.bats", "", "test_name"),
        ("lib/lab/blood_test.dart", "class BloodTest {}\n", "no_test_inside"),
        ("src/BloodTest.php", "<?php class BloodTest {}\n", "no_test_inside"),
        ("src/TubeTest.php", "<?php class TubeTest extends TestCase {}\n", "test_framework"),
    ]);
}

#[test]
fn the_tools_of_other_ecosystems_leave_their_marks() {
    check(&[
        ("core/build.gradle.kts", "", ANY),
        ("core/src/main/kotlin/A.kt", "", "source"),
        ("core/src/funTest/assets/setup.py", "", "test_folder"),
        ("core/src/testFixtures/resources/page.html", "", "test_folder"),
        ("desktop/src/main/window.ts", "", "source"),
        ("desktop/src/splitTest/variants.ts", "", "source"),
        (
            "ui/Card.story.vue",
            "<template>\n  <Story title=\"Card\"></Story>\n</template>\n",
            "test_framework",
        ),
        ("ui/News.story.vue", "<template>\n  <StoryCard />\n</template>\n", "no_test_inside"),
        ("ShopUITests/Robot.swift", "", "test_folder"),
        ("ABTests/Variant.swift", "", "source"),
        ("db/schema.rb", "ActiveRecord::Schema[7.1].define(version: 1) do\nend\n", "generated_banner"),
        ("graphql/schema.rb", "class Schema\nend\n", "source"),
        ("flow-typed/redux_v4.x.x.js", "", "vendor_folder"),
    ]);
}

#[test]
fn a_minified_script_may_have_short_lines() {
    let line = |code: &str| code.repeat(4) + "\n";
    check(&[
        ("wrapped.js", &line("function a(b,c){c=d(b,1),e.f=c?g(c):b}").repeat(50), "minified"),
        ("terse.js", &"function a(b){\n  c=d(b,1);\n}\n".repeat(200), "source"),
        ("compact.css", &line(".a{color:var(--b);top:calc(1px*2)}").repeat(50), "source"),
    ]);
}

#[test]
fn a_source_set_says_more_than_a_name() {
    check(&[
        ("src/main/java/org/lab/BloodTest.java", "class BloodTest {}\n", "main_sources"),
        ("src/main/java/org/lab/test/Result.java", "", "main_sources"),
        ("src/main/kotlin/lab/UrineTest.kt", "", "main_sources"),
        ("src/main/java/org/lab/BaseTest.java", "import org.junit.Test;\n", "test_framework"),
        ("src/test/kotlin/lab/Doubles.kt", "", "test_folder"),
        ("io/src/androidTest/java/A.java", "", "test_folder"),
        ("examples/lab/src/main/java/A.java", "", "test_folder"),
        ("src/main/window.test.ts", "", "test_name"),
    ]);
}

#[test]
fn a_feature_may_be_named_like_a_folder_of_tests() {
    check(&[
        ("src/pages/tests/index.tsx", "", "no_test_inside"),
        ("app/t/[slug]/page.tsx", "", "no_test_inside"),
        ("src/spec/layer.ts", "", "no_test_inside"),
        ("src/lab-tests/order.ts", "", "no_test_inside"),
        ("samples/views.py", "", "no_test_inside"),
        ("src/features/cart/tests/cart.test.ts", "", "test_folder"),
        ("src/features/cart/tests/doubles.ts", "", "test_folder"),
        ("src/tests/doubles.ts", "", "test_folder"),
        ("spec/doubles.js", "", "test_folder"),
    ]);
}

#[test]
fn the_settings_of_pytest_say_where_to_look_for_tests() {
    let test = "def test_total(): pass\n";
    check(&[
        (
            "pyproject.toml",
            "[tool.pytest.ini_options]\ntestpaths = [\n  \"qa\", # ours\n  \"shop\",\n]\n",
            ANY,
        ),
        ("qa/totals.py", test, "test_framework"),
        ("shop/cart.py", "", "no_test_inside"),
        ("tools/probe.py", test, "source"),
        ("old/setup.cfg", "[tool:pytest]\npython_files = check_*.py\n", ANY),
        ("old/check_totals.py", test, "test_framework"),
        ("my app/pytest.ini", "[pytest]\ntestpaths = qa \"slow checks\"\n", ANY),
        ("my app/qa/totals.py", test, "test_framework"),
        ("my app/slow checks/totals.py", test, "test_framework"),
        ("my app/slow/totals.py", test, "source"),
        ("array/pyproject.toml", "[tool.pytest]\ntestpaths = ['our checks']\n", ANY),
        ("array/our checks/totals.py", test, "test_framework"),
        ("string/pyproject.toml", "[tool.pytest.ini_options]\ntestpaths = \"qa checks\"\n", ANY),
        ("string/checks/totals.py", test, "test_framework"),
    ]);
}

#[test]
fn a_vendor_folder_needs_packages_or_the_usual_place() {
    check(&[
        ("src/pages/vendor/Dues.tsx", "/* Copyright the shop */\n", "own_folder"),
        ("src/pages/vendor/chart.min.js", "", "generated_name"),
        ("deps/glue/build.rs", "", "source"),
        ("deps/zip/LICENSE", "", ANY),
        ("deps/zip/zip.rs", "", "vendor_folder"),
        ("src/pages/vendor/license.tsx", "", "own_folder"),
        ("src/vendors/vendors.service.ts", "", "own_folder"),
        ("apps/vendor/package.json", "{}", ANY),
        ("apps/vendor/LICENSE", "", ANY),
        ("apps/vendor/main.ts", "", "own_folder"),
        ("src/main/java/shop/thirdparty/Pay.java", "", "own_folder"),
        ("src/vendor/dues.js", "", "own_folder"),
        ("src/vendor/rates.js", "/* Copyright the shop */\nimport { rate } from '../rate';\n", "own_folder"),
        ("src/vendor/slider.js", "/* Slider. MIT licence. */\n", "vendor_folder"),
        ("src/vendor/map/a/b.js", "// MIT licence\nrequire('../c');\n", "vendor_folder"),
        ("src/components/vendor/Card.tsx", "/* Copyright the shop */\n", "own_folder"),
        ("src/third-party/pay.ts", "import { keys } from '@/keys';\n", "own_folder"),
        ("src/third-party/trie.ts", "", "vendor_folder"),
        ("vendor/Dues.tsx", "import { rate } from '../rate';\n", "own_folder"),
        ("vendors/package.json", "{}", ANY),
        ("vendors/src/main.ts", "", "own_folder"),
        ("src/dist/normal.ts", "", "own_folder"),
        ("dist/index.js", "", "build_folder"),
        ("vendor/slider.js", "", "vendor_folder"),
        ("site/static/vendor/slider.css", "", "vendor_folder"),
        ("src/pages/map/vendor/tiles/LICENSE.md", "", ANY),
        ("src/pages/map/vendor/tiles/index.js", "", "vendor_folder"),
        ("store/composer.json", "{}", ANY),
        ("store/vendor/acme/log/Log.php", "", "vendor_folder"),
        ("tool/vendor/left/.cargo-checksum.json", "{}", ANY),
        ("tool/vendor/left/src/lib.rs", "", "vendor_folder"),
        ("tool/_vendor/six.py", "", "vendor_folder"),
        ("market/vendor/dues.py", "", "source"),
        ("ios/Pods/Manifest.lock", "", ANY),
        ("ios/Pods/Net/net.c", "", "vendor_folder"),
    ]);
}

#[test]
fn a_library_among_the_assets_is_known_by_its_release() {
    let banner = "@charset \"UTF-8\";\n/*!\n * Grid v5.3.0\n * Licensed under MIT\n */\n";
    check(&[
        ("static/css/grid.css", banner, "library_copy"),
        ("static/css/shop.css", "/* Copyright the shop */\n", "source"),
        ("static/chart-2.1.0/chart.js", "", "library_copy"),
        ("static/editor/LICENSE", "", ANY),
        ("static/editor/editor.js", "", "library_copy"),
        ("src/grid.css", banner, "source"),
    ]);
}

#[test]
fn the_attributes_of_git_count() {
    let attributes = "api/*.ts linguist-generated\napi/own.ts -linguist-generated\n\"old code/**\" text linguist-vendored=true\n\
        *.js linguist-vendored\nvendor/ours/** linguist-vendored=false\nkept/* linguist-generated=false\n";
    let cases = [
        (".gitattributes", attributes, ANY),
        ("api/client.ts", "", "linguist_generated"),
        ("api/own.ts", "// @generated\n", "source"),
        ("kept/a.pb.go", "", "source"),
        ("api/deep/.gitattributes", "made.py linguist-generated=true\n", ANY),
        ("api/deep/made.py", "", "linguist_generated"),
        ("api/deep/kept.ts", "", "source"),
        ("old code/a/b.py", "", "linguist_vendored"),
        ("main.js", "", "source"),
        ("vendor/ours/a.go", "", "source"),
    ];
    let project = project(&cases);
    assert_rules(&project, &[], &cases);
    assert_eq!(column(&scan(&project, &["old code"])["files"], "path").len(), 1);
}

#[test]
fn the_output_of_a_compiler_is_known_by_its_source_or_its_marks() {
    check(&[
        ("src/cart.ts", "", "source"),
        ("src/cart.js", "", "compiler_output"),
        ("src/cart.d.ts", "", "compiler_output"),
        ("src/ported.ts", "", "source"),
        ("src/ported.js", "", "source"),
        ("src/mapped.mts", "", "source"),
        ("src/mapped.mjs", "", "compiler_output"),
        ("src/mapped.mjs.map", "", ANY),
        ("plain/tsconfig.json", "{\n // \"outDir\": \"./\",\n \"noEmit\": false\n}", ANY),
        ("plain/a/run.ts", "", "source"),
        ("plain/a/run.js", "", "compiler_output"),
        ("plain/web/tsconfig.json", "{\"compilerOptions\": {\"noEmit\": true}}", ANY),
        ("plain/web/page.ts", "", "source"),
        ("plain/web/page.js", "", "source"),
        ("src/legacy.js", "", "source"),
        ("src/legacy.d.ts", "", "source"),
        ("lib/cart.js", "", "compiler_output"),
        ("lib/own.js", "", "source"),
        (
            "job/tsconfig.json",
            "{\n // \"outDir\": \"./\",\n \"compilerOptions\": {\"outDir\": \"./bin/\"}\n}",
            ANY,
        ),
        ("job/code/a/run.ts", "", "source"),
        ("job/bin/a/run.js", "", "compiler_output"),
        ("job/bin/start.js", "", "source"),
        (
            "lone.js",
            "\"use strict\";\nObject.defineProperty(exports, \"__esModule\", { value: true });\n",
            "compiler_output",
        ),
        ("site/scss/main.scss", "", "source"),
        ("site/css/main.css", "", "compiler_output"),
        ("site/css/print.css", "", "source"),
        ("site/css/grid.min.css", "", "generated_name"),
        ("src/product-bundle.js", "", "source"),
        ("Form.Designer.cs", "", "generated_name"),
        ("lib/order.g.dart", "", "generated_name"),
        ("gradlew", "#!/bin/sh\n", "generated_name"),
        ("manual/searchindex.js", "", "generated_site"),
        ("manual/api/cart.html", "", "generated_site"),
    ]);
}

#[test]
fn a_generator_is_known_by_its_banner_and_a_remark_hides_nothing() {
    let made = [
        ("a.c", "/* A Bison parser, made by GNU Bison 3.8.2.  */\n"),
        ("b.c", "#line 1 \"b.c\"\n#define A 1\n/* A lexical scanner generated by flex */\n"),
        ("c.c", "/* C code produced by gperf version 3.1 */\n"),
        ("d.js", "/* parser generated by some-tool 0.4.18 */\n"),
        ("e.go", "package e\n\n// Code generated by maker. DO NOT EDIT.\n"),
        (
            "F.java",
            "package f;\nimport javax.annotation.processing.Generated;\n@Generated(\"mapper\")\nclass F {}\n",
        ),
        ("G.java", "@jakarta.annotation.Generated(value = \"client\")\nclass G {}\n"),
        ("g.rs", "// auto-generated: \"maker 0.20\"\n"),
        (
            "g.py",
            "# Created by: The Resource Compiler\n# WARNING! All changes made in this file will be lost!\n",
        ),
        ("h.c", "#line 1 \"h.rl\"\n"),
        ("h.cs", "// <auto-generated />\n"),
        ("i.php", "<?php\n\n// This file was generated by the cache warmer.\n"),
        ("j.sql", "--\n-- PostgreSQL database dump\n--\n"),
        ("configure", "#! /bin/sh\n# Guess values.\n# Generated by GNU Autoconf 2.71.\n"),
        ("Makefile.in", "# Makefile.in generated by automake 1.16.5 from Makefile.am.\n"),
        ("k.vue", "<!-- Generated by the form builder -->\n<template></template>\n"),
        ("l.vue", "<script>\n// Generated by the form builder\n</script>\n"),
        ("m.html", "<!DOCTYPE html>\n<html>\n<meta name=\"generator\" content=\"rustdoc\">\n"),
    ];
    let written = [
        ("n.py", "# Generated by Copilot\n"),
        ("o.ts", "// This file was generated with GitHub Copilot.\n"),
        ("p.ts", "// Generated by the wizard, and since then edited by hand.\n"),
        ("q.ts", "// Auto-generated passwords expire after a day.\n"),
        ("r.c", "/* Reads the tables generated by bison. */\n"),
        ("s.go", "// Sends generated invoices. Do not change the order of the steps.\npackage s\n"),
        ("t.ts", "// Generated code is checked here.\n"),
        ("u.ts", "// Skips the files that are tagged @generated.\n"),
        ("u.sh", "# Finds the files that start with\n# \"Generated by maker\".\n"),
        ("v.py", "# Generated with the help of ChatGPT\n"),
        ("w.py", "# The code generated by the user is checked here.\n"),
        ("x.py", "# Generated source kept in one folder and used in another\n"),
        ("y.tmpl", "{{/* Generated by the site builder. Do not edit. */}}\n"),
        ("V.java", "import lombok.Generated;\n@Generated\nclass V {}\n"),
        ("W.java", "class W {\n  @Generated int id;\n}\n"),
    ];
    let cases = [
        made.map(|(path, text)| (path, text, "generated_banner")).to_vec(),
        written.map(|(path, text)| (path, text, "source")).to_vec(),
    ];
    check(&cases.concat());
}

#[test]
fn production_files_overrides_every_guess() {
    let cases = [
        (
            "clonecfg.toml",
            "production-files = ['examples/shop', 'vendor', 'made.py']\ntest-files = ['*.py']\n",
            ANY,
        ),
        ("examples/shop/a.py", "", "production_files"),
        ("examples/other/a.py", "", "test_files"),
        ("vendor/a.go", "", "production_files"),
        ("made.py", "# @generated\n", "production_files"),
        ("a.test.ts", "", "production_files"),
        ("b.test.ts", "", "test_name"),
    ];
    assert_rules(&project(&cases), &["--production-files", "a.test.ts"], &cases);
}

#[test]
fn a_pattern_of_production_files_that_matches_nothing_gets_a_warning() {
    let project = project(&[
        ("clonecfg.toml", "production-files = ['vendor/*.go', 'exmaples/**']\n", ANY),
        ("src/a.py", "x = 1\n", ANY),
        ("vendor/a.go", "package a\n", ANY),
    ]);
    for arguments in [&["scan"][..], &["scan", "src"], &["scan", "--language=python"]] {
        let said = project.succeeds(arguments).stderr;
        assert!(said.contains("production-files pattern `exmaples/**` matches nothing"), "{said}");
        assert!(!said.contains("vendor"), "{said}");
    }
}

#[test]
fn brackets_in_a_pattern_match_a_route_and_still_make_a_class() {
    let cases = [
        ("app/[locale]/old/page.ts", "", ANY),
        ("app/[locale]/old/", "", "excluded"),
        ("app/[locale]/new/page.ts", "", "source"),
        ("app/[user-id]/[[...rest]].ts", "", "excluded"),
        ("app/[team]/a.ts", "", "test_files"),
        ("v1.py", "", "excluded"),
        ("v3.py", "", "source"),
    ];
    let project = project(&[&cases[..1], &cases[2..]].concat());
    let flags = [
        "--exclude=app/[locale]/old",
        "--exclude=app/[user-id]/[[...rest]].*",
        "--exclude=v[12].py",
        "--test-files=[team]",
    ];
    assert_rules(&project, &flags, &cases);
}

#[test]
fn a_named_file_is_treated_as_a_scan_of_the_whole_project_treats_it() {
    let cases = [
        (".gitignore", "scratch.py\nout/\n", ANY),
        ("clonecfg.toml", "exclude = ['old']\ntests = 'skip'\n", ANY),
        ("a.py", "", "source"),
        ("scratch.py", "", "ignored"),
        ("out/deep/a.py", "", "ignored"),
        ("old/a.py", "", "excluded"),
        ("node_modules/a/b.js", "", "tool_folder"),
        ("vendor/a.go", "", "vendor_folder"),
        ("logo.png", "", "unknown_format"),
        ("data.json", "", "only_on_request"),
        ("broken.py", "\0", "unreadable"),
        ("tests/a.py", "", "test_folder"),
    ];
    let project = project(&cases);
    project.commit();
    let named = Vec::from_iter(cases[2..].iter().map(|case| case.0));
    assert_rules(&project, &named, &cases);
    let file = json!({"path": "tests/a.py", "language": "python", "class": "skipped", "rule": "test_folder",
        "reason": "it is in a folder of tests, examples or benchmarks"});
    assert_eq!(project.json(&["files", "tests"])["files"], json!([file]));
    let text = project.succeeds(&["files", "a.py", "old"]).stdout;
    assert_eq!(
        text,
        "a.py  python  production  nothing marks it as anything else\n\
         old/  -       skipped     `exclude` matches it\n1 production · 0 test · 1 skipped\n"
    );
    assert_eq!(project.run(&["files", "missing.py"]).code, 2);
}

#[test]
fn the_summary_names_the_kinds_of_source_that_were_not_read() {
    let paths = ["a.py", "a.agda", "b.AGDA", "c.rexx", "old/d.rexx", "logo.png", "notes.md", "data.json"];
    let project = Project::new(&paths.map(|path| (path, "x = 1\n")));
    let kinds = json!([{"extension": "agda", "files": 2}, {"extension": "rexx", "files": 1}]);
    assert_eq!(scan(&project, &["--exclude=old"])["summary"]["unread_kinds"], kinds);
    let text = project.succeeds(&["scan", "--exclude=old"]).stdout;
    assert!(text.contains("not read: 2 .agda, 1 .rexx\n"), "{text}");
}

#[test]
#[cfg(all(feature = "cpp", feature = "csharp"))]
fn the_conventions_of_one_language_leave_the_others_alone() {
    let benchmark = "BENCHMARK(parse);\n";
    check(&[
        ("Shop.Benchmarks/A.cs", "", "test_folder"),
        ("Shop.Benchmarks/report.py", "", "source"),
        ("Shop.Tests.Common/report.py", "", "source"),
        ("parse_benchmark.cc", benchmark, "test_framework"),
        ("parse_benchmark.c", benchmark, "source"),
        ("parse_fuzzer.cc", "extern \"C\" int LLVMFuzzerTestOneInput();\n", "test_framework"),
        ("parse_fuzzer.c", "int LLVMFuzzerTestOneInput();\n", "source"),
        ("TestBench.c", benchmark, "no_test_inside"),
    ]);
}
