//! Functions, classes and top-level code. A function is named by what holds it, never by its position:
//!
//! ```text
//! const total = (rows) => rows.map((row) => row.size)       total, and total.<map>
//! it("adds up", () => { ... })                              <it adds up>
//! ```

use super::lowering::{CallSite, Context, Lowering};
use super::role::{Node, Role};
use super::variables::Binding;
use crate::frontend::limits::{too_deep, too_large};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Function, Kind, MODULE, Name, Span, SymbolKind, deeper};

/// How deep functions may nest.
const MAX_DEPTH: usize = 100;
/// A function is analysed again with each one around it. This bounds the sum of their lengths.
const MAX_FUNCTION_BYTES: usize = 64 << 20;
/// How many of the names around a function go into its own.
const MAX_NAME_PARTS: usize = 12;
const MAX_NAME_PART_BYTES: usize = 120;

/// The parts of a function that the driver must know, where a language reads the rest itself.
#[derive(Clone, Copy)]
pub struct Header<'n> {
    pub node: Node<'n>,
    /// Where its name is written.
    pub name: Option<Node<'n>>,
    pub body: Node<'n>,
    pub is_method: bool,
}

impl<'a> Lowering<'a> {
    pub(super) fn root(&mut self, root: Node) {
        self.enter_containers(root);
        (self.table.declare_variables)(self, root);
        let (body, span) = (self.block(root), root.span());
        if self.table.has_top_level_code {
            self.file.functions.push(Function::module(span, body));
        }
    }

    /// Lowers under one more part of the qualified name. `node` is what has that name.
    pub fn named<T>(&mut self, name: &'a str, node: Node, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.path.push(name);
        let outer = (self.named_node.replace(node.span()), std::mem::take(&mut self.call_site));
        let result = lower(self);
        self.path.pop();
        (self.named_node, self.call_site) = outer;
        result
    }

    /// The same for the `name` of `node`, if it has one and has not been given another.
    fn under_own_name<T>(&mut self, node: Node, named: Node, lower: impl FnOnce(&mut Self) -> T) -> T {
        match node.field(Field::Name) {
            Some(name) if self.named_node != Some(node.span()) => self.named(self.source(name), named, lower),
            _ => lower(self),
        }
    }

    /// A value that is given to a variable, a field or a key, after which the functions in it are named.
    pub fn bound_to(&mut self, target: Node, value: Node) -> ExprId {
        let wrappers = [Role::Parenthesised, Role::Transparent, Role::Tuple];
        let target = target.unwrapped(&wrappers);
        let inner = value.unwrapped(&wrappers);
        let name = match target.kind() {
            Role::Field => target.last().unwrap_or(target),
            Role::Identifier | Role::Text => target,
            _ => return self.expression(value),
        };
        // `Shape.prototype.area = function () {}` defines `Shape.area`.
        let owner = target
            .first()
            .filter(|object| inner.kind().is_function() && self.source(*object).ends_with(".prototype"));
        let outer = self.path.len();
        self.path.extend(owner.and_then(Node::first).map(|owner| self.source(owner)));
        let value = self.named(self.source(name), inner, |this| this.expression(value));
        self.path.truncate(outer);
        value
    }

    /// A statement that declares a function or a class. Inside a function, it assigns a variable.
    pub(super) fn definition(&mut self, node: Node) -> ExprId {
        self.definition_by(node, node.field(Field::Name), |this| this.expression(node))
    }

    /// The same, where the language finds the `name` and lowers what is declared.
    pub fn definition_by(
        &mut self,
        node: Node,
        name: Option<Node>,
        lower: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let target = name.filter(|_| self.context.depth > 0).map(|name| self.declare(name));
        let value = lower(self);
        match target.zip(self.file.present(value)) {
            Some((target, value)) => self.file.add(Kind::Assign, node.span(), &[target, value]),
            None => self.absent(node),
        }
    }

    /// A class, a field or a list of members, as one node over the functions in it. Absent if there are none.
    pub fn members(&mut self, node: Node) -> ExprId {
        let (outer, mark) = (self.class, self.file.open());
        if node.kind() == Role::Class {
            self.class = node.field(Field::Name).map(|name| self.name(name)).or(outer);
            self.note_item(node, node.field(Field::Body).unwrap_or(node));
        }
        self.under_own_name(node, node.field(Field::Value).unwrap_or(node), |this| this.push_members(node));
        self.class = outer;
        if self.file.pushed(&mark).is_empty() {
            return self.absent(node);
        }
        let class = self.file.names.intern("class");
        self.file.close(mark, Kind::Construct(class), node.span())
    }

