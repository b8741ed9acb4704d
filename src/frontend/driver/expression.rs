//! Expressions.

use super::lowering::{CallSite, Lowering};
use super::role::{Node, Role};
use super::variables::Binding;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Collection, ExprId, Kind, Op, Span, deeper};

pub(super) const POSTFIX: &str = "postfix";
/// See [`super::Table::negations`].
const NEGATIONS: &[(&str, &str)] = &[("!=", "=="), ("!==", "===")];

/// Its span, its two sides, and its operator without the `=`.
fn parts_of_assignment(node: Node) -> (Span, Node, Node, &'static str) {
    let written = node.parts().find_map(|part| part.spelling().strip_suffix('=')).unwrap_or_default();
    (node.span(), node.first().unwrap_or(node), node.last().unwrap_or(node), written)
}

impl<'a> Lowering<'a> {
    pub fn expression(&mut self, node: Node) -> ExprId {
        if node.kind() == Role::Identifier {
            return self.identifier(node);
        }
        deeper(|| self.compound(node))
    }

    /// Lowers code that may be skipped although the graph has no branch around it.
    pub fn without_branches<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.context.unbranched += 1;
        let result = lower(self);
        self.context.unbranched -= 1;
        result
    }

    fn compound(&mut self, node: Node) -> ExprId {
        let span = node.span();
        let kind = match node.kind() {
            Role::Hook(index) => return (self.table.hooks[usize::from(index)].1)(self, node),
            Role::Identifier => return self.identifier(node),
            Role::Number => return self.number(node),
            Role::Text | Role::Character => {
                let kind = if node.kind() == Role::Text { Kind::Text } else { Kind::Character };
                return self.add_named(kind, &self.text_of([node]), span, &[]);
            }
            Role::True | Role::False => return self.file.leaf(Kind::Bool(node.kind() == Role::True), span),
            Role::Null => return self.file.leaf(Kind::None, span),
            Role::Parenthesised => return self.parenthesised(node, Self::expression),
            Role::Tuple if node.children().nth(1).is_some() => Kind::Tuple,
            Role::Transparent | Role::Tuple => {
                let inner = node.children().find(|child| child.kind() != Role::Ignored);
                return self.optional(node, inner, Self::expression);
            }
            Role::Field => {
                let (object, name) = (self.object(node), self.name(node.last().unwrap_or(node)));
                return self.file.add(Kind::Field(name), span, &[object]);
            }
            Role::Index => {
                let object = self.object(node);
                let index = self.in_chain(span, |this| this.optional(node, node.last(), Self::expression));
                return self.file.add(Kind::Index, span, &[object, index]);
            }
            Role::Call => return self.call(node, node.first().unwrap_or(node)),
            Role::Unary => return self.unary(node),
            Role::Binary => return self.binary(node),
            Role::Assignment => return self.assignment(node),
            Role::Increment if node.parts().next().is_some_and(|first| first.kind() != Role::Token) => {
                return self.postfix(node);
            }
            Role::Increment => return self.increment(node),
            Role::Conditional => return self.conditional(node, Field::Consequence),
            Role::Cast => {
                let name = self.name_of_tokens(node.field(Field::Type).unwrap_or(node).span());
                let value = node.field(Field::Value).or(node.field(Field::Operand));
                return self.list(Kind::Cast(name), span, value, Self::expression);
            }
            Role::Entry => {
                return self.entry(node, |this, value| this.bound_to(node.first().unwrap_or(node), value));
            }
            Role::ShorthandEntry => {
                let name = self.name(node);
                return self.list(Kind::Member(name), span, [node], Self::identifier);
            }
            Role::Await => Kind::Await,
            Role::Sequence | Role::Arguments | Role::Default => Kind::Sequence,
            Role::List => Kind::Collect(Collection::List),
            Role::Map => Kind::Collect(Collection::Map),
            Role::Splat => Kind::Splat,
            Role::FunctionDeclaration | Role::Method | Role::FunctionLiteral => return self.function(node),
            Role::Class | Role::Members | Role::Declarator => return self.members(node),
            Role::Block => {
                let block = self.block(node);
                let statements = self.file.children(block).to_vec();
                return self.file.add(Kind::Block { tail: true }, span, &statements);
            }
            Role::Statements
            | Role::Evaluation
            | Role::Declaration
            | Role::FunctionWideDeclaration
            | Role::If
            | Role::Else
            | Role::With
            | Role::Catch
            | Role::Finally
            | Role::While
            | Role::DoWhile
            | Role::Counting
            | Role::Labelled
            | Role::Break
            | Role::Continue
            | Role::Goto
            | Role::Return
            | Role::Throw
            | Role::Parameters
            | Role::OptionalChain
            | Role::Ignored
            | Role::Token => return self.absent(node),
        };
        self.list(kind, span, node.children(), Self::expression)
    }

    /// A key, and a value that `lower` gives. `"a": 1` is `a: 1`.
    pub fn entry(&mut self, node: Node, lower: impl FnOnce(&mut Self, Node) -> ExprId) -> ExprId {
        let (key, value) = (node.first().unwrap_or(node), node.last().unwrap_or(node));
        if matches!(key.kind(), Role::Identifier | Role::Text) {
            let (name, value) = (self.text_of([key]), lower(self, value));
            return self.add_named(Kind::Member, &name, node.span(), &[value]);
        }
        let parts = [self.expression(key), lower(self, value)];
        self.file.add(Kind::Pair, node.span(), &parts)
    }

    /// The first child of an access or a call, with its `?.` if it has one.
    pub fn object(&mut self, node: Node) -> ExprId {
        let object = self.optional(node, node.first(), Self::expression);
        if !node
            .parts()
            .any(|part| part.kind() == Role::OptionalChain || self.respelt(part.spelling()) == "?.")
        {
            return object;
        }
        self.optional_chains.insert(node.span().start);
        self.file.add(Kind::Optional, self.file.span(object), &[object])
    }

    /// Lowers what follows in a chain of accesses and calls, which a `?.` before it may skip.
    pub fn in_chain<T>(&mut self, chain: Span, lower: impl FnOnce(&mut Self) -> T) -> T {
        if self.optional_chains.contains(&chain.start) { self.without_branches(lower) } else { lower(self) }
    }

    pub fn call(&mut self, node: Node, callee: Node) -> ExprId {
        match (callee.kind(), callee.last()) {
            _ if node.has("?.") => {
                let callee = self.object(node);
                self.with_arguments(node, Kind::Call, Some(callee), "")
            }
            (Role::Field, Some(method)) => {
                let receiver = self.object(callee);
                self.call_by_name(node, Some(receiver), method)
            }
            (Role::Identifier, _) => self.call_by_name(node, None, callee),
            _ => {
                let callee = self.expression(callee);
                self.with_arguments(node, Kind::Call, Some(callee), "")
            }
        }
    }

    /// A call of a function, or of a method of `receiver`.
    pub fn call_by_name(&mut self, node: Node, receiver: Option<ExprId>, callee: Node) -> ExprId {
        let (kind, first) = self.callee_named(receiver, callee, node.span());
        self.with_arguments(node, kind, Some(first), self.source(callee))
    }

    /// The kind and the first child of the call at a span. A function that calls itself keeps its fingerprint under another name.
    pub fn callee_named(&mut self, receiver: Option<ExprId>, callee: Node, call: Span) -> (Kind, ExprId) {
        let (name, own_receiver) = (self.name(callee), self.file.semantics.names.receiver);
        let is_own = self.context.function == Some(name)
            && match receiver {
                Some(receiver) => {
                    self.context.is_method && self.file.free_name(receiver) == Some(own_receiver)
                }
                None => self.scopes.lookup(name).is_none(),
            };
        let span = call.to(callee.span());
        match receiver {
            _ if is_own => (Kind::Call, self.file.add(Kind::Own(name), span, receiver.as_slice())),
            Some(receiver) => (Kind::Method(name), receiver),
            None if self.table.calls_only_methods => (Kind::Call, self.global(name, callee.span())),
            None => (Kind::Call, self.identifier(callee)),
        }
    }

    /// A node of `kind` over `first` and the arguments that `push_arguments` lowers. The functions among those are named
    /// after the `site`.
    pub fn call_with(
        &mut self,
        kind: Kind,
        first: Option<ExprId>,
        site: CallSite<'a>,
        span: Span,
        push_arguments: impl FnOnce(&mut Self),
    ) -> ExprId {
        let mark = self.file.open();
        first.into_iter().for_each(|first| self.file.push(first));
        let outer = std::mem::replace(&mut self.call_site, site);
        push_arguments(self);
        self.call_site = outer;
        self.file.close(mark, kind, span)
    }

    /// The name of the function whose arguments are being lowered, or nothing.
    pub fn callee(&self) -> &'a str {
        self.call_site.callee
    }

    /// A node of `kind` over `first` and the `arguments` of `node`.
    pub fn with_arguments(
        &mut self,
        node: Node,
        kind: Kind,
        first: Option<ExprId>,
        callee: &'a str,
    ) -> ExprId {
        let list = node.field(Field::Arguments).or_else(|| node.child(Role::Arguments));
        let title = list
            .and_then(Node::first)
            .map(|first| {
                first
                    .first()
                    .filter(|inner| first.kind() != Role::Text && inner.span() == first.span())
                    .unwrap_or(first)
            })
            .filter(|first| first.kind() == Role::Text);
        let call = CallSite { callee, title: title.map_or("", |title| self.source(title)) };
        let push_arguments = |this: &mut Self| match list {
            Some(list) if list.kind() == Role::Arguments => this.push_all(list.children(), Self::argument),
            template => this.push_all(template, Self::expression),
        };
        self.call_with(kind, first, call, node.span(), |this| this.in_chain(node.span(), push_arguments))
    }

    /// A built-in function may take a type.
    pub fn argument(&mut self, node: Node) -> ExprId {
        if node.kind() == Role::Ignored { self.opaque(node.span()) } else { self.expression(node) }
    }

    /// `size: 3`, among the arguments of a call. `span` starts with the name.
    pub fn named_argument(&mut self, name: &str, span: Span, value: ExprId) -> ExprId {
        self.add_named(Kind::Keyword, name, span, &[value])
    }

    /// The name of a type, without its package and its arguments.
    pub fn type_name(&self, node: Node) -> &'a str {
        let (stream, opening) = (self.stream, self.file.semantics.names.type_arguments);
        let tokens = stream.within(node.span()).take_while(|&index| !stream.word(index).starts_with(opening));
        tokens.filter(|&index| stream.is_word_or_keyword(index)).last().map_or("", |index| stream.word(index))
    }

    pub fn unary(&mut self, node: Node) -> ExprId {
        let kind = match self.respelt(node.operator()) {
            "!" => Kind::Not,
            "-" => Kind::Unary(Op::Subtract),
            "+" => Kind::Unary(Op::Add),
            "~" | "^" => Kind::Unary(Op::Invert),
            "*" => Kind::Deref,
            "&" => Kind::Borrow { mutable: true },
            "<-" => Kind::Effect(self.file.names.intern("<-")),
            "delete" => Kind::Delete,
            word => Kind::Operator(self.file.names.intern(word)),
        };
        let unary = self.list(kind, node.span(), node.first(), Self::argument);
        // Whoever has the address can read or write the variable.
        if let (Kind::Borrow { .. }, &[place]) = self.file.view(unary) {
            self.share(place);
        }
        unary
    }

    /// A cast that gives null where another would raise.
    pub fn safe_cast(&mut self, span: Span, value: ExprId, wanted: ExprId) -> ExprId {
        self.add_named(Kind::Operator, "as?", span, &[value, wanted])
    }

    /// A `throw` that is an expression. Where no branch can be drawn around it, it stays a part of its statement.
    pub fn throw(&mut self, span: Span, error: Option<Node>) -> ExprId {
        let kind = if self.context.unbranched > 0 {
            Kind::Effect(self.file.names.intern("throw"))
        } else {
            Kind::Raise
        };
        self.list(kind, span, error, Self::expression)
    }

    /// See [`super::Table::operators`].
    fn respelt(&self, written: &'static str) -> &'static str {
        self.table.operators.iter().find(|(own, _)| *own == written).map_or(written, |&(_, neutral)| neutral)
    }

    fn short_circuit(&self, written: &'static str) -> Option<Kind> {
        match self.respelt(written) {
            "&&" => Some(Kind::And),
            "||" => Some(Kind::Or),
            "??" => Some(Kind::Coalesce),
            _ => None,
        }
    }

    pub fn binary(&mut self, node: Node) -> ExprId {
        let (span, written) = (node.span(), node.operator());
        if let Some(kind) = self.short_circuit(written) {
            let left = self.optional(node, node.first(), Self::expression);
            return self.extend_chain(kind, left, node.last().unwrap_or(node), span);
        }
        let mut negations = NEGATIONS.iter().chain(self.table.negations);
        let positive = negations.find(|(own, _)| *own == written).map_or(written, |&(_, positive)| positive);
        let kind = self.operator(self.respelt(positive), span, Kind::Binary);
        let value = self.list(kind, span, node.children(), Self::expression);
        if positive == written { value } else { self.file.add(Kind::Not, span, &[value]) }
    }

    /// Formatters drop the parentheses of `a && (b && c)`, so that is `a && b && c`.
    fn extend_chain(&mut self, kind: Kind, left: ExprId, right: Node, span: Span) -> ExprId {
        let inner = right.unwrapped(&[Role::Parenthesised]);
        if let (Role::Binary | Role::Hook(_), Some(first), Some(last)) =
            (inner.kind(), inner.first(), inner.last())
            && inner.parts().count() == 3
            && self.short_circuit(inner.operator()) == Some(kind)
        {
            let left = deeper(|| self.extend_chain(kind, left, first, span.to(first.span())));
            return deeper(|| self.extend_chain(kind, left, last, span));
        }
        let right = self.expression(right);
        self.file.add(kind, span, &[left, right])
    }

    pub fn assignment(&mut self, node: Node) -> ExprId {
        let (span, left, right, written) = parts_of_assignment(node);
        if matches!(written, "" | ":") {
            let binding =
                if written == ":" || node.has("using") { Binding::Declare } else { Binding::Assign };
            let value = self.bound_to(left, right);
            let target = self.pattern(left, binding);
            return self.file.add(Kind::Assign, span, &[target, value]);
        }
        let target = self.expression(left);
        self.update(node, target)
    }

    /// `left += right` or the like, whose `left` is lowered already.
    pub fn update(&mut self, node: Node, target: ExprId) -> ExprId {
        let (span, left, right, written) = parts_of_assignment(node);
        let Some(kind) = self.short_circuit(written) else {
            let (kind, value) = (self.operator(written, span, Kind::Update), self.expression(right));
            return self.file.add(kind, span, &[target, value]);
        };
        // `a ??= b` is `a = a ?? b`. The target is evaluated once, so only one without effects is repeated.
        let is_plain = self.file.descendants(target).all(|part| {
            matches!(self.file.kind(part), Kind::Var(_) | Kind::Field(_) | Kind::Index)
                || self.file.view(part).1.is_empty() && self.file.kind(part).is_literal()
        });
        let (old, value) = (if is_plain { target } else { self.absent(node) }, self.bound_to(left, right));
        let value = self.file.add(kind, span, &[old, value]);
        let target = self.assigned(target, left.span());
        self.file.add(Kind::Assign, span, &[target, value])
    }

    pub fn increment(&mut self, node: Node) -> ExprId {
        let target = self.optional(node, node.first(), Self::expression);
        let sign = node.child(Role::Token).unwrap_or(node);
        let one = self.add_named(Kind::Integer, "1", sign.span(), &[]);
        let op = if sign.spelling() == "++" { Op::Add } else { Op::Subtract };
        self.file.add(Kind::Update(op), node.span(), &[target, one])
    }

    /// `i++`, whose value is the earlier one.
    pub fn postfix(&mut self, node: Node) -> ExprId {
        let update = self.increment(node);
        self.add_named(Kind::Operator, POSTFIX, node.span(), &[update])
    }

    /// `consequence` is the field of what follows the `?`.
    pub fn conditional(&mut self, node: Node, consequence: Field) -> ExprId {
        let parts = [Field::Condition, consequence, Field::Alternative]
            .map(|field| self.optional(node, node.field(field), Self::expression));
        let [condition, then, otherwise] = parts;
        // `a ?: b`
        if self.file.present(then).is_none() {
            return self.file.add(Kind::Or, node.span(), &[condition, otherwise]);
        }
        let kind = if self.context.unbranched > 0 { Kind::Select } else { Kind::If };
        self.file.add(kind, node.span(), &parts)
    }
}
