//! Python functions, classes and modules.

use super::grammar::{K, Node};
use super::lowering::{Context, Lowering};
use super::scope::Inner;
use super::statement::is_inert;
use crate::frontend::interface::Detail;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Function, Item, Kind, Name, Purpose, Receiver, Region, Span, SymbolKind, Unlowered};

impl Lowering<'_> {
    pub(super) fn module(&mut self, root: Node) {
        let body = self.block(root);
        self.file.functions.push(Function::module(root.span(), body));
    }

    /// A `def` or `class`, which `whole` extends by its decorators.
    pub(super) fn definition(&mut self, node: Node, whole: Node) -> Option<ExprId> {
        let (identifier, body) = (node.field(Field::Name)?, node.child(K::Block)?);
        let name = self.name(identifier);
        self.file.items.push(Item { header: whole.span().to(node.token(":")?.span()), end: node.span().end });
        let is_free = self.scopes.at_top_level() && self.context.class.is_none();
        let decorators = whole.children().filter(|child| child.kind() == K::Decorator);
        let decorators: Vec<Node> = decorators.filter_map(Node::first).collect();

        decorators.iter().for_each(|&decorator| self.note_unlowered(decorator, Purpose::Other));

        let (outer, prefix_length) = (self.context, self.prefix.len());
        let qualified = format!("{}{}", self.prefix, self.source(identifier));
        self.prefix = format!("{qualified}.");
        let value = match node.kind() {
            K::ClassDefinition => self.class(node, name, body, &decorators),
            _ => self.function(node, name, qualified, &decorators),
        };
        self.context = outer;
        self.prefix.truncate(prefix_length);

        if is_free {
            // It stays as a statement, so that no run of top-level code reaches across it.
            self.scopes.declare_global(&mut self.file, name, identifier.span());
            return Some(self.file.leaf(Kind::Function, whole.span()));
        }
        let target = self.target(identifier);
        Some(self.file.add(Kind::Assign, whole.span(), &[target, value?]))
    }

    fn note_unlowered(&mut self, node: Node, purpose: Purpose) {
        if self.detail == Detail::Whole {
            self.file.unlowered.push(Unlowered { span: node.span(), owner: self.context.class, purpose });
        }
    }

    fn class(&mut self, node: Node, name: Name, body: Node, decorators: &[Node]) -> Option<ExprId> {
        self.declare_class(node, name, decorators);
        let declaration = self.file.declarations.len() - 1;
        let bases = node.children_in(Field::Superclasses);
        self.context.in_tests |= bases.clone().any(|base| self.source(base).ends_with("TestCase"));
        let mark = self.file.open();
        self.push_all(bases, Self::element);
        self.context.class = Some(name);
        self.scopes.enter(Inner::ClassBody, body.span());
        let statements = self.block(body);
        self.scopes.leave();
        self.file.declarations[declaration].body = Some(statements);
        let parameters =
            self.file.leaf(Kind::Tuple, node.span().to(node.field(Field::Name).unwrap_or(node).span()));
        let region = Kind::Region { region: Region::ClassBody, moves: false };
        let region = self.file.add(region, node.span(), &[parameters, statements]);
        self.file.push(region);
        Some(self.file.close(mark, Kind::Class, node.span()))
    }

    fn function(&mut self, node: Node, name: Name, qualified: String, decorators: &[Node]) -> Option<ExprId> {
        let (signature, block) = (node.field(Field::Parameters)?, node.child(K::Block)?);
        // Decorators and defaults read the variables of an enclosing function.
        let mut outside = Vec::new();
        if !self.scopes.at_top_level() {
            outside.extend(decorators);
            outside.extend(signature.children().filter_map(|parameter| parameter.field(Field::Value)));
        }
        self.atomic += 1;
        let value = self.list(Kind::Function, node.span(), outside, Self::expression);
        let default_values = self.default_values(signature, value);
        self.atomic -= 1;

        let decorated = |known: &[&str]| {
            decorators.iter().filter(|&&decorator| known.contains(&self.source(decorator))).count()
        };
        let (is_static, takes_class) = (decorated(&["staticmethod"]) > 0, decorated(&["classmethod"]) > 0);
        let wrapped = decorated(&["staticmethod", "classmethod", "final", "override"]) < decorators.len();
        let (owner, in_tests) = (self.context.class, self.context.in_tests);
        self.scopes.enter_function(node.span());
        let mut parameters = Vec::new();
        let mut defaults = Vec::new();
        for (parameter, default) in signature.children().zip(default_values) {
            let pattern = self.parameter(parameter, SymbolKind::Parameter);
            parameters.extend(pattern);
            defaults.extend(pattern.zip(default));
        }
        let receiver =
            parameters.first().filter(|_| !is_static).and_then(|&first| match self.file.kind(first) {
                Kind::Bind(symbol) => Some(self.file.symbol(symbol).name),
                _ => None,
            });
        let method = owner.map(|class| (class, receiver));
        self.context = Context { class: None, function: Some(name), method, in_tests };
        let body = self.block(block);
        self.scopes.leave_function();

        let (end, result) = (node.span().end, node.field(Field::ReturnType));
        let result_type = result.map(|result| self.annotation(result));
        let diverges = result_type.is_some_and(|result| {
            matches!(self.file.kind(result), Kind::Type(path)
                if matches!(self.file.semantics.names.last_part(self.file.names.text(path)), "NoReturn" | "Never"))
        });
        let start =
            block.children().find(|&statement| !is_inert(statement)).map_or(end, |first| first.span().start);
        let is_called_implicitly = wrapped || (owner.is_some() && qualified.ends_with("__"));
        self.file.functions.push(Function {
            parameters,
            documentation: block.first().filter(|&first| is_inert(first)).map(Node::span),
            is_closure: !self.scopes.at_top_level(),
            result: result.map(Node::span),
            result_type,
            diverges,
            owner,
            wrapped: wrapped || node.has("async"),
            is_async: node.has("async"),
            has_decorator: wrapped,
            defaults,
            receiver: match owner {
                Some(_) if takes_class => Receiver::Class,
                Some(_) if !is_static => Receiver::Value,
                _ => Receiver::None,
            },
            is_called_implicitly,
            in_tests,
            ..Function::new(qualified, node.span(), body, Span { start, end })
        });
        Some(value)
    }

    /// One for each child of the signature. Those of a nested function are the last children of its `value` already.
    fn default_values(&mut self, signature: Node, value: ExprId) -> Vec<Option<ExprId>> {
        let written = Vec::from_iter(signature.children().map(|parameter| parameter.field(Field::Value)));
        if self.scopes.at_top_level() {
            let is_wanted = self.detail == Detail::Whole;
            let lowered = |default: Option<Node>| Some(self.expression(default.filter(|_| is_wanted)?));
            return written.into_iter().map(lowered).collect();
        }
        let children = self.file.children(value);
        let mut lowered = children[children.len() - written.iter().flatten().count()..].iter().copied();
        written.iter().map(|default| default.and_then(|_| lowered.next())).collect()
    }

    /// `None` for the separators `*` and `/`.
    pub(super) fn parameter(&mut self, node: Node, kind: SymbolKind) -> Option<ExprId> {
        let pattern = match node.kind() {
            K::KeywordSeparator | K::PositionalSeparator => return None,
            K::DefaultParameter | K::TypedDefaultParameter | K::TypedParameter => node.first()?,
            _ => node,
        };
        let pattern = self.target(pattern);
        let name = self.file.children(pattern).first().copied().unwrap_or(pattern);
        if let Kind::Bind(symbol) = self.file.kind(name) {
            // The annotation of `*args` is that of one element, and a default of `None` widens it.
            let default = node.field(Field::Value);
            let optional = default.is_some_and(|default| default.kind() == K::None);
            let declared = node.field(Field::Type).filter(|_| name == pattern).map(|annotation| {
                let declared = self.annotation(annotation);
                if optional { self.or_none(declared) } else { declared }
            });
            if let Some(default) = default {
                self.note_unlowered(default, Purpose::Default(symbol));
            }
            let symbol = self.file.symbol_mut(symbol);
            (symbol.kind, symbol.declared_type) = (kind, declared);
        }
        Some(pattern)
    }
}
