//! `cfg`, `fingerprints` and `languages`: the commands that show how code is read.

use std::fmt::Write;

use serde::Serialize;
use serde_json::json;

use super::console::{Console, Output};
use super::flags::{Cfg, Files, Fingerprints, Flags, GraphFormat, Languages, PlainFormat, Selection};
use super::resolve::{Resolved, resolve};
use crate::baseline::Baseline;
use crate::error::{Error, ErrorKind};
use crate::fingerprint::Summariser;
use crate::frontend::Language;
use crate::graph::Module;
use crate::project::Project;
use crate::report::{self, Drawing, Form};
use crate::scan::baseline_path;
use crate::settings::Tests;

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
        if command.canonical { Form::Hashed } else { Form::Full },
        command.flow.then(|| function.flow()).transpose()?,
    );
    match command.format {
        GraphFormat::Text => console.write_styled(output, &drawing.text()),
        GraphFormat::Json => console.write(output, &report::json(&drawing)),
        GraphFormat::Dot => console.write(output, &drawing.dot()),
        GraphFormat::Mermaid => console.write(output, &drawing.mermaid()),
    }
}

#[derive(Serialize)]
struct Row<'a> {
    path: &'a str,
    name: &'a str,
    start_line: u32,
    end_line: u32,
    language: &'a str,
    tag: &'a str,
    fingerprint: String,
    size: u32,
    in_tests: bool,
}

pub fn fingerprints(flags: &Flags, command: &Fingerprints, console: &Console) -> Result<(), Error> {
    let Resolved { settings, root, .. } = resolve(
        flags,
        &command.files,
        &Selection { strictness: command.strictness, ..Selection::default() },
    )?;
    let output = Output::open(command.destination.output.as_ref())?;
    let progress = |done, all| console.progress(done, all);
    let project = Project::open(&settings, &progress)?;
    let strictness = settings
        .detection(Baseline::load(&baseline_path(&project)).ok().map(|stored| stored.detection()))
        .strictness;
    let pass = project.each(|input| {
        let (file, lines) = input.lower()?;
        let (mut summariser, mut rows) = (Summariser::new(&file, &lines, strictness), String::new());
        let (path, language) = (input.path.as_str(), input.language);
        for function in file.functions.iter().filter(|function| !function.is_module()) {
            let in_tests = function.in_tests || language.is_test_path(path);
            if !(in_tests && settings.tests == Tests::Skip) {
                let (fingerprint, size) = summariser.measure(function);
                let (start_line, end_line) = (lines.line(function.keyword), lines.last_line(function.span));
                let (name, fingerprint) = (function.name.as_str(), fingerprint.to_string());
                let row = Row {
                    path,
                    name,
                    start_line,
                    end_line,
                    language: language.name(),
                    tag: language.tag(),
                    fingerprint,
                    size,
                    in_tests,
                };
                rows.extend(serde_json::to_string(&row).map(|row| row + "\n"));
            }
        }
        Ok((rows, file.problems.iter().map(|problem| input.warning(&lines, problem)).collect::<Vec<_>>()))
    })?;
    let (rows, warnings): (String, Vec<_>) = pass.results.into_iter().unzip();
    console.warn(&root, &[pass.omitted.warnings, warnings.concat()].concat());
    console.write(output, &rows)
}

pub fn languages(command: &Languages, console: &Console) -> Result<(), Error> {
    let mut text = String::new();
    if command.format == PlainFormat::Json {
        let describe = |language: Language| json!({"name": language.name(), "extensions": language.extensions().collect::<Vec<_>>(), "tag": language.tag()});
        text = report::json(&json!({"languages": Language::all().map(describe).collect::<Vec<_>>()}));
    } else {
        for language in Language::all() {
            let extensions: Vec<String> =
                language.extensions().map(|extension| format!(".{extension}")).collect();
            _ = writeln!(text, "{:<8}{:<11}{}", language.name(), extensions.join(" "), language.tag());
        }
    }
    console.write(Output::open(None)?, &text)
}
