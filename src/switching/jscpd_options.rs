//! jscpd's options, from its files and from its flags, under one spelling.

use std::collections::BTreeMap;

use serde_json::Value;

use super::commands::{Command, is_computed};
use crate::source::{joined_inside, texts};

/// The flags that take a value, each with its letter if it has one. Any other flag is taken to stand alone.
const VALUED: [(&str, Option<char>); 46] = [
    ("minlines", Some('l')),
    ("mintokens", Some('k')),
    ("maxlines", Some('x')),
    ("maxsize", Some('z')),
    ("threshold", Some('t')),
    ("config", Some('c')),
    ("ignore", Some('i')),
    ("reporters", Some('r')),
    ("output", Some('o')),
    ("mode", Some('m')),
    ("format", Some('f')),
    ("pattern", Some('p')),
    ("ignorepattern", None),
    ("path", None),
    ("store", None),
    ("storepath", None),
    ("formatsexts", None),
    ("formatsnames", None),
    ("crossformats", None),
    ("skipisolated", None),
    ("workers", None),
    ("baseline", None),
    ("baselinefromref", None),
    ("sariferrortokens", None),
    ("minduplicatedlines", None),
    ("summarytop", None),
    ("summaryby", None),
    ("reportname", None),
    ("maxgaplines", None),
    ("minnodes", None),
    ("kind", None),
    ("semanticscope", None),
    ("semanticprovider", None),
    ("semanticthreshold", None),
    ("semanticsamethreshold", None),
    ("semanticmodel", None),
    ("semanticurl", None),
    ("lspanalyses", None),
    ("historysince", None),
    ("historyevery", None),
    ("historylimit", None),
    ("healthinput", None),
    ("deadcodecategories", None),
    ("minconfidence", None),
    ("entry", None),
    ("executionid", None),
];

/// The programs that run the one that they are given, and their words for that.
const LAUNCHERS: [&str; 13] =
    ["npx", "pnpx", "bunx", "npm", "pnpm", "yarn", "bun", "exec", "dlx", "x", "cross-env", "time", "if"];

#[derive(Clone)]
pub struct Setting {
    /// The file that has it.
    pub file: String,
    /// The folder from which its paths start.
    pub folder: String,
    /// As the file spells it.
    pub name: String,
    pub value: Value,
}

impl Setting {
    /// Whether both say the same, though one may have `./src` where the other has `src/`.
    pub fn is_like(&self, other: &Self) -> bool {
        let items =
            |setting: &Self| Vec::from_iter(setting.list().iter().map(|item| joined_inside("", item)));
        self.value == other.value || (!self.list().is_empty() && items(self) == items(other))
    }

    /// A flag's list has commas between its items. Those in `{a,b}` are a pattern's own.
    pub fn list(&self) -> Vec<String> {
        let Value::String(text) = &self.value else {
            return texts(&self.value).into_iter().filter(|item| !item.is_empty()).collect();
        };
        let mut depth = 0;
        let is_separator = |letter: char| {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            letter == ',' && depth == 0
        };
        text.split(is_separator).map(str::trim).filter(|item| !item.is_empty()).map(str::to_owned).collect()
    }
}

/// By their names in lower case without dashes, so that `minLines` and `--min-lines` are one.
pub type Options = BTreeMap<String, Setting>;

fn key_of(name: &str) -> String {
    let key = name.replace('-', "").to_ascii_lowercase();
    let letter = name.strip_prefix('-').and_then(|letter| letter.parse().ok());
    match VALUED.iter().find(|(_, short)| letter.is_some() && *short == letter) {
        Some((long, _)) => (*long).to_owned(),
        None if key == "formats" => "format".to_owned(),
        None => key,
    }
}

/// The options in an object of JSON. A key such as `//` or `$schema` is a comment.
pub fn of_object(file: &str, folder: &str, object: &Value) -> Options {
    let option = |(name, value): (&String, &Value)| {
        let setting = Setting {
            file: file.to_owned(),
            folder: folder.to_owned(),
            name: name.clone(),
            value: value.clone(),
        };
        (key_of(name), setting)
    };
    let entries = object.as_object().into_iter().flatten();
    entries.filter(|(name, _)| name.starts_with(char::is_alphabetic)).map(option).collect()
}

/// The word that names jscpd, and its arguments, if that is what a command runs.
pub fn call_in(command: &Command) -> Option<(&str, &[String])> {
    let leads_up =
        |word: &String| LAUNCHERS.contains(&word.as_str()) || word.starts_with('-') || word.contains('=');
    let [program, arguments @ ..] =
        &command.words[command.words.iter().position(|word| !leads_up(word))?..]
    else {
        return None;
    };
    let name = program.rsplit('/').next()?.split('@').next()?;
    // After a package manager alone, it may be the name of a script, which is read where it is defined.
    let is_script = command.words.len() == 2 && ["pnpm", "yarn", "bun"].contains(&command.words[0].as_str());
    let only_asks =
        arguments.iter().any(|word| ["--version", "-V", "--help", "-h", "--list"].contains(&word.as_str()));
    ((name == "jscpd" || name == "cpd" && program != &command.words[0]) && !is_script && !only_asks)
        .then_some((program, arguments))
}

/// The options among a command's arguments. Its other words are the option `path`.
pub fn of_arguments(file: &str, folder: &str, arguments: &[String]) -> Options {
    let setting = |name: &str, value| Setting {
        file: file.to_owned(),
        folder: folder.to_owned(),
        name: name.to_owned(),
        value,
    };
    let mut options = Options::new();
    let mut paths = Vec::new();
    let mut words = arguments.iter().filter(|word| *word != "--").peekable();
    while let Some(word) = words.next() {
        if !word.starts_with('-') {
            paths.push(word.clone());
            continue;
        }
        let name = word.split('=').next().unwrap_or(word);
        let key = key_of(name);
        let is_valued = VALUED.iter().any(|(long, _)| *long == key);
        // `--exit-code` and a few more may have a number.
        let is_value = |next: &&String| (is_valued && !next.starts_with('-')) || next.parse::<u32>().is_ok();
        let value = word.get(name.len() + 1..).or_else(|| words.next_if(is_value).map(String::as_str));
        let mut new = setting(name, value.map_or(Value::Bool(true), Value::from));
        if let Some(earlier) = options.get(&key).filter(|_| ["ignore", "format"].contains(&key.as_str())) {
            new.value = [earlier.list(), new.list()].concat().into();
        }
        options.insert(key, new);
    }
    // The files that a hook is handed may be any.
    if !paths.is_empty() && !paths.iter().any(|path| is_computed(path)) {
        options.insert("path".to_owned(), setting("the paths of the command", paths.into()));
    }
    options
}
