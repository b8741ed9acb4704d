//! The drafts of declarations in a function. What only declares a type is left out.

use std::ops::Range;

use super::{BEFORE_BRACKETS, Writer};
use crate::frontend::cpp::declarators::Declarator;
use crate::frontend::cpp::members::Member;
use crate::frontend::cpp::names::Expected;

impl Writer<'_> {
    /// A declaration or an expression, without its `;`. `opening` stands for the type of a declaration.
    pub(super) fn simple_statement(&mut self, tokens: Range<usize>, opening: &'static str) {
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

    pub(super) fn declaration(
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
}