    /// A class of any shape, as one node over what `lower` makes of its members. Without a name, those belong to the class
    /// around it.
    pub fn class_by<'n>(
        &mut self,
        name: Option<&'a str>,
        node: Node,
        body: Option<Node>,
        members: impl Iterator<Item = Node<'n>>,
        lower: fn(&mut Self, Node) -> ExprId,
    ) -> ExprId {
        let outer = self.class;
        self.class = name.map(|name| self.file.names.intern(name)).or(outer);
        self.note_item(node, body.unwrap_or(node));
        let mark = self.file.open();
        self.named(name.unwrap_or_default(), node, |this| {
            for member in members {
                this.item = Some(member.span());
                let member = deeper(|| lower(this, member));
                this.file.present(member).into_iter().for_each(|member| this.file.push(member));
            }
        });
        self.item = None;
        self.class = outer;
        let class = self.file.names.intern("class");
        self.file.close(mark, Kind::Construct(class), node.span())
    }

    /// The members of a class that has no name but that of its base.
    pub fn anonymous_class(&mut self, base: &'a str, body: Node) -> ExprId {
        let outer = self.class.replace(self.file.names.intern(base));
        let members = self.named(base, body, |this| this.members(body));
        self.class = outer;
        members
    }

    fn push_members(&mut self, node: Node) {
        // The function that a field holds starts with the field.
        let field =
            self.item.filter(|_| node.kind() == Role::Declarator || node.field(Field::Declarator).is_some());
        for child in node.children() {
            self.item = field.or(Some(child.span()));
            let functions = self.file.functions.len();
            let member = match child.kind() {
                Role::Block => {
                    self.named("<initializer>", child, |this| this.function_with(child, child, None))
                }
                _ => self.without_branches(|this| this.expression(child)),
            };
            if self.file.functions.len() > functions {
                self.file.push(member);
            }
        }
        self.item = None;
    }

    /// Absent if it has no body.
    pub fn function(&mut self, node: Node) -> ExprId {
        let Some(body) = node.field(Field::Body) else { return self.absent(node) };
        self.under_own_name(node, node, |this| this.function_with(node, body, Some(node)))
    }

    /// The part of a qualified name for a function that nothing names.
    fn callback_name(&self) -> String {
        let CallSite { callee, title } = self.call_site;
        let words =
            title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).take(12);
        let words =
            Vec::from_iter([if callee.is_empty() { "function" } else { callee }].into_iter().chain(words));
        format!("<{}>", words.join(" "))
    }

    /// `signature` is the node that has the `parameters`.
    pub fn function_with(&mut self, node: Node, body: Node, signature: Option<Node>) -> ExprId {
        let name = signature
            .and_then(|signature| signature.field(Field::Name).or(signature.field(Field::Declarator)));
        let header = Header { node, name, body, is_method: node.kind() == Role::Method };
        self.function_by(header, |this| {
            let parameters = signature.map(|signature| this.signature(signature)).unwrap_or_default();
            (this.table.declare_variables)(this, node);
            (parameters, this.function_body(body))
        })
    }

    /// A function of any shape. `lower` runs in its scope, and gives its parameters and its body.
    pub fn function_by(
        &mut self,
        header: Header,
        lower: impl FnOnce(&mut Self) -> (Vec<ExprId>, ExprId),
    ) -> ExprId {
        let Header { node, name: written_name, body, is_method } = header;
        let span = node.span();
        self.function_bytes += span.range().len();
        if self.context.depth == MAX_DEPTH {
            self.refusal.get_or_insert_with(|| too_deep(span.start, "functions are nested", MAX_DEPTH));
        } else if self.function_bytes > MAX_FUNCTION_BYTES {
            self.refusal
                .get_or_insert_with(|| too_large(span.start, "too much code in deeply nested functions"));
        }
        if self.refusal.is_some() {
            return self.absent(node);
        }
        self.note_item(node, body);
        let own = self.path.last().copied().filter(|_| self.named_node == Some(span));
        let part = own.map_or_else(|| self.callback_name(), str::to_owned);
        let name = self.qualified(&part, own.is_some());
        let inner = Context {
            depth: self.context.depth + 1,
            function: own.map(|own| self.file.names.intern(own)),
            is_method,
            prefix: name,
            path_start: self.path.len(),
            ..Context::default()
        };
        if self.context.depth == 0 {
            self.first_local = self.file.symbols.len();
        }
        let outer = std::mem::replace(&mut self.context, inner);
        let outer_start = std::mem::replace(&mut self.scopes.function_start, self.file.symbols.len());
        let (call, class) = (std::mem::take(&mut self.call_site), self.class.take());
        let (parameters, lowered) = self.scoped(node, lower);
        (self.scopes.function_start, self.call_site, self.class) = (outer_start, call, class);
        let Context { prefix: name, defaults, returns_from, outward_jumps, .. } =
            std::mem::replace(&mut self.context, outer);
        self.context.pass_on_return(returns_from);
        self.context.closure_jumps.extend(outward_jumps);
        self.file.functions.push(Function {
            keyword: written_name.unwrap_or(node).span().start,
            parameters,
            defaults,
            is_async: node.has("async"),
            is_closure: self.context.depth > 0,
            owner: self.class.filter(|_| is_method),
            ..Function::new(name, span, lowered, self.body_span(body))
        });
        self.file.leaf(Kind::Function, span)
    }

    /// The function that a node stands for, right after it is lowered. `None` if it has no body or is beyond the limits.
    pub fn just_lowered(&mut self, function: ExprId) -> Option<&mut Function> {
        let is_lowered = self.file.kind(function) == Kind::Function;
        self.file.functions.last_mut().filter(|_| is_lowered)
    }

    /// The name of the function around it, the names since then, and its own `part`, which may be the last of those.
    fn qualified(&self, part: &str, is_in_path: bool) -> String {
        let end = self.path.len() - usize::from(is_in_path);
        let since = self.path.get(self.context.path_start..end).unwrap_or_default();
        let parts = since.iter().take(MAX_NAME_PARTS).copied().chain([part]);
        let parts =
            parts.map(|part| part[..part.floor_char_boundary(MAX_NAME_PART_BYTES)].trim_matches(['"', '\'']));
        let outer = &self.context.prefix
            [..self.context.prefix.floor_char_boundary(MAX_NAME_PARTS * MAX_NAME_PART_BYTES)];
        let name = Vec::from_iter([outer].into_iter().chain(parts).filter(|part| !part.is_empty()))
            .join(self.file.semantics.names.separator);
        // A computed key may run over several lines.
        if name.contains('\n') || name == MODULE {
            name.split_whitespace().collect::<String>().replace(MODULE, "<function>")
        } else {
            name
        }
    }

    /// The statements, without the braces around them.
    fn body_span(&self, body: Node) -> Span {
        match (body.kind(), body.first(), body.last()) {
            (Role::Block, Some(first), Some(last)) => first.span().to(last.span()),
            _ => body.span(),
        }
    }

    fn function_body(&mut self, body: Node) -> ExprId {
        if body.kind() != Role::Block {
            return self.list(Kind::Block { tail: true }, body.span(), [body], Self::expression);
        }
        self.hoist_in_function(body);
        // The parameters are in the scope of the body, so declaring one again means the same variable.
        let mark = self.file.open();
        self.statements_of(body);
        self.file.close(mark, Kind::Block { tail: false }, body.span())
    }

    fn signature(&mut self, signature: Node) -> Vec<ExprId> {
        let (mut patterns, mut results) = (Vec::new(), Vec::new());
        let lists = signature.children().filter(|child| {
            matches!(child.field_name(), Field::Receiver | Field::Parameters | Field::Parameter)
        });
        lists.for_each(|list| self.parameters(list, SymbolKind::Parameter, &mut patterns));
        signature
            .fields(Field::Result)
            .filter(|result| result.kind() == Role::Parameters)
            .for_each(|list| self.parameters(list, SymbolKind::Local, &mut results));
        let symbol = |result: ExprId| {
            if let Kind::Bind(symbol) = self.file.kind(result) { Some(symbol) } else { None }
        };
        self.context.results = results.into_iter().filter_map(symbol).collect();
        patterns
    }

    /// Declares a parameter, or each of a list.
    fn parameters(&mut self, node: Node, kind: SymbolKind, patterns: &mut Vec<ExprId>) {
        if !matches!(node.kind(), Role::Parameters | Role::Declarator) {
            let first = self.file.symbols.len();
            patterns.push(self.pattern(node, Binding::Declare));
            let declared =
                self.file.symbols[first..].iter_mut().filter(|symbol| symbol.kind == SymbolKind::Local);
            // The variables of a function in a default value are in scopes that have ended.
            return declared
                .filter(|symbol| symbol.scope == symbol.declaration)
                .for_each(|symbol| symbol.kind = kind);
        }
        for child in node.children() {
            match child.field_name() {
                Field::Type => {}
                Field::Value | Field::DefaultValue => {
                    let default = self.expression(child);
                    self.context.defaults.extend(patterns.last().map(|&pattern| (pattern, default)));
                }
                Field::Decorator => _ = self.expression(child),
                _ if child.kind() == Role::Ignored
                    || self.source(child) == self.file.semantics.names.receiver => {}
                _ => self.parameters(child, kind, patterns),
            }
        }
    }

    /// Lowers a method that is declared outside its type.
    pub fn method_of(&mut self, owner: &'a str, node: Node) -> ExprId {
        let class: Name = self.file.names.intern(owner);
        let method = self.named(owner, node.first().unwrap_or(node), |this| this.function(node));
        if let (Kind::Function, Some(function)) = (self.file.kind(method), self.file.functions.last_mut()) {
            function.owner = Some(class);
        }
        method
    }
}
