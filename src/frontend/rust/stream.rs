//! The tokens of a Rust file with their brackets paired, and the questions asked of them.

use std::ops::Deref;

use super::lexer;
use super::lexer::Health;
use crate::frontend::comments::take_comments;
use crate::frontend::limits::{MAX_NESTING, MAX_TOKENS, Refusal, check_length, too_deep};
use crate::frontend::paired::{Paired, Tokens};
use crate::frontend::token::{TokenKind, between};
use crate::ir::{Directive, Span};

pub struct Stream<'a> {
    paired: Paired<'a>,
    pub comments: Vec<Span>,
    pub directives: Vec<Directive>,
    /// The first token of each type after `Copy for`.
    pub copy_targets: Vec<&'a str>,
    /// The offset of the first bracket without a partner, or token that Rust does not have.
    pub first_fault: Option<u32>,
    /// The offset of the first bracket that is nested too deeply to be lowered.
    first_too_deep: Option<u32>,
}

impl<'a> Deref for Stream<'a> {
    type Target = Paired<'a>;

    fn deref(&self) -> &Paired<'a> {
        &self.paired
    }
}

impl<'a> Stream<'a> {
    pub fn new(text: &'a str, health: Health) -> Self {
        let mut tokens = lexer::tokens(text, health);
        let (comments, directives) = take_comments(text, &mut tokens);
        let mut stream = Self {
            paired: Paired::unpaired(text, tokens),
            comments,
            directives,
            copy_targets: Vec::new(),
            first_fault: None,
            first_too_deep: None,
        };
        let implementations = memchr::memmem::find_iter(text.as_bytes(), "Copy for ");
        stream.copy_targets = implementations.map(|at| stream.word(stream.at(at as u32) + 2)).collect();
        stream.pair_brackets(health);
        stream
    }

    /// Refuses a file that is too much for the grammar.
    pub fn within_limits(self) -> Result<Self, Refusal> {
        check_length(&self.tokens, MAX_TOKENS)?;
        self.first_too_deep
            .map_or(Ok(self), |offset| Err(too_deep(offset, "brackets are nested", MAX_NESTING)))
    }

    /// In a broken file, indentation says where a bracket that was left open should have closed.
    fn pair_brackets(&mut self, health: Health) {
        let mut open: Vec<(usize, usize)> = Vec::new();
        let mut indentation = 0;
        for index in 0..self.tokens.len() {
            let kind = self.tokens[index].kind;
            if let Some(column) = (health == Health::Broken).then(|| self.leading_column(index)).flatten() {
                indentation = column;
                let spelling = self.word(index);
                let starts_item = matches!(spelling, "fn" | "pub" | "impl" | "mod" | "trait" | "#");
                let is_over = |&mut (_, opened): &mut (usize, usize)| {
                    (starts_item && opened >= column) || (spelling == "}" && opened > column)
                };
                while let Some((unclosed, _)) = open.pop_if(is_over) {
                    self.fault(unclosed);
                    self.paired.partners[unclosed] = index as u32 - 1;
                }
                if spelling == "}" && open.last().is_some_and(|&(_, opened)| opened < column) {
                    continue;
                }
            }
            match kind {
                TokenKind::Open => {
                    if open.len() == MAX_NESTING {
                        self.first_too_deep.get_or_insert(self.tokens[index].span.start);
                    }
                    open.push((index, indentation));
                }
                TokenKind::Close => {
                    while let Some((unclosed, _)) =
                        open.pop_if(|&mut (inner, _)| self.is(index, "}") && !self.is(inner, "{"))
                    {
                        self.fault(unclosed);
                    }
                    let pairs = |&mut (opener, _): &mut (usize, usize)| {
                        matches!((self.word(opener), self.word(index)), ("(", ")") | ("[", "]") | ("{", "}"))
                    };
                    match open.pop_if(pairs) {
                        Some((opener, _)) => self.paired.partners.swap(opener, index),
                        None => self.fault(index),
                    }
                }
                TokenKind::Invalid => self.fault(index),
                _ => {}
            }
        }
        for (unclosed, _) in open {
            self.fault(unclosed);
            self.paired.partners[unclosed] = self.tokens.len() as u32 - 1;
        }
    }

    fn fault(&mut self, index: usize) {
        self.first_fault.get_or_insert(self.tokens[index].span.start);
    }

    /// The column of a token that is the first on its line.
    fn leading_column(&self, index: usize) -> Option<usize> {
        self.gap(index).rsplit_once('\n').map(|(_, indent)| indent.len()).or((index == 0).then_some(0))
    }

    /// The positions outside all brackets, angle brackets among them, with those of the brackets that open there.
    pub fn outermost(&self, tokens: Tokens) -> impl Iterator<Item = usize> {
        let mut depth = 0usize;
        self.unbracketed(tokens).filter(move |&index| {
            let was_outside = depth == 0;
            match self.word(index) {
                "<" => depth += 1,
                ">" if self.before(index) != "-" => depth = depth.saturating_sub(1),
                _ => {}
            }
            was_outside
        })
    }

    pub fn find(&self, tokens: Tokens, word: &str) -> Option<usize> {
        let is_part_of_path =
            |index: usize| word == ":" && (self.word(index + 1) == ":" || self.before(index) == ":");
        self.outermost(tokens).find(|&index| self.word(index) == word && !is_part_of_path(index))
    }

