//! Jupyter notebooks, as Jupyter and other programs write them.

use serde_json::{Value, json};

use super::report::{column, number, scan};
use super::samples::Language::Python;
use crate::project::{Project, list};

/// With each cell's source as one string.
fn with_whole_sources(book: &Value) -> Value {
    let mut book = book.clone();
    for cell in book["cells"].as_array_mut().unwrap() {
        cell["source"] =
            list(&cell["source"]).iter().map(|line| line.as_str().unwrap()).collect::<String>().into();
    }
    book
}

/// The names of the functions in a notebook that gives no warning.
#[track_caller]
fn functions(saved: &str) -> Vec<String> {
    let project = Project::new(&[("a.ipynb", saved), ("b.py", "x = 1\n")]);
    assert_eq!(project.succeeds(&["fingerprints"]).stderr, "");
    column(&project.fingerprints(&[]), "name").iter().map(|name| name.to_string()).collect()
}

fn notebook(language: &str, cells: &[(&str, &str)]) -> Value {
    let cell = |&(kind, source): &(&str, &str)| json!({"cell_type": kind, "outputs": [{"text": ["def f(:\n"]}], "source": Vec::from_iter(source.split_inclusive('\n'))});
    json!({"cells": Vec::from_iter(cells.iter().map(cell)), "metadata": {"kernelspec": {"language": language}}, "nbformat": 4})
}

#[test]
fn a_copy_in_a_notebook_has_its_cell_and_its_line_in_the_file() {
    let magics = "%load_ext x\n!pip install \\\n  y\nfiles = !ls\nlen?\nif files:\n    %time f()\nrest = (1\n  % 2)\ns = '''\n%a\n'''";
    let cells = [
        ("markdown", "# Don't"),
        ("code", magics),
        ("code", "%%bash\nls -l |"),
        ("code", &Python.sample("pasted", 1)),
    ];
    let (book, original) = (notebook("python", &cells), Python.sample("original", 1));
    for saved in [
        format!("{book:#}"),
        format!("\u{feff}{book:#}").replace('\n', "\r\n"),
        book.to_string(),
        format!("{:#}", with_whole_sources(&book)),
    ] {
        let project = Project::new(&[
            ("a.ipynb", &saved),
            ("b.py", &original),
            ("c.ipynb", &notebook("R", &[("code", "x <- `a`")]).to_string()),
        ]);
        let report = scan(&project, &[]);
        assert_eq!(report["warnings"], json!([]));
        let copy = &report["groups"][0]["members"][0];
        assert_eq!(copy["cell"], 4);
        assert!(saved.lines().nth(number(&copy["start_line"]) - 1).unwrap().contains("def pasted("));
        assert!(project.run(&["scan"]).stdout.contains("pasted, cell 4"));
    }
}

#[test]
fn every_line_that_is_reported_is_in_the_file() {
    let imports = "import os\n".repeat(40);
    let [first, second] = ["first", "second"].map(|name| Python.sample(name, 1));
    let cells = [("code", &imports[..]), ("code", &first), ("code", "x = = 1"), ("code", &second)];
    let saved = format!("{:#}", with_whole_sources(&notebook("python", &cells)));
    let line_of = |text: &str| saved.lines().position(|line| line.contains(text)).unwrap() + 1;
    let project = Project::new(&[("a.ipynb", &saved)]);

    let report = scan(&project, &[]);
    assert_eq!(number(&report["warnings"][0]["line"]), line_of("x = = 1"));
    let wanted = ["def first", "def second"].map(|text| [line_of(text); 2]);
    for copies in [list(&report["groups"][0]["members"]), &project.fingerprints(&[])] {
        let lines = copies.iter().map(|copy| ["start_line", "end_line"].map(|key| number(&copy[key])));
        assert_eq!(Vec::from_iter(lines), wanted);
    }
    let annotations = project.run(&["scan", "--format", "github"]).stdout;
    assert!(annotations.contains(&format!("line={0},endLine={0}", wanted[1][0])), "{annotations}");

    // The copy is still measured and shown by its own lines.
    let plain = scan(&Project::new(&[("a.py", &(first.clone() + &second))]), &[]);
    assert_eq!(report["groups"][0]["removable_lines"], plain["groups"][0]["removable_lines"]);
    let explained = project.succeeds(&["explain", report["groups"][0]["id"].as_str().unwrap()]).stdout;
    assert!(explained.contains(first.lines().last().unwrap().trim()), "{explained}");
}

#[test]
fn commands_and_prompts_are_no_syntax_errors() {
    let cells = [
        "def a(sizes):\n    sizes[\"x\"] = !du x\n    (p, q) = %sx ls\n    /print p\n    return sizes",
        ">>> def b(n):\n...     return n\n>>> b(1)",
        "In [4]: def c(n):\n   ...:     return n",
        "#@title Setup\n%%shell\ncd /tmp && make",
        "%%capture\n%%bash\nls |",
        "%%writefile train.py\ndef d(n):\n    return n",
        "%%writefile notes.txt\nDon't",
        "%sql\nSELECT * FROM t",
        "matplotlib inline",
        "async with lock:\n    rows = await fetch()",
    ];
    let book = notebook("python", &cells.map(|source| ("code", source)));
    assert_eq!(functions(&format!("{book:#}")), ["a", "b", "c", "d"]);
}

#[test]
fn other_spellings_are_read() {
    let cell = json!({"cell_type": "code", "source": "def f(n):\n    return n"});
    let query =
        json!({"cell_type": "code", "source": "SELECT 1", "metadata": {"vscode": {"languageId": "sql"}}});
    let old = json!({"cell_type": "code", "language": "python", "input": ["def f(n):", "    return n"]});
    for saved in [
        json!({"nbformat": 3, "worksheets": [{"cells": [{"cell_type": "heading", "source": "x"}, old]}]})
            .to_string(),
        json!({"cells": [{"cell_type": "future"}, query, cell]}).to_string(),
        json!({"cells": [cell], "metadata": {"language_info": {"name": "pyspark"}}}).to_string(),
        format!(r#"{{"cells": [{cell}], "metadata": {{"a \" NaN": [NaN, -Infinity]}}}}"#),
    ] {
        assert_eq!(functions(&saved), ["f"], "{saved}");
    }
    assert!(functions("").is_empty());
}
