//! Tells a declaration from an expression by its tokens, and finds the names that it declares:
//!
//! ```text
//! static const Map<K, V> *first = find(), second(3);        first, second
//! ```

use std::ops::Range;

use super::angles::Code;
use super::lexer::IS_BUILT_IN_TYPE;
use super::names::Expected;
use crate::frontend::c_family::attributes::attribute_end;
use crate::frontend::c_family::macros::is_like_macro;
use crate::frontend::token::{TokenKind, any_of};

const IS_QUALIFIER: fn(&str) -> bool = any_of!(
    "class" "const" "constexpr" "constinit" "enum" "extern" "inline" "mutable" "register" "static" "struct"
    "thread_local" "union" "volatile" "__restrict" "__restrict__" "__thread"
);

pub struct Declarator {
    /// A word, or the brackets of a structured binding.
    pub name: Range<usize>,
    /// Where its value starts, if it has one: at a `=`, a `(` or a `{`.
    pub end: usize,
    is_reference: bool,
}

impl Code<'_> {
    /// The end of the type that starts at a token, before any `*` or `&`.
    pub fn type_end(&self, start: usize) -> Option<usize> {
        let mut index = start;
        let mut has_type = false;
        loop {
            let word = self.word(index);
            index = if let Some(end) = attribute_end(self, index) {
                end
            } else if IS_QUALIFIER(word) || IS_BUILT_IN_TYPE(word) {
                has_type |= IS_BUILT_IN_TYPE(word);
                index + 1
            } else if !has_type
                && word != "~"
                && let Some(end) = self.name_end(index, Expected::Type)
            {
                has_type = true;
                end
            } else {
                return has_type.then_some(index);
            };
        }
    }

    /// The declarator that starts at a token, after a type or a comma.
    pub fn declarator(&self, start: usize) -> Option<Declarator> {
        let mut index = start;
        let mut is_reference = false;
        let name = loop {
            index = match self.word(index) {
                _ if let Some(end) = attribute_end(self, index) => end,
                "[" if matches!(self.before(index), "auto" | "const" | "&") => {
                    break index..self.after(index);
                }
                "(" => return self.parenthesised_declarator(index),
                "." if self.spells(index, "...") => index + 3,
                "&" => {
                    is_reference = true;
                    index + 1
                }
                word if word == "*" || IS_QUALIFIER(word) => index + 1,
                _ => match self.word_of_type_end(index) {
                    Some(end) => end,
                    None if self.is_word(index) => break index..index + 1,
                    None => return None,
                },
            };
        };
        Some(Declarator { end: self.after_suffixes(name.end), name, is_reference })
    }

    /// The end of a name that belongs to the type: the class of `Row::*`, or one of two names of which a macro is the first.
    fn word_of_type_end(&self, index: usize) -> Option<usize> {
        let end = self.name_end(index, Expected::Type)?;
        if self.spells(end, "::*") {
            return Some(end + 2);
        }
        let follows_macro = is_like_macro(self, index.wrapping_sub(1));
        let is_before_name = self.is_word(end) || (follows_macro && matches!(self.word(end), "*" | "&"));
        (is_before_name && (follows_macro || is_like_macro(self, index))).then_some(end)
    }

    /// `(*callback)(int)`, or `(&rows)[3]`.
    fn parenthesised_declarator(&self, opening: usize) -> Option<Declarator> {
        let name = self.partner(opening) - 1;
        let next = self.after(opening);
        let is_name = self.is_word(name) && matches!(self.before(name), "*" | "&");
        let is_plain =
            || self.inside(opening).all(|index| self.is_word(index) || "*&:".contains(self.word(index)));
        (is_name && matches!(self.word(next), "(" | "[") && is_plain()).then(|| Declarator {
            name: name..name + 1,
            end: self.after_suffixes(self.after(next)),
            is_reference: self.before(name) == "&",
        })
    }

    /// Past the bounds of an array, and any attributes.
    fn after_suffixes(&self, start: usize) -> usize {
        let step = |&index: &usize| match self.word(index) {
            "[" | "const" | "noexcept" => Some(self.after(index)),
            _ => attribute_end(self, index).or_else(|| is_like_macro(self, index).then_some(index + 1)),
        };
        std::iter::successors(Some(start), step).last().unwrap_or(start)
    }

    /// A type and one name, as a parameter has them. An unnamed one gives `None`.
    pub fn variable(&self, tokens: Range<usize>) -> Option<Declarator> {
        let is_passed_over =
            |&index: &usize| self.is(index, "this") || self.has_kind(index, TokenKind::Directive);
        let start = tokens.clone().find(|index| !is_passed_over(index))?;
        self.declarator(self.type_end(start)?).filter(|declarator| declarator.end <= tokens.end)
    }

    /// The declarators of a statement without its `;`, each with the tokens of its value. `None` if it is no declaration.
    pub fn declaration(&self, tokens: Range<usize>) -> Option<Vec<(Declarator, Range<usize>)>> {
        let type_end = self.type_end(tokens.start)?;
        let declarators = self.declarators(type_end..tokens.end)?;
        let (first, value) = declarators.first()?;
        let is_keyword = self.has_kind(tokens.start, TokenKind::Keyword);
        // `archive & size`, `is_open && close()` and `rows(*at)[0] = 1` are expressions.
        let is_expression = match self.word(type_end) {
            "&" => {
                first.is_reference
                    && (value.is_empty() || self.spells(type_end, "&&") && self.is(value.start, "("))
            }
            "(" => self.is(self.after(type_end), "[") || value.is_empty(),
            _ => false,
        };
        (is_keyword || !is_expression).then_some(declarators)
    }

    /// The same for what follows the type.
    pub fn declarators(&self, list: Range<usize>) -> Option<Vec<(Declarator, Range<usize>)>> {
        let with_value = |item: Range<usize>| {
            let declarator = self.declarator(item.start).filter(|declarator| declarator.end <= item.end)?;
            let value = declarator.end..item.end;
            let is_bracketed =
                matches!(self.word(value.start), "(" | "{") && self.after(value.start) == value.end;
            (value.is_empty() || is_bracketed || self.is_equals_sign(value.start))
                .then_some((declarator, value))
        };
        self.listed(list).map(with_value).collect()
    }
}