    /// The last word of a path, before its generic arguments.
    pub fn last_name(&self, path: Tokens) -> &'a str {
        self.outermost(path)
            .map(|index| self.word(index))
            .take_while(|word| *word != "<")
            .last()
            .unwrap_or_default()
    }

    /// The parts between separators, without their attributes.
    pub fn split(&self, tokens: Tokens, separator: &str) -> Vec<Tokens> {
        let separators = self.outermost(tokens.clone()).filter(|&index| self.is(index, separator));
        let without_attributes = |mut part: Tokens| {
            while self.is(part.start, "#") && !part.is_empty() {
                part.start = self.after(part.start + 1);
            }
            part
        };
        between(tokens, separators).map(without_attributes).filter(|part| !part.is_empty()).collect()
    }

    /// What is inside the angle brackets that open at a position, if they do, and the position after them.
    pub fn angled(&self, open: usize, end: usize) -> (Tokens, usize) {
        let after =
            if self.word(open) == "<" { self.outermost(open..end).nth(1).unwrap_or(end) } else { open };
        (open + 1..after.saturating_sub(1).max(open + 1), after)
    }

    /// The source of some tokens, on one line.
    pub fn source(&self, tokens: Tokens) -> String {
        self.span(tokens).of(self.text).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub fn is_trailing_comma(&self, index: usize) -> bool {
        self.is(index, ",") && (self.has_kind(index + 1, TokenKind::Close) || self.is(index + 1, ">"))
    }

    /// The tokens run together, so that layout does not show.
    pub fn joined(&self, tokens: Tokens) -> String {
        tokens.filter(|&index| !self.is_trailing_comma(index)).map(|index| self.word(index)).collect()
    }

    /// The `[` of the attribute that starts at `index`, if one does.
    pub fn attribute_at(&self, index: usize) -> Option<usize> {
        let open = index + 1 + usize::from(self.is(index + 1, "!"));
        (self.is(index, "#") && self.is(open, "[")).then_some(open)
    }

    /// Steps back from an item's keyword over its modifiers and attributes. Gives its first token,
    /// and the `[` of each attribute.
    pub fn lead(&self, keyword: usize) -> (usize, Vec<usize>) {
        let (mut first, mut attributes) = (keyword, Vec::new());
        while let Some(last) = first.checked_sub(1) {
            let open = self.partner(last);
            first = match (self.word(last), self.before(open)) {
                ("pub" | "const" | "async" | "unsafe" | "safe" | "extern" | "default" | "gen", _) => last,
                (")", "pub") => open,
                (_, "extern") if self.has_kind(last, TokenKind::Text) => last,
                ("]", "#") if open < last => {
                    attributes.push(open);
                    open - 1
                }
                _ => break,
            };
        }
        (first, attributes)
    }

    /// Whether the file has a constant of this name, or may import one.
    pub fn names_item(&self, name: &str) -> bool {
        let is_item = |index: usize| match self.before(index) {
            "const" | "as" => true,
            _ => {
                matches!(self.word(index + 1), ";" | "," | "}")
                    && (0..index)
                        .rev()
                        .take(200)
                        .map(|earlier| self.word(earlier))
                        .take_while(|&word| word != ";")
                        .any(|word| word == "use")
            }
        };
        memchr::memmem::find_iter(self.text.as_bytes(), name)
            .take(64)
            .map(|at| self.at(at as u32))
            .any(|index| self.is(index, name) && is_item(index))
    }

    pub fn is_cfg(&self, attribute: usize) -> bool {
        self.is(attribute + 1, "cfg")
    }

    /// `#[test]`, `#[tokio::test]`, `#[cfg(test)]`, `#[cfg(all(test, ...))]` and their kin.
    pub fn marks_tests(&self, attribute: usize) -> bool {
        if self.is_cfg(attribute) {
            let list = if self.is(attribute + 3, "all") { attribute + 4 } else { attribute + 2 };
            return self.unbracketed(self.inside(list)).any(|index| self.is(index, "test"));
        }
        let path = self.inside(attribute).take_while(|&index| self.is_word(index) || self.is(index, ":"));
        path.last().is_some_and(|last| {
            matches!(self.word(last), "test" | "bench" | "rstest" | "test_case" | "quickcheck")
        })
    }

    /// The tokens of an `impl` header outside brackets and generics, up to any `where`.
    fn outside_generics(&self, header: Tokens) -> impl Iterator<Item = usize> {
        self.outermost(header)
            .filter(|&index| !self.is(index, "<"))
            .take_while(|&index| !self.is(index, "where"))
    }

    /// The trait of `impl ... for ... {`, without its path and generics.
    pub fn implemented_trait(&self, header: Tokens) -> Option<&str> {
        let mut last = None;
        for index in self.outside_generics(header) {
            match self.word(index) {
                "for" => return last,
                word => last = Some(word),
            }
        }
        None
    }

    /// The name under which the methods of `impl ... {` are reported: the type, without its path
    /// and generics.
    pub fn implemented_type(&self, header: Tokens) -> String {
        let mut parts = Vec::new();
        for index in self.outside_generics(header) {
            match self.word(index) {
                "for" if !self.is(index + 1, "<") || !parts.is_empty() => parts.clear(),
                ":" => parts.clear(),
                "&" | "*" | "mut" | "const" | "dyn" | "!" | "impl" => {}
                _ if self.has_kind(index, TokenKind::Label) => {}
                _ => parts.push(index),
            }
        }
        parts.first().map_or_else(|| "!".to_owned(), |&first| self.joined(first..self.after(first)))
    }
}
