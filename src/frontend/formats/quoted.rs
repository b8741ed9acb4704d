//! Finds where a comment, a string or a piece of embedded code ends.

use memchr::memmem;

use super::lexer::{Lexer, Search, is_word_byte};
use super::lexis::{Content, Delimiters, Enclosure, Quirk};
use crate::frontend::token::{TokenKind, is_among};
use crate::source::line_end_in;

/// The longest character literal, such as `'\u{10ffff}'`.
const MAX_CHARACTER: usize = 12;

/// The most bytes of code that a string is taken to hold in one place.
const MAX_INTERPOLATION: usize = 4000;

/// The longest name that C++ allows a raw string.
const MAX_RAW_NAME: usize = 16;

/// The words after which `/` divides nothing.
const BEFORE_REGEX: &str = "and or not if elsif unless while until when return split grep map match m qr";

impl<'a> Lexer<'a> {
    /// The enclosure of a wanted content that opens at `at`, and its end.
    pub fn enclosed(&mut self, at: usize, is_wanted: fn(Content) -> bool) -> Option<(&'a Enclosure, usize)> {
        if !self.rules.may_open[self.byte(at) as usize]
            || self.one_of(at, &self.rules.lexis.not_openers).is_some()
        {
            return None;
        }
        self.rules.enclosures.iter().enumerate().find_map(|(position, enclosure)| {
            if !is_wanted(enclosure.content) || !self.opens(at, enclosure) {
                return None;
            }
            let end = self.search(Search::Enclosure(position), at, |this| this.end_of(at, enclosure))?;
            Some((enclosure, end))
        })
    }

    /// The end of the first of some texts that stands at `at`.
    fn one_of(&self, at: usize, texts: &[String]) -> Option<usize> {
        texts.iter().find(|text| self.is_at(at, text)).map(|text| at + text.len())
    }

    fn opens(&self, at: usize, enclosure: &Enclosure) -> bool {
        let Delimiters { open, close, starts_line } = &enclosure.delimiters;
        let is_word = open.bytes().last().is_some_and(is_word_byte);
        let matches = match self.text.as_bytes().get(at..at + open.len()) {
            Some(found) if is_word && self.has(Quirk::IgnoresCase) => {
                found.eq_ignore_ascii_case(open.as_bytes())
            }
            found => found == Some(open.as_bytes()),
        };
        if !matches {
            return false;
        }
        let is_line_comment = enclosure.content == Content::Comment && close.is_empty();
        let is_glued = self.byte_before(at) > b' ' && self.byte_before(at) != b';';
        let follows_code = || {
            self.text.as_bytes()[..at]
                .iter()
                .rfind(|byte| !matches!(byte, b' ' | b'\t'))
                .is_some_and(|&byte| byte != b'\n')
        };
        let is_in_word = (is_glued && self.has(Quirk::SpacedComments))
            || (is_word && is_word_byte(self.byte(at + open.len())));
        let is_misplaced = (is_line_comment && is_in_word) || (*starts_line && follows_code());
        !is_misplaced
    }

    fn end_of(&mut self, start: usize, enclosure: &Enclosure) -> Result<usize, usize> {
        let Delimiters { open, close, .. } = &enclosure.delimiters;
        let inside = start + open.len();
        match enclosure.content {
            Content::Comment if close.is_empty() => Ok(line_end_in(self.text.as_bytes(), inside)),
            Content::Comment if enclosure.nests => self.balanced_end(inside, [open, close], |_, _| false),
            Content::Code if enclosure.nests => self.braced_code_end(inside),
            Content::Comment | Content::Code => self.end_of_next(inside, close),
            Content::LineString | Content::LongString => self.string_end(start, enclosure),
        }
    }

    pub fn end_of_next(&self, from: usize, close: &str) -> Result<usize, usize> {
        let found = memmem::find(&self.text.as_bytes()[from..], close.as_bytes());
        found.map(|length| from + length + close.len()).ok_or(self.text.len())
    }

    /// `gives_up` is told each offset, and whether a closing delimiter has been passed.
    fn balanced_end(
        &self,
        mut at: usize,
        [open, close]: [&str; 2],
        mut gives_up: impl FnMut(usize, bool) -> bool,
    ) -> Result<usize, usize> {
        let mut depth = 1;
        let mut has_closed = false;
        while at < self.text.len() && !gives_up(at, has_closed) {
            if self.is_at(at, close) {
                at += close.len();
                depth -= 1;
                has_closed = true;
                if depth == 0 {
                    return Ok(at);
                }
            } else if self.is_at(at, open) {
                at += open.len();
                depth += 1;
            } else {
                at += 1;
            }
        }
        Err(at)
    }

    /// For code that may hold markup, so an apostrophe in a word opens nothing.
    pub fn string_or_comment_end(&mut self, at: usize) -> Option<usize> {
        if self.byte(at) == b'\'' && is_word_byte(self.byte_before(at)) {
            return None;
        }
        self.enclosed(at, |content| content != Content::Code).map(|(_, end)| end)
    }

    /// The braces in the code's strings and comments do not count.
    fn braced_code_end(&mut self, mut at: usize) -> Result<usize, usize> {
        let mut depth = 1;
        while at < self.text.len() {
            if let Some(end) = self.string_or_comment_end(at) {
                at = end;
                continue;
            }
            match self.byte(at) {
                b'{' => depth += 1,
                b'}' if depth == 1 => return Ok(at + 1),
                b'}' => depth -= 1,
                b'\\' => at += 1,
                _ => {}
            }
            at += 1;
        }
        Err(self.text.len())
    }

