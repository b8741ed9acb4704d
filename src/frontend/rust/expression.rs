//! Rust expressions.

use super::grammar::{K, Node, borrow};
use super::lowering::Lowering;
use crate::frontend::literal::{self, Escapes};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Collection, ExprId, Kind, NOT_A_STRING, Name, Op, Span, deeper};

/// The value of a string or character literal.
pub fn text_value(source: &str) -> String {
    let Some(opening) = source.find(['"', '\'']) else { return String::new() };
    let prefix = &source[..opening];
    let content = source.get(opening + 1..source.len() - 1 - prefix.matches('#').count()).unwrap_or_default();
    let mut value = String::new();
    if prefix.contains(['b', 'c']) && !source.ends_with('\'') {
        value.push(NOT_A_STRING);
    }
    if prefix.contains('r') {
        value.push_str(content);
    } else {
        literal::unescape(content, Escapes::Rust, &mut value);
    }
    value
}

impl Lowering<'_> {
    pub(super) fn expression(&mut self, node: Node) -> ExprId {
        deeper(|| self.compound(node))
    }

    pub(super) fn variable(&mut self, name: Name, span: Span) -> ExprId {
        let kind = match self.scopes.lookup(name) {
            Some(symbol) => Kind::Var(symbol),
            None if self.is_own_name(name) => Kind::Own(name),
            None if self.file.names.text(name) == "None" => Kind::None,
            None => Kind::Path(name),
        };
        self.file.leaf(kind, span)
    }

    fn is_own_name(&self, path: Name) -> bool {
        let names = &self.file.names;
        match (self.context.function, self.context.owner) {
            (Some(function), Some(owner)) => {
                let qualifier = names.text(path).strip_suffix(names.text(function));
                let qualifier = qualifier.and_then(|rest| rest.strip_suffix("::"));
                qualifier == Some("Self") || qualifier == Some(names.text(owner))
            }
            (function, _) => function == Some(path),
        }
    }

    pub(super) fn literal(&mut self, span: Span) -> ExprId {
        let source = span.of(self.stream.text);
        let names = &mut self.file.names;
        let kind = if source.starts_with(|first: char| first.is_ascii_digit()) {
            let is_hexadecimal = source.starts_with("0x");
            let suffix =
                source.find(|letter| letter == 'i' || letter == 'u' || (letter == 'f' && !is_hexadecimal));
            let (digits, suffix) = source.split_at(suffix.unwrap_or(source.len()));
            let is_float = !is_hexadecimal && (suffix.starts_with('f') || digits.contains(['.', 'e', 'E']));
            literal::number(digits, is_float, names)
        } else if source.ends_with('\'') {
            Kind::Character(names.intern(&text_value(source)))
        } else {
            Kind::Text(names.intern(&text_value(source)))
        };
        self.file.leaf(kind, span)
    }

    fn compound(&mut self, node: Node) -> ExprId {
        let span = node.span();
        let operands =
            node.children().filter(|child| !matches!(child.kind(), K::Label | K::MutableSpecifier));
        let kind = match node.kind() {
            K::Identifier | K::SelfValue | K::ScopedIdentifier | K::Metavariable => {
                let name = self.path(node);
                return self.variable(name, span);
            }
            K::IntegerLiteral | K::FloatLiteral | K::StringLiteral | K::RawStringLiteral | K::CharLiteral => {
                return self.literal(span);
            }
            K::ParenthesizedExpression => return self.parenthesised(node, Self::expression),
            K::GenericFunction | K::ExpressionStatement => return self.optional(node, node.first(), Self::expression),
            K::Block => return self.block_value(node),
            K::UnsafeBlock | K::ConstBlock => return self.optional(node, node.first(), Self::block_value),
            K::AsyncBlock | K::GenBlock | K::TryBlock => return self.deferred(span, node.first().unwrap_or(node), node.has("move")),
            K::IfExpression => return self.if_chain(node),
            K::MatchExpression => return self.match_expression(node),
            K::WhileExpression | K::LoopExpression | K::ForExpression => return self.repetition(node),
            K::LetCondition => return self.let_condition(node),
            K::LetChain => return self.let_chain(node),
            K::ClosureExpression => return self.closure(node),
            K::MacroInvocation => return self.macro_call(node),
            K::CallExpression => return self.call(node),
            K::BinaryExpression => return self.binary(node),
            K::FieldExpression => {
                let name = self.name(node.last().unwrap_or(node));
                return self.list(Kind::Field(name), span, node.first(), Self::expression);
            }
            K::TypeCastExpression => return self.cast(node),
            K::AssignmentExpression => return self.assignment(node),
            K::RangeExpression => return self.range(node),
            K::StructExpression => {
                let name = self.path(node.first().unwrap_or(node));
                return self.list(Kind::Construct(name), span, node.children_in(Field::Body), Self::expression);
            }
            K::FieldInitializer | K::ShorthandFieldInitializer => {
                self.note_conditional(node);
                let name = self.name(node.first().unwrap_or(node));
                return self.list(Kind::Member(name), span, node.last(), Self::expression);
            }
            K::BaseFieldInitializer => Kind::Splat,
            K::BooleanLiteral => Kind::Bool(self.source(node) == "true"),
            K::CompoundAssignmentExpr => self.operator(node.operator().trim_end_matches('='), span, Kind::Update),
            K::UnaryExpression => match node.operator() {
                "!" => Kind::Not,
                "*" => Kind::Deref,
                other => self.operator(other, span, Kind::Unary),
            },
            K::ReferenceExpression => borrow(node),
            K::IndexExpression => Kind::Index,
            K::AwaitExpression => Kind::Await,
            K::TryExpression => Kind::Propagate,
            K::YieldExpression => Kind::Yield,
            K::ReturnExpression => Kind::Return,
            K::BreakExpression => Kind::Break { label: self.label(node) },
            K::ContinueExpression => Kind::Continue { label: self.label(node) },
            K::TupleExpression | K::UnitExpression => Kind::Tuple,
            K::ArrayExpression if node.has(";") => Kind::Repeat,
            K::ArrayExpression => Kind::Collect(Collection::List),

            // Items and their parts: item.rs and types.rs.
            K::SourceFile | K::DeclarationList | K::FunctionItem | K::FunctionSignatureItem | K::FunctionModifiers
            | K::ExternModifier | K::VisibilityModifier | K::Parameters | K::Parameter | K::SelfParameter
            | K::VariadicParameter | K::ModItem | K::ImplItem | K::TraitItem | K::ConstItem | K::StaticItem
            | K::TypeItem | K::AssociatedType | K::UnionItem | K::StructItem | K::EnumItem | K::EnumVariant
            | K::EnumVariantList | K::FieldDeclaration | K::FieldDeclarationList
            | K::OrderedFieldDeclarationList | K::ForeignModItem | K::ExternCrateDeclaration
            | K::UseDeclaration | K::UseAsClause | K::UseList | K::UseWildcard | K::ScopedUseList
            // Types and generics: types.rs.
            | K::AbstractType | K::ArrayType | K::BoundedType | K::BracketedType | K::DynamicType
            | K::FunctionType | K::GenericType | K::GenericTypeWithTurbofish | K::NeverType | K::PointerType
            | K::PrimitiveType | K::QualifiedType | K::ReferenceType | K::ScopedTypeIdentifier | K::TupleType
            | K::TypeIdentifier | K::UnitType | K::TypeArguments | K::TypeBinding | K::TypeParameter
            | K::TypeParameters | K::ConstParameter | K::Lifetime | K::LifetimeParameter | K::ForLifetimes
            | K::TraitBounds | K::HigherRankedTraitBound | K::RemovedTraitBound | K::UseBounds
            | K::WhereClause | K::WherePredicate
            // Patterns: pattern.rs.
            | K::CapturedPattern | K::FieldPattern | K::GenericPattern | K::MutPattern | K::NegativeLiteral
            | K::OrPattern | K::RangePattern | K::RefPattern | K::ReferencePattern | K::RemainingFieldPattern
            | K::ShorthandFieldIdentifier | K::SlicePattern | K::StructPattern | K::TuplePattern
            | K::TupleStructPattern
            // Parts that the statement or expression around them reads.
            | K::LetDeclaration | K::EmptyStatement | K::ElseClause | K::MatchBlock | K::MatchArm
            | K::MatchPattern | K::ClosureParameters | K::Arguments | K::FieldInitializerList
            | K::FieldIdentifier | K::Label | K::MutableSpecifier | K::Crate | K::Super | K::TokenTree
            // What the draft leaves out.
            | K::Attribute | K::AttributeItem | K::InnerAttributeItem | K::LineComment | K::BlockComment
            | K::DocComment | K::InnerDocCommentMarker | K::OuterDocCommentMarker | K::Shebang
            | K::StringContent | K::EscapeSequence | K::MacroDefinition | K::MacroRule | K::FragmentSpecifier
            | K::TokenBindingPattern | K::TokenRepetition | K::TokenRepetitionPattern | K::TokenTreePattern
            | K::Token | K::Error => return self.absent(node),
        };
        self.list(kind, span, operands, Self::expression)
    }

    fn cast(&mut self, node: Node) -> ExprId {
        let target = self.stream.joined(self.stream.within(node.last().unwrap_or(node).span()));
        let name = self.file.names.intern(&target);
        self.list(Kind::Cast(name), node.span(), node.first(), Self::expression)
    }

    fn assignment(&mut self, node: Node) -> ExprId {
        let value = self.optional(node, node.last(), Self::expression);
        let target = self.optional(node, node.first(), Self::target);
        self.file.add(Kind::Assign, node.span(), &[target, value])
    }

    fn range(&mut self, node: Node) -> ExprId {
        let operator = node.child(K::Token).unwrap_or(node).span();
        let start =
            self.optional(node, node.first().filter(|bound| bound.span() < operator), Self::expression);
        let end = self.optional(node, node.last().filter(|bound| bound.span() > operator), Self::expression);
        self.file.add(Kind::Range { inclusive: !node.has("..") }, node.span(), &[start, end])
    }

    fn binary(&mut self, node: Node) -> ExprId {
        let kind = match node.operator() {
            "&&" => Kind::And,
            "||" => Kind::Or,
            "!=" => Kind::Binary(Op::Equal),
            other => self.operator(other, node.span(), Kind::Binary),
        };
        let value = self.list(kind, node.span(), node.children(), Self::expression);
        if node.operator() == "!=" { self.file.add(Kind::Not, node.span(), &[value]) } else { value }
    }

    fn call(&mut self, node: Node) -> ExprId {
        let mark = self.file.open();
        let mut callee = node.first().unwrap_or(node);
        if callee.kind() == K::GenericFunction {
            callee = callee.first().unwrap_or(callee);
        }
        let mut kind = Kind::Call;
        let first = match (callee.kind(), callee.first(), callee.last()) {
            (K::FieldExpression, Some(receiver), Some(method)) => {
                let (name, object) = (self.name(method), self.expression(receiver));
                if self.context.function == Some(name) && receiver.kind() == K::SelfValue {
                    self.file.add(Kind::Own(name), callee.span(), &[object])
                } else {
                    kind = Kind::Method(name);
                    object
                }
            }
            _ => self.expression(callee),
        };
        self.file.push(first);
        self.push_all(node.children_in(Field::Arguments), Self::expression);
        self.file.close(mark, kind, node.span())
    }
}
