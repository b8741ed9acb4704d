//! Finds each way in which a project runs jscpd, and translates its options.

use std::cell::LazyCell;

use serde_json::Value;

use super::commands::{Commands, is_computed, words_of};
use super::globs::{OUTSIDE, of_jscpd, of_jscpd_5};
use super::jscpd_options::{Options, Setting, call_in, of_arguments, of_object};
use super::other_formats::{unread_note, with_other_formats};
use super::project_files::ProjectFiles;
use super::run::{Choice, Run, Threshold, why_no_minimum};
use crate::frontend::Language;
use crate::report::{Counterpart, Fate, Note};
use crate::source::{Root, folder_of, joined_inside, parse_json, texts};

/// Where jscpd looks in the folder that it runs in, in this order.
const OWN_FILES: [&str; 3] = [".jscpd.json", ".config/jscpd.json", ".config/.jscpd.json"];

/// Where Super-Linter and MegaLinter look, unless a variable says otherwise.
const LINTERS_FOLDER: &str = ".github/linters";

/// The options that have no counterpart, by the reason.
const LEFT: [(&[&str], &str); 10] = [
    (
        &["maxlines", "maxsize"],
        "clonecfg reads long files too, and skips those that are generated or minified",
    ),
    (
        &[
            "mode",
            "skipcomments",
            "ignorecase",
            "ignoreidentifiers",
            "ignoreliterals",
            "maxgaplines",
            "similarity",
        ],
        "clonecfg always looks past comments, layout and renaming; `sensitivity` says how edited a copy may be",
    ),
    (
        &["ignorepattern"],
        "clonecfg skips no code by a regular expression; imports and comments never count, and the comment `clonecfg: ignore` skips other code",
    ),
    (
        &["reporters", "output", "reportname"],
        "a report is asked for on the command line, as in `--report html=clones.html`",
    ),
    (
        &["exitcode", "failonnewclones", "baseline", "baselinefromref", "updatebaseline"],
        "`clonecfg diff` exits with 1 when a change adds a copy, and `--fail-on any` when there is any",
    ),
    (&["gitignore", "nogitignore"], "clonecfg always obeys .gitignore, unless `no-ignore` is set"),
    (&["nosymlinks", "followsymlinks", "n"], "clonecfg never follows a link"),
    (&["skiplocal"], "clonecfg also reports the copies within one folder"),
    (
        &["formatsexts", "formatsnames", "crossformats"],
        "clonecfg has its own extensions, which `clonecfg languages` lists",
    ),
    (
        &[
            "absolute",
            "a",
            "blame",
            "b",
            "silent",
            "s",
            "verbose",
            "v",
            "debug",
            "colors",
            "nocolors",
            "notips",
            "store",
            "storepath",
            "cache",
            "workers",
            "executionid",
            "reportersoptions",
            "listeners",
            "summary",
        ],
        "only of use to jscpd's own running and output",
    ),
];

/// One way to run it.
struct Call {
    /// Where it runs.
    folder: String,
    options: Options,
    /// Or a later one.
    is_version_5: bool,
}

/// A file in the root that has settings for jscpd, if one is quickly seen.
pub fn file_with_settings(root: &Root) -> Option<String> {
    let project = ProjectFiles { root, sources: &[] };
    let files = OWN_FILES.map(str::to_owned).into_iter().chain([format!("{LINTERS_FOLDER}/.jscpd.json")]);
    let in_package = || package(&project, "")["jscpd"].is_object().then(|| "package.json".to_owned());
    files.into_iter().find(|file| project.has(file)).or_else(in_package)
}

fn package(project: &ProjectFiles, folder: &str) -> Value {
    let text = joined_inside(folder, "package.json").and_then(|file| project.read(&file).ok());
    text.and_then(|text| parse_json(&text).ok()).unwrap_or_default()
}

fn own_file(project: &ProjectFiles, folder: &str) -> Option<String> {
    OWN_FILES.iter().filter_map(|name| joined_inside(folder, name)).find(|file| project.has(file))
}

