//! A file's items, read from its tokens alone. That is quick enough for all the files of a project, where lowering is not.
//! The bodies of functions are not entered.

use std::ops::Deref;

use super::imports::Use;
use super::lexer::Health;
use super::stream::Stream;
use crate::frontend::paired::Tokens;
use crate::ir::{Span, deeper};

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
    /// What a `use` brings in.
    pub uses: Vec<Use<'a>>,
}

pub struct Contents<'a> {
    stream: Stream<'a>,
    pub items: Vec<Item<'a>>,
    /// What stands in each `#![...]` of the file.
    pub attributes: Vec<&'a str>,
}

impl<'a> Deref for Contents<'a> {
    type Target = Stream<'a>;

    fn deref(&self) -> &Stream<'a> {
        &self.stream
    }
}

impl<'a> Contents<'a> {
    pub fn read(text: &'a str) -> Self {
        let stream = Stream::new(text, Health::Sound);
        let mut contents = Self { stream, items: Vec::new(), attributes: Vec::new() };
        contents.read_items(0..contents.tokens.len(), None);
        contents
    }

    pub fn has_modifier(&self, item: &Item, word: &str) -> bool {
        item.modifiers.clone().any(|index| self.word(index) == word)
    }

    fn read_items(&mut self, tokens: Tokens, parent: Option<usize>) {
        let mut at = tokens.start;
        while at < tokens.end {
            let first = at;
            let mut attributes = Vec::new();
            while self.is(at, "#") && self.is(at + 1, "[") {
                attributes.push(self.attribute(at + 1));
                at = self.after(at + 1);
            }
            if self.is(at, "#") && self.is(at + 1, "!") {
                let attribute = self.attribute(at + 2);
                let owned = parent.map_or(&mut self.attributes, |parent| &mut self.items[parent].attributes);
                owned.push(attribute);
                at = self.after(at + 2);
                continue;
            }
            let keyword = self.after_modifiers(at);
            let Some(form) = self.form(keyword) else {
                at = self.after(keyword);
                continue;
            };
            let Some(end) = self.header_end(form, keyword..tokens.end) else { return };
            let header = keyword + 1..end;
            let mut item = Item {
                form,
                name: "",
                parent,
                span: self.span(first..self.after(end)),
                attributes,
                modifiers: at..keyword,
                uses: if form == Form::Use { self.uses(header.clone()) } else { Vec::new() },
                header,
                body: self.inside(end),
            };
            item.name = self.name(&item);
            self.items.push(item);
            if matches!(form, Form::Trait | Form::Impl | Form::Module | Form::MacroCall) {
                deeper(|| self.read_items(self.inside(end), Some(self.items.len() - 1)));
            }
            at = self.after(end);
        }
    }

    fn attribute(&self, open: usize) -> &'a str {
        self.span(self.inside(open)).of(self.text)
    }

    fn after_modifiers(&self, mut at: usize) -> usize {
        loop {
            at = match (self.word(at), self.word(at + 1)) {
                ("pub", "(") => self.after(at + 1),
                ("pub" | "async" | "unsafe" | "default" | "extern", _)
                | ("const", "fn" | "unsafe" | "async" | "extern") => at + 1,
                (abi, _) if abi.starts_with('"') => at + 1,
                _ => return at,
            };
        }
    }

    fn form(&self, keyword: usize) -> Option<Form> {
        Some(match (self.word(keyword), self.word(keyword + 1)) {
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
            (_, "!") if self.is(keyword + 2, "{") => Form::MacroCall,
            _ => return None,
        })
    }

    /// The `{` of an item's body, or its `;`.
    fn header_end(&self, form: Form, tokens: Tokens) -> Option<usize> {
        match form {
            // A value may hold a block, and a `<` that opens nothing.
            Form::Constant | Form::Alias | Form::Use => {
                self.unbracketed(tokens).find(|&index| self.is(index, ";"))
            }
            _ => self.outermost(tokens).find(|&index| matches!(self.word(index), ";" | "{")),
        }
    }

    fn name(&self, item: &Item) -> &'a str {
        let first = item.header.start;
        match item.form {
            Form::Impl => self.last_name(self.implemented(item).0.unwrap_or_default()),
            Form::MacroCall => self.before(first),
            _ => self.word(first + usize::from(matches!(self.word(first), "!" | "mut"))),
        }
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
        let arrow = self.after(open);
        let result = (self.word(arrow) == "-").then(|| arrow + 2..self.before_where(item));
        (self.split(self.inside(open), ","), result)
    }
}
