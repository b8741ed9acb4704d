//! The drafts of macros that stand as statements. Those of Qt become what they stand for.

use super::Writer;
use crate::frontend::c_family::macros::{is_like_macro, is_lone_macro, is_named_as_loop, statement_macro};
use crate::frontend::token::{TokenKind, any_of};

/// The keywords that start a statement, and that no name can stand before.
const STARTS_STATEMENT: fn(&str) -> bool = any_of!(
    "break" "case" "co_return" "continue" "delete" "do" "for" "goto" "if" "return" "switch" "throw" "try" "using" "while"
);

impl Writer<'_> {
    /// Writes a macro that is no call with a `;` after it, if one starts at a token. Gives its end.
    pub(super) fn macro_statement(&mut self, name: usize) -> Option<usize> {
        let code = self.code;
        let next = name + 1;
        if !code.is_word(name) {
            return None;
        }
        let is_before_value = code.is_word(next) || code.is(next, "this");
        match code.word(name) {
            "emit" | "Q_EMIT" if is_before_value => self.remove(name..next),
            "forever" | "Q_FOREVER" if is_before_value || code.is(next, "{") => {
                self.replace(name..next, "for(;;)")
            }
            _ if let Some(end) = self.unused_end(name) => {
                self.replace(name..end, ";");
                return Some(end);
            }
            _ if code.is(next, "(") => return self.macro_with_arguments(name),
            _ if code.is(next, "{") && self.has_handler(next) => self.replace(name..next, "try"),
            _ if STARTS_STATEMENT(code.word(next))
                || is_lone_macro(code, name)
                || self.is_before_block(name) =>
            {
                self.insert(next, ";")
            }
            _ => return None,
        }
        Some(next)
    }

    /// The end of `Q_UNUSED(event);` or the like, which only silences the compiler.
    fn unused_end(&self, name: usize) -> Option<usize> {
        let code = self.code;
        let is_marker = code.word(name).ends_with("UNUSED") || code.is(name, "ignoreUnused");
        let has_names = || code.inside(name + 1).all(|index| code.is_word(index) || code.is(index, ","));
        let end = code.after(name + 1);
        (is_marker && code.is(name + 1, "(") && has_names()).then(|| end + usize::from(code.is(end, ";")))
    }

    fn macro_with_arguments(&mut self, name: usize) -> Option<usize> {
        let code = self.code;
        let arguments = code.inside(name + 1);
        let end = code.after(name + 1);
        if code.is(end, ";") {
            return None;
        }
        let variable = code.variable(arguments.clone()).filter(|variable| code.is(variable.end, ","));
        if let Some(variable) = variable.filter(|_| is_named_as_loop(code.word(name))) {
            self.replace(name..name + 1, "for");
            self.loop_variable(arguments, &variable);
            return Some(end);
        }
        let is_before_statement = STARTS_STATEMENT(code.word(end))
            || code.has_kind(end, TokenKind::Directive)
            || is_like_macro(code, name) && (code.is_word_or_keyword(end) || code.is(end, "}"));
        let patches = statement_macro(code, name, is_before_statement);
        if patches.is_empty() {
            return None;
        }
        self.patches.extend(patches);
        self.expression(arguments);
        Some(end)
    }

    /// `AUTORELEASE_POOL { ... }`, and not `POINT{1, 2}`.
    fn is_before_block(&self, name: usize) -> bool {
        let code = self.code;
        code.is(name + 1, "{")
            && matches!(code.before(code.partner(name + 1)), ";" | "}")
            && is_like_macro(code, name)
    }
}
