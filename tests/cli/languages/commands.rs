//! What is found, how it is shown, and what a command says of a language that it does not cover.

use super::samples::{LANGUAGES, Language::TypeScript, edited, renamed, steps};
use crate::formats::FORMATS;
use crate::project::{Project, column, list};
use crate::scan::report::{groups, scan, text, warnings};

const NOT_EDITED: &str = "does not edit code";

#[test]
fn a_renamed_copy_is_found() {
    for language in LANGUAGES {
        let project = language.twins();
        project.write(&language.file("c"), language.sample("other", 2));
        let report = scan(&project, &[]);
        assert_eq!(groups(&report), [language.group("function structural", &["one", "two"])]);
        assert_eq!(column(&report["groups"][0]["members"], "language"), [language.name(); 2]);
        assert_eq!(warnings(&report), [""; 0]);
    }
}

#[test]
fn an_edited_block_is_found() {
    for language in LANGUAGES {
        let host = |name, block: String, own: usize| {
            language.source(&language.function(name, &[steps(own), block, steps(own + 1)].concat()))
        };
        let project =
            language.project(&[host("one", steps(1), 2), renamed(&host("two", edited(&steps(1)), 4))]);
        let report = scan(&project, &[]);
        assert_eq!(groups(&report), [language.group("block near", &["one", "two"])]);
        let members = list(&report["groups"][0]["members"]).iter();
        let lines = members.map(|member| format!("{}-{}", member["start_line"], member["end_line"]));
        assert_eq!(Vec::from_iter(lines), ["15-26", "15-27"], "{language:?}");
    }
}

#[test]
fn every_extension_of_typescript_and_javascript_is_of_one_family() {
    let (project, typed) = (Project::new(&[]), TypeScript.sample("work", 1));
    let plain = typed.replace(": A", "").replace(": B", "").replace(": C", "");
    for extension in ["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"] {
        project.write(
            &format!("as_{extension}.{extension}"),
            if extension.contains("ts") { &typed } else { &plain },
        );
    }
    let report = scan(&project, &[]);
    let [group] = list(&report["groups"]) else { panic!("{report}") };
    assert_eq!(list(&group["members"]).len(), 8);
}

#[test]
fn every_format_names_the_copies() {
    let project = Project::new(&[]);
    let files = LANGUAGES.map(|language| ["first", "second"].map(|stem| (language, language.file(stem))));
    files.iter().flatten().for_each(|(language, file)| project.write(file, language.sample("work", 1)));
    for format in FORMATS {
        let report = project.succeeds(&["scan", "--format", format]).stdout;
        for (_, file) in files.iter().flatten() {
            assert!(report.contains(file), "{file} is not in {format}: {report}");
        }
    }
}

#[test]
fn a_graph_comes_with_its_data_flow() {
    for language in LANGUAGES {
        let body = "    count = 1;\n    if (sink) { count = 2; }\n    source = 3;\n    show(count);\n";
        let project = language.project(&[language.source(&language.function("work", body))]);
        let command = ["cfg", &format!("{}::work", language.file("a")), "--flow"];
        let flow = &project.json(&command)["flow"];
        assert_eq!(
            [column(&flow["phis"], "name"), column(&flow["dead_stores"], "name")],
            [[language.respelt("count")], [language.respelt("source")]]
        );
        assert!(project.succeeds(&command).stdout.contains("source (line 5)"), "{language:?}");
    }
}

#[test]
fn explain_shows_what_varies() {
    for language in LANGUAGES {
        let copy = language.sample("two", 1).replace("255", "4095");
        let project = language.project(&[language.sample("one", 1), copy]);
        let shown = project.succeeds(&["explain", text(&scan(&project, &[])["groups"][0]["id"])]).stdout;
        let is_variation =
            |line: &str| line.contains("255") && line.contains("4095") && !line.contains("mask");
        assert!(shown.lines().any(is_variation) && shown.contains("clonecfg verify"), "{shown}");
        assert!(!shown.contains("In the way"), "{shown}");
    }
}

#[test]
fn fix_and_match_say_that_they_do_not_cover_the_language() {
    for language in LANGUAGES {
        let project = language.twins();
        let run = project.succeeds(&["fix"]);
        assert!(run.stdout.is_empty() && run.stderr.contains(NOT_EDITED), "{run:?}");
        project.refuses(&["match"], &[&format!("does not cover {}", language.name())]);
    }
}

#[test]
fn propagate_says_that_it_does_not_cover_the_language() {
    for language in LANGUAGES {
        let project = language.twins();
        project.commit();
        project.write(&language.file("a"), edited(&language.sample("one", 1)));
        let run = project.succeeds(&["propagate"]);
        assert!(run.stdout.is_empty() && run.stderr.contains(NOT_EDITED), "{run:?}");
    }
}
