//! The shorthands with which every frontend builds `ir` from syntax nodes.

use super::syntax::{Node, NodeKind};
use crate::ir::{ExprId, File, Kind, Name, Op, Problem, Span};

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

    /// The `kind` of node for an operator. One that the `ir` lacks gets a warning, and stands for
    /// unknown code under its own spelling, so that it equals no other operator.
    fn operator(&mut self, spelling: &str, at: Span, kind: fn(Op) -> Kind) -> Kind {
        if let Some(&(_, op)) = Op::SPELLINGS.iter().find(|(known, _)| *known == spelling) {
            return kind(op);
        }
        let message = format!(
            "clonecfg does not know the operator `{spelling}`, so code with it is only compared as it is written; please report this"
        );
        self.file().problems.push(Problem { offset: at.start, message });
        Kind::Macro(self.file().names.intern(spelling))
    }

    fn absent(&mut self, near: Node<K>) -> ExprId {
        self.file().leaf(Kind::Absent, near.span().beginning())
    }

    /// A place as the target of an assignment, where a variable is bound and not read.
    fn assigned(&mut self, place: ExprId, span: Span) -> ExprId {
        match self.file().kind(place) {
            Kind::Var(symbol) => self.file().leaf(Kind::Bind(symbol), span),
            _ => place,
        }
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

#[test]
fn an_unknown_operator_equals_no_known_one_and_gets_a_warning() {
    struct Bare(File);
    impl Lower<'static, super::syntax::Field> for Bare {
        fn text(&self) -> &'static str {
            ""
        }
        fn file(&mut self) -> &mut File {
            &mut self.0
        }
    }
    let mut lowering = Bare(File::new(crate::Language::all().next().unwrap().semantics()));
    let [plus, order, coalesce] =
        ["+", "<|>", "??"].map(|spelling| lowering.operator(spelling, Span::default(), Kind::Binary));
    assert_eq!(plus, Kind::Binary(Op::Add));
    assert!(matches!((order, coalesce), (Kind::Macro(one), Kind::Macro(other)) if one != other));
    let warned: Vec<_> =
        lowering.0.problems.iter().map(|problem| problem.message.split('`').nth(1).unwrap()).collect();
    assert_eq!(warned, ["<|>", "??"]);
}
