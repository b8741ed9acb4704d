//! A file that the editor has open, and positions in the client's encoding.

use std::sync::Arc;

use gen_lsp_types::{Position, Range, TextDocumentContentChangeEvent as Change, TextEdit};
use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::source::Lines;

/// What the `character` of a position counts.
#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|encoding| encoding.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "utf-8",
            Self::Utf16 => "utf-16",
            Self::Utf32 => "utf-32",
        }
    }

    pub fn length(self, text: &str) -> u32 {
        (match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
        }) as u32
    }

    /// A position past the end of its line, or of the text, means that end.
    fn offset(self, text: &str, Position { line, character }: Position) -> usize {
        let (lines, line) = (Lines::new(text), line.saturating_add(1).min(u32::MAX - 1));
        let mut counted = 0;
        let before = lines.text(line, text).chars().take_while(|letter| {
            counted += self.length(letter.encode_utf8(&mut [0; 4]));
            counted <= character
        });
        lines.start(line) as usize + before.map(char::len_utf8).sum::<usize>()
    }

    /// The edits, of whole lines, that turn one text into another. They end their lines with `line_end`.
    pub fn edits(self, old: &str, new: &str, line_end: &str) -> Vec<TextEdit> {
        let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
        let position = |line: usize| match old.last() {
            Some(last) if line == old.len() && !last.ends_with('\n') => {
                Position { line: line as u32 - 1, character: self.length(last) }
            }
            _ => Position { line: line as u32, character: 0 },
        };
        let operations = capture_diff_slices(Algorithm::Patience, &old, &new)
            .into_iter()
            .map(|operation| operation.as_tag_tuple());
        let edits =
            operations.filter(|(tag, ..)| *tag != DiffTag::Equal).map(|(_, removed, added)| TextEdit {
                range: Range { start: position(removed.start), end: position(removed.end) },
                new_text: new[added].concat().replace('\n', line_end),
            });
        edits.collect()
    }
}

pub struct Document {
    /// As the client spells it.
    pub uri: String,
    pub version: i32,
    /// Its lines end with `\n`, which moves no position.
    pub text: Arc<str>,
    pub lines: Lines,
    /// What they end with in the editor.
    pub line_end: &'static str,
}

pub fn line_end_of(text: &[u8]) -> Option<&'static str> {
    let end = &text[memchr::memchr2(b'\r', b'\n', text)?..];
    ["\r\n", "\r", "\n"].into_iter().find(|line_end| end.starts_with(line_end.as_bytes()))
}

fn normalised(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

impl Document {
    pub fn new(uri: String, version: i32, text: &str) -> Self {
        let (line_end, text) = (line_end_of(text.as_bytes()).unwrap_or("\n"), normalised(text));
        Self { uri, version, lines: Lines::new(&text), text: text.into(), line_end }
    }

    pub fn change(&mut self, version: i32, changes: Vec<Change>, encoding: Encoding) {
        let mut text = self.text.to_string();
        for change in changes {
            let (replaced, new) = match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => (0..text.len(), whole.text),
                Change::TextDocumentContentChangePartial(part) => {
                    let [start, end] =
                        [part.range.start, part.range.end].map(|position| encoding.offset(&text, position));
                    (start.min(end)..start.max(end), part.text)
                }
            };
            if replaced.len() == text.len() || !text.contains('\n') {
                self.line_end = line_end_of(new.as_bytes()).unwrap_or(self.line_end);
            }
            text.replace_range(replaced, &normalised(&new));
        }
        (self.version, self.lines, self.text) = (version, Lines::new(&text), text.into());
    }
}
