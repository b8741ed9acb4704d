//! The shorthands with which every frontend builds `ir` from syntax nodes.

use super::syntax::{Node, NodeKind};
use crate::ir::{ExprId, File, Kind, Name, Span};

pub trait Lower<'a, K: NodeKind>: Sized {
    fn text(&self) -> &'a str;

    fn file(&mut self) -> &mut File;

    fn source(&self, node: Node<K>) -> &'a str {
        node.span().of(self.text())
    }

    fn name(&mut self, node: Node<K>) -> Name {
        let text = self.source(node);
        self.file().names.intern(text)
    }

    fn absent(&mut self, near: Node<K>) -> ExprId {
        let start = near.span().start;
        self.file().leaf(Kind::Absent, Span { start, end: start })
    }

    /// Lowers `child` of `parent`, if it is there.
    fn optional(
        &mut self,
        parent: Node<K>,
        child: Option<Node<K>>,
        lower: fn(&mut Self, Node<K>) -> ExprId,
    ) -> ExprId {
        match child {
            Some(child) => lower(self, child),
            None => self.absent(parent),
        }
    }

    /// A node of `kind` over `children`, each lowered by `lower`.
    fn list<'n>(
        &mut self,
        kind: Kind,
        span: Span,
        children: impl IntoIterator<Item = Node<'n, K>>,
        lower: fn(&mut Self, Node<K>) -> ExprId,
    ) -> ExprId {
        let mark = self.file().open();
        self.push_all(children, lower);
        self.file().close(mark, kind, span)
    }

    fn push_all<'n>(
        &mut self,
        children: impl IntoIterator<Item = Node<'n, K>>,
        lower: fn(&mut Self, Node<K>) -> ExprId,
    ) {
        for child in children {
            let child = lower(self, child);
            self.file().push(child);
        }
    }

    /// What is inside parentheses. A name or a literal keeps its own span, which is what a rename
    /// would edit; anything else takes the parentheses in, so that its text can stand alone.
    fn parenthesised(&mut self, node: Node<K>, lower: fn(&mut Self, Node<K>) -> ExprId) -> ExprId {
        let inner = self.optional(node, node.first(), lower);
        if !self.file().children(inner).is_empty() {
            self.file().respan(inner, node.span());
        }
        inner
    }
}
