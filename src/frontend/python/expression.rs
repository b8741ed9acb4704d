//! Python expressions, with the grammar's faults of precedence put right.

use super::grammar::{K, Node, unparenthesised};
use super::lowering::Lowering;
use super::scope::Inner;
use crate::frontend::literal;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Collection, ExprId, Kind, Op, Region, SymbolKind, deeper};

impl Lowering<'_> {
    pub(super) fn expression(&mut self, node: Node) -> ExprId {
        if node.kind() == K::Identifier {
            return self.identifier(node);
        }
        deeper(|| self.compound(node))
    }

    /// An expression that may be starred. The grammar often binds the star to the first name
    /// alone, as in `(*a).b`, so the star is read from the source and ignored further down.
    pub(super) fn element(&mut self, node: Node) -> ExprId {
        let value = self.expression(node);
        let is_list = matches!(node.kind(), K::ExpressionList | K::PatternList);
        let starred = if self.source(node).starts_with('(') { unparenthesised(node) } else { node };
        match self.source(starred).as_bytes() {
            [b'*', b'*', ..] => self.file.add(Kind::SplatMap, node.span(), &[value]),
            [b'*', ..] if !is_list => self.file.add(Kind::Splat, node.span(), &[value]),
            _ => value,
        }
    }

    /// One element, or a tuple without parentheses.
    pub(super) fn bare_tuple<'n>(
        &mut self,
        parent: Node,
        elements: impl Iterator<Item = Node<'n>> + Clone,
    ) -> ExprId {
        self.bare_list(parent, parent.has(",").then_some(Kind::Tuple), elements, Self::element)
    }

    /// A `list` that has no brackets to give it a span or, where there is none, the only one of the `parts`.
    pub(super) fn bare_list<'n>(
        &mut self,
        parent: Node,
        list: Option<Kind>,
        parts: impl Iterator<Item = Node<'n>> + Clone,
        lower: fn(&mut Self, Node) -> ExprId,
    ) -> ExprId {
        match (list, parts.clone().next(), parts.clone().last()) {
            (Some(kind), Some(first), Some(last)) => {
                self.list(kind, first.span().to(last.span()), parts, lower)
            }
            (_, only, _) => self.optional(parent, only, lower),
        }
    }

    fn identifier(&mut self, node: Node) -> ExprId {
        let name = self.name(node);
        if self.context.function == Some(name) && self.context.method.is_none() && !self.scopes.is_local(name)
        {
            return self.file.leaf(Kind::Own(name), node.span());
        }
        let symbol = self.scopes.read(&mut self.file, name, node.span());
        self.file.leaf(Kind::Var(symbol), node.span())
    }

    fn compound(&mut self, node: Node) -> ExprId {
        let span = node.span();
        let over_children = |this: &mut Self, kind| this.list(kind, span, node.children(), Self::expression);
        let over_elements = |this: &mut Self, kind| this.list(kind, span, node.children(), Self::element);
        match node.kind() {
            K::Identifier => self.identifier(node),
            K::Integer | K::Float => {
                let kind = literal::number(self.source(node), node.kind() == K::Float, &mut self.file.names);
                self.file.leaf(kind, span)
            }
            K::String | K::ConcatenatedString => self.string(node),
            K::True | K::False => self.file.leaf(Kind::Bool(node.kind() == K::True), span),
            K::None => self.file.leaf(Kind::None, span),
            K::Ellipsis => self.file.leaf(Kind::Rest, span),
            K::ParenthesizedExpression | K::ParenthesizedListSplat => self.parenthesised(node, Self::expression),
            K::ListSplat | K::DictionarySplat | K::ListSplatPattern | K::DictionarySplatPattern | K::Chevron => {
                self.optional(node, node.first(), Self::expression)
            }
            K::Attribute => {
                let name = self.name(node.last().unwrap_or(node));
                self.list(Kind::Field(name), span, node.first(), Self::expression)
            }
            K::Subscript => {
                let object = self.optional(node, node.first(), Self::expression);
                let index = self.bare_tuple(node, node.children().skip(1));
                let index = match self.file.kind(index) {
                    Kind::Splat => self.file.add(Kind::Tuple, self.file.span(index), &[index]),
                    _ => index,
                };
                self.file.add(Kind::Index, span, &[object, index])
            }
            K::Slice => self.slice(node),
            K::Call => self.call(node),
            K::KeywordArgument => {
                let name = self.name(node.first().unwrap_or(node));
                self.list(Kind::Keyword(name), span, node.last(), Self::expression)
            }

            K::UnaryOperator => {
                let kind = self.operator(node.operator(), span, Kind::Unary);
                over_children(self, kind)
            }
            K::BinaryOperator => self.binary(node),
            K::BooleanOperator => over_children(self, if node.has("and") { Kind::And } else { Kind::Or }),
            K::NotOperator => over_children(self, Kind::Not),
            K::ComparisonOperator => self.comparison(node),
            K::ConditionalExpression => self.conditional(node),
            K::NamedExpression => {
                let value = self.optional(node, node.last(), Self::expression);
                self.walrus(node, value)
            }
            K::Await => self.awaited(node),
            K::Yield => over_elements(self, if node.has("from") { Kind::YieldFrom } else { Kind::Yield }),
            K::Tuple | K::ExpressionList | K::PatternList | K::TuplePattern => over_elements(self, Kind::Tuple),
            K::List | K::ListPattern => over_elements(self, Kind::Collect(Collection::List)),
            K::Set => over_elements(self, Kind::Collect(Collection::Set)),
            K::Dictionary => over_elements(self, Kind::Collect(Collection::Map)),
            K::Pair => over_children(self, Kind::Pair),
            K::ListComprehension => self.comprehension(node, Collection::List),
            K::SetComprehension => self.comprehension(node, Collection::Set),
            K::DictionaryComprehension => self.comprehension(node, Collection::Map),
            K::GeneratorExpression => self.comprehension(node, Collection::Generator),
            K::Lambda => self.lambda(node),
            K::AsPattern => {
                let value = self.optional(node, node.first(), Self::expression);
                self.alias = node.field(Field::Alias).map(|alias| self.target(alias));
                value
            }
            K::Assignment => self.assignment(node).unwrap_or_else(|| self.absent(node)),
            K::AugmentedAssignment => self.update(node),

            // Statements and their clauses: statement.rs and definition.rs.
            K::Module | K::Block | K::ExpressionStatement | K::ReturnStatement | K::RaiseStatement
            | K::AssertStatement | K::DeleteStatement | K::BreakStatement | K::ContinueStatement
            | K::PassStatement | K::IfStatement | K::ElifClause | K::ElseClause | K::WhileStatement
            | K::ForStatement | K::TryStatement | K::ExceptClause | K::FinallyClause | K::WithStatement
            | K::WithClause | K::WithItem | K::MatchStatement | K::CaseClause | K::PrintStatement
            | K::ExecStatement | K::GlobalStatement | K::NonlocalStatement | K::TypeAliasStatement
            | K::FunctionDefinition | K::ClassDefinition | K::DecoratedDefinition | K::Decorator
            | K::Parameters | K::LambdaParameters | K::DefaultParameter | K::TypedParameter
            | K::TypedDefaultParameter | K::KeywordSeparator | K::PositionalSeparator
            // Imports, which only make names free.
            | K::ImportStatement | K::ImportFromStatement | K::FutureImportStatement | K::AliasedImport
            | K::RelativeImport | K::ImportPrefix | K::WildcardImport
            // Patterns: pattern.rs.
            | K::CasePattern | K::ClassPattern | K::ComplexPattern | K::DictPattern | K::DottedName
            | K::KeywordPattern | K::SplatPattern | K::UnionPattern
            // Annotations: types.rs.
            | K::Type | K::TypeParameter | K::GenericType | K::UnionType | K::MemberType | K::SplatType
            | K::ConstrainedType
            // Parts that the expression around them reads.
            | K::ArgumentList | K::ForInClause | K::IfClause | K::Interpolation | K::StringStart | K::StringEnd
            // What the draft leaves out.
            | K::StringContent | K::EscapeSequence | K::EscapeInterpolation | K::FormatExpression
            | K::FormatSpecifier | K::TypeConversion | K::Comment | K::LineContinuation
            | K::Token | K::Error => self.absent(node),
        }
    }

    fn slice(&mut self, node: Node) -> ExprId {
        let (mut bounds, mut position) = ([None; 3], 0);
        for part in node.parts() {
            match bounds.get_mut(position) {
                Some(bound) if part.kind() != K::Token => *bound = Some(part),
                _ => position += 1,
            }
        }
        let bounds = bounds.map(|bound| self.optional(node, bound, Self::expression));
        self.file.add(Kind::Slice, node.span(), &bounds)
    }

    fn call(&mut self, node: Node) -> ExprId {
        let mark = self.file.open();
        let mut callee = unparenthesised(node.first().unwrap_or(node));
        if callee.kind() == K::ListSplat {
            callee = callee.first().unwrap_or(callee);
        }
        let mut kind = Kind::Call;
        let first = match (callee.kind(), callee.first(), callee.last()) {
            (K::Attribute, Some(receiver), Some(method)) => {
                let name = self.name(method);
                let object = self.expression(receiver);
                if self.context.function == Some(name) && self.is_own_receiver(object) {
                    self.file.add(Kind::Own(name), callee.span(), &[object])
                } else {
                    kind = Kind::Method(name);
                    object
                }
            }
            _ => self.expression(callee),
        };
        self.file.push(first);
        match node.field(Field::Arguments) {
            Some(list) if list.kind() == K::ArgumentList => {
                // `f(a=1, *b)` evaluates `b` first, and is the same call as `f(*b, a=1)`.
                let is_named =
                    |argument: &Node| matches!(argument.kind(), K::KeywordArgument | K::DictionarySplat);
                self.push_all(list.children().filter(|argument| !is_named(argument)), Self::element);
                self.push_all(list.children().filter(is_named), Self::element);
            }
            generator => self.push_all(generator, Self::expression),
        }
        self.file.close(mark, kind, node.span())
    }

    fn is_own_receiver(&self, receiver: ExprId) -> bool {
        match (self.file.kind(receiver), self.context.method) {
            (Kind::Var(symbol), Some((class, first))) => {
                [Some(class), first].contains(&Some(self.file.symbol(symbol).name))
            }
            _ => false,
        }
    }

    fn binary(&mut self, node: Node) -> ExprId {
        let kind = self.operator(node.operator(), node.span(), Kind::Binary);
        if !matches!(kind, Kind::Binary(Op::BitAnd | Op::BitXor)) {
            return self.list(kind, node.span(), node.children(), Self::expression);
        }
        // The grammar binds `^` tighter than `&`; Python does the opposite.
        let (mut stack, mut op) = (vec![node], Op::BitXor);
        let (mut sum, mut product) = (None, None);
        while let Some(part) = stack.pop() {
            if part.kind() == K::BinaryOperator && matches!(part.operator(), "&" | "^") {
                stack.extend(part.parts().collect::<Vec<_>>().into_iter().rev());
            } else if part.kind() == K::Token {
                op = if part.spelling() == "&" { Op::BitAnd } else { Op::BitXor };
            } else {
                let operand = self.expression(part);
                if op == Op::BitXor {
                    sum = self.join(Op::BitXor, sum, product.take());
                }
                product = self.join(Op::BitAnd, product, Some(operand));
            }
        }
        self.join(Op::BitXor, sum, product).unwrap_or_else(|| self.absent(node))
    }

    fn join(&mut self, op: Op, left: Option<ExprId>, right: Option<ExprId>) -> Option<ExprId> {
        let (Some(left), Some(right)) = (left, right) else { return left.or(right) };
        Some(self.file.add_spanning(Kind::Binary(op), &[left, right]))
    }

    /// The grammar reads `await a ** b` as `await (a ** b)`.
    fn awaited(&mut self, node: Node) -> ExprId {
        let Some(power) = node.first().filter(|operand| operand.kind() == K::BinaryOperator) else {
            return self.list(Kind::Await, node.span(), node.first(), Self::expression);
        };
        let base = self.list(Kind::Await, node.span(), power.first(), Self::expression);
        let exponent = self.optional(power, power.last(), Self::expression);
        self.file.add(Kind::Binary(Op::Power), node.span(), &[base, exponent])
    }

    fn comparison(&mut self, node: Node) -> ExprId {
        let first = self.optional(node, node.first(), Self::expression);
        let is_chain = node.children().count() > 2;
        let mut links = vec![first];
        let operators = node.parts().filter(|part| part.kind() == K::Token);
        for (operator, operand) in operators.zip(node.children().skip(1)) {
            let (spelling, negated) = match operator.spelling() {
                "!=" | "<>" => ("==", true),
                "is not" => ("is", true),
                "not in" => ("in", true),
                plain => (plain, false),
            };
            let kind =
                self.operator(spelling, operator.span(), if is_chain { Kind::Unary } else { Kind::Binary });
            let span = if is_chain { operator.span().to(operand.span()) } else { node.span() };
            let right = self.expression(operand);
            let link = match is_chain {
                true => self.file.add(kind, span, &[right]),
                false => self.file.add(kind, span, &[first, right]),
            };
            let link = if negated { self.file.add(Kind::Not, span, &[link]) } else { link };
            if !is_chain {
                return link;
            }
            links.push(link);
        }
        self.file.add(Kind::Chain, node.span(), &links)
    }

    fn conditional(&mut self, node: Node) -> ExprId {
        let mut parts = node.children();
        let (then, condition, otherwise) = (parts.next(), parts.next(), parts.next());
        // The grammar reads `x := a if c else b` as `(x := a) if c else b`.
        let named = then.filter(|then| then.kind() == K::NamedExpression);
        let then = named.and_then(Node::last).or(then);
        let parts = [condition, then, otherwise].map(|part| self.optional(node, part, Self::expression));
        let value = self.file.add(if self.atomic > 0 { Kind::Select } else { Kind::If }, node.span(), &parts);
        named.map_or(value, |named| self.walrus(named, value))
    }

    fn walrus(&mut self, node: Node, value: ExprId) -> ExprId {
        let identifier = node.first().unwrap_or(node);
        let name = self.name(identifier);
        let symbol = self.scopes.bind(&mut self.file, name, identifier.span(), true);
        let target = self.file.leaf(Kind::Bind(symbol), identifier.span());
        self.file.add(Kind::Assign, node.span().to(self.file.span(value)), &[target, value])
    }

    fn comprehension(&mut self, node: Node, collection: Collection) -> ExprId {
        let mark = self.file.open();
        self.atomic += 1;
        for (index, clause) in node.children().skip(1).enumerate() {
            let lowered = if clause.kind() == K::ForInClause {
                // The first iterable is evaluated outside the comprehension's scope.
                let iterable = self.bare_tuple(clause, clause.children().skip(1));
                if index == 0 {
                    self.scopes.enter(Inner::Comprehension, node.span());
                }
                self.each(clause, iterable)
            } else {
                self.optional(clause, clause.first(), Self::expression)
            };
            self.file.push(lowered);
        }
        self.push_all(node.first(), Self::expression);
        self.scopes.leave();
        self.atomic -= 1;
        self.file.close(mark, Kind::Comprehension(collection), node.span())
    }

    fn lambda(&mut self, node: Node) -> ExprId {
        let signature = node.children_in(Field::Parameters);
        self.atomic += 1;
        let defaults = signature.clone().map(|parameter| parameter.field(Field::Value));
        let defaults = Vec::from_iter(defaults.map(|default| default.map(|value| self.expression(value))));
        self.atomic -= 1;
        self.scopes.enter(Inner::Lambda, node.span());
        let mark = self.file.open();
        for (parameter, default) in signature.zip(defaults) {
            if let Some(pattern) = self.parameter(parameter, SymbolKind::Local) {
                let pair =
                    default.map(|default| self.file.add(Kind::Pair, parameter.span(), &[pattern, default]));
                self.file.push(pair.unwrap_or(pattern));
            }
        }
        let parameters =
            self.file.close(mark, Kind::Tuple, node.field(Field::Parameters).unwrap_or(node).span());
        let body = self.optional(node, node.field(Field::Body), Self::expression);
        self.scopes.leave();
        let kind = match self.file.expr(body).has_control {
            true => Kind::Region { region: Region::Closure, moves: false },
            false => Kind::Lambda { moves: false },
        };
        self.file.add(kind, node.span(), &[parameters, body])
    }
}
