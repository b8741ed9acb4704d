//! What the settings of git, pytest and the TypeScript compiler say about the files below their folder.

use ignore::gitignore::Gitignore;

use super::conventions::Names;
use crate::source::{FileTree, child_of, ignore_rules, joined, parts_of};

const ATTRIBUTES: &str = ".gitattributes";

/// Each with the sections that may hold its settings.
const PYTEST: [(&str, &[&str]); 5] = [
    ("pytest.toml", &["[pytest]"]),
    ("pytest.ini", &["[pytest]"]),
    ("pyproject.toml", &["[tool.pytest.ini_options]", "[tool.pytest]"]),
    ("tox.ini", &["[pytest]"]),
    ("setup.cfg", &["[tool:pytest]"]),
];

fn is_of_compiler(name: &str) -> bool {
    name.starts_with("tsconfig") && name.ends_with(".json")
}

/// Whether the text of a file bears on the class of others.
pub fn is_configuration(path: &str) -> bool {
    let name = parts_of(path).1;
    name == ATTRIBUTES || is_of_compiler(name) || PYTEST.iter().any(|(file, _)| *file == name)
}

/// That of one folder. Paths are from the root, but those that attributes match are from the folder.
pub struct Configuration {
    pub generated: Option<Gitignore>,
    pub vendored: Option<Gitignore>,
    pub builds: Vec<Build>,
    /// Whether the compiler writes beside the sources. `None` if the folder has no `tsconfig.json`.
    pub builds_in_place: Option<bool>,
    /// Where pytest looks for tests. They may have production code too.
    pub test_paths: Names,
    pub test_names: Names,
}

pub struct Build {
    pub output: String,
    pub sources: Option<String>,
}

impl Configuration {
    pub fn of(tree: &FileTree, folder: &str) -> Self {
        let entries = tree.entries(folder);
        let text = |name: &str| entries.files.contains(name).then(|| tree.text(&child_of(folder, name)));
        let attributes = text(ATTRIBUTES);
        let attribute = |name, is_meant: fn(&str) -> bool| attribute(attributes.as_ref()?, name, is_meant);
        let build = |name: &String| {
            let text = text(name)?;
            let path = |key| json_text(&text, key).map(|path| joined(folder, path));
            Some(Build { output: path("outDir")?, sources: path("rootDir") })
        };
        let pytest = |key| {
            let values =
                PYTEST.iter().find_map(|(name, sections)| list_in(name, &text(name)?, sections, key));
            values.unwrap_or_default()
        };
        Self {
            generated: attribute("linguist-generated", |_| true),
            vendored: attribute("linguist-vendored", names_a_place),
            builds: entries.files.iter().filter(|name| is_of_compiler(name)).filter_map(build).collect(),
            builds_in_place: text("tsconfig.json").map(|text| builds_in_place(&text)),
            test_paths: pytest("testpaths").iter().map(|path| joined(folder, path)).collect(),
            test_names: pytest("python_files").into_iter().collect(),
        }
    }
}

/// `*.js linguist-vendored` is written to change the language that GitHub shows, and says nothing of who wrote the files.
fn names_a_place(pattern: &str) -> bool {
    let kind = pattern.trim_start_matches(['*', '/']);
    !pattern.contains('*') || kind.contains('/') || kind.trim_start_matches('.').contains(['.', '*'])
}

/// The lines that set an attribute become patterns that ignore, and those that unset it become exceptions.
fn attribute(text: &str, name: &str, is_meant: fn(&str) -> bool) -> Option<Gitignore> {
    let rule = |line: &str| {
        let line = line.trim_start();
        let (pattern, attributes) = match line.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"')?,
            None => line.split_once([' ', '\t']).filter(|_| !line.starts_with(['#', '!']))?,
        };
        let is_set = attributes.split_whitespace().rev().find_map(|word| match word.split_once(name)? {
            ("", "" | "=true") => Some(true),
            ("-" | "!", "") | ("", "=false") => Some(false),
            _ => None,
        })?;
        let pattern = pattern.replace("[[:space:]]", " ");
        if is_set { is_meant(&pattern).then_some(pattern + "\n") } else { Some(format!("!{pattern}\n")) }
    };
    let rules = String::from_iter(text.lines().filter_map(rule));
    ignore_rules("".as_ref(), &rules).filter(|rules| !rules.is_empty())
}

/// One that takes settings from another file, or leaves the building to others, is not known to.
fn builds_in_place(tsconfig: &str) -> bool {
    let is_on = |key| json_value(tsconfig, key).is_some_and(|value| !value.starts_with("false"));
    !["outDir", "outFile", "noEmit", "emitDeclarationOnly", "extends", "references"].into_iter().any(is_on)
}

/// The rest of the line after a key in JSON with comments, at any depth.
fn json_value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.lines().find_map(|line| {
        let (before, after) = line.split_once(&format!("\"{key}\""))?;
        let value = after.trim_start().strip_prefix(':').map(str::trim_start);
        value.filter(|_| !before.contains("//") && !before.trim_start().starts_with("/*"))
    })
}

fn json_text<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    json_value(text, key)?.strip_prefix('"')?.split('"').next()
}

/// The items of a key in an INI or TOML file. In both, a list goes on over the lines that are indented.
fn list_in(name: &str, text: &str, sections: &[&str], key: &str) -> Option<Vec<String>> {
    let lines = text.lines().map(|line| line.split('#').next().unwrap_or_default());
    let section = lines.skip_while(|line| !sections.contains(&line.trim())).skip(1);
    let mut lines = section.take_while(|line| !line.starts_with('['));
    let first = lines.find_map(|line| line.trim_start().strip_prefix(key)?.trim_start().strip_prefix('='))?;
    let more = lines.take_while(|line| line.starts_with([' ', '\t']) && !line.contains('='));
    let items = [first].into_iter().chain(more).flat_map(items_of);
    // A string in the place of a TOML array holds a list as an INI file would.
    let is_string = name.ends_with(".toml") && !first.trim_start().starts_with('[');
    let items = items.flat_map(|item| if is_string { items_of(item) } else { vec![item] });
    Some(items.map(str::to_owned).collect())
}

/// Those between quotes may have spaces.
fn items_of(line: &str) -> Vec<&str> {
    const SEPARATORS: [char; 5] = [' ', '\t', ',', '[', ']'];
    let mut items = Vec::new();
    let mut rest = line.trim_start_matches(SEPARATORS);
    while let Some(first) = rest.chars().next() {
        let (item, after) = match rest.strip_prefix(['"', '\'']) {
            Some(quoted) => quoted.split_once(first).unwrap_or((quoted, "")),
            None => rest.split_once(SEPARATORS).unwrap_or((rest, "")),
        };
        items.extend(Some(item).filter(|item| !item.is_empty()));
        rest = after.trim_start_matches(SEPARATORS);
    }
    items
}
