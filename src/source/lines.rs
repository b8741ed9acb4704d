//! Byte offsets to line numbers, which count from 1.

use crate::ir::Span;

#[derive(Clone, Debug)]
pub struct Lines {
    starts: Vec<u32>,
    length: u32,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let later = memchr::memchr_iter(b'\n', text.as_bytes()).map(|newline| newline as u32 + 1);
        let starts = std::iter::once(0).chain(later).filter(|&start| (start as usize) < text.len());
        Self { starts: starts.collect(), length: text.len() as u32 }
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

    /// The offset at which a line starts; past the last line, the end of the text.
    pub fn start(&self, line: u32) -> u32 {
        self.starts.get(line.saturating_sub(1) as usize).copied().unwrap_or(self.length)
    }

    /// A line without its line break.
    pub fn text<'a>(&self, line: u32, text: &'a str) -> &'a str {
        Span { start: self.start(line), end: self.start(line + 1) }.of(text).trim_end_matches('\n')
    }
}
