//! The code of a Jupyter notebook, as one source file.
//!
//! Jupyter writes each line of a cell on a line of the file. Blank lines keep the code on those same lines,
//! so that a place opens in an editor and fits an annotation. A comment above each cell gives its number.

use std::borrow::Cow;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::interface::Frontend;
use super::token::TokenKind;
use crate::source::{Lines, Unreadable, decode_text};

const CELL: &str = "# In cell ";

/// The cell magics whose body is still code of the notebook's language.
const TRANSPARENT: [&str; 5] = ["time", "timeit", "capture", "prun", "debug"];

#[derive(Deserialize)]
struct Notebook<'a> {
    #[serde(borrow)]
    cells: Vec<Cell<'a>>,
    #[serde(default)]
    metadata: Value,
}

#[derive(Deserialize)]
struct Cell<'a> {
    cell_type: Cow<'a, str>,
    #[serde(borrow)]
    source: &'a RawValue,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Source {
    Whole(String),
    Lines(Vec<String>),
}

/// Empty if the notebook's kernel has another language.
pub fn code_of(json: &str, language: &str, frontend: &dyn Frontend) -> Result<String, Unreadable> {
    let malformed = |error: serde_json::Error| Unreadable::Notebook(error.to_string());
    let notebook: Notebook = serde_json::from_str(json).map_err(malformed)?;
    let kernel = notebook.metadata["language_info"]["name"]
        .as_str()
        .or(notebook.metadata["kernelspec"]["language"].as_str());
    let (lines, mut code, mut written) = (Lines::new(json), String::new(), 0);
    if kernel.is_some_and(|kernel| !kernel.to_ascii_lowercase().contains(language)) {
        return Ok(code);
    }
    for (cell, number) in notebook.cells.iter().zip(1..).filter(|(cell, _)| cell.cell_type == "code") {
        let source = decode_text(&match serde_json::from_str(cell.source.get()).map_err(malformed)? {
            Source::Whole(text) => text,
            Source::Lines(lines) => lines.concat(),
        })?;
        let first_line = cell.source.get().find('"').unwrap_or(0)
            + (cell.source.get().as_ptr().addr() - json.as_ptr().addr());
        let padding = (lines.line(first_line as u32) as usize).saturating_sub(written + 2);
        let text = format!("{}{CELL}{number}\n{}", "\n".repeat(padding), without_magics(&source, frontend));
        written += text.lines().count();
        code.push_str(&text);
    }
    Ok(code)
}

/// Puts an empty statement in the place of each command of IPython's, such as `%load_ext x`, `!ls` and `len?`.
fn without_magics(source: &str, frontend: &dyn Frontend) -> String {
    let magic = source.trim_start().strip_prefix("%%").and_then(|rest| rest.split_whitespace().next());
    if magic.is_some_and(|name| !TRANSPARENT.contains(&name)) {
        return String::new();
    }
    let margin = source
        .lines()
        .find(|line| !line.trim().is_empty())
        .map_or("", |line| &line[..line.len() - line.trim_start().len()]);
    let (mut code, mut statement_start, mut is_continued) = (String::new(), 0, false);
    // How many bytes may be lexed again, which keeps a long string of such lines from taking quadratic time.
    let mut budget = 16 * source.len() + (1 << 16);
    for line in source.lines().map(|line| line.strip_prefix(margin).unwrap_or(line)) {
        let command = line.trim();
        let value = command
            .split_once('=')
            .filter(|(target, _)| !target.contains(['(', '[', '#', '"', '\'']))
            .map_or(command, |(_, value)| value.trim_start());
        let shell_word = command.split_once(' ').is_some_and(|(word, rest)| {
            matches!(word, "pip" | "conda" | "cd" | "ls")
                && !rest
                    .trim_start_matches(['+', '-', '*', '/', '%', '&', '|', '^', '<', '>'])
                    .starts_with(['=', '(', ' '])
        });
        let looks_like_one = shell_word
            || [command, value].iter().any(|text| text.starts_with(['%', '!', '?']))
            || (command.ends_with('?') && !command.contains('#'));
        // In a string or between brackets, such a line is code.
        let mut is_open = || {
            budget = budget.saturating_sub(code.len() - statement_start);
            budget == 0
                || code.ends_with("\\\n")
                || frontend
                    .tokens(&code[statement_start..])
                    .iter()
                    .any(|token| token.kind == TokenKind::Invalid)
        };
        if is_continued || (looks_like_one && !is_open()) {
            code.push_str(&if is_continued {
                "\n".to_owned()
            } else {
                format!("{}...\n", &line[..line.len() - line.trim_start().len()])
            });
            (statement_start, is_continued) = (code.len(), command.ends_with('\\'));
        } else {
            code.extend([line, "\n"]);
        }
    }
    code
}

/// The number of the cell that holds an offset of a notebook's code, counting all its cells from 1.
pub fn cell_at(code: &str, offset: u32) -> Option<u32> {
    code.get(..offset as usize)?.rsplit('\n').find_map(|line| line.strip_prefix(CELL)?.parse().ok())
}
