//! A file's items, read from its tokens alone. The bodies of functions are not entered.

use std::ops::Range;

use crate::frontend::rust::lexer::{self, Health};
use crate::frontend::{Token, TokenKind};
use crate::ir::{Span, deeper};

/// Positions of tokens.
pub type Tokens = Range<usize>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Function,
    /// Or a union.
    Struct,
    Enum,
    Trait,
    Impl,
    Module,
    /// Or a static.
    Constant,
    Alias,
    Use,
    MacroRules,
    /// A macro call that holds items.
    MacroCall,
}

pub struct Item<'a> {
    pub form: Form,
    /// For an `impl`, that of its trait, if it has one.
    pub name: &'a str,
    pub parent: Option<usize>,
    /// From its first attribute.
    pub span: Span,
    /// What stands in each `#[...]`.
    pub attributes: Vec<&'a str>,
    /// The visibility, and words such as `const` and `async`.
    pub modifiers: Tokens,
    /// From after the keyword to the body or the semicolon.
    pub header: Tokens,
    pub body: Tokens,
}

/// One name that a `use` brings in, or `*`.
pub struct Use<'a> {
    pub item: usize,
    pub path: Vec<&'a str>,
    pub bound: &'a str,
    /// Its own part of the tree.
    pub leaf: Tokens,
}

pub struct Contents<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    /// For each opening bracket, the position of its closing one.
    partners: Vec<u32>,
    pub items: Vec<Item<'a>>,
    pub uses: Vec<Use<'a>>,
    /// What stands in each `#![...]` of the file.
    pub attributes: Vec<&'a str>,
}

impl<'a> Contents<'a> {
    pub fn read(text: &'a str) -> Self {
        let mut tokens = lexer::tokens(text, Health::Sound);
        tokens.retain(|token| token.kind != TokenKind::Comment);
        let (mut partners, mut open) = (Vec::from_iter(0..tokens.len() as u32), Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            match token.kind {
                TokenKind::Open => open.push(index),
                TokenKind::Close => open.pop().into_iter().for_each(|open| partners[open] = index as u32),
                _ => {}
            }
        }
        let all = 0..tokens.len();
        let mut contents =
            Self { text, tokens, partners, items: Vec::new(), uses: Vec::new(), attributes: Vec::new() };
        contents.read_items(all, None);
        contents
    }

