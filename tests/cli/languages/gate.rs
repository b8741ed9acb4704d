//! The gate, once it has the language.

use super::samples::{LANGUAGES, edited, renamed};

#[test]
fn a_baseline_tells_known_grown_and_new_copies_apart() {
    for language in LANGUAGES {
        let project = language.twins();
        project.succeeds(&["baseline", "update"]);
        project.write(
            &language.file("a"),
            language.with_own_comments("// Moved down.\n\n") + &renamed(&language.sample("one", 1)),
        );
        assert_eq!(project.verdict(&[]), "0: known", "{language:?}");
        project.write(&language.file("c"), language.sample("three", 1));
        assert_eq!(project.verdict(&[]), "1: grown", "{language:?}");
        ["d", "e"].iter().for_each(|name| project.write(&language.file(name), language.sample(name, 2)));
        assert_eq!(project.verdict(&[]), "1: grown new", "{language:?}");
    }
}

#[test]
fn an_edit_to_one_copy_is_drift() {
    for language in LANGUAGES {
        let project = language.twins();
        project.succeeds(&["baseline", "update"]);
        project.write(&language.file("a"), edited(&language.sample("one", 1)));
        assert_eq!(project.verdict(&["--fail-on=drifted"]), "1: drifted, 1 drifted", "{language:?}");
    }
}

#[test]
fn a_revision_or_the_index_needs_no_baseline() {
    for language in LANGUAGES {
        let project = language.twins();
        project.commit();
        project.write(&language.file("c"), language.sample("three", 1));
        assert_eq!(project.verdict(&["--against=main"]), "1: grown", "{language:?}");
        assert_eq!(project.run(&["diff", "--staged"]).code, 0, "{language:?}");
        project.git(&["add", &language.file("c")]);
        assert_eq!(project.verdict(&["--staged"]), "1: grown", "{language:?}");
        project.commit();
        project.write(&language.file("a"), edited(&language.sample("one", 1)));
        let shown = project.succeeds(&["diff", "--against=main"]).stdout;
        assert!(shown.contains("+ audit(sink)") && shown.contains("1 drifted"), "{shown}");
    }
}
