//! Finds the commands that a project's scripts, hooks and CI jobs run. Nothing is run, and no variable is looked up.

use std::collections::BTreeMap;

use serde_json::Value;

use super::run::Note;
use super::tree::{Tree, folder_of, joined};
use super::yaml;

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
    /// The files that could not be read.
    pub notes: Vec<Note>,
}

impl Commands {
    pub fn of(tree: &Tree) -> Self {
        let mut this = Self::default();
        let known = |names: &[&str]| Vec::from_iter(names.iter().map(|&name| name.to_owned()));
        let mut workflows = tree.files_in(".github/workflows");
        workflows.retain(|file| file.ends_with(".yml") || file.ends_with(".yaml"));
        for file in [workflows, known(&YAML_FILES)].concat() {
            this.read(tree, &file, |this, text| yaml::parse(text).map(|data| this.visit(&file, "", &data)));
        }
        for folder in [""].into_iter().chain(tree.packages()) {
            let file = joined(folder, "package.json").unwrap_or_default();
            this.read(tree, &file, |this, text| this.package(&file, text));
        }
        let mut scripts = tree.files_in("scripts");
        scripts.retain(|file| file.ends_with(".sh"));
        for file in [known(&SHELL_FILES), scripts, tree.files_in(".husky")].concat() {
            this.read(tree, &file, |this, text| {
                this.script(&file, "", text);
                Ok(())
            });
        }
        this
    }

    /// Reads a file that mentions a tool whose settings are carried over. Any other may be as broken as it likes.
    fn read(&mut self, tree: &Tree, file: &str, read: impl FnOnce(&mut Self, &str) -> Result<(), String>) {
        let Ok(text) = tree.read(file) else { return };
        let lower = text.to_ascii_lowercase();
        if ["cpd", "-dsonar.", "linter_rules_path"].iter().any(|word| lower.contains(word))
            && let Err(why) = read(self, &text)
        {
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
        let own = own.filter(|own| !is_computed(own)).and_then(|own| joined("", own));
        let folder = own.as_deref().unwrap_or(folder);
        let mut add =
            |words| self.list.push(Command { file: file.to_owned(), folder: folder.to_owned(), words });
        match (data["uses"].as_str(), data["entry"].as_str().or(data["id"].as_str())) {
            (Some(action), _) if action.starts_with("kucherenko/jscpd@") => add(action_words(&data["with"])),
            (Some(_), _) => add(words_of(data["with"]["args"].as_str().unwrap_or_default())),
            // A hook of pre-commit.
            (None, Some(entry)) if data["args"].is_array() => {
                return add([words_of(entry), texts(&data["args"])].concat());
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

    fn script(&mut self, file: &str, folder: &str, text: &str) {
        for line in text.replace("\\\r\n", " ").replace("\\\n", " ").lines() {
            if let Some((name, value)) = line.split_once('=').filter(|_| file.ends_with(".env")) {
                self.variables.insert(name.to_owned(), (file.to_owned(), value.into()));
            }
            let mut folder = folder.to_owned();
            let words = words_of(line.trim_start().trim_start_matches(['@', '-']));
            for words in words.split_inclusive(|word| ends_command(word)) {
                let words = words.iter().map(|word| word.trim_end_matches(';').to_owned());
                let words =
                    Vec::from_iter(words.take_while(|word| !ends_command(word) && !is_redirection(word)));
                match &words[..] {
                    [cd, below] if cd == "cd" => folder = joined(&folder, below).unwrap_or(folder),
                    _ => self.list.push(Command { file: file.to_owned(), folder: folder.clone(), words }),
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

/// An expression such as `${{ github.workspace }}` stays one word.
pub fn words_of(line: &str) -> Vec<String> {
    shlex::split(&line.replace("{{ ", "{{").replace(" }}", "}}")).unwrap_or_default()
}

/// The inputs of jscpd's action are named as its flags are.
fn action_words(inputs: &Value) -> Vec<String> {
    let mut words = vec!["jscpd@5".to_owned()];
    for (name, value) in inputs.as_object().into_iter().flatten() {
        match (name.as_str(), value.as_str().unwrap_or_default()) {
            ("path" | "extra-args", text) => words.extend(words_of(text)),
            ("version" | "install-prefix" | "skip-install", _) | (_, "" | "false") => {}
            (name, text) => words.push(format!("--{name}={text}")),
        }
    }
    words
}

/// The texts of a list, or the one text.
pub fn texts(value: &Value) -> Vec<String> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().filter_map(Value::as_str).map(str::to_owned).collect()
}

pub fn parse_json(text: &str) -> Result<Value, String> {
    serde_json::from_str(text).map_err(|error| format!("it is not valid JSON: {error}"))
}
