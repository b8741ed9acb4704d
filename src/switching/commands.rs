//! Finds the commands that a project's scripts, hooks and CI jobs run. Nothing is run, and no variable is looked up.

use std::collections::BTreeMap;

use serde_json::Value;

use super::project_files::{ProjectFiles, mentions};
use crate::report::Note;
use crate::source::{folder_of, joined_inside, parse_json, parse_yaml, texts};

/// The YAML files that hold commands, beside those in `.github/workflows`.
const YAML_FILES: [&str; 12] = [
    ".gitlab-ci.yml",
    ".circleci/config.yml",
    ".travis.yml",
    "azure-pipelines.yml",
    "bitbucket-pipelines.yml",
    ".pre-commit-config.yaml",
    "lefthook.yml",
    "lefthook.yaml",
    ".lefthook.yml",
    "Taskfile.yml",
    ".mega-linter.yml",
    ".mega-linter.yaml",
];

/// The files that are read as lines of a shell, beside those in `.husky` and `scripts`.
const SHELL_FILES: [&str; 4] = ["Makefile", "justfile", "Justfile", ".github/super-linter.env"];

/// The keys of a CI file whose text a shell runs.
const SCRIPT_KEYS: [&str; 8] = ["run", "script", "before_script", "command", "cmd", "cmds", "bash", "entry"];

/// The keys that say in which folder that happens.
const FOLDER_KEYS: [&str; 4] = ["working-directory", "working_directory", "workingDirectory", "dir"];

/// Text without one of these says nothing of a tool whose settings are carried over.
const TOOL_WORDS: [&str; 3] = ["cpd", "-dsonar.", "linter_rules_path"];

pub struct Command {
    /// The file that has it.
    pub file: String,
    /// Where it runs.
    pub folder: String,
    pub words: Vec<String>,
}

#[derive(Default)]
pub struct Commands {
    pub list: Vec<Command>,
    /// The settings of Super-Linter and MegaLinter, which are variables, each with its file.
    pub variables: BTreeMap<String, (String, Value)>,
    /// The files and the lines that could not be read.
    pub notes: Vec<Note>,
}

impl Commands {
    pub fn of(project: &ProjectFiles) -> Self {
        let mut this = Self::default();
        let known = |names: &[&str]| Vec::from_iter(names.iter().map(|&name| name.to_owned()));
        let mut workflows = project.files_in(".github/workflows");
        workflows.retain(|file| file.ends_with(".yml") || file.ends_with(".yaml"));
        for file in [workflows, known(&YAML_FILES)].concat() {
            this.read(project, &file, |this, text| parse_yaml(text).map(|data| this.visit(&file, "", &data)));
        }
        for folder in [""].into_iter().chain(project.packages()) {
            let file = joined_inside(folder, "package.json").unwrap_or_default();
            this.read(project, &file, |this, text| this.package(&file, text));
        }
        let mut scripts = project.files_in("scripts");
        scripts.retain(|file| file.ends_with(".sh"));
        for file in [known(&SHELL_FILES), scripts, project.files_in(".husky")].concat() {
            this.read(project, &file, |this, text| {
                this.script(&file, "", text);
                Ok(())
            });
        }
        this
    }

    fn read(
        &mut self,
        project: &ProjectFiles,
        file: &str,
        read: impl FnOnce(&mut Self, &str) -> Result<(), String>,
    ) {
        let Some(text) = project.read_if_about(file, &TOOL_WORDS) else { return };
        if let Err(why) = text.and_then(|text| read(self, &text)) {
            self.notes.push(Note::left(file, "", why));
        }
    }

    fn package(&mut self, file: &str, text: &str) -> Result<(), String> {
        let package = parse_json(text)?;
        for script in
            package["scripts"].as_object().into_iter().flatten().filter_map(|(_, text)| text.as_str())
        {
            self.script(file, folder_of(file), script);
        }
        Ok(())
    }

