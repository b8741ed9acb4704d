//! The code cells in a notebook's JSON, of format 3 or 4.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::source::{Lines, Unreadable, decode_text};

#[derive(Default)]
pub struct Notebook {
    pub cells: Vec<CodeCell>,
    /// Whether earlier releases refused the notebook, or took it for another language's.
    pub is_newly_read: bool,
}

pub struct CodeCell {
    /// Counting all cells from 1.
    pub number: u32,
    pub source: String,
    /// The lines of the file that hold the source.
    pub lines: RangeInclusive<u32>,
}

#[derive(Deserialize)]
struct Document<'a> {
    #[serde(borrow)]
    cells: Option<Vec<Cell<'a>>>,
    /// Where format 3 has its cells.
    #[serde(borrow)]
    worksheets: Option<Vec<Worksheet<'a>>>,
    #[serde(default)]
    metadata: Value,
}

#[derive(Deserialize)]
struct Worksheet<'a> {
    #[serde(borrow, default)]
    cells: Vec<Cell<'a>>,
}

#[derive(Deserialize)]
struct Cell<'a> {
    cell_type: Cow<'a, str>,
    #[serde(borrow)]
    source: Option<&'a RawValue>,
    /// The source and the language in format 3.
    #[serde(borrow)]
    input: Option<&'a RawValue>,
    #[serde(default)]
    language: Value,
    #[serde(borrow)]
    metadata: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Source {
    Whole(String),
    Lines(Vec<String>),
}

impl Cell<'_> {
    /// VS Code, Fabric and Snowflake let a cell have a language of its own.
    fn is_in(&self, language: &str) -> bool {
        let metadata: Value =
            self.metadata.and_then(|raw| serde_json::from_str(raw.get()).ok()).unwrap_or_default();
        let own = [
            &metadata["vscode"]["languageId"],
            &metadata["microsoft"]["language"],
            &metadata["language"],
            &self.language,
        ];
        own.into_iter()
            .find_map(Value::as_str)
            .is_none_or(|name| is_name_of(name, language) || name == "pyspark")
    }
}

fn is_name_of(name: &str, language: &str) -> bool {
    name.to_ascii_lowercase().contains(language)
}

fn malformed(error: serde_json::Error) -> Unreadable {
    Unreadable::Notebook(error.to_string())
}

/// The cells that are in the `language`.
pub fn read(json: &str, language: &str) -> Result<Notebook, Unreadable> {
    // Some editors make a new notebook as an empty file.
    if json.trim().is_empty() {
        return Ok(Notebook::default());
    }
    read_strictly(json, language).or_else(|error| {
        let mended = Some(without_odd_numbers(json)).filter(|mended| mended != json).ok_or(error)?;
        Ok(Notebook { is_newly_read: true, ..read_strictly(&mended, language)? })
    })
}

fn read_strictly(json: &str, language: &str) -> Result<Notebook, Unreadable> {
    let Document { cells, worksheets, metadata } = serde_json::from_str(json).map_err(malformed)?;
    let of_worksheets = worksheets.map(|all| all.into_iter().flat_map(|sheet| sheet.cells).collect());
    let is_format_3 = cells.is_none();
    let cells =
        cells.or(of_worksheets).ok_or_else(|| Unreadable::Notebook("it has no `cells`".to_owned()))?;
    let kernel = metadata["language_info"]["name"].as_str().or(metadata["kernelspec"]["language"].as_str());
    let is_named_otherwise = kernel.is_some_and(|kernel| !is_name_of(kernel, language));
    // A kernel such as `pyspark` shows its language only by its media type or its files' extension.
    let is_dialect = kernel == Some("pyspark")
        || metadata["language_info"]["mimetype"].as_str().is_some_and(|media| is_name_of(media, language));
    if is_named_otherwise && !is_dialect {
        return Ok(Notebook::default());
    }
    let is_newly_read = is_format_3 || is_named_otherwise || cells.iter().any(|cell| cell.source.is_none());
    let lines = Lines::new(json);
    let mut code_cells = Vec::new();
    for (cell, number) in
        cells.iter().zip(1..).filter(|(cell, _)| cell.cell_type == "code" && cell.is_in(language))
    {
        let Some(raw) = cell.source.or(cell.input).map(RawValue::get) else { continue };
        let source = match serde_json::from_str(raw).map_err(malformed)? {
            Source::Whole(text) => text,
            // Format 3 may leave the line breaks out.
            Source::Lines(lines) if is_format_3 && !lines.iter().any(|line| line.ends_with('\n')) => {
                lines.join("\n")
            }
            Source::Lines(lines) => lines.concat(),
        };
        let line = |at: Option<usize>| {
            lines.line((raw.as_ptr().addr() - json.as_ptr().addr() + at.unwrap_or(0)) as u32)
        };
        code_cells.push(CodeCell {
            number,
            source: decode_text(&source)?,
            lines: line(raw.find('"'))..=line(raw.rfind('"')),
        });
    }
    Ok(Notebook { cells: code_cells, is_newly_read })
}

/// Python writes `NaN` and `Infinity` into the data of a plot, and reads them back, though JSON has neither.
fn without_odd_numbers(json: &str) -> String {
    let mut mended = String::with_capacity(json.len());
    let mut is_string = false;
    for part in json.split_inclusive('"') {
        if is_string {
            mended.push_str(part);
            let backslashes = part.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
            is_string = backslashes % 2 == 1;
        } else {
            mended.push_str(&part.replace("NaN", "0").replace("Infinity", "0"));
            is_string = true;
        }
    }
    mended
}
