//! Python's assignment targets and `case` patterns.

use super::grammar::{K, Node};
use super::lowering::Lowering;
use crate::frontend::lower::Lower;
use crate::ir::{Collection, ExprId, Kind, Op, deeper};

impl Lowering<'_> {
    pub(super) fn target(&mut self, node: Node) -> ExprId {
        let target = self.unstarred_target(node);
        let is_bracketed = matches!(node.kind(), K::TuplePattern | K::ListPattern);
        if is_bracketed && self.source(node).starts_with('*') {
            self.file.add(Kind::Splat, node.span(), &[target])
        } else {
            target
        }
    }

    fn unstarred_target(&mut self, node: Node) -> ExprId {
        let span = node.span();
        deeper(|| match node.kind() {
            K::Identifier => {
                let name = self.name(node);
                let symbol = self.scopes.bind(&mut self.file, name, span, false);
                self.file.leaf(Kind::Bind(symbol), span)
            }
            K::TuplePattern if is_grouping(node) => self.optional(node, node.first(), Self::target),
            // The target of an `as` has no kind of its own in the grammar's list.
            K::ParenthesizedExpression | K::Error => self.optional(node, node.first(), Self::target),
            K::PatternList | K::TuplePattern | K::ListPattern | K::Tuple | K::List | K::ExpressionList => {
                self.list(Kind::Tuple, span, node.children(), Self::target)
            }
            K::ListSplatPattern | K::ListSplat => self.list(Kind::Splat, span, node.first(), Self::target),
            K::DictionarySplatPattern => self.list(Kind::SplatMap, span, node.first(), Self::target),
            _ => self.element(node),
        })
    }

    /// The pattern of a `case` clause, which may be a sequence without brackets.
    pub(super) fn case_patterns(&mut self, case: Node) -> ExprId {
        let patterns = case.children().filter(|child| child.kind() == K::CasePattern);
        let sequence = case.has(",").then_some(Kind::Collect(Collection::List));
        self.bare_list(case, sequence, patterns, Self::pattern)
    }

    /// The patterns among the parts of `node`. A wildcard and a minus sign are mere tokens there.
    fn subpatterns(&mut self, node: Node, skip: usize) -> Vec<ExprId> {
        let (mut patterns, mut minus) = (Vec::new(), None);
        for part in node.parts().skip(skip) {
            match part.spelling() {
                "-" => minus = Some(part.span()),
                "_" => patterns.push(self.file.leaf(Kind::Wildcard, part.span())),
                "" => {
                    let mut pattern = self.pattern(part);
                    if let Some(sign) = minus.take() {
                        pattern = self.file.add(Kind::Unary(Op::Subtract), sign.to(part.span()), &[pattern]);
                    }
                    patterns.push(pattern);
                }
                _ => {}
            }
        }
        patterns
    }

    fn pattern(&mut self, node: Node) -> ExprId {
        deeper(|| {
            let (kind, skip) = match node.kind() {
                K::CasePattern => {
                    return self.subpatterns(node, 0).pop().unwrap_or_else(|| self.absent(node));
                }
                K::TuplePattern if is_grouping(node) => {
                    return self.optional(node, node.first(), Self::pattern);
                }
                K::DottedName if node.children().count() == 1 => {
                    return self.optional(node, node.first(), Self::pattern);
                }
                K::Identifier if self.source(node) == "_" => {
                    return self.file.leaf(Kind::Wildcard, node.span());
                }
                K::Identifier => return self.target(node),
                K::AsPattern => return self.as_pattern(node),
                K::DictPattern => return self.mapping_pattern(node),
                K::DottedName => (Kind::Constant(self.path(node)), usize::MAX),
                K::ClassPattern => (Kind::Construct(self.path(node.first().unwrap_or(node))), 1),
                K::KeywordPattern => (Kind::Member(self.name(node.first().unwrap_or(node))), 1),
                K::ListPattern | K::TuplePattern => (Kind::Collect(Collection::List), 0),
                K::UnionPattern => (Kind::Either, 0),
                K::SplatPattern => (if node.has("**") { Kind::SplatMap } else { Kind::Splat }, 0),
                K::ComplexPattern => (Kind::Binary(Op::Add), 0),
                _ => return self.expression(node),
            };
            let children = self.subpatterns(node, skip);
            self.file.add(kind, node.span(), &children)
        })
    }

    fn path(&mut self, node: Node) -> crate::ir::Name {
        let path = self.dotted(node).unwrap_or_default();
        self.file.names.intern(&path)
    }

    /// The grammar reads `key=pattern as name` as `(key=pattern) as name`.
    fn as_pattern(&mut self, node: Node) -> ExprId {
        let name = self.optional(node, node.last(), Self::target);
        let inner = self.optional(node, node.first(), Self::pattern);
        match self.file.view(inner) {
            (member @ Kind::Member(_), &[value]) => {
                let both = self.file.add(Kind::Both, node.span(), &[name, value]);
                self.file.add(member, node.span(), &[both])
            }
            _ => self.file.add(Kind::Both, node.span(), &[name, inner]),
        }
    }

    fn mapping_pattern(&mut self, node: Node) -> ExprId {
        let parts = self.subpatterns(node, 0);
        let entries = Vec::from_iter(parts.chunks(2).map(|entry| match *entry {
            [only] => only,
            _ => self.file.add_spanning(Kind::Pair, entry),
        }));
        self.file.add(Kind::Collect(Collection::Map), node.span(), &entries)
    }
}

/// Whether the parentheses only group, as in `(x)`.
fn is_grouping(node: Node) -> bool {
    !node.has(",") && node.first().is_some()
}
