//! The drafts of statements. What only declares a type is left out, and Qt's macros become what they stand for.

use std::ops::Range;

use super::{BEFORE_BRACKETS, NAME, Writer};
use crate::frontend::c_family::attributes::{IS_ASSEMBLY, attribute_end};
use crate::frontend::c_family::macros::{is_like_macro, is_lone_macro, is_named_as_loop, statement_macro};
use crate::frontend::cpp::declarators::Declarator;
use crate::frontend::cpp::members::Member;
use crate::frontend::cpp::names::Expected;
use crate::frontend::token::{TokenKind, any_of};
use crate::ir::deeper;

/// The keywords that start a statement, and that no name can stand before.
const STARTS_STATEMENT: fn(&str) -> bool = any_of!(
    "break" "case" "co_return" "continue" "delete" "do" "for" "goto" "if" "return" "switch" "throw" "try" "using" "while"
);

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

    fn has_handler(&self, block: usize) -> bool {
        let code = self.code;
        code.is(code.next_code(code.after(code.next_code(block))), "catch")
    }

    /// A declaration or an expression, without its `;`. `opening` stands for the type of a declaration.
    fn simple_statement(&mut self, tokens: Range<usize>, opening: &'static str) {
        let code = self.code;
        let key = tokens.clone().find(|&index| !matches!(code.word(index), "static" | "const" | "constexpr"));
        if key.is_some_and(|key| matches!(code.word(key), "class" | "struct" | "union" | "enum"))
            && self.type_definition(tokens.clone())
        {
            return;
        }
        match code.declaration(tokens.clone()) {
            // A prototype.
            Some(declarators) if code.before(declarators[0].0.name.start) == "void" => self.remove(tokens),
            // The grammar takes no declaration for the body of an `if`.
            Some(declarators) if tokens.start == self.body_start && code.is(tokens.end, ";") => {
                self.replace(tokens.end..tokens.end + 1, ";}");
                self.declaration(tokens, "{int ", declarators);
            }
            Some(declarators) => self.declaration(tokens, opening, declarators),
            // It would take `is_open && close()` for one.
            None if code
                .name_end(tokens.start, Expected::Value)
                .is_some_and(|end| matches!(code.word(end), "&" | "*")) =>
            {
                self.insert(tokens.start, "(");
                self.expression(tokens.clone());
                self.insert(tokens.end, ")");
            }
            None if code.is(tokens.start, "template") => self.remove(tokens),
            None => self.expression(tokens),
        }
    }

    /// Writes a class or an enum, with the variables after it. False if the tokens only use one.
    fn type_definition(&mut self, tokens: Range<usize>) -> bool {
        let code = self.code;
        let (end, opening) = match code.members(tokens.clone()).next() {
            Some(Member::Container(class)) => {
                self.remove(tokens.start..class.tokens.start);
                self.local_class(&class);
                (class.tokens.end, ";int ")
            }
            _ => {
                let body =
                    code.unbracketed(tokens.clone()).find(|&index| matches!(code.word(index), "{" | "="));
                let is_enum = code.unbracketed(tokens.clone()).any(|index| code.is(index, "enum"));
                let Some(body) = body.filter(|&body| is_enum && code.is(body, "{")) else { return false };
                self.remove(tokens.start..code.after(body));
                (code.after(body), "int ")
            }
        };
        match code.declarators(end..tokens.end) {
            Some(declarators) => self.declaration(end..tokens.end, opening, declarators),
            None => self.remove(end..tokens.end),
        }
        true
    }

    fn declaration(
        &mut self,
        tokens: Range<usize>,
        opening: &'static str,
        declarators: Vec<(Declarator, Range<usize>)>,
    ) {
        let mut written = tokens.start;
        for (declarator, value) in declarators {
            self.replace(written..declarator.name.start, if written == tokens.start { opening } else { "," });
            // The pack in `auto [first, ...rest]`.
            declarator
                .name
                .clone()
                .filter(|&index| self.code.is(index, "."))
                .for_each(|dot| self.remove(dot..dot + 1));
            self.remove(declarator.name.end..value.start);
            written = value.end;
            self.first_value(value);
        }
    }

    /// `= value`, `(arguments)` or `{arguments}`, after a name.
    pub(super) fn first_value(&mut self, value: Range<usize>) {
        let code = self.code;
        if value.is_empty() {
            return;
        }
        if !code.is(value.start, "=") {
            self.insert(value.start, BEFORE_BRACKETS);
        } else if code.is(value.start + 1, "{") {
            self.replace(value.start..value.start + 1, BEFORE_BRACKETS);
        }
        self.expression(value);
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
    fn loop_variable(&mut self, tokens: Range<usize>, variable: &Declarator) {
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

    /// Writes a macro that is no call with a `;` after it, if one starts at a token. Gives its end.
    fn macro_statement(&mut self, name: usize) -> Option<usize> {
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
