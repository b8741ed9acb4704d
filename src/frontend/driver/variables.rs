//! Names: what each one means where it is read, and the patterns that declare or assign them.

use super::lowering::Lowering;
use super::role::{Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::frontend::token::TokenKind;
use crate::ir::{
    Collection, ExprId, Kind, Name, NewlyRead, ReadSince, Span, Symbol, SymbolId, SymbolKind, deeper,
};

/// What a pattern does with its names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binding {
    Declare,
    Assign,
}

impl Lowering<'_> {
    /// Runs `lower` in a scope that ends with `node`.
    pub fn scoped<T>(&mut self, node: Node, lower: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.scopes.open_group(&self.file);
        let result = lower(self);
        self.scopes.close_group(scope, &mut self.file, node.span().end);
        result
    }

    /// A function has a symbol of its own for each name from outside it.
    fn resolve(&mut self, name: Name, span: Span) -> SymbolId {
        if let Some(symbol) = self.scopes.lookup(name) {
            // A function can be called above its declaration, where the graph has not assigned it yet.
            self.file.symbol_mut(symbol).shared |= span.start < self.file.symbol(symbol).declaration.start;
            return symbol;
        }
        let captured = self.scopes.visible(name).filter(|outer| outer.index() >= self.first_local);
        self.outside(name, captured, span)
    }

    fn outside(&mut self, name: Name, captured: Option<SymbolId>, span: Span) -> SymbolId {
        *self.context.outside.entry((name, captured)).or_insert_with(|| {
            let kind = captured.map_or(SymbolKind::Global, |outer| {
                self.file.symbol_mut(outer).shared = true;
                SymbolKind::Captured
            });
            self.file.declare(Symbol::new(name, kind, span, Span::new(0, self.stream.text.len())))
        })
    }

    /// The variable that a name means, of this function or of one around it that [`super::lowering::Context::first_visible`] does not hide.
    pub fn visible_variable(&self, name: Name) -> Option<SymbolId> {
        self.scopes.visible(name).filter(|symbol| symbol.index() >= self.context.first_visible)
    }

    pub fn variable(&mut self, name: Name, span: Span) -> ExprId {
        let symbol = self.resolve(name, span);
        self.file.leaf(Kind::Var(symbol), span)
    }

    /// Reads a name that no variable hides, as a field after `this.`.
    pub fn global(&mut self, name: Name, span: Span) -> ExprId {
        let symbol = self.outside(name, None, span);
        self.file.leaf(Kind::Var(symbol), span)
    }

    /// The field `name` of the first child of `node`. `this.size` is `size`, where no variable hides it.
    pub fn field_or_member(&mut self, node: Node, name: Name) -> ExprId {
        match node.first() {
            Some(object) if object.is("this") => self.global(name, node.span()),
            object => self.list(Kind::Field(name), node.span(), object, Self::expression),
        }
    }

    pub fn identifier(&mut self, node: Node) -> ExprId {
        let written = self.source(node);
        let source = (self.table.unquoted)(written);
        let is_in_name =
            |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'#' | 0x80..);
        if source.len() == written.len() && !source.bytes().all(is_in_name) {
            // `gr\u00F6sse`
            if !source.bytes().all(|byte| is_in_name(byte) || byte == b'\\') {
                return (self.table.compound_name)(self, node.span());
            }
            self.file.newly_read.push(NewlyRead { span: node.span(), since: ReadSince::Format4 });
        }
        let name = self.file.names.intern(source);
        self.variable(name, node.span())
    }

    /// Source that a patch hid from the grammar. It is compared by its tokens, and reads the variables among them.
    pub fn opaque(&mut self, span: Span) -> ExprId {
        let (stream, mark, mut rest) = (self.stream, self.file.open(), String::new());
        for index in stream.within(span) {
            let word = stream.word(index);
            let name = self.file.names.intern(word);
            let token = stream.tokens[index];
            let is_tag_or_field = matches!(stream.before(index), "struct" | "union" | "enum" | "." | ">");
            if token.kind == TokenKind::Word && !is_tag_or_field && self.scopes.visible(name).is_some() {
                let variable = self.variable(name, token.span);
                self.file.push(variable);
            } else {
                let comment = if token.kind == TokenKind::Directive { word.find('/') } else { None };
                let code = &word[..comment.unwrap_or(word.len())];
                rest.extend(code.split(|letter: char| letter.is_whitespace() || letter == '\\'));
            }
        }
        let name = self.file.names.intern(&rest);
        self.file.close(mark, Kind::Type(name), span)
    }

    pub fn declare(&mut self, node: Node) -> ExprId {
        self.declare_named((self.table.unquoted)(self.source(node)), node.span())
    }

    /// Declares a variable that has no node.
    pub fn declare_named(&mut self, name: &str, span: Span) -> ExprId {
        let name = self.file.names.intern(name);
        let symbol = self.scopes.bind(&mut self.file, name, span);
        self.file.leaf(Kind::Bind(symbol), span)
    }

    /// Declares a variable that hides any other of its name, even in the same block.
    pub fn declare_anew(&mut self, name: Name, span: Span) -> ExprId {
        let symbol = self.scopes.bind_anew(&mut self.file, name, span);
        self.file.leaf(Kind::Bind(symbol), span)
    }

    /// Makes parameters of the variables that a pattern declares, and gives it back.
    pub fn mark_parameter(&mut self, pattern: ExprId) -> ExprId {
        for part in Vec::from_iter(self.file.descendants(pattern)) {
            if let Kind::Bind(symbol) = self.file.kind(part) {
                self.file.symbol_mut(symbol).kind = SymbolKind::Parameter;
            }
        }
        pattern
    }

    /// Notes that other code may read or write a place, if that is a variable.
    pub fn share(&mut self, place: ExprId) {
        if let Kind::Var(symbol) | Kind::Bind(symbol) = self.file.kind(place) {
            self.file.symbol_mut(symbol).shared = true;
        }
    }

    pub fn pattern(&mut self, node: Node, binding: Binding) -> ExprId {
        let span = node.span();
        let over_children = |this: &mut Self, kind| {
            let parts = Vec::from_iter(node.children().map(|part| deeper(|| this.pattern(part, binding))));
            this.file.add(kind, span, &parts)
        };
        match (node.kind(), node.first()) {
            (Role::Identifier, _) if self.source(node) == "_" && self.table.underscore_is_wildcard => {
                self.file.leaf(Kind::Wildcard, span)
            }
            (Role::Identifier | Role::ShorthandEntry, _) => {
                let target = if binding == Binding::Declare {
                    self.declare(node)
                } else {
                    let place = self.identifier(node);
                    self.assigned(place, span)
                };
                if node.kind() == Role::Identifier {
                    return target;
                }
                let name = self.name(node);
                self.file.add(Kind::Member(name), span, &[target])
            }
            (Role::Tuple, _) if node.children().nth(1).is_some() => over_children(self, Kind::Tuple),
            (Role::Tuple | Role::Parenthesised | Role::Transparent, Some(only)) => {
                deeper(|| self.pattern(only, binding))
            }
            (Role::List, _) => over_children(self, Kind::Collect(Collection::List)),
            (Role::Map, _) => over_children(self, Kind::Collect(Collection::Map)),
            (Role::Splat, _) => over_children(self, Kind::Splat),
            (Role::Entry, _) => self.entry(node, |this, value| this.pattern(value, binding)),
            (Role::Default, Some(pattern)) => {
                let pattern = self.pattern(pattern, binding);
                let value = self.without_branches(|this| this.optional(node, node.last(), Self::expression));
                let value = self.add_named(Kind::Operator, "default", self.file.span(value), &[value]);
                self.file.add(Kind::Pair, span, &[value, pattern])
            }
            _ => {
                let place = self.expression(node);
                self.assigned(place, span)
            }
        }
    }

    /// Declares the names of a pattern ahead of the statement that has it.
    fn hoist(&mut self, pattern: Node) {
        match pattern.kind() {
            Role::Identifier | Role::ShorthandEntry => _ = self.declare(pattern),
            _ => pattern
                .children()
                .filter(|part| !matches!(part.field_name(), Field::Key | Field::Right))
                .for_each(|part| deeper(|| self.hoist(part))),
        }
    }

    fn hoist_declarators(&mut self, declaration: Node) {
        for name in declaration.children().filter_map(|declarator| declarator.field(Field::Name)) {
            self.hoist(name);
        }
    }

    /// Top-level names are global to any function, so nothing needs to be declared early there.
    pub(super) fn hoist_in_block(&mut self, block: Node) {
        if self.context.depth == 0 {
            return;
        }
        if let Some(kind) = self.table.hoisted_kind {
            let hoisted = block.children().filter(|statement| statement.is(kind));
            hoisted
                .filter_map(|statement| statement.field(Field::Name))
                .for_each(|name| _ = self.declare(name));
        }
        if !self.table.hoists_declarations {
            return;
        }
        for statement in block.children() {
            match (statement.kind(), statement.field(Field::Name)) {
                (Role::Declaration, _) => self.hoist_declarators(statement),
                (Role::FunctionDeclaration | Role::Class, Some(name)) => _ = self.declare(name),
                _ => {}
            }
        }
    }

    /// Declares each `var` of a function, however deep it lies.
    pub(super) fn hoist_in_function(&mut self, body: Node) {
        if !self.table.hoists_declarations {
            return;
        }
        for node in body.descendants(|node| !node.kind().is_function()) {
            match node.kind() {
                Role::FunctionWideDeclaration => self.hoist_declarators(node),
                Role::Hook(_) if node.has("var") => {
                    node.fields(Field::Left).for_each(|target| self.hoist(target))
                }
                _ => {}
            }
        }
    }
}
