//! Writes the draft of a range of Rust tokens. Attributes and `macro_rules!` are left out, and so
//! are the arguments of macros, which are parsed on their own when lowering reaches them.
//!
//! That also steps around most gaps of the grammar. The others handled here are words that it
//! takes for keywords: `raw`, `try!` and the like.

use std::ops::Range;

use super::semantics::RUST;
use super::stream::Stream;
use crate::frontend::TokenKind;
use crate::frontend::draft::Draft;
use crate::ir::Span;

/// Source to write differently. Edits are sorted and do not overlap.
pub type Edit = (Span, &'static str);

impl Stream<'_> {
    /// The draft of `tokens` between two pieces of made-up text.
    pub fn draft(&self, before: &str, tokens: Range<usize>, after: &str, edits: &[Edit]) -> Draft {
        let span = self.span(tokens.clone());
        let mut draft = Draft::with_capacity(tokens.len() * 4 + 16);
        draft.insert(span.start, before);
        self.write(tokens, edits, &mut draft);
        draft.insert(span.end, after);
        draft
    }

    pub fn write(&self, tokens: Range<usize>, mut edits: &[Edit], draft: &mut Draft) {
        let mut index = tokens.start;
        while index < tokens.end {
            let token = self.tokens[index];
            while let [(past, _), later @ ..] = edits
                && past.start < token.span.start
            {
                edits = later;
            }
            if let Some(&(span, text)) = edits.first().filter(|(span, _)| span.start == token.span.start) {
                draft.replace(span, text);
                index = self.at(span.end).max(index + 1);
                continue;
            }
            match token.kind {
                TokenKind::Text if token.span.of(self.text).ends_with('\'') => {
                    draft.replace(token.span, "'c' ")
                }
                TokenKind::Text => draft.replace(token.span, "\"\" "),
                TokenKind::Word if self.is(index + 1, "!") && !self.is(index + 2, "=") => {
                    index = self.write_macro(index, draft);
                }
                TokenKind::Word if self.is_false_keyword(index) => draft.replace(token.span, "name"),
                TokenKind::Punctuation if let Some(open) = self.attribute_at(index) => {
                    index = self.partner(open)
                }
                _ => draft.copy(self.text, token.span),
            }
            index += 1;
        }
    }

    /// Gives the index of the last token that it has dealt with.
    fn write_macro(&self, name: usize, draft: &mut Draft) -> usize {
        if self.is(name, "macro_rules") && self.has_kind(name + 3, TokenKind::Open) {
            return self.partner(name + 3);
        }
        let (open, close) = (name + 2, self.partner(name + 2));
        if !self.has_kind(open, TokenKind::Open) || close <= open {
            draft.copy(self.text, self.tokens[name].span);
            return name;
        }
        draft.replace(self.tokens[name].span, "m");
        for index in [name + 1, open, close] {
            draft.copy(self.text, self.tokens[index].span);
        }
        close
    }

    fn is_false_keyword(&self, index: usize) -> bool {
        let next = index + 1;
        match self.word(index) {
            "raw" => !matches!(self.word(next), "const" | "mut"),
            "union" | "default" => {
                !self.is_word(next)
                    && !matches!(self.word(next), "fn" | "type" | "const" | "unsafe" | "async" | "impl")
            }
            "gen" | "try" => {
                !matches!(self.word(next), "{" | "move")
                    || matches!(self.before(index), "in" | "if" | "match" | "." | "mod")
            }
            // A function may have the name of a primitive type.
            word => {
                self.is(next, ":")
                    && self.is(next + 1, ":")
                    && self.is(next + 2, "<")
                    && RUST.library.copied_types.contains(&word)
            }
        }
    }
}
