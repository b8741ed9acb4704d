//! What is a copy by its tokens, and what is not.

use super::samples::{INTERFACE, SAMPLES, STYLES};
use crate::project::{Project, column, list};
use crate::scan::report::{groups, scan, warnings};

#[test]
fn a_paste_of_each_kind_is_one_group_with_all_its_lines() {
    for sample in SAMPLES {
        let report = scan(&sample.project(&["a", "b", "c"]), &[]);
        let name = sample.name;
        assert_eq!(groups(&report), [format!("block identical: {name} {name} {name}")], "{}", sample.text);
        assert_eq!(report["groups"][0]["matched_by"], "tokens");
        assert!(report["summary"]["duplicated_percent"].as_f64() > Some(80.0), "{}", sample.text);
        assert_eq!(warnings(&report), [""; 0]);
    }
}

#[test]
fn an_edited_paste_is_near() {
    for sample in SAMPLES {
        let project = sample.project(&["a"]);
        project.write(&sample.path("b"), sample.edited());
        assert_eq!(column(&scan(&project, &[])["groups"], "kind"), ["near"], "{}", sample.text);
    }
}

#[test]
fn layout_quotes_and_comments_make_no_difference() {
    let project = INTERFACE.project(&["a"]);
    let text = INTERFACE.text.replace(";\n ", "; /* as agreed */").replace('\'', "\"");
    project.write("b.ts", text.replace("boolean;", "boolean;\n"));
    assert_eq!(column(&scan(&project, &[])["groups"], "kind"), ["identical"]);
}

#[test]
fn a_pasted_table_of_numbers_is_a_copy() {
    let rows = String::from_iter((0..20).map(|port| format!("    'port{port}': {},\n", 37 * port)));
    let table = format!("DEPTHS = {{\n{rows}}}\n");
    let project = Project::new(&[("a.py", &table), ("b.py", &table)]);
    assert_eq!(groups(&scan(&project, &[])), ["block identical: DEPTHS DEPTHS"]);
}

#[test]
fn a_string_outside_functions_has_the_name_of_its_constant() {
    let constant = format!("FREE = \"\"\"{}\"\"\"\n", SAMPLES[6].text.to_lowercase());
    let project = Project::new(&[("a.py", &constant), ("b.py", &constant)]);
    assert_eq!(groups(&scan(&project, &[])), ["block identical: FREE FREE"]);
}

#[test]
fn a_comment_covers_a_statement_of_a_template_up_to_its_end() {
    let block = format!("{{% block main %}}\n{}{{% endblock %}}\n", SAMPLES[9].text);
    let project =
        Project::new(&[("a.html", &block), ("b.html", &format!("{{# clonecfg: ignore #}}\n{block}"))]);
    assert_eq!(groups(&scan(&project, &[])), [""; 0]);
}

#[test]
fn the_same_shape_with_other_words_is_no_copy() {
    let rows = |prefix: &str, row: fn(String) -> String| {
        String::from_iter((0..14).map(|number| row(format!("{prefix}{number}"))))
    };
    type Row = fn(String) -> String;
    let shapes: [(&str, [&str; 2], Row); 4] = [
        ("ts", ["interface A {\n", "}\n"], |name| format!("  readonly {name}: string;\n")),
        ("py", ["class A(Model):\n", ""], |name| {
            format!("    {name} = models.CharField(max_length=80, null=True)\n")
        }),
        ("java", ["class A {\n", "}\n"], |name| {
            format!("  @Column(nullable = false) private String {name};\n")
        }),
        ("sql", ["CREATE TABLE a (\n", ");\n"], |name| {
            format!("  {name} varchar(80) NOT NULL DEFAULT '',\n")
        }),
    ];
    for (extension, [start, end], row) in shapes {
        let project = Project::new(&[]);
        for prefix in ["deck", "cabin"] {
            project.write(&format!("{prefix}.{extension}"), format!("{start}{}{end}", rows(prefix, row)));
        }
        assert_eq!(groups(&scan(&project, &[])), [""; 0], "{extension}");
    }
}

#[test]
fn imports_are_no_copy() {
    let imports = String::from_iter(
        (0..30).map(|number| format!("import {{ part{number} }} from './file{number}';\n")),
    );
    let kotlin =
        String::from_iter((0..30).map(|number| format!("import harbour.parts{number}.Part{number}\n")));
    let project =
        Project::new(&[("a.ts", &imports), ("b.ts", &imports), ("a.kt", &kotlin), ("b.kt", &kotlin)]);
    assert_eq!(groups(&scan(&project, &[])), [""; 0]);
}

fn with_query(name: &str, rest: &str) -> String {
    let query = SAMPLES.iter().find(|sample| sample.extension == "sql").unwrap().text;
    format!("def {name}(db, day):\n    rows = db.all(\"\"\"\n{query}\"\"\", day)\n{rest}")
}

