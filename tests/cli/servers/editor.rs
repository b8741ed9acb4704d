//! What an editor is shown, and what its actions do.

use serde_json::json;

use super::clients::{Editor, with_literals};
use super::{INVOICE, QUOTE};
use crate::project::{Project, column};

fn one_copy() -> Project {
    Project::committed(&[("a.py", INVOICE), ("b.py", "")])
}

fn two_copies() -> Project {
    Project::committed(&[("a.py", INVOICE), ("b.py", QUOTE)])
}

#[test]
fn an_unsaved_paste_is_a_warning_that_links_its_twin_until_the_file_is_closed() {
    let project = one_copy();
    let mut editor = Editor::new(&project);
    editor.open("b.py");
    editor.set("b.py", QUOTE);
    assert_eq!([editor.shown("b.py"), editor.shown("a.py")], ["warning 4", ""]);
    let link = &editor.diagnostics("b.py")[0]["relatedInformation"][0]["location"];
    assert_eq!((&link["uri"], &link["range"]["start"]["line"]), (&json!(editor.uri("a.py")), &json!(3)));

    editor.open("a.py");
    assert_eq!(editor.shown("a.py"), "hint 4");
    editor.close("b.py");
    assert_eq!([editor.shown("b.py"), editor.shown("a.py")], ["", ""]);
    assert_eq!(project.git(&["status", "--porcelain", "--ignored"]), "");
}

#[test]
fn a_file_that_was_never_saved_counts_unless_it_is_excluded() {
    let project = Project::committed(&[("a.py", INVOICE), ("clonecfg.toml", "exclude = ['old_*']")]);
    let mut editor = Editor::new(&project);
    editor.open_as("old_b.py", QUOTE);
    editor.open_as("new dir/b.py", QUOTE);
    assert_eq!([editor.shown("old_b.py"), editor.shown("new dir/b.py")], ["", "warning 4"]);
}

#[test]
fn it_follows_the_disk_and_the_branch_without_being_told() {
    let project = one_copy();
    let mut editor = Editor::new(&project);
    project.git(&["checkout", "-qb", "topic"]);
    project.write("c.py", QUOTE);
    while editor.diagnostics("c.py").is_empty() {
        editor.server.receive();
    }
    editor.open("a.py");
    project.commit();
    assert_eq!([editor.shown("c.py"), editor.shown("a.py")], ["", "hint 4"]);
    project.git(&["checkout", "-q", "-"]);
    assert_eq!(editor.shown("a.py"), "");
}

#[test]
fn with_a_baseline_a_committed_copy_warns_until_it_is_accepted() {
    for has_git in [true, false] {
        let project = if has_git { one_copy() } else { Project::new(&[("a.py", INVOICE)]) };
        project.succeeds(&["baseline", "update"]);
        has_git.then(|| project.commit());
        project.write("b.py", QUOTE);
        has_git.then(|| project.commit());
        assert_eq!(project.run(&["diff"]).code, 1);
        let mut editor = Editor::new(&project);
        editor.open("b.py");
        assert_eq!(editor.shown("b.py"), "warning 4");
        project.succeeds(&["baseline", "update"]);
        assert_eq!(editor.shown("b.py"), "hint 4");
    }
}

#[test]
fn without_git_or_a_baseline_what_was_there_at_the_start_is_known() {
    let project = Project::new(&[("a.py", INVOICE), ("b.py", QUOTE)]);
    let mut editor = Editor::new(&project);
    editor.open("b.py");
    editor.open_as("c.py", QUOTE);
    assert_eq!([editor.shown("b.py"), editor.shown("c.py")], ["hint 4", "warning 4"]);
}

