//! The lines of a text, which count from 1, and the line around an offset.

use std::ops::RangeInclusive;

use crate::ir::Span;

#[derive(Clone, Debug)]
pub struct Lines {
    starts: Vec<u32>,
    length: u32,
    moved: Vec<Moved>,
}

/// Lines of a text that was cut from a file, which are not on the same lines there.
#[derive(Clone, Debug)]
pub struct Moved {
    pub lines: RangeInclusive<u32>,
    pub from: RangeInclusive<u32>,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let later = memchr::memchr_iter(b'\n', text.as_bytes()).map(|newline| newline as u32 + 1);
        let starts = std::iter::once(0).chain(later).filter(|&start| (start as usize) < text.len());
        Self { starts: starts.collect(), length: text.len() as u32, moved: Vec::new() }
    }

    /// Tells [`Self::in_file`] of these lines, which are in order.
    pub fn with_moved(self, moved: Vec<Moved>) -> Self {
        Self { moved, ..self }
    }

    /// The number to show for a line. It is another only in a notebook that has several lines of code on one line.
    pub fn in_file(&self, line: u32) -> u32 {
        let Some(moved) =
            self.moved[..self.moved.partition_point(|moved| *moved.lines.start() <= line)].last()
        else {
            return line;
        };
        if moved.lines.contains(&line) {
            return (moved.from.start().saturating_add(line - moved.lines.start())).min(*moved.from.end());
        }
        line
    }

    pub fn count(&self) -> u32 {
        self.starts.len() as u32
    }

    pub fn line(&self, offset: u32) -> u32 {
        (self.starts.partition_point(|&start| start <= offset) as u32).max(1)
    }

    /// The line of a span's last byte.
    pub fn last_line(&self, span: Span) -> u32 {
        self.line(span.end.saturating_sub(1).max(span.start))
    }

    /// The lines that a span touches.
    pub fn numbers(&self, span: Span) -> RangeInclusive<u32> {
        self.line(span.start)..=self.last_line(span)
    }

    /// The offset at which a line starts; past the last line, the end of the text.
    pub fn start(&self, line: u32) -> u32 {
        self.starts.get(line.saturating_sub(1) as usize).copied().unwrap_or(self.length)
    }

    /// A line without its line break.
    pub fn text<'a>(&self, line: u32, text: &'a str) -> &'a str {
        Span { start: self.start(line), end: self.start(line + 1) }.of(text).trim_end_matches('\n')
    }
}

pub fn line_start(text: &str, offset: u32) -> u32 {
    memchr::memrchr(b'\n', &text.as_bytes()[..offset as usize]).map_or(0, |newline| newline as u32 + 1)
}

/// The offset of the line break, or the end of the text.
pub fn line_end(text: &str, offset: u32) -> u32 {
    line_end_in(text.as_bytes(), offset as usize) as u32
}

/// The same for a lexer, which works on bytes.
pub fn line_end_in(text: &[u8], at: usize) -> usize {
    memchr::memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length)
}

/// The indentation of the line that holds an offset.
pub fn indent_at(text: &str, offset: u32) -> &str {
    let line = &text[line_start(text, offset) as usize..];
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// The lines that a span touches, with the last line break if there is one.
pub fn whole_lines(text: &str, span: Span) -> Span {
    Span { start: line_start(text, span.start), end: (line_end(text, span.end) + 1).min(text.len() as u32) }
}