fn is_five_or_later(version: &str) -> bool {
    let major = version.trim_start_matches(['^', '~', '>', '=', 'v']).split('.').next();
    major.and_then(|major| major.parse::<u32>().ok()).is_some_and(|major| major >= 5)
}

pub fn runs(project: &ProjectFiles, commands: &Commands, notes: &mut Vec<Note>) -> Vec<Run> {
    let mut finder = Finder { project, calls: Vec::new(), files: Vec::new(), notes };
    for command in &commands.list {
        if let Some((program, arguments)) = call_in(command) {
            let flags = of_arguments(&command.file, &command.folder, arguments);
            finder.add(&command.folder, flags, program.rsplit_once('@').map(|(_, version)| version));
        }
    }
    finder.add_linters(commands);
    let packages = project.packages();
    for folder in [""].into_iter().chain(packages) {
        let file = own_file(project, folder);
        let has_settings = file.is_some() || package(project, folder)["jscpd"].is_object();
        let is_read = file.as_ref().is_some_and(|file| finder.files.contains(file));
        let runs_in = |folder: &str| finder.calls.iter().any(|call| call.folder == folder);
        if !has_settings || is_read || (runs_in(folder) && file.is_none()) {
            continue;
        }
        match file.filter(|_| !folder.is_empty() && runs_in("")) {
            Some(file) => {
                finder.notes.push(Note::left(
                    &file,
                    "",
                    "jscpd runs in the root, and does not read it from there",
                ));
            }
            None => finder.add(folder, Options::new(), None),
        }
    }
    let all = LazyCell::new(|| with_other_formats(project.root, project.sources));
    let run = |call: &Call| {
        let mut run = call.translated(project);
        // A call that names its formats has a note on those already.
        if !call.options.contains_key("format") {
            run.notes.extend(call.other_formats(&ProjectFiles { root: project.root, sources: &all }));
        }
        run
    };
    finder.calls.iter().map(run).collect()
}

struct Finder<'a> {
    project: &'a ProjectFiles<'a>,
    calls: Vec<Call>,
    /// The files of settings that the calls read.
    files: Vec<String>,
    notes: &'a mut Vec<Note>,
}

impl Finder<'_> {
    /// A flag wins over the file of settings, and that over package.json.
    fn add(&mut self, folder: &str, mut flags: Options, version: Option<&str>) {
        let here = package(self.project, folder);
        let mut options =
            of_object(&joined_inside(folder, "package.json").unwrap_or_default(), folder, &here["jscpd"]);
        let named = flags.remove("config").and_then(|named| {
            let file =
                joined_inside(&named.folder, named.value.as_str()?).filter(|file| self.project.has(file));
            let why = || format!("the project has no file {}", named.value);
            self.notes.extend(file.is_none().then(|| Note::left(&named.file, &named.name, why())));
            file
        });
        if let Some(file) = named.or_else(|| own_file(self.project, folder)) {
            match self.project.read(&file).and_then(|text| parse_json(&text)) {
                Ok(object @ Value::Object(_)) => options.extend(of_object(&file, folder_of(&file), &object)),
                Ok(_) => self.notes.push(Note::left(&file, "", "it holds no JSON object")),
                Err(why) => self.notes.push(Note::left(&file, "", why)),
            }
            self.files.push(file);
        }
        for (key, flag) in flags {
            if flag.list().iter().any(|item| is_computed(item)) {
                self.notes.push(Note::left(
                    &flag.file,
                    &flag.name,
                    "its value is known only when the command runs",
                ));
            } else if let Some(lost) = options.insert(key, flag.clone()).filter(|lost| !lost.is_like(&flag)) {
                let why = format!("the command in {} overrides it", flag.file);
                self.notes.push(Note::left(&lost.file, &lost.name, why));
            }
        }
        let top = package(self.project, "");
        let declared = [&here, &top].into_iter().find_map(|package| {
            ["devDependencies", "dependencies"].iter().find_map(|list| package[list]["jscpd"].as_str())
        });
        let is_version_5 = version.or(declared).is_some_and(is_five_or_later);
        self.calls.push(Call { folder: folder.to_owned(), options, is_version_5 });
    }

    /// Super-Linter and MegaLinter run it in the root.
    fn add_linters(&mut self, commands: &Commands) {
        let variable = |names: &[&str]| names.iter().find_map(|name| commands.variables.get(*name));
        let text = |names: &[&str]| variable(names).and_then(|(_, value)| value.as_str());
        let folder = text(&["COPYPASTE_JSCPD_RULES_PATH", "LINTER_RULES_PATH"]).unwrap_or(LINTERS_FOLDER);
        let name = text(&["JSCPD_CONFIG_FILE", "COPYPASTE_JSCPD_CONFIG_FILE"]).unwrap_or(OWN_FILES[0]);
        let mut flags = match variable(&["COPYPASTE_JSCPD_ARGUMENTS"]) {
            Some((file, Value::String(line))) => of_arguments(file, "", &words_of(file, line, self.notes)),
            Some((file, words)) => of_arguments(file, "", &texts(words)),
            None => Options::new(),
        };
        let places =
            [folder, "", LINTERS_FOLDER].into_iter().filter_map(|folder| joined_inside(folder, name));
        let file = places.into_iter().find(|file| self.project.has(file));
        if let Some(file) = file.filter(|file| file != OWN_FILES[0] && !self.files.contains(file)) {
            flags.extend(of_arguments(&file, "", &[format!("--config={file}")]));
        }
        if !flags.is_empty() {
            self.add("", flags, None);
        }
    }
}

