//! What only Ruby has: words as brackets, heredocs, and blocks. `tests/cases/ruby.txt` has its constructs.

use std::process::Command;

use super::samples::{Language::Ruby, renamed, steps};
use crate::project::{Project, Run, column, list};
use crate::scan::report::{groups, scan, text, warnings};

fn names(source: &str) -> String {
    column(&Ruby.project(&[source]).fingerprints(&[]).into(), "name").join(" ")
}

fn statements(topic: usize) -> String {
    Ruby.respelt(&steps(topic))
}

#[test]
fn cases() {
    crate::cases::check(include_str!("../../cases/ruby.txt"));
}

#[test]
fn methods_and_blocks_are_named_after_what_holds_them() {
    for (source, expected) in [
        (
            "module A\n class B::C\n  def size=(n) end\n  def self.<=>(a) = 1\n end\nend",
            "A.B::C.size= A.B::C.<=>",
        ),
        ("class A\n class << self\n  private def f() = rows.map { 1 }\n end\nend", "A.f A.f.<map>"),
        ("class A\n scope :open, -> { 1 }\n validates :a, if: -> { 1 }\nend", "A.<scope open> A.if"),
        ("describe Cart do\n it 'adds up' do\n end\nend", "<describe Cart> <describe Cart>.<it adds up>"),
        ("class A\n if old?\n  def f; end\n end\nrescue\n def g; end\nend\nadd = ->(a) { a }", "A.f A.g add"),
    ] {
        assert_eq!(names(source), expected);
    }
}

#[test]
fn a_broken_method_costs_no_other() {
    let sound = |name: &str| {
        format!("  def {name}(a)\n    if a\n      g \"it's\", 'b'\n    else\n      h\n    end\n  end\n")
    };
    for broken in [
        "def broken\n    if a\n      g\n  end",
        "def broken\n    rows.each do |row|\n      g row\n    else\n  end",
        "def broken\n    g\n",
        "def broken\n    g\n    end\n  end",
        "def broken(a,, b)\n    g\n  end",
        "def broken(a\n    g\n  end",
        "def broken\n    g 'a\n  end",
        "def broken\n    g \"a #{b\n  end",
        "def broken\n    g /a\n  end",
        "def broken\n    g %w[a\n  end",
        "def broken\n    g <<~TEXT\n      a\n  end",
        "def broken\n    g(<<~TEXT 1)\n      #{a}\n    TEXT\n  end",
        "LIMIT = g(<<~TEXT 1)\n    a\n  TEXT",
    ] {
        let source = format!(
            "class A\n{}  {broken}\n{}private\n{}end\n",
            sound("before"),
            sound("after"),
            sound("last")
        );
        assert_eq!(names(&source), "A.before A.after A.last", "{broken}");
        let report = scan(&Ruby.project(&[source]), &[]);
        assert_eq!(warnings(&report).len(), 1, "{broken}: {:?}", warnings(&report));
    }
}

#[test]
fn a_comment_suppresses_what_it_stands_on_or_above() {
    let body = statements(1);
    let method = |name: &str| format!("def {name}(source, count, sink)\n{body}end\n");
    let ignore = "# clonecfg: ignore\n";
    for (source, kept) in [
        (format!("class A\n{ignore}{}{}end\n", method("copy"), method("kept")), "A.kept "),
        (format!("class A\n{}{ignore}private {}end\n", method("kept"), method("copy")), "A.kept "),
        (format!("{ignore}class A\n{}end\n", method("copy")), ""),
        (format!("{ignore}sig do\n  void\nend\n{}", method("copy")), ""),
        (format!("{ignore}task :copy do |source, count, sink|\n{body}end\n"), ""),
        (format!("NOTE = <<~TEXT\n# clonecfg: ignore-file\nTEXT\n{}", method("kept")), "kept "),
    ] {
        let report = scan(&Ruby.project(&[&source, &method("one"), &method("two")]), &[]);
        assert_eq!(groups(&report), [format!("function identical: {kept}one two")], "{source}");
        assert_eq!(warnings(&report), [""; 0]);
    }
}

