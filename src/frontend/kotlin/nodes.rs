//! What several hooks read from a node.

use super::head::unquoted;
use crate::frontend::driver::{Lowering, Node};
use crate::frontend::token::TokenKind;
use crate::ir::{ExprId, Kind};

/// The block between the braces that are children of `node`.
pub fn braces(this: &mut Lowering, node: Node) -> ExprId {
    let opening = node.token("{").unwrap_or(node).span();
    let span = opening.to(node.token("}").unwrap_or(node).span());
    let mark = this.file.open();
    this.scoped(node, |this| {
        node.child_called("statements").into_iter().for_each(|list| this.statement(list))
    });
    this.file.close(mark, Kind::Block { tail: false }, span)
}

/// The name in `name@`, if that stands before a node.
pub fn label_before<'a>(this: &Lowering<'a>, node: Node) -> Option<&'a str> {
    let previous = this.stream.at(node.span().start).checked_sub(1)?;
    this.stream
        .word(previous)
        .strip_suffix('@')
        .filter(|_| this.stream.has_kind(previous, TokenKind::Label))
        .map(unquoted)
}

pub fn type_constant(this: &mut Lowering, node: Node) -> ExprId {
    this.add_named(Kind::Constant, this.type_name(node), node.span(), &[])
}
