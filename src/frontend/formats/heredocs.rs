//! Here-documents: `<<END` on one line, and a string from the next line up to the one that says `END`.

use rustc_hash::FxHashMap;

use super::lexer::Lexer;
use crate::frontend::token::{TokenKind, word_end};

impl<'a> Lexer<'a> {
    /// Reads `<<END`, if that stands here and a later line ends it.
    pub fn heredoc_start(&mut self) -> bool {
        let openers = self.rules.lexis.heredocs.iter().filter(|opener| self.is_at(self.at, opener));
        let Some(length) = openers.map(String::len).max() else { return false };
        let is_spaced = self.byte(self.at + length) == b' ';
        let quote = self.at + length + usize::from(is_spaced);
        let is_quoted = matches!(self.byte(quote), b'\'' | b'"' | b'`' | b'\\');
        let start = quote + usize::from(is_quoted);
        let end = word_end(self.text.as_bytes(), start);
        let name = &self.text[start..end];
        // `list << item` appends.
        let is_operator = !is_quoted && is_spaced && name.contains(char::is_lowercase);
        if is_operator || self.byte_before(self.at) == b'<' || self.last_line_of(name).is_none() {
            return false;
        }
        self.heredocs.push(name);
        self.push(TokenKind::Word, end + usize::from(is_quoted && self.byte(end) == self.byte(quote)));
        true
    }

    /// Reads the here-documents that the line before has started.
    pub fn heredoc_bodies(&mut self) {
        for name in std::mem::take(&mut self.heredocs) {
            if let Some(last_line) = self.last_line_of(name) {
                self.at += usize::from(self.byte(self.at) == b'\n');
                self.push(TokenKind::Text, last_line + name.len());
            }
        }
    }

    /// Where `name` next has a line to itself.
    fn last_line_of(&mut self, name: &str) -> Option<usize> {
        let places = self.lone_words.get_or_insert_with(|| lone_words(self.text)).get(name)?;
        places.get(places.partition_point(|&place| place < self.at)).copied()
    }
}

/// Only the punctuation that ends a statement or an argument may follow such a word.
fn lone_words(text: &str) -> FxHashMap<&str, Vec<usize>> {
    let mut places = FxHashMap::<&str, Vec<usize>>::default();
    let mut line_end = 0;
    for line in text.split_inclusive('\n') {
        line_end += line.len();
        let rest = line.trim_ascii_start();
        let (word, after) = rest.split_at(word_end(rest.as_bytes(), 0));
        if !word.is_empty()
            && after.trim_ascii_start().bytes().next().is_none_or(|next| b";,)]".contains(&next))
        {
            places.entry(word).or_default().push(line_end - rest.len());
        }
    }
    places
}
