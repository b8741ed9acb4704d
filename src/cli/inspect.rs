//! `cfg`, `fingerprints` and `languages`: the commands that show how code is read.

use std::fmt::Write;

use serde_json::json;

use super::console::{Console, Output};
use super::flags::{Cfg, Files, Fingerprints, Flags, GraphFormat, Languages, PlainFormat, Selection};
use super::resolve::{Resolved, resolve};
use crate::error::{Error, ErrorKind};
use crate::frontend::Language;
use crate::graph::Module;
use crate::inspect::{Drawing, GraphForm};
use crate::jobs::list_fingerprints;
use crate::output::formats::to_json;

pub fn cfg(flags: &Flags, command: &Cfg, console: &Console) -> Result<(), Error> {
    if command.flow && matches!(command.format, GraphFormat::Dot | GraphFormat::Mermaid) {
        return Err(
            ErrorKind::Settings.because("a drawing has no room for --flow; use --format text or json")
        );
    }
    let target = command.function.as_str();
    // A file's name may hold colons too, so the split that names a file wins.
    let by_name = target.match_indices("::").map(|(at, _)| (&target[..at], &target[at + 2..]));
    let by_line = target.rsplit_once(':').filter(|(_, line)| line.parse::<u32>().is_ok());
    let splits: Vec<(&str, &str)> = by_name.chain(by_line).collect();
    let split = splits.iter().find(|(path, _)| std::path::Path::new(path).is_file()).or(splits.first());
    let &(path, wanted) = split.ok_or_else(|| {
        ErrorKind::Settings.because(format!("`{target}` names no function; write FILE::NAME or FILE:LINE"))
    })?;

    let files = Files { paths: vec![path.into()], ..Files::default() };
    let Resolved { settings, .. } =
        resolve(flags, &files, &Selection { strictness: command.strictness, ..Selection::default() })?;
    let output = Output::open(command.destination.output.as_ref())?;
    let module = Module::read(path)?;
    console.warn(std::path::Path::new(""), &module.warnings());
    let function = match wanted.parse() {
        Ok(line) => module.function_at(line)?,
        Err(_) => module.function(wanted)?,
    };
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
    let Resolved { settings, root, .. } = resolve(
        flags,
        &command.files,
        &Selection { strictness: command.strictness, ..Selection::default() },
    )?;
    let output = Output::open(command.destination.output.as_ref())?;
    let (rows, warnings) = list_fingerprints(&settings, &|done, all| console.progress(done, all))?;
    console.warn(&root, &warnings);
    console.write(output, &rows)
}

pub fn languages(command: &Languages, console: &Console) -> Result<(), Error> {
    let mut text = String::new();
    if command.format == PlainFormat::Json {
        let describe = |language: Language| json!({"name": language.name(), "extensions": language.extensions().collect::<Vec<_>>(), "tag": language.tag()});
        text = to_json(&json!({"languages": Language::all().map(describe).collect::<Vec<_>>()}));
    } else {
        for language in Language::all() {
            let extensions: Vec<String> =
                language.extensions().map(|extension| format!(".{extension}")).collect();
            _ = writeln!(text, "{:<12}{:<27}{}", language.name(), language.tag(), extensions.join(" "));
        }
    }
    console.write(Output::open(None)?, &text)
}