impl Call {
    fn translated(&self, project: &ProjectFiles) -> Run {
        let mut run = Run { languages: Choice::All, ..Run::default() };
        let paths = self.paths(project, &mut run);
        run.included = self.included(project, &paths, &mut run);
        for (key, setting) in &self.options {
            let Setting { file, name, value, .. } = setting;
            match key.as_str() {
                "path" | "pattern" | "ignore" | "format" if !value.is_array() && !value.is_string() => {
                    run.notes.push(Note::left(file, name, format!("{value} is neither a list nor text")));
                }
                "path" | "pattern" => {}
                "ignore" => {
                    let translate = |pattern: &str| self.ignored(project, setting, &paths, pattern);
                    run.excluded =
                        run.translate(file, name, Counterpart::Exclude, &setting.list(), translate);
                }
                "mintokens" | "minlines" | "minnodes" => {
                    run.notes.push(Note::left(file, name, why_no_minimum()))
                }
                "format" => carry_formats(setting, &mut run),
                "skipisolated" => self.carry_isolated(setting, &mut run),
                "threshold" => match value.as_f64().or_else(|| value.as_str()?.parse().ok()) {
                    Some(percent @ 0.0..=100.0) => {
                        run.threshold = Some(Threshold { percent, file: file.clone() })
                    }
                    _ => run.notes.push(Note::left(
                        file,
                        name,
                        format!("{value} is no percentage from 0 to 100"),
                    )),
                },
                key => {
                    let known = LEFT.iter().find(|(keys, _)| keys.contains(&key));
                    run.notes.push(Note::left(
                        file,
                        name,
                        known.map_or("clonecfg has nothing like it", |(_, why)| why),
                    ));
                }
            }
        }
        run
    }

    fn other_formats(&self, project: &ProjectFiles) -> Option<Note> {
        let setting = self.options.get("path").or(self.options.values().next());
        let file = setting.map_or("jscpd", |setting| &setting.file);
        unread_note(project, &self.translated(project), file)
    }

    /// The folders and files that it scans. A path in a file starts from that file's folder, but did not always.
    fn paths(&self, project: &ProjectFiles, run: &mut Run) -> Vec<String> {
        let mut paths = Vec::new();
        if let Some(setting) = self.options.get("path") {
            for path in setting.list() {
                let exists = |path: &String| {
                    of_jscpd("", path).is_ok_and(|globs| !project.matching(&globs).is_empty())
                };
                match [&setting.folder, &self.folder]
                    .into_iter()
                    .filter_map(|from| joined_inside(from, &path))
                    .find(exists)
                {
                    Some(found) => paths.push(found),
                    None => run.notes.push(Note::left(
                        &setting.file,
                        &format!("path `{path}`"),
                        "it holds no file that clonecfg reads",
                    )),
                }
            }
        }
        paths
    }

