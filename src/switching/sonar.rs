//! Finds SonarQube's properties, and translates those that say which files it checks for copies.

use std::collections::BTreeMap;

use super::commands::{Commands, is_computed};
use super::globs::of_sonar;
use super::project_files::ProjectFiles;
use super::run::{Run, why_no_minimum};
use crate::report::{Counterpart, Note};

/// A value is `None` if the build computes all of it.
type Properties = Vec<(String, Option<String>)>;
type Reader = fn(&str) -> Result<Properties, String>;

const BASE_FOLDER: &str = "sonar.projectBaseDir";
const COMPUTED: &str = "its value is known only when the analysis runs";

/// A property in a later file wins, and a flag wins over them all.
const FILES: [(&str, Reader); 6] = [
    (".sonarcloud.properties", in_properties),
    ("sonar-project.properties", in_properties),
    ("pyproject.toml", in_toml),
    ("pom.xml", in_xml),
    ("build.gradle", in_gradle),
    ("build.gradle.kts", in_gradle),
];

pub fn run(project: &ProjectFiles, commands: &Commands) -> Run {
    let mut run = Run::default();
    let mut properties = BTreeMap::new();
    for (file, read) in FILES {
        let Some(text) = project.read_if_about(file, &["sonar"]) else { continue };
        match text.and_then(|text| read(&text)) {
            Ok(found) => properties.extend(found.into_iter().map(|(key, value)| (key, (file, value)))),
            Err(why) => run.notes.push(Note::left(file, "", why)),
        }
    }
    for command in &commands.list {
        let flags = command.words.iter().filter_map(|word| word.strip_prefix("-Dsonar.")?.split_once('='));
        properties.extend(
            flags.map(|(key, value)| (format!("sonar.{key}"), (&*command.file, Some(value.to_owned())))),
        );
    }
    let base = properties.get(BASE_FOLDER).map_or(Ok(""), |(_, folder)| base_folder(folder.as_deref()));
    let translate = |pattern: &str| match is_computed(pattern) {
        true => Err(COMPUTED.to_owned()),
        false => of_sonar(base.unwrap_or_default(), pattern),
    };
    for (key, (file, value)) in &properties {
        let patterns = value.iter().flat_map(|value| value.split(',')).map(str::trim);
        let patterns = Vec::from_iter(patterns.filter(|pattern| !pattern.is_empty()).map(str::to_owned));
        let why = match key.as_str() {
            "sonar.exclusions" | "sonar.cpd.exclusions" if value.is_none() => COMPUTED,
            "sonar.exclusions" | "sonar.cpd.exclusions" => {
                let globs = run.translate(file, key, Counterpart::Exclude, &patterns, translate);
                run.excluded.extend(globs);
                continue;
            }
            "sonar.sources" | "sonar.inclusions" if patterns != ["."] => {
                "clonecfg scans the whole project and tells test code itself; to narrow that, set `include`"
            }
            _ if key.starts_with("sonar.cpd.") && key.contains(".minimum") => &why_no_minimum(),
            _ if key.contains(".cpd.") || key.ends_with(".sonar.exclusions") => {
                "clonecfg has nothing like it"
            }
            // The rest is not about copies.
            _ => continue,
        };
        run.notes.push(Note::left(file, key, why));
    }
    if let Err(why) = base
        && !run.excluded.is_empty()
    {
        let why = format!("{why}, so the exclusions are taken to start at the root; check them");
        run.notes.push(Note::left(properties[BASE_FOLDER].0, BASE_FOLDER, why));
    }
    run
}

/// The folder from which the patterns start, or why it is not known.
fn base_folder(value: Option<&str>) -> Result<&str, &'static str> {
    match value.filter(|folder| !is_computed(folder)) {
        Some(folder) if folder.starts_with('/') => Err("it is an absolute path"),
        Some(folder) => Ok(folder),
        None => Err(COMPUTED),
    }
}

/// Lines of `key=value`, `key: value` or `key value`, where `\` goes on to the next line.
fn in_properties(text: &str) -> Result<Properties, String> {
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
            properties.push((key.to_owned(), Some(value)));
        }
    }
    Ok(properties)
}

/// The table `tool.sonar`, whose keys lack the `sonar.` at their start.
fn in_toml(text: &str) -> Result<Properties, String> {
    let document: toml::Table = text
        .parse()
        .map_err(|error: toml::de::Error| format!("it is not valid TOML: {}", error.message()))?;
    let table = document.get("tool").and_then(|tools| tools.get("sonar"));
    let mut waiting = Vec::from_iter(table.map(|table| ("sonar".to_owned(), table)));
    let mut properties = Properties::new();
    while let Some((key, value)) = waiting.pop() {
        match value {
            toml::Value::Table(table) => {
                waiting.extend(table.iter().map(|(name, value)| (format!("{key}.{name}"), value)))
            }
            toml::Value::Array(items) => {
                properties.push((
                    key,
                    Some(Vec::from_iter(items.iter().filter_map(toml::Value::as_str)).join(",")),
                ));
            }
            value => {
                properties.push((key, Some(value.as_str().map_or_else(|| value.to_string(), str::to_owned))))
            }
        }
    }
    Ok(properties)
}

/// Maven's `<sonar.exclusions>a,b</sonar.exclusions>`.
fn in_xml(text: &str) -> Result<Properties, String> {
    let live = text.split("<!--").enumerate().map(|(index, part)| match part.split_once("-->") {
        Some((_, after)) if index > 0 => after,
        _ => part,
    });
    let property = |element: &str| {
        let (key, value) = element.split_once('>').filter(|(key, _)| key.starts_with("sonar."))?;
        Some((key.to_owned(), Some(value.to_owned())))
    };
    Ok(String::from_iter(live).split('<').filter_map(property).collect())
}

/// Gradle's `property "sonar.exclusions", "a,b"`, whose value may be a list or a sum of strings over several lines.
fn in_gradle(text: &str) -> Result<Properties, String> {
    let lines = Vec::from_iter(text.lines().map(str::trim).filter(|line| !line.starts_with("//")));
    let statements = lines.split_inclusive(|line| !line.ends_with([',', '(', '[', '+']));
    let property = |statement: &[&str]| {
        let statement = statement.concat();
        let mut strings = statement.split(['"', '\'']).skip(1).step_by(2);
        let key = strings.next().filter(|key| key.starts_with("sonar."))?;
        let strings = Vec::from_iter(strings);
        Some((key.to_owned(), (!strings.is_empty()).then(|| strings.join(","))))
    };
    Ok(statements.filter_map(property).collect())
}
