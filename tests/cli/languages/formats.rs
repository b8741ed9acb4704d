//! Which files are read as which format, the parts of components, and the commands that need a graph.

use std::fs;
use std::path::Path;

use super::samples::Language::TypeScript;
use crate::project::{Project, list};
use crate::scan::report::{assert_refused, column, files, groups, scan, text, warnings};

/// Each scanned file with its language.
fn languages(project: &Project, flags: &[&str]) -> Vec<String> {
    let listed = project.json(&[&["files"], flags].concat());
    let scanned = list(&listed["files"]).iter().filter(|file| file["class"] != "skipped");
    scanned.map(|file| format!("{} {}", text(&file["path"]), text(&file["language"]))).collect()
}

#[test]
fn a_format_is_known_by_a_name_an_extension_a_first_line_or_its_contents() {
    let cases = [
        ("CMakeLists.txt", "project(a)\n", "cmake"),
        ("Dockerfile.web", "FROM scratch\n", "dockerfile"),
        ("a.blade.php", "<p>{{ $a }}</p>\n", "blade"),
        ("a.php", "<?php f();\n", "php"),
        ("b.SQL", "select 1;\n", "sql"),
        ("box.h", "namespace shop {\nclass Box {};\n}\n", "cpp"),
        ("deploy", "#!/usr/bin/env bash\nls\n", "shell"),
        ("plain.h", "int f(void);\n", "c"),
        ("plot.m", "function plot(a)\nend\n", "matlab"),
        ("view.h", "@interface View : NSObject\n@end\n", "objective-c"),
        ("view.m", "@implementation View\n@end\n", "objective-c"),
    ];
    let project = Project::new(&cases.map(|(path, text, _)| (path, text)));
    assert_eq!(languages(&project, &[]), cases.map(|(path, _, name)| format!("{path} {name}")));
    assert_eq!(files(&scan(&project, &["--language=cpp"])), ["box.h"]);
    assert_eq!(files(&scan(&project, &["--language=c"])), ["plain.h"]);
}

#[cfg(unix)]
#[test]
fn a_script_in_a_parsed_language_stays_so_under_the_extension_of_a_format() {
    use std::os::unix::fs::PermissionsExt;
    let project = Project::committed(&[("a.py", "a = 1\n")]);
    project.write("run.conf", "#!/usr/bin/python3\na = 1\n");
    fs::set_permissions(project.path("run.conf"), fs::Permissions::from_mode(0o755)).unwrap();
    assert_eq!(languages(&project, &[]), ["a.py python", "run.conf python"]);
    project.git(&["add", "--all"]);
    project.write("run.conf", "#!/usr/bin/python3\na = 2\n");
    assert_eq!(files(&project.json(&["diff", "--staged"])), ["a.py", "run.conf"]);
}

#[test]
fn data_and_prose_are_scanned_only_on_request() {
    let paths = ["a.css", "a.json", "a.md", "a.yml", "package-lock.json"];
    let project = Project::new(&paths.map(|path| (path, "a\n")));
    assert_eq!(files(&scan(&project, &[])), ["a.css"]);
    assert_eq!(files(&scan(&project, &["--language=json"])), ["a.json"]);
    project.write("clonecfg.toml", "also-language = ['yaml']\n");
    assert_eq!(files(&scan(&project, &["--also-language=markdown"])), ["a.css", "a.md", "a.yml"]);
}

#[test]
fn a_comment_for_clonecfg_is_read_in_each_formats_own_comments() {
    let comments = [
        ("a.sql", "-- @"),
        ("a.html", "<!-- @ -->"),
        ("b.html", "<style>/* @ */</style>"),
        ("c.html", "{% comment %} @ {% endcomment %}"),
        ("d.html", "<%-- @ --%>"),
        ("a.liquid", "{%- # @ -%}"),
        ("a.twig", "{# @ #}"),
        ("a.clj", ";; @"),
        ("a.bat", "REM @"),
        ("a.vue", "<template><p><!-- @ --></p></template>"),
        ("a.svelte", "<style lang=\"scss\">\n// @\n</style>"),
    ];
    for (path, comment) in comments {
        let project = Project::new(&[(path, &comment.replace('@', "clonecfg: ignore-fiel"))]);
        let said = warnings(&scan(&project, &[])).concat();
        assert!(said.contains("`clonecfg: ignore-fiel`; did you mean `ignore-file`?"), "{path}: {said}");
    }
}

#[test]
fn a_command_that_needs_a_graph_passes_over_formats_or_says_so() {
    let project = Project::new(&[("a.scala", "def total() = 1\n")]);
    for command in
        [&["cfg", "a.scala::total"][..], &["similar", "a.scala:1-1"], &["fingerprints"], &["match"]]
    {
        assert_refused(&project, command, &["does not cover scala"]);
    }
    assert_refused(&project, &["similar", "-", "--language=scala"], &["does not cover scala"]);
    project.write("a.py", "def total():\n    return 1\n");
    project.write("binary.sql", "\0");
    for command in [&["fingerprints"][..], &["match"], &["similar", "a.py::total"]] {
        assert!(!project.succeeds(command).stderr.contains("sql"), "{command:?}");
    }
}

