//! `cfg`, `fingerprints`, `files` and `languages`: the commands that show how code is read.

use std::collections::BTreeSet;
use std::fmt::Write;

use serde_json::json;

use super::console::{Console, Output};
use super::flags::{
    Cfg, Files, Fingerprints, Flags, GraphFormat, Languages, ListFiles, PlainFormat, Selection,
};
use super::resolve::{Resolved, resolve};
use super::target::Target;
use crate::error::{Error, ErrorKind};
use crate::frontend::{Language, TOKENS_TAG};
use crate::graph::Module;
use crate::inspect::{Drawing, GraphForm};
use crate::jobs::{list_files, list_fingerprints, root_around};
use crate::output::formats::to_json;
use crate::output::terminal::files_text;

pub fn cfg(flags: &Flags, command: &Cfg, console: &Console) -> Result<(), Error> {
    if command.flow && matches!(command.format, GraphFormat::Dot | GraphFormat::Mermaid) {
        return Err(
            ErrorKind::Settings.because("a drawing has no room for --flow; use --format text or json")
        );
    }
    let target = Target::parse(&command.function)?;
    let files = Files { paths: vec![target.path.into()], ..Files::default() };
    let selection = Selection { files, strictness: command.strictness, ..Selection::default() };
    let Resolved { settings, .. } = resolve(flags, &selection)?;
    let output = Output::open(command.destination.output.as_ref())?;
    let module = Module::read(target.path)?;
    console.warn(std::path::Path::new(""), &module.warnings());
    let function = target.function(&module)?;
    let drawing = Drawing::new(
        &function,
        settings.strictness.unwrap_or_default(),
        if command.canonical { GraphForm::Hashed } else { GraphForm::Full },
        command.flow.then(|| function.flow()).transpose()?,
    );
    match command.format {
        GraphFormat::Text => console.write_styled(output, &drawing.text()),
        GraphFormat::Json => console.write(output, &to_json(&drawing)),
        GraphFormat::Dot => console.write(output, &drawing.dot()),
        GraphFormat::Mermaid => console.write(output, &drawing.mermaid()),
    }
}

pub fn fingerprints(flags: &Flags, command: &Fingerprints, console: &Console) -> Result<(), Error> {
    let files = command.files.clone();
    let selection = Selection { files, strictness: command.strictness, ..Selection::default() };
    let Resolved { settings, root, .. } = resolve(flags, &selection)?;
    let output = Output::open(command.destination.output.as_ref())?;
    let (rows, warnings) = list_fingerprints(&settings, &console.progress())?;
    console.warn(&root, &warnings);
    console.write(output, &rows)
}

pub fn files(flags: &Flags, command: &ListFiles, console: &Console) -> Result<(), Error> {
    let paths = &command.files.paths;
    let files = Files { paths: vec![root_around(paths)?], ..command.files.clone() };
    let Resolved { settings, root, .. } = resolve(flags, &Selection { files, ..Selection::default() })?;
    let output = Output::open(command.destination.output.as_ref())?;
    let list = list_files(&settings, paths, &console.progress())?;
    console.warn(&root, &list.warnings);
    match command.format {
        PlainFormat::Text => console.write_styled(output, &files_text(&list, &root)),
        PlainFormat::Json => console.write(output, &to_json(&list)),
    }
}

pub fn languages(command: &Languages, console: &Console) -> Result<(), Error> {
    let formats =
        || Language::all_with_formats().filter(|language| language.is_format() && language.has_files());
    if command.format == PlainFormat::Json {
        let describe = |language: Language| {
            let extensions = Vec::from_iter(language.extensions());
            json!({"name": language.name(), "extensions": extensions, "tag": language.tag()})
        };
        let describe_format = |format: Language| {
            let mut row = describe(format);
            row["file_names"] = format.file_names().collect();
            row["only_on_request"] = format.is_only_on_request().into();
            row
        };
        let languages = Vec::from_iter(Language::all().map(describe));
        let formats = Vec::from_iter(formats().map(describe_format));
        return console
            .write(Output::open(None)?, &to_json(&json!({"languages": languages, "formats": formats})));
    }
    let mut text = String::new();
    for language in Language::all() {
        let extensions = Vec::from_iter(language.extensions().map(|extension| format!(".{extension}")));
        _ = writeln!(text, "{:<12}{:<27}{}", language.name(), language.tag(), extensions.join(" "));
    }
    let (requested, usual): (Vec<_>, Vec<_>) = formats().partition(|format| format.is_only_on_request());
    _ = write!(text, "\nCompared by their tokens, under the tag {TOKENS_TAG}:\n{}", name_lines(&usual));
    _ = write!(text, "\nThe same, but only with --also-language or --language:\n{}", name_lines(&requested));
    text += "\n`--format json` gives their extensions.\n";
    console.write(Output::open(None)?, &text)
}

/// Their names in alphabetical order, on as few lines as hold them.
fn name_lines(formats: &[Language]) -> String {
    const WIDTH: usize = 80;
    let mut lines = Vec::<String>::new();
    for name in BTreeSet::from_iter(formats.iter().map(|format| format.name())) {
        match lines.last_mut() {
            Some(line) if line.len() + name.len() < WIDTH => line.extend([" ", name]),
            _ => lines.push(format!("  {name}")),
        }
    }
    lines.join("\n") + "\n"
}