#[test]
fn a_query_is_found_in_functions_that_differ_and_shown_once_in_those_that_do_not() {
    let project = Project::new(&[
        ("a.py", &with_query("free", "")),
        ("b.py", &with_query("sold", "    print(rows)\n")),
    ]);
    assert_eq!(column(&scan(&project, &[])["groups"], "matched_by"), ["tokens"]);

    let logic = "    for row in rows:\n        if row.booked > row.limit() and not row.warned:\n            \
                 notify(row.owner, render(row))\n            row.mark(today())\n    return summarise(rows, day)\n";
    project.write("a.py", with_query("free", logic));
    project.write("b.py", with_query("sold", logic));
    assert_eq!(column(&scan(&project, &[])["groups"], "matched_by"), ["graph"]);
}

#[test]
fn files_that_are_wholly_the_same_are_one_finding() {
    let repetitive =
        String::from_iter((0..4).map(|number| STYLES.text.replace("berth", &format!("b{number}"))));
    let page = format!("<style>\n{}</style>\n{}", STYLES.text, SAMPLES[9].text);
    for (extension, text) in [("scss", repetitive), ("html", page)] {
        let project = Project::new(&[]);
        ["a", "b", "c"].iter().for_each(|stem| project.write(&format!("{stem}.{extension}"), &text));
        let report = scan(&project, &[]);
        let [group] = list(&report["groups"]) else { panic!("{:?}", groups(&report)) };
        assert_eq!(list(&group["members"]).len(), 3);
    }
}

fn bean(name: &str, fields: &[&str]) -> String {
    let accessors = fields.iter().map(|field| {
        format!("  public String get{field}() {{ return data.read(\"{field}\"); }}\n  public void set{field}(String value) {{ data.write(\"{field}\", value); }}\n")
    });
    format!("class {name} {{\n{}}}\n", String::from_iter(accessors))
}

#[test]
fn a_pasted_file_of_small_functions_is_found_and_a_few_shared_accessors_are_not() {
    let fields = ["Id", "Name", "Owner", "Flag", "Port", "Draught", "Length", "Built"];
    let project =
        Project::new(&[("Ferry.java", &bean("Ferry", &fields)), ("Tug.java", &bean("Tug", &fields))]);
    assert_eq!(groups(&scan(&project, &[])), ["block identical: <file> <file>"]);
    project.write("Tug.java", bean("Tug", &["Id", "Name", "Owner", "Flag", "Pull", "Winch", "Crew"]));
    assert_eq!(groups(&scan(&project, &[])), [""; 0]);
}

#[test]
fn a_component_s_styles_are_compared_with_style_sheets() {
    let project = STYLES.project(&["a"]);
    project.write("B.svelte", format!("<p>Hello</p>\n<style lang=\"scss\">\n{}</style>\n", STYLES.text));
    let report = scan(&project, &[]);
    assert_eq!(column(&report["groups"][0]["members"], "path"), ["B.svelte", "a.scss"]);
    assert_eq!(report["groups"][0]["members"][0]["start_line"], 3);
}

#[test]
fn comments_suppress_them() {
    for sample in SAMPLES {
        let comment = |word: &str| format!("{} clonecfg: {word} {}\n", sample.comment[0], sample.comment[1]);
        let around = [comment("ignore-start"), sample.text.to_owned(), comment("ignore-end")].concat();
        let mut texts = vec![around, comment("ignore-file") + sample.text];
        texts.extend((!["sql", "vue"].contains(&sample.extension)).then(|| comment("ignore") + sample.text));
        for text in texts {
            let project = sample.project(&["a"]);
            project.write(&sample.path("b"), &text);
            let report = scan(&project, &[]);
            assert_eq!((groups(&report), warnings(&report)), (vec![], vec![]), "{text}");
            assert_eq!(list(&report["suppressions"]).len(), 1);
        }
    }
}

#[test]
fn migrations_that_state_a_query_again_are_no_group() {
    let query = SAMPLES[6].text;
    let project = Project::new(&[("migrations/001_view.sql", query), ("migrations/002_view.sql", query)]);
    assert_eq!(groups(&scan(&project, &[])), [""; 0]);
}

#[test]
fn a_format_with_too_many_tokens_gets_a_warning_and_stops_no_gate() {
    let project = INTERFACE.project(&["a"]);
    project.write("dump.sql", format!("{}\n", "1,".repeat(50)).repeat(50_001));
    let run = project.succeeds(&["scan", "--fail-on=any"]);
    assert!(run.stderr.contains("dump.sql") && run.stderr.contains("5000000 tokens"), "{run:?}");
}

#[test]
fn the_sensitivity_low_has_none() {
    assert_eq!(groups(&scan(&INTERFACE.project(&["a", "b"]), &["--sensitivity=low"])), [""; 0]);
}