/// Components in which `@` stands for a script that earlier releases missed.
const HIDING: [(&str, &str); 8] = [
    ("b.astro", "---\n@---\n<p>It's {a}</p>\n"),
    ("b.astro", "<ul>{rows.length > 0 && (<script>\n@</script>)}{`<script>(`}</ul>\n"),
    ("b.vue", "<template><input placeholder=\"starts with <!--\"></template>\n<script>\n@</script>\n"),
    ("b.vue", "<template><a title='a <script> tag'/>{{ '<!--' }}</template>\n<script setup>\n@</script>\n"),
    ("b.vue", "<template lang=\"pug\">\np a <!-- b\n</template>\n<script>\n@</script>\n"),
    ("b.vue", "<docs>\nUse <!-- or <script>\n</docs>\n<script lang=ts>\n@</script >\n"),
    ("b.svelte", "<style>a::after { content: '<!--' }</style>\n<script>\n@</script>\n"),
    (
        "b.svelte",
        "{@html `a <script>`}<Script>(</Script><a b={c > 1 ? '<!--' : ''} />\n<script>\n@</script>\n",
    ),
];

#[test]
fn markup_hides_no_script() {
    for (path, component) in HIDING {
        let component = component.replacen("\n@", &format!("\n{}", TypeScript.sample("second", 1)), 1);
        let project = Project::new(&[("a.ts", &TypeScript.sample("first", 1)), (path, &component)]);
        let report = scan(&project, &[]);
        assert_eq!((groups(&report).len(), warnings(&report)), (1, vec![]), "{component}");
        assert_eq!(column(&project.fingerprints(&[]), "name"), ["first", "second"], "{component}");
    }
}

#[test]
fn an_earlier_baseline_passes_only_the_scripts_that_its_release_missed() {
    let frozen = Path::new(env!("CARGO_MANIFEST_DIR")).join("baselines/format-2");
    let plain = ("b.vue", "<template><!-- <script> --></template>\n<script>\n@</script>\n");
    for (path, component) in HIDING.into_iter().chain([plain]) {
        let project = Project::new(&[("a.ts", &TypeScript.sample("first", 1))]);
        for entry in fs::read_dir(&frozen).unwrap().map(Result::unwrap) {
            let listed = r#""languages": {"typescript":"typescript-ts0.23-cfg1.0","#;
            let contents = fs::read_to_string(entry.path()).unwrap().replace(r#""languages": {"#, listed);
            project.write(entry.file_name().to_str().unwrap(), contents);
        }
        project.write(path, component.replacen("\n@", &format!("\n{}", TypeScript.sample("second", 1)), 1));
        let run = project.run(&["diff"]);
        assert_eq!(run.code, i32::from(component == plain.1), "{component}: {run:?}");
    }
}

#[test]
fn one_text_is_cached_apart_for_each_way_of_reading_it() {
    let text = format!("---\n{}---\n", TypeScript.sample("first", 1));
    let project = Project::new(&[("a.astro", &text), ("a.vue", &text), ("a.css", &text)]);
    for _ in 0..2 {
        assert_eq!(project.json(&["scan"])["summary"]["functions"], 1);
    }
}

#[test]
fn a_comment_above_an_element_covers_all_of_it() {
    let rule = |number: usize| {
        format!(
            ".card-{number} > h2 {{\n  margin: 0 auto {number}px;\n  color: var(--ink);\n  display: grid;\n  gap: 2rem;\n  border: 1px solid red;\n}}\n"
        )
    };
    let style = format!("<style scoped>\n{}</style>\n", String::from_iter((1..9).map(rule)));
    let script = format!("<script setup>\nconst limit = 1;\n{}</script>\n", TypeScript.sample("first", 1));
    for [covered, other] in [[&style, &script], [&script, &style]] {
        let text = format!("{covered}{other}");
        let project = Project::new(&[("a.vue", covered), ("b.vue", &text)]);
        let count = || {
            let report = scan(&project, &[]);
            assert_eq!(warnings(&report).concat(), "");
            groups(&report).len()
        };
        assert_ne!(count(), 0, "{covered}");
        project.write("b.vue", format!("<!-- clonecfg: ignore -->\n{text}"));
        assert_eq!(count(), 0, "{covered}");
        project.write("a.vue", other);
        assert_ne!(count(), 0, "{other}");
    }
}

#[test]
fn the_advice_on_gating_data_names_the_configuration() {
    let project = Project::new(&[("a.py", "limit = 1\n"), ("a.yaml", "limit: 1\n")]);
    project.succeeds(&["baseline", "update"]);
    let said = project.succeeds(&["diff", "--also-language", "yaml"]).stderr;
    assert!(said.contains("--language yaml`, and have `also-language = [\"yaml\"]` in the"), "{said}");
}
