//! The drafts of expressions. A name of several tokens becomes one word, as does what holds no code that runs.

use std::ops::Range;

use super::{BEFORE_BRACKETS, NAME, Writer};
use crate::frontend::cpp::lexer::IS_BUILT_IN_TYPE;
use crate::frontend::cpp::names::Expected;
use crate::frontend::token::TokenKind;
use crate::ir::deeper;

impl Writer<'_> {
    pub(super) fn expression(&mut self, tokens: Range<usize>) {
        let mut index = tokens.start;
        while index < tokens.end {
            index = self.operand(index, tokens.end);
        }
    }

    /// Writes what starts at a token, and gives its end.
    fn operand(&mut self, start: usize, limit: usize) -> usize {
        let code = self.code;
        let next = start + 1;
        let (end, text) = match code.word(start) {
            "[" if let Some(lambda) = code.lambda(start) => {
                deeper(|| self.lambda(&lambda));
                return code.after(lambda.body);
            }
            // The statements that a macro is given.
            "{" if code.unbracketed(code.inside(start)).any(|index| code.is(index, ";")) => {
                self.block(start);
                return code.after(start);
            }
            // Objective-C's messages and literals, which some files have under an `#if`.
            "[" if self.is_message(start) => (code.after(start), NAME),
            "@" => {
                (code.after(if code.is_word(next) && code.is(next + 1, "(") { next + 1 } else { next }), NAME)
            }
            // `.size{3}` is `.size = {3}`.
            "." if matches!(code.before(start), "{" | ",") && code.is(next + 1, "{") => {
                self.insert(next + 1, BEFORE_BRACKETS);
                return next + 1;
            }
            "new" => return self.new_type(next, limit),
            // The grammar has these as statements only.
            "throw" if matches!(code.word(next), ")" | "," | ":") => (next, "co_await x"),
            "throw" | "co_yield" => (next, "co_await "),
            // It has no operator for a pointer to a member. No other `xor` is left in a draft.
            "-" if code.spells(start, "->*") => (start + 3, " xor "),
            "." if code.spells(start, ".*") && code.before(start) != "." => (start + 2, " xor "),
            "~" if code.before(start) == "." || code.spells(start.wrapping_sub(2), "->") => {
                (code.name_end(start, Expected::Type).unwrap_or(next), NAME)
            }
            _ if let Some(end) = self
                .unevaluated_end(start)
                .or_else(|| self.joined_text_end(start))
                .or_else(|| self.type_argument_end(start)) =>
            {
                (end, NAME)
            }
            // `unsigned(size)`
            word if IS_BUILT_IN_TYPE(word)
                && matches!(code.word(next), "(" | "{")
                && !self.is_in_cast(next) =>
            {
                (next, NAME)
            }
            _ => match code.name_end(start, Expected::Value) {
                Some(end) if end > next => (end, NAME),
                _ => return next,
            },
        };
        self.replace(start..end.min(limit), text);
        end
    }

    /// `[view setSize: size]`
    fn is_message(&self, opening: usize) -> bool {
        let code = self.code;
        let is_selector =
            |index: usize| code.is_word(index) && (code.is_word(index - 1) || code.before(index) == "]");
        code.unbracketed(code.inside(opening)).any(is_selector)
    }

    /// Whether a `(` is the first of `(void (*)(int))`.
    fn is_in_cast(&self, opening: usize) -> bool {
        matches!(self.code.before(self.code.partner(opening)), "*" | "&")
    }

    /// The end of an operator or a macro of Qt's whose operand is never evaluated.
    fn unevaluated_end(&self, start: usize) -> Option<usize> {
        let code = self.code;
        let word = code.word(start);
        let is_unevaluated = matches!(
            word,
            "sizeof" | "alignof" | "typeid" | "noexcept" | "requires" | "offsetof" | "SIGNAL" | "SLOT"
        );
        if !is_unevaluated {
            return None;
        }
        let opening = start + if code.spells(start + 1, "...") { 4 } else { 1 };
        let end = if code.is(opening, "(") { code.after(opening) } else { opening };
        let end = if word == "requires" && code.is(end, "{") { code.after(end) } else { end };
        (end > opening).then_some(end)
    }

    /// The end of a type that a macro is given, as in `va_arg(list, const char*)`.
    fn type_argument_end(&self, start: usize) -> Option<usize> {
        let code = self.code;
        let is_argument =
            code.before(start) == "," || code.before(start) == "(" && code.is_word(start.wrapping_sub(2));
        if !is_argument || !(IS_BUILT_IN_TYPE(code.word(start)) || code.is(start, "const")) {
            return None;
        }
        let end = (code.type_end(start)?..).find(|&index| !matches!(code.word(index), "*" | "&"))?;
        matches!(code.word(end), "," | ")").then_some(end)
    }

    /// The end of strings that stand side by side, with the macros among them and a suffix after them.
    fn joined_text_end(&self, start: usize) -> Option<usize> {
        let code = self.code;
        let is_text = |index: usize| code.has_kind(index, TokenKind::Text);
        let second = if code.is(start + 1, "(") { code.after(start + 1) } else { start + 1 };
        if !(is_text(start) || code.is_word(start) && is_text(second)) {
            return None;
        }
        let is_part = |&index: &usize| {
            is_text(index)
                || code.is_word(index)
                || code.has_kind(index, TokenKind::Directive)
                || code.is(index, "(") && code.is_word(index - 1)
        };
        let parts = code.unbracketed(start..code.tokens.len()).take_while(is_part);
        let last = parts.filter(|&index| !code.has_kind(index, TokenKind::Directive)).last()?;
        (last > start).then(|| code.after(last))
    }

    /// Writes what follows `new` up to its bounds or its arguments, and gives the end of that.
    fn new_type(&mut self, after_keyword: usize, limit: usize) -> usize {
        let code = self.code;
        let start = if code.is(after_keyword, "(") { code.after(after_keyword) } else { after_keyword };
        let Some(end) = code.type_end(start) else {
            // `new (Row)`
            let has_type = start > after_keyword;
            self.replace(after_keyword..start, if has_type { NAME } else { "" });
            return start;
        };
        let end = (end..limit).find(|&index| !matches!(code.word(index), "*" | "const")).unwrap_or(limit);
        deeper(|| self.expression(after_keyword..start));
        self.replace(start..end, if start < end { NAME } else { "" });
        end.max(start)
    }
}
