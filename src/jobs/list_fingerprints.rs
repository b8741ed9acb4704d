//! `fingerprints`: a line of JSON for every named function.

use serde::Serialize;

use super::baseline_file::optional_baseline;
use crate::error::{Error, Warning};
use crate::fingerprint::Summariser;
use crate::frontend::Parsed;
use crate::frontend::classing::Class;
use crate::project::{FileSet, Progress};
use crate::settings::{Settings, Tests};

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

pub fn list_fingerprints(settings: &Settings, progress: Progress) -> Result<(String, Vec<Warning>), Error> {
    let (files, mut warnings) = (FileSet::open(settings)?, Vec::new());
    let stored = || Some(optional_baseline(&files, &mut warnings)?.detection().strictness);
    let strictness = settings.strictness.or_else(stored).unwrap_or_default();
    let (rows, omitted) = files.each(progress, |Parsed { input, file, lines }, class| {
        let (mut summariser, mut rows) = (Summariser::new(&file, &lines, strictness), String::new());
        let (path, language) = (input.path.as_str(), input.language);
        for function in file.functions.iter().filter(|function| !function.is_module()) {
            let in_tests = function.in_tests || class == Class::Test;
            if !(in_tests && settings.tests == Tests::Skip) {
                let (fingerprint, size) = summariser.measure(function);
                let row = Row {
                    path,
                    name: &function.name,
                    start_line: lines.in_file(lines.line(function.keyword)),
                    end_line: lines.in_file(lines.last_line(function.span)),
                    language: language.name(),
                    tag: language.tag(),
                    fingerprint: fingerprint.to_string(),
                    size,
                    in_tests,
                };
                rows.extend(serde_json::to_string(&row).map(|row| row + "\n"));
            }
        }
        rows
    })?;
    Ok((rows.concat(), [warnings, omitted.warnings].concat()))
}
