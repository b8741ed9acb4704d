//! Cuts a file, a namespace or a class into its members, by their brackets. Any number of macros may stand between them.

use std::ops::Range;

use super::angles::Code;
use super::lexer::IS_BUILT_IN_TYPE;
use super::names::Expected;
use crate::frontend::c_family::attributes::attribute_end;
use crate::frontend::c_family::headers::{first_token, name_in_parentheses};
use crate::frontend::c_family::macros::is_like_macro;
use crate::frontend::token::{TokenKind, any_of};

/// The words before the `:` that starts a section of a class, with Qt's.
const IS_SECTION: fn(&str) -> bool =
    any_of!("public" "protected" "private" "signals" "slots" "Q_SIGNALS" "Q_SLOTS");

pub enum Member {
    Function(Function),
    Container(Container),
    /// Any other declaration, with its `;`.
    Other(Range<usize>),
}

pub struct Function {
    pub tokens: Range<usize>,
    pub name: Range<usize>,
    /// The `(` of the parameters.
    pub parameters: usize,
    /// The `try` of a function-try-block.
    pub attempt: Option<usize>,
    /// The `:` of a constructor's initialisers.
    pub initialisers: Option<usize>,
    pub body: usize,
}

/// A class, a namespace, or `extern "C"`.
pub struct Container {
    pub tokens: Range<usize>,
    /// That of a class.
    pub name: Option<Range<usize>>,
    pub body: usize,
}

/// A name before parentheses, which may be that of a function.
struct Callee {
    name: Range<usize>,
    parameters: usize,
    /// It is spelt as a macro is, and no type stands before it. It may be a whole member, or the header of a test.
    is_macro: bool,
}

/// What has been seen of a member.
#[derive(Default)]
struct Head {
    start: usize,
    /// The position of `class`, `namespace` or the like.
    key: Option<usize>,
    /// The names after that.
    names: Vec<Range<usize>>,
    callee: Option<Callee>,
    attempt: Option<usize>,
    colon: Option<usize>,
    /// No later name is that of the member.
    is_named: bool,
    has_value: bool,
}

impl Head {
    fn at(start: usize) -> Self {
        Self { start, ..Self::default() }
    }

    /// What seemed to be a function was a macro without a semicolon, if the member goes on at a token.
    fn drop_macro(&mut self, code: &Code, index: usize) {
        if !self.is_named
            && self.callee.take_if(|callee| callee.is_macro).is_some()
            && code.starts_line(index)
        {
            self.start = index;
        }
    }

    /// Takes what starts at a token and is no `{`. Gives its end.
    fn take(&mut self, code: &Code, index: usize) -> usize {
        if let Some(end) = attribute_end(code, index) {
            return end;
        }
        match code.word(index) {
            ":" if code.is_colon(index) => {
                self.colon.get_or_insert(index);
                self.is_named = true;
            }
            "=" if code.is_equals_sign(index) => {
                self.has_value = true;
                self.is_named = true;
            }
            "try" if self.callee.is_some() && self.colon.is_none() => {
                self.attempt = Some(index);
                self.is_named = true;
            }
            "-" | "requires" => self.is_named |= self.callee.is_some(),
            // A comparison has hidden where the parameters of a template end.
            "class" | "struct" if self.has_value && code.before(index) == ">" => {
                *self = Self { key: Some(index), ..Self::at(self.start) }
            }
            _ if self.is_named => {}
            "class" | "struct" if code.before(index) == "enum" => {}
            "class" | "struct" | "union" | "enum" | "namespace" => {
                self.drop_macro(code, index);
                self.callee = None;
                self.key = Some(index);
                self.names.clear();
                self.is_named = code.is(index, "namespace");
            }
            "(" if code.before(index) == ")" && !code.before(code.partner(index - 1)).starts_with("__") => {
                self.take_parenthesised_name(code, index)
            }
            _ if let Some(end) = code.name_end(index, Expected::Type) => {
                return self.take_name(code, index..end);
            }
            word if IS_BUILT_IN_TYPE(word)
                || matches!(word, "template" | "static" | "inline" | "virtual" | "explicit") =>
            {
                self.drop_macro(code, index)
            }
            _ => {}
        }
        code.past(index)
    }

    fn take_name(&mut self, code: &Code, name: Range<usize>) -> usize {
        let end = attribute_end(code, name.end).unwrap_or(name.end);
        let is_like_macro = name.len() == 1 && is_like_macro(code, name.start);
        if !code.is(end, "(") {
            if !is_like_macro && !matches!(code.word(name.start), "final" | "override") {
                self.drop_macro(code, name.start);
            }
            self.names.extend((!code.is(name.start, "final")).then_some(name));
            return end;
        }
        // `class EXPORT(core) Row`, `void f() LOCKS(mutex)`, or a contract.
        let is_attribute = match &self.callee {
            Some(callee) => {
                is_like_macro && !callee.is_macro || matches!(code.word(name.start), "pre" | "post")
            }
            None => {
                self.key.is_some_and(|key| key + 1 == name.start || is_like_macro && code.is(key, "class"))
            }
        };
        if !is_attribute {
            self.drop_macro(code, name.start);
            let is_macro = is_like_macro && self.has_no_type(code, name.start);
            self.callee = Some(Callee { name, parameters: end, is_macro });
        }
        code.after(end)
    }

