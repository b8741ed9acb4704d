//! The drafts of statements.

use std::ops::Range;

use super::{NAME, Writer};
use crate::frontend::c_family::attributes::{IS_ASSEMBLY, attribute_end};
use crate::frontend::cpp::declarators::Declarator;
use crate::frontend::token::TokenKind;
use crate::ir::deeper;

/// The type of a declaration before a condition. The first variable, which stands for no source, shows the grammar at
/// once that this is not the condition itself.
const IN_INITIALIZER: &str = "int x,";

impl Writer<'_> {
    pub(super) fn block(&mut self, opening: usize) {
        deeper(|| self.statements(self.code.inside(opening)));
    }

    pub(super) fn statements(&mut self, tokens: Range<usize>) {
        let mut index = tokens.start;
        while index < tokens.end {
            index = self.statement(index..tokens.end);
        }
    }

    /// Writes the first statement of the rest of a block, or its head if it holds another. Gives where the next starts.
    fn statement(&mut self, rest: Range<usize>) -> usize {
        let code = self.code;
        let start = rest.start;
        let next = start + 1;
        let semicolon =
            || code.unbracketed(rest.clone()).find(|&index| code.is(index, ";")).unwrap_or(rest.end);
        if let Some(end) = attribute_end(code, start) {
            self.remove(start..end);
            return end;
        }
        match code.word(start) {
            "__try" if !matches!(code.word(code.after(next)), "__except" | "__finally") => {
                self.remove(start..next);
                return next;
            }
            ";" | "__try" | "__finally" => return next,
            "else" | "do" => {
                self.body_start = next;
                return next;
            }
            "try" => {
                // Without a handler, a macro holds those.
                self.replace(start..next, if self.has_handler(next) { "try" } else { "" });
                return next;
            }
            "{" => {
                self.block(start);
                return code.after(start);
            }
            "if" | "while" | "switch" | "for" | "catch" | "__except" => {
                self.body_start = self.head(start);
                return self.body_start.min(rest.end);
            }
            "case" | "default" => {
                let ends = |&index: &usize| code.is_colon(index) || code.is(index, ";");
                let colon = code.unbracketed(rest.clone()).find(ends).unwrap_or(rest.end);
                self.expression(next..colon);
                return colon + 1;
            }
            // `(void)event;` only silences the compiler.
            "(" if code.is(next, "void") && code.is(next + 1, ")") && code.is(next + 3, ";") => {
                self.remove(start..next + 3)
            }
            "template" if code.is(next, "for") => {
                self.remove(start..next);
                return next;
            }
            "using" | "typedef" | "static_assert" | "namespace" | "extern" => self.remove(start..semicolon()),
            word if IS_ASSEMBLY(word) && code.is(next, "{") => {
                self.replace(start..code.after(next), "_;");
                return code.after(next);
            }
            word if IS_ASSEMBLY(word) => self.replace(start..semicolon(), NAME),
            "return" | "co_return" | "co_yield" | "throw" => {
                if code.is(next, "{") {
                    // `return {};` gives no value of note, as `return std::nullopt;` does.
                    let is_empty = code.is(next + 1, "}");
                    self.insert(next, if is_empty { " nullptr" } else { " x" });
                    self.remove(next..if is_empty { next + 2 } else { next });
                }
                self.expression(next..semicolon());
            }
            _ if code.has_kind(start, TokenKind::Directive) => return next,
            _ if code.is_word(start) && code.is_colon(next) => return next + 1,
            _ if let Some(end) = self.macro_statement(start) => return end,
            _ => {
                let end = semicolon();
                self.simple_statement(start..end, "int ");
                return end + 1;
            }
        }
        semicolon() + 1
    }

    pub(super) fn has_handler(&self, block: usize) -> bool {
        let code = self.code;
        code.is(code.next_code(code.after(code.next_code(block))), "catch")
    }

    /// Writes a keyword with its parentheses, and gives their end.
    fn head(&mut self, keyword: usize) -> usize {
        let code = self.code;
        let opening = keyword + 1 + usize::from(code.is(keyword + 1, "constexpr"));
        if !code.is(opening, "(") {
            // `if consteval`, or `if IS_SET(flag)`, where the macro brings the parentheses.
            let last = opening + usize::from(code.is(opening, "!"));
            if !code.is_word_or_keyword(last) {
                return opening;
            }
            let end = if code.is(last + 1, "(") { code.after(last + 1) } else { last + 1 };
            self.replace(opening..end, "(_)");
            return end;
        }
        let inside = code.inside(opening);
        let semicolon = code.unbracketed(inside.clone()).find(|&index| code.is(index, ";"));
        let rest = semicolon.map_or(inside.start, |semicolon| semicolon + 1)..inside.end;
        match semicolon {
            Some(semicolon) if matches!(code.word(inside.start), "using" | "typedef") => {
                self.remove(inside.start..semicolon)
            }
            Some(semicolon) => self.simple_statement(inside.start..semicolon, IN_INITIALIZER),
            None if code.is(keyword, "catch") => {
                self.caught(inside);
                return code.after(opening);
            }
            None => {}
        }
        match code.variable(rest.clone()) {
            Some(variable) if code.is(keyword, "for") && code.is_colon(variable.end) => {
                self.loop_variable(rest, &variable)
            }
            Some(variable) if !code.is(keyword, "for") && self.has_first_value(&variable, &rest) => {
                let value = variable.end..rest.end;
                let becomes_initializer = semicolon.is_none() && !code.is(keyword, "while");
                self.declaration(
                    rest.clone(),
                    if becomes_initializer { IN_INITIALIZER } else { "int " },
                    vec![(variable, value)],
                );
                // `if (auto row = find())` is `if (auto row = find(); row)`.
                if becomes_initializer {
                    self.insert(rest.end, ";x");
                }
            }
            _ => self.expression(rest),
        }
        code.after(opening)
    }

    fn has_first_value(&self, variable: &Declarator, condition: &Range<usize>) -> bool {
        let code = self.code;
        let is_braced = code.is(variable.end, "{") && code.after(variable.end) == condition.end;
        // `is_open && size == Size{}` has none, nor has `is_open && Size{}`.
        code.is_equals_sign(variable.end) || is_braced && !code.spells(variable.name.start - 2, "&&")
    }

    /// `tokens` are a variable, a `:` or a `,`, and what the loop goes through.
    pub(super) fn loop_variable(&mut self, tokens: Range<usize>, variable: &Declarator) {
        self.replace(tokens.start..variable.name.start, "int ");
        self.replace(variable.name.end..variable.end + 1, ":");
        self.expression(variable.end + 1..tokens.end);
    }

    /// The parameter of a handler.
    fn caught(&mut self, tokens: Range<usize>) {
        let code = self.code;
        if tokens.is_empty() || code.spells(tokens.start, "...") {
            return;
        }
        let name = code.variable(tokens.clone()).map(|variable| variable.name).filter(|name| name.len() == 1);
        self.replace(tokens.start..name.as_ref().map_or(tokens.end, |name| name.start), NAME);
        self.remove(name.map_or(tokens.end, |name| name.end)..tokens.end);
    }
}