#[test]
fn settings_apply_at_once_and_wrong_ones_are_told_once() {
    let project = two_copies();
    project.write("clonecfg.toml", "min-sise = 500");
    let mut editor = Editor::new(&project);
    editor.open("b.py");
    assert_eq!(editor.shown("b.py"), "");
    let told = Vec::from_iter(
        editor.server.heard.iter().filter(|message| message["method"] == "window/showMessage"),
    );
    assert!(matches!(told[..], [only] if only.to_string().contains("did you mean `min-size`")), "{told:?}");
    for (settings, shown) in
        [("", "hint 4"), ("min-size = 500", ""), ("min-copies = 3", ""), ("test-files = ['x']", "hint 4")]
    {
        project.write("clonecfg.toml", settings);
        assert_eq!(editor.shown("b.py"), shown, "{settings}");
    }
}

#[test]
fn each_folder_has_its_own_settings_and_folders_come_and_go() {
    let project = Project::new(&[
        ("one/a.py", INVOICE),
        ("two/a.py", INVOICE),
        ("two/clonecfg.toml", "min-size = 500"),
        ("three/a.py", INVOICE),
    ]);
    let mut editor = Editor::with(&project, &["one", "two"], json!({}));
    let files = ["one/b.py", "two/b.py", "three/b.py"];
    files.iter().for_each(|name| editor.open_as(name, QUOTE));
    assert_eq!(files.map(|name| editor.shown(name)), ["warning 4", "", ""]);
    let [added, removed] = ["three", "one"].map(|name| json!([{"uri": editor.uri(name), "name": name}]));
    editor.server.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({"event": {"added": added, "removed": removed}}),
    );
    assert_eq!(files.map(|name| editor.shown(name)), ["", "", "warning 4"]);
}

#[test]
fn a_client_without_folders_gets_the_project_of_its_file() {
    let project = one_copy();
    let mut editor = Editor::with(&project, &[], json!({}));
    editor.open_as("b.py", QUOTE);
    assert_eq!(editor.shown("b.py"), "warning 4");
}

#[cfg(unix)]
#[test]
fn links_keep_the_name_by_which_the_editor_knows_the_folder() {
    let project = Project::new(&[("real/a.py", INVOICE)]);
    std::os::unix::fs::symlink("real", project.path("link")).unwrap();
    let mut editor = Editor::with(&project, &["link"], json!({}));
    editor.open_as("link/b.py", QUOTE);
    assert_eq!(editor.shown("link/b.py"), "warning 4");
    assert_eq!(
        editor.diagnostics("link/b.py")[0]["relatedInformation"][0]["location"]["uri"],
        editor.uri("link/a.py")
    );
}

#[test]
fn positions_count_what_the_client_asked_for() {
    let (project, text) = (one_copy(), QUOTE.replace("amount + vat", "amount + vat  # é😀 x"));
    for (offered, width) in
        [(json!(["utf-8", "utf-16"]), 6), (json!(["utf-32"]), 2), (json!(["utf-7"]), 3), (json!(null), 3)]
    {
        let mut editor = Editor::with(&project, &[""], json!({"general": {"positionEncodings": offered}}));
        editor.open_as("b.py", &text);
        let at = json!({"line": 13, "character": "    return amount + vat  # ".len() + width});
        editor.change(
            "b.py",
            json!({"range": {"start": at, "end": {"line": 13, "character": 999}}, "text": ""}),
            "",
        );
        editor.settle();
        assert_eq!(editor.diagnostics("b.py")[0]["range"]["end"], at, "{offered}");
    }
}

#[test]
fn typing_a_copy_key_by_key_never_shows_more_than_that_copy() {
    let project = one_copy();
    let mut editor = Editor::new(&project);
    editor.open("b.py");
    (0..=QUOTE.len()).for_each(|length| editor.set("b.py", &QUOTE[..length]));
    assert_eq!(editor.shown("b.py"), "warning 4");
    editor.set("b.py", &format!("{QUOTE}\n\ndef half(a, "));
    assert_eq!(editor.shown("b.py"), "warning 4");
    assert!(
        editor
            .server
            .heard
            .iter()
            .all(|message| message["params"]["diagnostics"].as_array().is_some_and(|shown| shown.len() <= 1))
    );
}

