//! The comment that ends a notebook's code, with what only its JSON shows.
//!
//! It is a part of the text because the text alone is the key of the cache, and is all that is kept of a file.

use std::ops::RangeInclusive;

use crate::source::Moved;

const START: &str = "# \u{fdef} Notebook:";
const NEWLY_READ: &str = " newly-read";

#[derive(Default)]
pub struct Note {
    /// Whether earlier releases read less of the notebook.
    pub is_newly_read: bool,
    pub moved: Vec<Moved>,
}

impl Note {
    /// The one in the last line of a notebook's code.
    pub fn ending(code: &str) -> Option<Self> {
        let all = code.strip_suffix('\n')?.rsplit('\n').next()?.strip_prefix(START)?;
        let after_mark = all.strip_prefix(NEWLY_READ);
        let moved = |entry: &str| {
            let (lines, from) = entry.split_once('=')?;
            Some(Moved { lines: range(lines)?, from: range(from)? })
        };
        let moved = after_mark.unwrap_or(all).split_whitespace().map(moved).collect::<Option<_>>()?;
        Some(Self { is_newly_read: after_mark.is_some(), moved })
    }

    /// A note that says nothing is left out, unless the last line of a cell would be taken for it.
    pub fn append_to(&self, code: &mut String) {
        if !self.is_newly_read && self.moved.is_empty() && Self::ending(code).is_none() {
            return;
        }
        code.push_str(START);
        if self.is_newly_read {
            code.push_str(NEWLY_READ);
        }
        for Moved { lines, from } in &self.moved {
            code.push_str(&format!(" {}-{}={}-{}", lines.start(), lines.end(), from.start(), from.end()));
        }
        code.push('\n');
    }
}

fn range(text: &str) -> Option<RangeInclusive<u32>> {
    let (first, last) = text.split_once('-')?;
    Some(first.parse().ok()?..=last.parse().ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frontend::{Input, Language};

    fn input(path: &str, contents: &str) -> Input {
        let language = Language::or_format_by_name(path.as_ref()).unwrap();
        Input { path: path.into(), language, text: language.decode(path, contents.into()).unwrap() }
    }

    /// Whether it is newly read, and the number that is shown for its second line.
    fn facts(input: Input) -> (bool, u32) {
        let parsed = input.parse().ok().unwrap();
        (!parsed.file.newly_read.is_empty(), parsed.lines.in_file(2))
    }

    #[test]
    fn the_code_of_a_notebook_says_nothing_of_a_file_that_is_none() {
        let json = r#"{"worksheets": [{"cells": [{"cell_type": "code", "input": "a = 1\nb = 2\n"}]}]}"#;
        let notebook = input("a.ipynb", json);
        let script = input("a.py", &notebook.text);
        assert_ne!(notebook.reading(), script.reading());
        assert_eq!(facts(notebook), (true, 1));
        assert_eq!(facts(script), (false, 2));
    }

    #[test]
    fn a_cell_cannot_write_the_note() {
        let source = serde_json::to_string(&format!("{START}{NEWLY_READ} 1-9=70-79\n")).unwrap();
        let json = format!("{{\"cells\": [\n{{\"cell_type\": \"code\", \"source\": {source}}}]}}");
        assert_eq!(facts(input("a.ipynb", &json)), (false, 2));
    }
}