    pub fn word(&self, index: usize) -> &'a str {
        self.tokens.get(index).map_or("", |token| token.span.of(self.text))
    }

    pub fn span(&self, tokens: Tokens) -> Span {
        let tokens = self.tokens.get(tokens).unwrap_or_default();
        tokens.first().zip(tokens.last()).map(|(first, last)| first.span.to(last.span)).unwrap_or_default()
    }

    /// The source of some tokens, on one line.
    pub fn source(&self, tokens: Tokens) -> String {
        self.span(tokens).of(self.text).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub fn within(&self, span: Span) -> Tokens {
        let [start, end] = [span.start, span.end]
            .map(|offset| self.tokens.partition_point(|token| token.span.start < offset));
        start..end
    }

    /// The position after a token, or after all that it opens.
    pub fn after(&self, index: usize) -> usize {
        self.partners.get(index).map_or(index, |&partner| partner as usize) + 1
    }

    pub fn inside(&self, open: usize) -> Tokens {
        open + 1..(self.after(open) - 1).max(open + 1)
    }

    /// The positions outside all brackets, angle brackets among them, with those of the brackets that open there.
    pub fn outermost(&self, tokens: Tokens) -> impl Iterator<Item = usize> {
        let mut depth = 0usize;
        std::iter::successors(Some(tokens.start), |&index| Some(self.after(index)))
            .take_while(move |&index| index < tokens.end)
            .filter(move |&index| {
                let was_outside = depth == 0;
                match self.word(index) {
                    "<" => depth += 1,
                    ">" if self.word(index.wrapping_sub(1)) != "-" => depth = depth.saturating_sub(1),
                    _ => {}
                }
                was_outside
            })
    }

    pub fn find(&self, tokens: Tokens, word: &str) -> Option<usize> {
        let is_part_of_path = |index: usize| {
            word == ":" && (self.word(index + 1) == ":" || self.word(index.wrapping_sub(1)) == ":")
        };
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
        let ends =
            self.outermost(tokens.clone()).filter(|&index| self.word(index) == separator).chain([tokens.end]);
        let mut next = tokens.start;
        let part = |end: usize| {
            let mut start = std::mem::replace(&mut next, end + 1);
            while self.word(start) == "#" && start < end {
                start = self.after(start + 1);
            }
            start..end
        };
        ends.map(part).filter(|part| !part.is_empty()).collect()
    }

    /// What is inside the angle brackets that open at a position, if they do, and the position after them.
    pub fn angled(&self, open: usize, end: usize) -> (Tokens, usize) {
        let after =
            if self.word(open) == "<" { self.outermost(open..end).nth(1).unwrap_or(end) } else { open };
        (open + 1..after.saturating_sub(1).max(open + 1), after)
    }

    pub fn has_modifier(&self, item: &Item, word: &str) -> bool {
        item.modifiers.clone().any(|index| self.word(index) == word)
    }

    fn read_items(&mut self, tokens: Tokens, parent: Option<usize>) {
        let mut at = tokens.start;
        while at < tokens.end {
            let (first, mut attributes) = (at, Vec::new());
            while self.word(at) == "#" && self.word(at + 1) == "[" {
                attributes.push(self.span(self.inside(at + 1)).of(self.text));
                at = self.after(at + 1);
            }
            if self.word(at) == "#" && self.word(at + 1) == "!" {
                let attribute = self.span(self.inside(at + 2)).of(self.text);
                parent
                    .map_or(&mut self.attributes, |parent| &mut self.items[parent].attributes)
                    .push(attribute);
                at = self.after(at + 2);
                continue;
            }
            let modifiers = at;
            loop {
                at = match (self.word(at), self.word(at + 1)) {
                    ("pub", "(") => self.after(at + 1),
                    ("pub" | "async" | "unsafe" | "default" | "extern", _)
                    | ("const", "fn" | "unsafe" | "async" | "extern") => at + 1,
                    (abi, _) if abi.starts_with('"') => at + 1,
                    _ => break,
                };
            }
            let form = match (self.word(at), self.word(at + 1)) {
                ("fn", _) => Form::Function,
                ("struct" | "union", _) => Form::Struct,
                ("enum", _) => Form::Enum,
                ("trait", _) => Form::Trait,
                ("impl", _) => Form::Impl,
                ("mod", _) => Form::Module,
                ("const" | "static", _) => Form::Constant,
                ("type", _) => Form::Alias,
                ("use", _) => Form::Use,
                ("macro_rules", "!") => Form::MacroRules,
                (_, "!") if self.word(at + 2) == "{" => Form::MacroCall,
                _ => {
                    at = self.after(at);
                    continue;
                }
            };
            let has_body = !matches!(form, Form::Constant | Form::Alias | Form::Use);
            let ends_header =
                |&index: &usize| self.word(index) == ";" || (has_body && self.word(index) == "{");
            let end = if has_body {
                self.outermost(at..tokens.end).find(ends_header)
            } else {
                std::iter::successors(Some(at), |&index| Some(self.after(index)))
                    .take_while(|&index| index < tokens.end)
                    .find(ends_header)
            };
            let Some(end) = end else { return };
            let name = match form {
                Form::MacroCall => at,
                _ => at + 1 + usize::from(matches!(self.word(at + 1), "!" | "mut")),
            };
            let (item, body) = (self.items.len(), self.inside(end));
            let span = self.span(first..self.after(end));
            self.items.push(Item {
                form,
                name: self.word(name),
                parent,
                span,
                attributes,
                modifiers: modifiers..at,
                header: at + 1..end,
                body: body.clone(),
            });
            if form == Form::Impl {
                self.items[item].name =
                    self.last_name(self.implemented(&self.items[item]).0.unwrap_or_default());
            }
            match form {
                Form::Trait | Form::Impl | Form::Module | Form::MacroCall => {
                    deeper(|| self.read_items(body, Some(item)))
                }
                Form::Use => self.read_use(item, at + 1..end, &[]),
                _ => {}
            }
            at = self.after(end);
        }
    }

    fn read_use(&mut self, item: usize, tree: Tokens, prefix: &[&'a str]) {
        let mut path = prefix.to_vec();
        for index in tree.clone() {
            match self.word(index) {
                "{" => {
                    return self
                        .split(self.inside(index), ",")
                        .into_iter()
                        .for_each(|inner| deeper(|| self.read_use(item, inner, &path)));
                }
                "as" => return self.uses.push(Use { item, path, bound: self.word(index + 1), leaf: tree }),
                "self" if !path.is_empty() => {}
                ":" => {}
                segment => path.push(segment),
            }
        }
        let bound = path.pop_if(|last| *last == "*").or(path.last().copied()).unwrap_or_default();
        self.uses.push(Use { item, path, bound, leaf: tree });
    }

    /// The item around one, with macro calls passed over.
    pub fn container(&self, item: usize) -> Option<usize> {
        std::iter::successors(self.items[item].parent, |&parent| self.items[parent].parent)
            .find(|&parent| self.items[parent].form != Form::MacroCall)
    }

    pub fn children(&self, parent: usize) -> impl Iterator<Item = usize> {
        let inside = (parent + 1..self.items.len())
            .take_while(move |&item| self.items[parent].span.contains(self.items[item].span));
        inside.filter(move |&item| self.container(item) == Some(parent))
    }

    /// An item's generic parameters, and the position after them.
    pub fn generics(&self, item: &Item) -> (Vec<Tokens>, usize) {
        let (inside, after) =
            self.angled(item.header.start + usize::from(item.form != Form::Impl), item.header.end);
        (self.split(inside, ","), after)
    }

    /// The name that a generic parameter declares.
    pub fn declared(&self, parameter: &Tokens) -> &'a str {
        self.word(parameter.start + usize::from(self.word(parameter.start) == "const"))
    }

    /// Where an item's header ends, leaving aside its `where` clause.
    pub fn before_where(&self, item: &Item) -> usize {
        self.find(item.header.clone(), "where").unwrap_or(item.header.end)
    }

    /// The trait of an `impl`, if it has one, and its type.
    pub fn implemented(&self, item: &Item) -> (Option<Tokens>, Tokens) {
        let all = self.generics(item).1..self.before_where(item);
        self.find(all.clone(), "for")
            .map_or((None, all.clone()), |split| (Some(all.start..split), split + 1..all.end))
    }

    /// A function's parameters, and the type of its result.
    pub fn signature(&self, item: &Item) -> (Vec<Tokens>, Option<Tokens>) {
        let open = self.generics(item).1;
        (
            self.split(self.inside(open), ","),
            (self.word(self.after(open)) == "-").then(|| self.after(open) + 2..self.before_where(item)),
        )
    }
}