    fn string_end(&mut self, start: usize, enclosure: &Enclosure) -> Result<usize, usize> {
        let Delimiters { open, close, .. } = &enclosure.delimiters;
        let mut at = start + open.len();
        let mut depth = 0;
        let mut has_lines = false;
        let is_apostrophe =
            open == "'" && is_word_byte(self.byte_before(start)) && is_word_byte(self.byte(at));
        let is_one_line = enclosure.content == Content::LineString || is_apostrophe;
        while at < self.text.len() {
            let byte = self.byte(at);
            if let Some(end) =
                self.one_of(at, &self.rules.lexis.escapes).or_else(|| self.interpolation_end(at, enclosure))
            {
                at = end;
            } else if byte == b'\\' && enclosure.has_escapes {
                at += 2;
            } else if byte == b'\n' && is_one_line {
                return Err(at);
            } else if !self.is_at(at, close) {
                has_lines |= byte == b'\n';
                depth += usize::from(enclosure.nests && open.as_bytes().ends_with(&[byte]));
                at += 1;
            } else if depth > 0 {
                depth -= 1;
                at += 1;
            } else if !enclosure.has_escapes
                && matches!(close.as_str(), "'" | "\"")
                && self.is_at(at + 1, close)
            {
                at += 2;
            } else if has_lines && open.len() == 1 && self.seems_to_open(at) {
                return Err(at);
            } else if close == "\"\"\"" && self.is_at(at + 1, close) {
                // The last three quotes of a run close it.
                at += 1;
            } else {
                return Ok(at + close.len());
            }
        }
        Err(self.text.len())
    }

    /// A quote between a blank or a bracket and a word starts a string. So the one that it would close, lines above, is a stray.
    fn seems_to_open(&self, quote: usize) -> bool {
        !is_word_byte(self.byte_before(quote)) && is_word_byte(self.byte(quote + 1))
    }

    fn interpolation_end(&mut self, at: usize, string: &Enclosure) -> Option<usize> {
        let interpolation = &self.rules.lexis.interpolation;
        let Delimiters { open, close, .. } = interpolation.iter().find(|it| self.is_at(at, &it.open))?;
        let is_single_quoted = string.delimiters.open == "'";
        if is_single_quoted && !string.has_escapes {
            return None;
        }
        let brackets = [&open[open.len() - 1..], close];
        self.search(Search::Interpolation, at, |this| {
            let mut has_lines = false;
            // If its first line closes a bracket but not all, one of them is in a string, as in `"${'{'}"`.
            this.balanced_end(at + open.len(), brackets, |offset, has_closed| {
                let ends_first_line = this.byte(offset) == b'\n' && !std::mem::replace(&mut has_lines, true);
                (ends_first_line && (has_closed || is_single_quoted)) || offset > at + MAX_INTERPOLATION
            })
        })
    }

    /// The end of a literal that starts here, and that no pair of delimiters describes.
    pub fn literal_end(&mut self) -> Option<usize> {
        let at = self.at;
        match self.byte(at) {
            b'\'' if self.has(Quirk::Characters) => self.character_end(),
            b'/' if self.has(Quirk::Regexes) && self.expects_value() => {
                self.search(Search::Regex, at, |this| this.regex_end())
            }
            b'R' if self.has(Quirk::NamedRawStrings) && self.byte(at + 1) == b'"' => {
                self.named_raw_string_end()
            }
            _ => None,
        }
    }

    fn character_end(&self) -> Option<usize> {
        let inside = self.at + 1;
        if self.byte(inside) == b'\\' {
            let is_last = |at: &usize| matches!(self.byte(*at), b'\'' | b'\n');
            let last = (inside + 2..self.at + MAX_CHARACTER).find(is_last)?;
            return (self.byte(last) == b'\'').then_some(last + 1);
        }
        let last = inside + self.text[inside..].chars().next()?.len_utf8();
        (self.byte(last) == b'\'').then_some(last + 1)
    }

    fn expects_value(&self) -> bool {
        self.tokens.last().is_none_or(|last| match last.kind {
            _ if self.text[last.span.end as usize..self.at].contains('\n') => true,
            _ if self.byte_before(self.at) == b':' => false,
            TokenKind::Word => {
                is_among(BEFORE_REGEX, last.span.of(self.text))
                    && !matches!(self.byte_before(last.span.start as usize), b'$' | b'.')
            }
            TokenKind::Punctuation => !matches!(last.span.of(self.text), "/" | "<" | "$" | "*" | "."),
            kind => matches!(kind, TokenKind::Open | TokenKind::Comment),
        })
    }

    fn regex_end(&self) -> Result<usize, usize> {
        let mut at = self.at + 1;
        loop {
            match self.byte(at) {
                b'/' => return Ok(at + 1),
                b'\n' | 0 => return Err(at),
                b'\\' => at += 2,
                _ => at += 1,
            }
        }
    }

    /// `R"name(...)name"`
    fn named_raw_string_end(&mut self) -> Option<usize> {
        let name = self.at + 2;
        let bracket = (name..=name + MAX_RAW_NAME).find(|&at| self.byte(at) == b'(')?;
        let close = format!("){}\"", &self.text[name..bracket]);
        self.search(Search::NamedRawString, name, |this| this.end_of_next(bracket, &close))
    }

    /// The end of an address without quotes, if `url(` stands before here.
    pub fn url_end(&self) -> Option<usize> {
        let at = self.at;
        let follows_url = at >= 4 && self.text.as_bytes()[at - 4..at].eq_ignore_ascii_case(b"url(");
        if !follows_url || !self.has(Quirk::Urls) || matches!(self.byte(at), b'"' | b'\'' | b')') {
            return None;
        }
        let end = (at..).find(|&end| matches!(self.byte(end), b'(' | b')' | b'\n' | 0))?;
        (self.byte(end) == b')').then_some(end)
    }
}
