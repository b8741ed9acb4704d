//! Rust patterns, and the targets of assignments.

use super::grammar::{K, Node, borrow};
use super::lowering::Lowering;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Collection, ExprId, Kind, Op, deeper};

/// Whether a pattern may fail to match. Where it may, a capitalised name is a constant or a
/// variant; where it may not, it can only be a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Refutable,
    Irrefutable,
}

impl Lowering<'_> {
    /// A whole pattern, whose variables come into scope.
    pub(super) fn binding(&mut self, node: Node, position: Position) -> ExprId {
        self.scopes.start_group(&self.file);
        self.pattern(node, position)
    }

    /// The same for the pattern of a `let` or a `for`. One that is `_` is a token, which has no field.
    pub(super) fn binding_in(&mut self, node: Node, position: Position) -> ExprId {
        self.binding(node.field(Field::Pattern).or(node.token("_")).unwrap_or(node), position)
    }

    fn bind(&mut self, node: Node) -> ExprId {
        let name = self.name(node);
        let symbol = self.scopes.bind(&mut self.file, name, node.span());
        self.file.symbol_mut(symbol).mutable =
            self.text().as_bytes()[..node.span().start as usize].trim_ascii_end().ends_with(b"mut");
        self.file.leaf(Kind::Bind(symbol), node.span())
    }

    fn by_reference(&mut self, pattern: ExprId) -> ExprId {
        let binding = self.file.children(pattern).first().copied().unwrap_or(pattern);
        if let Kind::Bind(symbol) = self.file.kind(binding) {
            self.file.symbol_mut(symbol).by_reference = true;
        }
        pattern
    }

    fn pattern(&mut self, node: Node, position: Position) -> ExprId {
        deeper(|| {
            let span = node.span();
            let is_pattern = |part: &Node| {
                part.spelling() == "_" || !matches!(part.kind(), K::Token | K::MutableSpecifier)
            };
            let mut parts = node.parts().filter(is_pattern);
            let is_single = parts.clone().count() == 1;
            let kind = match node.kind() {
                K::Token => Kind::Wildcard,
                K::RemainingFieldPattern => Kind::Rest,
                K::Identifier if self.source(node) == "None" => Kind::None,
                K::Identifier
                    if position == Position::Refutable
                        && self.source(node).trim_start_matches('_').starts_with(char::is_uppercase) =>
                {
                    Kind::Constant(self.name(node))
                }
                K::Identifier | K::SelfValue | K::ShorthandFieldIdentifier => return self.bind(node),
                K::ScopedIdentifier | K::GenericPattern => {
                    let path = self.path(node);
                    return self.file.leaf(Kind::Constant(path), span);
                }
                K::RefPattern | K::MutPattern => {
                    let inner = self.pattern(parts.next().unwrap_or(node), Position::Irrefutable);
                    return if node.kind() == K::RefPattern { self.by_reference(inner) } else { inner };
                }
                K::OrPattern | K::TuplePattern if is_single && !node.has(",") => {
                    let inner = self.pattern(parts.next().unwrap_or(node), position);
                    let is_rest = self.file.kind(inner) == Kind::Rest;
                    return if is_rest { self.file.add(Kind::Tuple, span, &[inner]) } else { inner };
                }
                K::OrPattern => Kind::Either,
                K::TuplePattern => Kind::Tuple,
                K::SlicePattern => Kind::Collect(Collection::List),
                K::ReferencePattern => borrow(node),
                K::CapturedPattern => Kind::Both,
                K::TupleStructPattern | K::StructPattern => {
                    Kind::Construct(self.path(parts.next().unwrap_or(node)))
                }
                K::FieldPattern => {
                    let name = self.name(parts.next().unwrap_or(node));
                    let written = node.field(Field::Pattern).or(node.field(Field::Name)).unwrap_or(node);
                    let value = self.pattern(written, position);
                    let value = if node.has("ref") { self.by_reference(value) } else { value };
                    return self.file.add(Kind::Member(name), span, &[value]);
                }
                K::RangePattern => {
                    let bounds = [Field::Left, Field::Right].map(|side| match node.field(side) {
                        Some(bound) => self.pattern(bound, Position::Refutable),
                        None => self.absent(node),
                    });
                    return self.file.add(Kind::Range { inclusive: !node.has("..") }, span, &bounds);
                }
                K::NegativeLiteral => Kind::Unary(Op::Subtract),
                _ => return self.expression(node),
            };
            let mark = self.file.open();
            for part in parts {
                let part = self.pattern(part, position);
                self.file.push(part);
            }
            self.file.close(mark, kind, span)
        })
    }

    /// The left side of `=`.
    pub(super) fn target(&mut self, node: Node) -> ExprId {
        let span = node.span();
        deeper(|| match node.kind() {
            K::TupleExpression => self.list(Kind::Tuple, span, node.children(), Self::target),
            K::ArrayExpression => {
                self.list(Kind::Collect(Collection::List), span, node.children(), Self::target)
            }
            K::Identifier if self.source(node) == "_" => self.file.leaf(Kind::Wildcard, span),
            _ => {
                let place = self.expression(node);
                self.assigned(place, span)
            }
        })
    }
}