#[test]
fn a_copy_reaches_to_the_end_of_its_heredoc() {
    let script =
        format!("source = count = sink = 1\n{}warn <<~TEXT\n  Too many: #{{count}}\nTEXT\n", statements(1));
    let project = Ruby.project(&[&script, &renamed(&script)]);
    let member = &scan(&project, &[])["groups"][0]["members"][0];
    assert_eq!((text(&member["name"]), member["end_line"].as_u64()), ("<module>", Some(16)));
    project.succeeds(&["baseline", "update"]);
    project.write("a.rb", script.replace("many", "few"));
    assert_eq!(project.verdict(&["--fail-on=drifted"]), "1: drifted, 1 drifted");
}

#[test]
fn a_snippet_may_lack_its_ends() {
    let project = Ruby.project(&[Ruby.sample("one", 1), Ruby.sample("other", 2)]);
    let head = "def wanted(source, count, sink)\n";
    let body = statements(1);
    for snippet in
        [format!("{head}{body}end"), format!("{head}{body}    if count"), format!("{body}  end\nend")]
    {
        let found = crate::similar::ask(&project, "ruby", &snippet).json();
        assert_eq!(column(&found["matches"], "name"), ["one"], "{snippet}");
    }
}

#[test]
fn explain_looks_up_the_constants_of_each_class() {
    let class = |name: &str, most: u32| {
        format!(
            "class {name}\n  MOST = {most}\n  def work(source, count, sink)\n{}    MOST\n  end\nend\n",
            statements(1)
        )
    };
    let project = Ruby.project(&[class("Mail", 25), class("Post", 4096)]);
    let shown = project.succeeds(&["explain", text(&scan(&project, &[])["groups"][0]["id"])]).stdout;
    assert!(shown.contains("4096"), "{shown}");
}

#[test]
fn files_are_known_by_their_names_and_classed_by_their_places() {
    let method = "def f\n  g\nend\n";
    let project = Project::new(&[
        ("Rakefile", method),
        ("lib/tasks/db.rake", method),
        ("exe/shop", "#!/usr/bin/env ruby\ndef f\n  g\nend\n"),
        ("app/models/job_spec.rb", method),
        ("spec/models/job_spec.rb", method),
        (
            "lib/cart_test.rb",
            "require 'test_helper'\nclass CartTest < Minitest::Test\n  def test_a; end\nend\n",
        ),
        ("lib/shop_pb.rb", method),
    ]);
    let listed = project.json(&["files"]);
    let of_class = |class: &str| {
        let files =
            list(&listed["files"]).iter().filter(|file| file["class"] == class && file["language"] == "ruby");
        Vec::from_iter(files.map(|file| text(&file["path"]))).join(" ")
    };
    assert_eq!(of_class("production"), "Rakefile app/models/job_spec.rb exe/shop lib/tasks/db.rake");
    assert_eq!(of_class("test"), "lib/cart_test.rb spec/models/job_spec.rb");
}

#[test]
fn deep_and_long_code_of_its_own_forms_is_read_or_refused() {
    let nest =
        |open: &str, close: &str, depth: usize| format!("{}a{}", open.repeat(depth), close.repeat(depth));
    for (body, is_read) in [
        (nest("begin\n", "\nrescue\nretry\nensure\ng\nend", 300), true),
        (nest("begin\n", "\nend", 1100), false),
        (nest("", " if a", 900), true),
        (nest("", " if a", 1100), false),
        (nest("g do\n", "\nend", 99), true),
        (nest("g do\n", "\nend", 100), false),
        (nest("\"#{\n", "}\"", 100), true),
        (nest("\"#{\n", "}\"", 5000), false),
        (nest("<<A\n#{", "}\nA\n", 5000), false),
        ("g <<A\n#{a}\nA\n".repeat(2000), true),
        ("g <<A\n".repeat(20_000), false),
        ("g %w[\n".repeat(20_000), false),
    ] {
        let report = scan(&Ruby.project(&[format!("def f(a)\n{body}\nend\n"), Ruby.sample("other", 1)]), &[]);
        assert_eq!(warnings(&report).is_empty(), is_read, "{}", &body[..20]);
    }
}

#[test]
#[ignore = "needs Ruby and Python"]
fn every_step_of_ruby_is_a_walk_in_the_graph() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/oracles/trace_ruby.py");
    let run =
        Run::of(Command::new("python3").args([script, env!("CARGO_BIN_EXE_clonecfg"), "--programs=100"]));
    assert_eq!(run.code, 0, "{}", run.stderr);
}
