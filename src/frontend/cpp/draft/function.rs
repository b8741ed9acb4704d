//! The drafts of what has a body: functions, lambdas, and the classes inside those.

use std::ops::Range;

use super::{BEFORE_BRACKETS, NAME, Writer};
use crate::frontend::cpp::angles::Code;
use crate::frontend::cpp::lexer::IS_BUILT_IN_TYPE;
use crate::frontend::cpp::members::{Container, Function, Member};
use crate::frontend::cpp::names::Expected;
use crate::frontend::token::TokenKind;
use crate::ir::deeper;

/// How many tokens may stand between a lambda's parameters and its body, outside any brackets.
const MAX_SPECIFIERS: usize = 64;

/// The positions of a lambda's opening brackets.
pub struct Lambda {
    captures: usize,
    parameters: Option<usize>,
    pub body: usize,
}

impl Code<'_> {
    /// The lambda that starts at a token.
    pub fn lambda(&self, captures: usize) -> Option<Lambda> {
        if !self.is(captures, "[") || self.is(captures + 1, "[") {
            return None;
        }
        let before = self.before(captures);
        if self.is_word(captures.wrapping_sub(1))
            || IS_BUILT_IN_TYPE(before)
            || matches!(before, "]" | ">" | "operator" | "delete" | "new")
        {
            return None;
        }
        let next = self.after(captures);
        let next = self.closer(next).map_or(next, |closer| closer + 1);
        let stops = |&index: &usize| {
            matches!(self.word(index), "{" | ";" | "," | "=" | "?" | "[") && !self.is(index + 1, "[")
                || self.is(index, "{")
                || self.has_kind(index, TokenKind::Close)
        };
        let body = self.outer(next..self.tokens.len()).take(MAX_SPECIFIERS).find(stops)?;
        // `(*rows)[0] + Row{}` is none.
        let goes_on = matches!(self.word(next), "(" | "{" | "[")
            || self.is_word_or_keyword(next)
            || self.spells(next, "->");
        let is_index = before == ")" && body != next && !self.is(next, "(");
        let parameters = self.is(next, "(").then_some(next);
        (self.is(body, "{") && goes_on && !is_index).then_some(Lambda { captures, parameters, body })
    }
}

impl Writer<'_> {
    /// A constructor's initialisers become the first statements of its body, and a function-try-block a `try` in it.
    pub(super) fn function(&mut self, function: &Function) {
        let &Function { ref tokens, ref name, parameters, attempt, initialisers, body } = function;
        self.replace(tokens.start..name.start, "int ");
        self.replace(name.clone(), NAME);
        let header = name.end..attempt.or(initialisers).unwrap_or(body);
        self.parameters(header, Some(parameters).filter(|&list| list >= name.end));
        if let Some(colon) = initialisers {
            self.initialisers(colon..body);
        }
        self.statements(body..tokens.end);
        let Some(attempt) = attempt else { return };
        let code = self.code;
        let handlers = code.after(body)..tokens.end;
        self.replace(attempt..attempt + 1, if handlers.is_empty() { "{" } else { "{try" });
        // A constructor cannot recover, so its handlers end by raising again.
        for handler in
            code.unbracketed(handlers).filter(|&index| initialisers.is_some() && code.is(index, "{"))
        {
            self.insert(code.partner(handler), "throw;");
        }
        self.insert(tokens.end - 1, "}");
    }

    /// Writes the named parameters of a `list` in the place of a header.
    fn parameters(&mut self, header: Range<usize>, list: Option<usize>) {
        let code = self.code;
        let mut written = header.start;
        for item in list.into_iter().flat_map(|list| code.listed(code.inside(list))) {
            let Some(parameter) = code.variable(item.clone()) else { continue };
            self.replace(
                written..parameter.name.start,
                if written == header.start { "(int " } else { ",int " },
            );
            self.replace(parameter.name.clone(), NAME);
            written = parameter.name.end;
            let default = parameter.end + 1..item.end;
            if code.is(parameter.end, "=") && !default.is_empty() {
                self.replace(
                    written..default.start,
                    if code.is(default.start, "{") { BEFORE_BRACKETS } else { "=" },
                );
                written = default.end;
                self.expression(default);
            }
        }
        self.replace(written..header.end, if written == header.start { "()" } else { ")" });
    }

    /// `tokens` reach from the `:` to the body, whose `{` they take over.
    fn initialisers(&mut self, tokens: Range<usize>) {
        let code = self.code;
        let mut written = tokens.start;
        let mut index = tokens.start + 1;
        while index < tokens.end {
            let end = code.name_end(index, Expected::Type).unwrap_or(index);
            if end == index || end >= tokens.end || !matches!(code.word(end), "(" | "{") {
                index = code.after(index).max(end);
                continue;
            }
            self.replace(written..index, if written == tokens.start { "{" } else { ";" });
            self.replace(index..end, "this->_");
            self.insert(end, BEFORE_BRACKETS);
            index = code.after(end);
            written = index;
            self.expression(end..index);
        }
        self.replace(written..tokens.end + 1, if written == tokens.start { "{" } else { ";" });
    }

    /// Of its captures, only those with a value are kept.
    pub(super) fn lambda(&mut self, lambda: &Lambda) {
        let code = self.code;
        let captures = code.inside(lambda.captures);
        let mut written = captures.start;
        for item in code.listed(captures.clone()) {
            let Some(name) = code.outer(item.clone()).find(|&index| code.is_word(index)) else { continue };
            if name + 1 < item.end && matches!(code.word(name + 1), "=" | "(" | "{") {
                self.replace(written..name, if written == captures.start { "" } else { "," });
                written = item.end;
                self.first_value(name + 1..item.end);
            }
        }
        self.remove(written..captures.end);
        self.parameters(captures.end + 1..lambda.body, lambda.parameters);
        self.block(lambda.body);
    }

    /// Of its members, only the functions and the classes are kept.
    pub(super) fn local_class(&mut self, class: &Container) {
        self.container_head(class, "struct ");
        let members = self.code.inside(class.body);
        let mut written = members.start;
        for member in self.code.members(members.clone()) {
            let tokens = match member {
                Member::Function(function) => {
                    deeper(|| self.function(&function));
                    function.tokens
                }
                Member::Container(inner) => {
                    deeper(|| self.local_class(&inner));
                    self.insert(inner.tokens.end, ";");
                    inner.tokens
                }
                Member::Other(_) => continue,
            };
            self.remove(written..tokens.start);
            written = tokens.end;
        }
        self.remove(written..members.end);
    }
}
