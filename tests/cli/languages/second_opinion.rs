//! TypeScript that only oxc's parser knows to be valid. `tests/cases/typescript-grammar.txt` has the constructs.

use super::samples::{Language::TypeScript, steps};
use crate::scan::report::{assert_one_warning, column, groups, scan, warnings};

const STYLED: &str = "const Row = styled(Box)<{\n  gap: number;\n  wide: boolean;\n}>`margin: 0;`;\n";

#[test]
fn a_real_error_beside_it_gets_the_only_warning() {
    let broken = TypeScript.function("broken", "    count = = 1;\n");
    let valid = TypeScript.function("valid", &format!("{STYLED}{}", steps(1)));
    let project = TypeScript.project(&[format!("{broken}{STYLED}{valid}")]);
    assert_one_warning(&scan(&project, &[]), "a.ts:2:", "`broken`");
    assert_eq!(column(&project.fingerprints(&[]), "name"), ["valid"]);
}

#[test]
fn there_may_be_more_of_it_than_a_file_may_have_errors() {
    let text = STYLED.repeat(300) + &TypeScript.sample("one", 1);
    let report = scan(&TypeScript.project(&[text, TypeScript.sample("two", 1)]), &[]);
    assert_eq!(warnings(&report), [""; 0]);
    assert_eq!(groups(&report), [TypeScript.group("function identical", &["one", "two"])]);
}

#[test]
fn a_large_file_gets_a_second_opinion() {
    let table = format!("declare const table: [\n{}];\n", "[(0), (1), { a: (2) }],\n".repeat(15_000));
    let report = scan(&TypeScript.project(&[table + STYLED]), &[]);
    assert_eq!(warnings(&report), [""; 0]);
}

#[test]
fn the_other_functions_keep_their_fingerprints_and_lines() {
    for golden in [
        include_str!("../../../grammars/typescript/golden/control.ts"),
        include_str!("../../../grammars/typescript/golden/expressions.ts"),
        include_str!("../../../grammars/typescript/golden/markup.ts"),
    ] {
        let project = TypeScript.project(&[format!("{golden}{STYLED}")]);
        assert_eq!(warnings(&scan(&project, &[])), [""; 0]);
        let strict = ["--strictness", "strict"];
        assert_eq!(project.fingerprints(&strict), TypeScript.project(&[golden]).fingerprints(&strict));
    }
}

#[test]
fn what_would_overwhelm_the_parser_is_only_a_syntax_error() {
    let openings =
        ["!\n", "new\n", "a =\n", "a ? b :\n", "() =>\n", "if (a)\n", "<a>\n", "a <\n", "a<{[\n", "(\n"];
    let hidden = format!("x = <a>{}</a> +;", "(\n".repeat(30_000));
    let dotted = format!("namespace {}", "a.\n".repeat(20_000));
    for nest in openings.map(|opening| opening.repeat(5_000) + ";").into_iter().chain([hidden, dotted]) {
        let report = scan(&TypeScript.project(&[nest + "\n= =", TypeScript.sample("work", 1)]), &[]);
        assert!(!warnings(&report).is_empty());
    }
}

#[test]
fn a_nul_in_a_string_is_no_binary_data() {
    let keyed =
        |name| TypeScript.function(name, &format!("    sink = `${{source}}\0` + \"\0\";\n{}", steps(1)));
    let data: Vec<u8> = (0..=255).cycle().take(4096).collect();
    let project = TypeScript.project(&[keyed("one"), keyed("two")]);
    project.write("c.js", data);
    let report = scan(&project, &[]);
    assert_eq!(groups(&report), [TypeScript.group("function identical", &["one", "two"])]);
    assert_one_warning(&report, "c.js:1:", "binary");
}