#[test]
fn an_edit_shows_the_twin_that_lacks_it_and_can_be_carried_there() {
    let project = two_copies();
    let mut editor = Editor::new(&project);
    editor.open("b.py");
    editor.set("b.py", &QUOTE.replace("min(amount", "max(amount"));
    assert_eq!(editor.shown("b.py"), "information 12, hint 4");
    assert_eq!(editor.diagnostics("b.py")[0]["relatedInformation"][0]["location"]["uri"], editor.uri("a.py"));
    editor.apply("b.py", 12, "Carry");
    assert_eq!(editor.texts["a.py"], INVOICE.replace("min(total", "max(total"));
    assert_eq!(editor.shown("b.py"), "hint 4");
}

#[test]
fn a_merge_is_what_fix_writes_with_any_line_ends_and_reaches_closed_files() {
    for line_end in ["\n", "\r\n"] {
        let (invoice, quote) =
            (INVOICE.replace('\n', line_end), QUOTE.trim_end().replace('\n', line_end) + "  # 😀");
        let project = Project::committed(&[("a.py", &invoice), ("b.py", "")]);
        let mut editor = Editor::new(&project);
        editor.open_as("b.py", &quote);
        editor.apply("b.py", 6, "Merge");
        assert_eq!([editor.shown("a.py"), editor.shown("b.py")], ["", ""]);
        project.write("b.py", &quote);
        project.succeeds(&["fix", "--all", "--write", "--allow-dirty"]);
        assert_eq!(
            [&editor.texts["a.py"], &editor.texts["b.py"]],
            [&project.read("a.py"), &project.read("b.py")]
        );
    }
}

#[test]
fn a_function_or_a_block_can_be_suppressed() {
    let block = QUOTE.replace(
        "    amount = 0\n",
        &format!(
            "{}    amount = 0\n",
            "    basket.check(buyer)\n    while basket.busy(): basket.wait(buyer, log(1))\n".repeat(3)
        ),
    );
    for (text, line, comments) in [(QUOTE, 6, 1), (&block, 13, 2)] {
        let project = one_copy();
        let mut editor = Editor::new(&project);
        editor.open_as("b.py", text);
        editor.apply("b.py", line, "Suppress");
        assert_eq!(
            (editor.shown("b.py").as_str(), editor.texts["b.py"].matches("# clonecfg: ignore").count()),
            ("", comments)
        );
    }
}

#[test]
fn a_merge_that_is_refused_says_why_to_a_client_that_can_show_it() {
    let project = one_copy();
    let mut capabilities = json!({"textDocument": {"codeAction": with_literals()}, "workspace": {"workspaceEdit": {"documentChanges": true}}});
    capabilities["textDocument"]["codeAction"]["disabledSupport"] = true.into();
    let mut editor = Editor::with(&project, &[""], capabilities);
    editor.open_as("b.py", &format!("{QUOTE}\n\ndef half(:\n    pass\n"));
    let actions = json!(editor.actions("b.py", 5));
    assert_eq!(column(&actions, "title"), ["Merge", "Suppress this copy: ignore `quote_total`"]);
    assert!(actions[0]["disabled"]["reason"].as_str().unwrap().contains("syntax error"));
    assert!(actions[1]["edit"]["documentChanges"][0]["textDocument"]["version"].is_u64());
    assert!(editor.actions("b.py", 1).is_empty());
}

#[test]
fn a_pasted_function_comes_to_call_its_original() {
    let project = one_copy();
    let mut editor = Editor::new(&project);
    editor.open_as("a.py", &(INVOICE.replace("invoice_total", "a_total") + INVOICE));
    editor.apply("a.py", 6, "Merge");
    assert!(
        editor.texts["a.py"].ends_with(INVOICE) && editor.texts["a.py"].contains("return invoice_total(")
    );
}