    fn included(&self, project: &ProjectFiles, paths: &[String], run: &mut Run) -> Choice<String> {
        let named = self.options.get("path").filter(|_| !paths.is_empty());
        let own_folder = [self.folder.clone()];
        let paths = if paths.is_empty() { &own_folder } else { paths };
        let below = |pattern: &str| {
            let globs: Result<Vec<_>, _> = paths.iter().map(|path| self.relative(path, pattern)).collect();
            let mut globs = globs?.concat();
            globs.retain(|glob| !project.matching(std::slice::from_ref(glob)).is_empty());
            if globs.is_empty() {
                Err("it matches no file that clonecfg reads".to_owned())
            } else {
                Ok(globs)
            }
        };
        let mut globs = Vec::new();
        if let Some(setting) = self.options.get("pattern") {
            globs = run.translate(
                &setting.file,
                &setting.name,
                Counterpart::Include,
                &texts(&setting.value),
                below,
            );
        }
        if let Some(setting) = named {
            let whole = paths.iter().flat_map(|path| of_jscpd("", path).unwrap_or_default());
            globs = if globs.is_empty() { whole.collect() } else { globs };
            let is_all = globs.iter().any(|glob| glob == "**");
            let fate = if is_all { Fate::WholeProject } else { Fate::Carried(Counterpart::Include) };
            run.notes.push(Note::new(&setting.file, &setting.name, fate));
        }
        if globs.is_empty() || globs.iter().any(|glob| glob == "**") {
            Choice::All
        } else {
            Choice::Only(globs)
        }
    }

    fn relative(&self, folder: &str, pattern: &str) -> Result<Vec<String>, String> {
        if self.is_version_5 { of_jscpd_5(folder, pattern) } else { of_jscpd(folder, pattern) }
    }

    /// jscpd tries a pattern from the folder that it runs in, from its file's, and from each scanned path. Of the
    /// latter two, only those that match something are kept.
    fn ignored(
        &self,
        project: &ProjectFiles,
        setting: &Setting,
        paths: &[String],
        pattern: &str,
    ) -> Result<Vec<String>, String> {
        let first = if pattern.starts_with("../") { &setting.folder } else { &self.folder };
        let mut globs = self.relative(first, pattern)?;

        for folder in paths.iter().chain([&setting.folder]) {
            let more = [globs.clone(), self.relative(folder, pattern).unwrap_or_default()].concat();
            if project.matching(&more).len() > project.matching(&globs).len() {
                globs = more;
            }
        }
        Ok(globs)
    }

    fn carry_isolated(&self, setting: &Setting, run: &mut Run) {
        let groups = match &setting.value {
            Value::Array(groups) => Vec::from_iter(groups.iter().map(texts)),
            _ => setting.list().iter().map(|group| group.split('|').map(str::to_owned).collect()).collect(),
        };
        for group in groups.iter().filter(|group| group.len() > 1) {
            match group.iter().map(|folder| joined_inside(&self.folder, folder)).collect() {
                Some(trees) => {
                    run.mirrors.push(trees);
                    run.notes.push(Note::carried(&setting.file, &setting.name, Counterpart::Mirrors));
                }
                None => run.notes.push(Note::left(&setting.file, &setting.name, OUTSIDE)),
            }
        }
    }
}

fn carry_formats(setting: &Setting, run: &mut Run) {
    let mut languages = Vec::new();
    let mut others = Vec::new();
    for format in setting.list() {
        match Language::parse(format.trim_end_matches("-header")) {
            Ok(language) => languages.push(language),
            Err(_) => others.push(format),
        }
    }
    if !others.is_empty() {
        let why = format!("clonecfg does not read {}", others.join(", "));
        run.notes.push(Note::left(&setting.file, &setting.name, why));
    }
    if !languages.is_empty() {
        run.notes.push(Note::carried(&setting.file, &setting.name, Counterpart::Language));
        run.languages = Choice::Only(languages);
    }
}
