//! Types and files that are largely copies of each other.

use super::report::{column, scan};
use super::samples::{LANGUAGES, Language, Language::Python, indented};
use crate::project::list;

fn functions(language: Language, topics: std::ops::Range<usize>) -> String {
    topics.map(|topic| language.sample(&format!("f{topic}"), topic)).collect()
}

fn class(language: Language, name: &str) -> String {
    let methods = indented(&functions(language, 0..3));
    language.pick(format!("class {name}:\n{methods}"), format!("impl {name} {{\n{methods}}}\n"))
}

#[test]
fn copied_types_are_one_item() {
    for language in LANGUAGES {
        let project = language.project(&[class(language, "Reader") + &class(language, "Writer")]);
        let report = scan(&project, &[]);
        let [family] = list(&report["families"]) else { panic!("{report}") };
        assert_eq!(column(list(&family["members"]), "name"), ["Reader", "Writer"]);
        assert_eq!(list(&family["groups"]), column(list(&report["groups"]), "id"));
        let shown = project.run(&["scan", "--top", "1"]).stdout;
        assert!(
            shown.starts_with("2 types are largely copies · 3 groups") && !shown.contains("not shown"),
            "{shown}"
        );
    }
}

#[test]
fn files_are_a_family_only_if_each_is_largely_the_other() {
    let project = Python.project(&[functions(Python, 0..3), functions(Python, 0..4)]);
    assert_eq!(scan(&project, &[])["families"][0]["kind"], "file");
    project.write("b.py", functions(Python, 0..9));
    let report = scan(&project, &[]);
    assert_eq!((list(&report["groups"]).len(), list(&report["families"]).len()), (3, 0));
}
