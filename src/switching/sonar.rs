//! Finds SonarQube's properties, and translates those that say which files it checks for copies.

use std::collections::BTreeMap;

use super::commands::{Commands, is_computed};
use super::globs::of_sonar;
use super::run::{Note, Run};
use super::tree::Tree;

type Properties = Vec<(String, String)>;
type Reader = fn(&str) -> Properties;

/// A property in a later file wins, and a flag wins over them all.
const FILES: [(&str, Reader); 6] = [
    (".sonarcloud.properties", in_properties),
    ("sonar-project.properties", in_properties),
    ("pyproject.toml", in_toml),
    ("pom.xml", in_xml),
    ("build.gradle", in_gradle),
    ("build.gradle.kts", in_gradle),
];

pub fn run(tree: &Tree, commands: &Commands) -> Run {
    let mut properties = BTreeMap::new();
    for (file, read) in FILES {
        let found = tree.read(file).map(|text| read(&text)).unwrap_or_default();
        properties.extend(found.into_iter().map(|(key, value)| (key, (file, value))));
    }
    for command in &commands.list {
        let flags = command.words.iter().filter_map(|word| word.strip_prefix("-Dsonar.")?.split_once('='));
        properties
            .extend(flags.map(|(key, value)| (format!("sonar.{key}"), (&*command.file, value.to_owned()))));
    }
    let base = properties.get("sonar.projectBaseDir").map(|(_, folder)| folder.as_str());
    let base = base.filter(|folder| !is_computed(folder) && !folder.starts_with('/')).unwrap_or_default();
    let translate = |pattern: &str| match is_computed(pattern) {
        true => Err("its value is known only when the analysis runs".to_owned()),
        false => of_sonar(base, pattern),
    };
    let mut run = Run::default();
    for (key, (file, value)) in &properties {
        let patterns = value.split(',').map(str::trim).filter(|pattern| !pattern.is_empty());
        let patterns = Vec::from_iter(patterns.map(str::to_owned));
        let why = match key.as_str() {
            "sonar.exclusions" | "sonar.cpd.exclusions" => {
                let globs = run.translate(file, key, "exclude", &patterns, translate);
                run.excluded.extend(globs);
                continue;
            }
            "sonar.sources" | "sonar.inclusions" if patterns != ["."] => {
                "clonecfg scans the whole project and tells test code itself; to narrow that, set `include`"
            }
            _ if key.starts_with("sonar.cpd.") && key.contains(".minimum") => {
                "clonecfg sizes a copy by its logic; to see fewer short copies, raise `min-size` from 32"
            }
            _ if key.contains(".cpd.") || key.ends_with(".sonar.exclusions") => {
                "clonecfg has nothing like it"
            }
            // The rest is not about copies.
            _ => continue,
        };
        run.notes.push(Note::left(file, key, why));
    }
    run
}

/// Lines of `key=value`, `key: value` or `key value`, where `\` goes on to the next line.
fn in_properties(text: &str) -> Properties {
    let mut lines = text.lines().map(str::trim);
    let mut properties = Properties::new();
    while let Some(line) = lines.find(|line| !line.starts_with(['#', '!'])) {
        let mut whole = line.to_owned();
        while whole.ends_with('\\') {
            whole.pop();
            whole.extend(lines.next());
        }
        if let Some((key, value)) = whole.split_once(['=', ':', ' ', '\t']) {
            let value =
                value.trim_start_matches(['=', ':', ' ', '\t']).replace("\\\\", "/").replace('\\', "");
            properties.push((key.to_owned(), value));
        }
    }
    properties
}

/// The table `tool.sonar`, whose keys lack the `sonar.` at their start.
fn in_toml(text: &str) -> Properties {
    let document: toml::Table = text.parse().unwrap_or_default();
    let table = document.get("tool").and_then(|tools| tools.get("sonar"));
    let mut waiting = Vec::from_iter(table.map(|table| ("sonar".to_owned(), table)));
    let mut properties = Properties::new();
    while let Some((key, value)) = waiting.pop() {
        match value {
            toml::Value::Table(table) => {
                waiting.extend(table.iter().map(|(name, value)| (format!("{key}.{name}"), value)))
            }
            toml::Value::Array(items) => {
                properties
                    .push((key, Vec::from_iter(items.iter().filter_map(toml::Value::as_str)).join(",")));
            }
            value => properties.push((key, value.as_str().map_or_else(|| value.to_string(), str::to_owned))),
        }
    }
    properties
}

/// Maven's `<sonar.exclusions>a,b</sonar.exclusions>`.
fn in_xml(text: &str) -> Properties {
    let live = text.split("<!--").enumerate().map(|(index, part)| match part.split_once("-->") {
        Some((_, after)) if index > 0 => after,
        _ => part,
    });
    let property = |element: &str| {
        let (key, value) = element.split_once('>').filter(|(key, _)| key.starts_with("sonar."))?;
        Some((key.to_owned(), value.to_owned()))
    };
    String::from_iter(live).split('<').filter_map(property).collect()
}

/// Gradle's `property "sonar.exclusions", "a,b"`, whose value may be a list or a sum of strings over several lines.
fn in_gradle(text: &str) -> Properties {
    let lines = Vec::from_iter(text.lines().map(str::trim).filter(|line| !line.starts_with("//")));
    let statements = lines.split_inclusive(|line| !line.ends_with([',', '(', '[', '+']));
    let property = |statement: &[&str]| {
        let statement = statement.concat();
        let mut strings = statement.split(['"', '\'']).skip(1).step_by(2);
        let key = strings.next().filter(|key| key.starts_with("sonar."))?;
        let value = Vec::from_iter(strings).join(",");
        // The strings of a value that is computed are not to be had, and `$` says so.
        Some((key.to_owned(), if value.is_empty() { "$".to_owned() } else { value }))
    };
    statements.filter_map(property).collect()
}
