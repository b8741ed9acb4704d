//! The `clonecfg.toml` that `init` writes.

use crate::output::escape::printable;
use crate::report::{Setup, Suggestion};
use crate::source::literal_glob;

fn toml_string(text: &str) -> String {
    toml::Value::from(text).to_string()
}

fn inline<'a>(items: impl IntoIterator<Item = &'a str>) -> String {
    format!("[{}]", Vec::from_iter(items.into_iter().map(toml_string)).join(", "))
}

/// A key with its comment, and a list of one line for each item. Nothing if the list is empty.
fn section(comment: &str, key: &str, lines: impl Iterator<Item = String>) -> String {
    let lines = String::from_iter(lines.map(|line| format!("    {line}\n")));
    if lines.is_empty() { lines } else { format!("\n# {comment}\n{key} = [\n{lines}]\n") }
}

fn items(globs: &[String]) -> impl Iterator<Item = String> {
    globs.iter().map(|glob| format!("{},", toml_string(glob)))
}

pub fn configuration_toml(setup: &Setup) -> String {
    let settings = &setup.settings;
    let mut out =
        "# The settings of clonecfg. Each key is also a flag, which `clonecfg scan --help` explains.\n"
            .to_owned();
    if let Some(threshold) = settings.threshold {
        out +=
            "\n# `scan` and `diff` fail if more than this percentage of the production code is duplicated.\n";
        out += &format!("threshold = {threshold}\n");
    }
    if !settings.languages.is_empty() {
        let names = inline(settings.languages.iter().map(|language| language.name()));
        out += &format!("\n# Only these languages are scanned.\nlanguage = {names}\n");
    }
    out += &section("Only these paths are scanned.", "include", items(&settings.include));
    let suggested = |suggestion: &Suggestion| {
        let glob = serde_json::Value::from(literal_glob(&suggestion.folder));
        printable(&format!("# {glob},  # {}", suggestion.evidence())).into_owned()
    };
    let excluded = items(&settings.exclude).chain(setup.suggestions.iter().map(suggested));
    let comment = "Paths to leave out. A glob starts at this folder, unless it has no `/`.";
    match section(comment, "exclude", excluded) {
        none if none.is_empty() => out += &format!("\n# {comment}\nexclude = []\n"),
        some => out += &some,
    }
    let comment = "More paths to leave out. These match no source file today, and get no warning for that.";
    out += &section(comment, "exclude-if-present", items(&settings.exclude_if_present));
    let mirrors =
        settings.mirrors.iter().map(|trees| format!("{},", inline(trees.iter().map(String::as_str))));
    out + &section("Trees that may copy each other.", "mirrors", mirrors)
}
