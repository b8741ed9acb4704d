//! Declarations in the [plain draft](super::plain). Accessors and `init` blocks become functions, and interfaces, objects
//! and the entries of an enum become classes. A node still starts with its first annotation or modifier.

use std::ops::Range;

use super::head::{Declared, Head};
use super::plain::{Body, Drafter, holds_function};
use super::types::{items, mark, modifiers_end, type_end, type_parameters_end};

impl Drafter<'_> {
    /// Patches the declaration that the tokens start with, which stands in `body`. Gives the token at which plain code goes on.
    pub fn declaration(&mut self, tokens: Range<usize>, head: &Head, body: Body) -> usize {
        let name = head.name.unwrap_or(head.rest);
        match head.declared {
            Declared::Function | Declared::Accessor => {
                self.opening(tokens.start..name, "fun _");
                self.signature(head.rest..tokens.end)
            }
            Declared::Initializer => {
                self.replace(tokens.start..head.rest, "fun _()");
                head.rest
            }
            Declared::Constructor => {
                self.replace(tokens.start..head.rest, "constructor");
                self.parameters(head.rest)
            }
            Declared::Property | Declared::BackingField => {
                self.opening(tokens.start..name, "val _");
                self.property(head.rest..tokens.end)
            }
            Declared::Class | Declared::ObjectLiteral => {
                let is_local = matches!(body, Body::Code | Body::LocalClass);
                self.class(tokens, head, if is_local { Body::LocalClass } else { Body::Declarations })
            }
            Declared::Import | Declared::Nothing => {
                self.remove(tokens.clone());
                tokens.end
            }
        }
    }

    /// Writes the keyword of `text` for the tokens before a name. Where there are none, the keyword goes with the name, so that
    /// it is left out with its statement.
    fn opening(&mut self, tokens: Range<usize>, text: &'static str) {
        if tokens.is_empty() {
            self.replace(tokens.start..tokens.start + 1, text);
        } else {
            self.replace(tokens, text.trim_end_matches('_'));
        }
    }

    /// The parameters, without the result and the constraints after them.
    fn signature(&mut self, tokens: Range<usize>) -> usize {
        let after = self.parameters(tokens.start);
        let end = self.constraints_end(self.result_end(after)..tokens.end);
        self.remove(after..end);
        end
    }

    /// The token after `: Type`, if that starts at `colon`.
    fn result_end(&self, colon: usize) -> usize {
        Some(colon + 1)
            .filter(|_| mark(self.stream, colon) == ":")
            .and_then(|start| type_end(self.stream, start))
            .unwrap_or(colon)
    }

    /// The token after `where T : A, T : B`, if the tokens start with that.
    fn constraints_end(&self, tokens: Range<usize>) -> usize {
        let stream = self.stream;
        let mut end = tokens.start;
        while end < tokens.end && mark(stream, end) == if end == tokens.start { "where" } else { "," } {
            let colon = modifiers_end(stream, end + 1) + 1;
            match self.result_end(colon) {
                next if next > colon => end = next,
                _ => break,
            }
        }
        end
    }

    /// Gives the token after the list, if one opens here.
    fn parameters(&mut self, opening: usize) -> usize {
        let stream = self.stream;
        if mark(stream, opening) != "(" {
            return opening;
        }
        for parameter in items(stream, stream.inside(opening)) {
            let name = modifiers_end(stream, parameter.start).min(parameter.end);
            self.remove(parameter.start..name);
            if name + 1 == parameter.end {
                self.insert(parameter.end, ": x");
            }
            self.code(name..parameter.end);
        }
        stream.after(opening)
    }

    /// What follows the name.
    fn property(&mut self, tokens: Range<usize>) -> usize {
        let end = self.constraints_end(self.result_end(tokens.start)..tokens.end);
        self.remove(tokens.start..end);
        if end >= tokens.end || mark(self.stream, end) != "by" {
            return end;
        }
        self.replace(end..end + 1, " by ");
        end + 1
    }

    fn class(&mut self, tokens: Range<usize>, head: &Head, members: Body) -> usize {
        let stream = self.stream;
        match (head.declared, head.name) {
            (Declared::ObjectLiteral, _) => self.replace(tokens.start..head.rest, "object"),
            (_, Some(name)) => self.replace(tokens.start..name, "class "),
            (_, None) => self.replace(tokens.start..head.rest, "class _"),
        }
        let mut outside = stream.outside_brackets(head.rest..tokens.end);
        let opening = outside.find(|&index| matches!(mark(stream, index), "{" | ";"));
        let header = head.rest..opening.unwrap_or(tokens.end);
        if members == Body::LocalClass || holds_function(stream, header.clone()) {
            self.class_header(header.clone(), head.declared);
        } else {
            self.remove(header.clone());
        }
        let is_enum = (tokens.start..head.keyword).any(|modifier| mark(stream, modifier) == "enum");
        self.class_body(header.end..tokens.end, members, is_enum)
    }

    /// The constructor and the bases. `Base by value` becomes `Base(value)`.
    fn class_header(&mut self, header: Range<usize>, declared: Declared) {
        let stream = self.stream;
        let mut at = modifiers_end(stream, type_parameters_end(stream, header.start));
        at += usize::from(mark(stream, at) == "constructor");
        self.remove(header.start..at.min(header.end));
        at = self.parameters(at);
        if at < header.end && mark(stream, at) == ":" {
            let is_constraint =
                |&index: &usize| mark(stream, index) == "where" && stream.before(index) != ".";
            let end = stream.outside_brackets(at..header.end).find(is_constraint).unwrap_or(header.end);
            for base in items(stream, at + 1..end) {
                let mut rest = self.plain_type(base.start);
                if rest < base.end && mark(stream, rest) == "by" {
                    self.replace(rest..rest + 1, "(");
                    self.insert(base.end, ")");
                    rest += 1;
                }
                self.code(rest..base.end);
            }
            // In `f(object : A, B {})` the grammar ends the object at the comma, so its bases become the arguments of one.
            if declared == Declared::ObjectLiteral && items(stream, at + 1..end).nth(1).is_some() {
                self.replace(at..at + 1, ": x(");
                self.insert(end, ")");
            }
            at = end;
        }
        self.remove(at..self.constraints_end(at..header.end));
    }

    /// Gives the token after the body, if the tokens start with one.
    fn class_body(&mut self, tokens: Range<usize>, members: Body, is_enum: bool) -> usize {
        let stream = self.stream;
        if tokens.is_empty() || mark(stream, tokens.start) != "{" {
            return tokens.start;
        }
        let mut inside = stream.inside(tokens.start);
        if is_enum {
            let end = stream.unbracketed(inside.clone()).find(|&index| mark(stream, index) == ";");
            self.entries(inside.start..end.unwrap_or(inside.end), members);
            inside.start = end.unwrap_or(inside.end);
            self.insert(inside.start, "\n");
        }
        self.statements(inside.clone(), members);
        // The grammar wants the last member ended too.
        self.insert(inside.end, "\n");
        stream.after(tokens.start)
    }

    fn entries(&mut self, list: Range<usize>, members: Body) {
        let stream = self.stream;
        let mut written = list.start;
        for entry in items(stream, list.clone()).filter(|entry| holds_function(stream, entry.clone())) {
            let name = modifiers_end(stream, entry.start).min(entry.end - 1);
            self.remove(written..entry.start);
            self.insert(entry.start, "\n");
            self.opening(entry.start..name, "class _");
            let mut rest = name + 1;
            if mark(stream, rest) == "(" {
                self.insert(rest, ": x");
                self.code(rest..stream.after(rest));
                rest = stream.after(rest);
            }
            rest = self.class_body(rest..entry.end, members, false);
            self.code(rest..entry.end);
            written = entry.end;
        }
        self.remove(written..list.end);
    }
}