    /// Whether nothing but other macros and directives stand before a name.
    fn has_no_type(&self, code: &Code, name: usize) -> bool {
        name == self.start
            || code.has_kind(name - 1, TokenKind::Directive)
            || code.starts_line(name) && is_like_macro(code, name - 1)
    }

    /// `(max)(a, b)`, or `(*handler(int signal))(int)`.
    fn take_parenthesised_name(&mut self, code: &Code, list: usize) {
        if let Some((name, parameters)) = name_in_parentheses(code, list - 1, list) {
            self.callee = Some(Callee { name: name..name + 1, parameters, is_macro: false });
        }
    }

    /// Whether a `{` belongs to the header: to an initialiser, or to a constraint.
    fn holds_braces(&self, code: &Code, opening: usize) -> bool {
        let keyword =
            if code.before(opening) == ")" { code.partner(opening - 1) } else { opening }.wrapping_sub(1);
        let is_constraint = code.is(keyword, "requires")
            && matches!(code.before(keyword), "requires" | "&" | "|" | "!" | "and" | "or");
        let is_initialiser = self.callee.is_some()
            && self.colon.is_some()
            && (code.is_word(opening - 1) || code.before(opening) == ">")
            && matches!(code.word(code.next_code(code.after(opening))), "," | "{" | ".");
        self.has_value || is_constraint || is_initialiser
    }

    /// The member whose body opens at a token. `None` for an enum, or a variable with braces.
    fn with_body(&mut self, code: &Code, body: usize) -> Option<Member> {
        let mut end = code.after(body);
        if let Some(Callee { name, parameters, is_macro }) = self.callee.take() {
            // `int size GUARDED_BY(mutex){0};`
            if code.is(end, ";") && end > body + 2 && !code.inside(body).any(|index| code.is(index, ";")) {
                return None;
            }
            while let handler = code.next_code(end)
                && self.attempt.is_some()
                && code.is(handler, "catch")
                && code.is(code.after(handler + 1), "{")
            {
                end = code.after(code.after(handler + 1));
            }
            let tokens = first_token(code, self.start, name.start)..end;
            // `TEST(suite, name)`
            let declares = code.listed(code.inside(parameters)).any(|item| code.variable(item).is_some());
            let is_header =
                is_macro && !declares && self.colon.is_none() && !code.inside(parameters).is_empty();
            let name = if is_header { name.start..code.after(parameters) } else { name };
            let Self { attempt, colon: initialisers, .. } = *self;
            return Some(Member::Function(Function {
                tokens,
                name,
                parameters,
                attempt,
                initialisers,
                body,
            }));
        }
        let is_linkage =
            code.has_kind(body.wrapping_sub(1), TokenKind::Text) || code.before(body) == "export";
        let key = self.key.or(is_linkage.then(|| body - 1))?;
        let mut plain_names = self.names.iter().filter(|name| !is_like_macro(code, name.start));
        let name = match code.word(key) {
            "enum" => return None,
            // `struct stat status{};`
            "struct" | "union" if plain_names.clone().count() > 1 => return None,
            "class" | "struct" | "union" => plain_names.next_back().or(self.names.last()).cloned(),
            _ => None,
        };
        Some(Member::Container(Container { tokens: first_token(code, self.start, key)..end, name, body }))
    }
}

impl Code<'_> {
    pub fn members(&self, tokens: Range<usize>) -> impl Iterator<Item = Member> {
        let mut index = tokens.start;
        std::iter::from_fn(move || {
            let mut head = Head::at(index);
            while index < tokens.end {
                match self.word(index) {
                    ";" => {
                        index += 1;
                        return Some(Member::Other(head.start..index));
                    }
                    ":" if IS_SECTION(self.before(index)) && self.is_colon(index) => {
                        index += 1;
                        head = Head::at(index);
                    }
                    "{" if !head.holds_braces(self, index) => {
                        let member = head.with_body(self, index);
                        index = self.after(index);
                        match &member {
                            Some(Member::Function(function)) => index = function.tokens.end,
                            None if matches!(self.word(index), ";" | ",") => continue,
                            _ => {}
                        }
                        return member.or(Some(Member::Other(head.start..index)));
                    }
                    _ => index = head.take(self, index),
                }
            }
            (head.start < tokens.end).then_some(Member::Other(head.start..tokens.end))
        })
    }
}