    fn visit(&mut self, file: &str, folder: &str, data: &Value) {
        let Value::Object(map) = data else {
            return data.as_array().into_iter().flatten().for_each(|item| self.visit(file, folder, item));
        };
        let own =
            FOLDER_KEYS.iter().find_map(|key| data[key].as_str().or(data["defaults"]["run"][key].as_str()));
        let own = own.filter(|own| !is_computed(own)).and_then(|own| joined_inside("", own));
        let folder = own.as_deref().unwrap_or(folder);
        match (data["uses"].as_str(), data["entry"].as_str().or(data["id"].as_str())) {
            (Some(action), _) if action.starts_with("kucherenko/jscpd@") => {
                let words = action_words(file, &data["with"], &mut self.notes);
                self.add(file, folder, words);
            }
            (Some(_), _) => {
                let words = self.words_if_about(file, data["with"]["args"].as_str().unwrap_or_default());
                self.add(file, folder, words);
            }
            // A hook of pre-commit.
            (None, Some(entry)) if data["args"].is_array() => {
                let words = self.words_if_about(file, entry);
                return self.add(file, folder, [words, texts(&data["args"])].concat());
            }
            _ => {}
        }
        for (key, value) in map {
            if SCRIPT_KEYS.contains(&key.as_str()) {
                self.script(file, folder, &texts(value).join("\n"));
            } else if key.contains("JSCPD") || key == "LINTER_RULES_PATH" {
                self.variables.insert(key.clone(), (file.to_owned(), value.clone()));
            }
            self.visit(file, folder, value);
        }
    }

    /// The words of any program's command line. One that has nothing to do with the tools is no loss.
    fn words_if_about(&mut self, file: &str, line: &str) -> Vec<String> {
        let mut lost = Vec::new();
        let words = words_of(file, line, &mut lost);
        self.notes.extend(lost.into_iter().filter(|_| mentions(line, &TOOL_WORDS)));
        words
    }

    fn add(&mut self, file: &str, folder: &str, words: Vec<String>) {
        self.list.push(Command { file: file.to_owned(), folder: folder.to_owned(), words });
    }

    fn script(&mut self, file: &str, folder: &str, text: &str) {
        for line in text.replace("\\\r\n", " ").replace("\\\n", " ").lines() {
            if let Some((name, value)) = line.split_once('=').filter(|_| file.ends_with(".env")) {
                self.variables.insert(name.to_owned(), (file.to_owned(), value.into()));
                continue;
            }
            let mut folder = folder.to_owned();
            let words = self.words_if_about(file, line.trim_start().trim_start_matches(['@', '-']));
            for words in words.split_inclusive(|word| ends_command(word)) {
                let words = words.iter().map(|word| word.trim_end_matches(';').to_owned());
                let words =
                    Vec::from_iter(words.take_while(|word| !ends_command(word) && !is_redirection(word)));
                match &words[..] {
                    [cd, below] if cd == "cd" => folder = joined_inside(&folder, below).unwrap_or(folder),
                    _ => self.add(file, &folder, words),
                }
            }
        }
    }
}

fn ends_command(word: &str) -> bool {
    matches!(word, "&&" | "||" | "|" | "&") || word.ends_with(';')
}

fn is_redirection(word: &str) -> bool {
    word.trim_start_matches(['1', '2', '&']).starts_with(['>', '<'])
}

/// Whether a word is known only when its command runs.
pub fn is_computed(word: &str) -> bool {
    word.contains(['$', '`']) || word.contains("{{") || word.ends_with("_files}")
}

/// An expression such as `${{ github.workspace }}` stays one word. A line that cannot be split has none, and a note.
pub fn words_of(file: &str, line: &str, notes: &mut Vec<Note>) -> Vec<String> {
    shlex::split(&line.replace("{{ ", "{{").replace(" }}", "}}")).unwrap_or_else(|| {
        let why = "it cannot be split into words, since a quote or an escape does not end on its line";
        notes.push(Note::left(file, &format!("`{}`", line.trim()), why));
        Vec::new()
    })
}

/// The inputs of jscpd's action are named as its flags are.
fn action_words(file: &str, inputs: &Value, notes: &mut Vec<Note>) -> Vec<String> {
    let mut words = vec!["jscpd@5".to_owned()];
    for (name, value) in inputs.as_object().into_iter().flatten() {
        match (name.as_str(), value.as_str().unwrap_or_default()) {
            ("path" | "extra-args", text) => words.extend(words_of(file, text, notes)),
            ("version" | "install-prefix" | "skip-install", _) | (_, "" | "false") => {}
            (name, text) => words.push(format!("--{name}={text}")),
        }
    }
    words
}
