//! Sorbet's types, which are written as calls. Like those of other languages, they leave no trace.

use crate::frontend::driver::{Lowering, Node};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::frontend::token::{is_among, word_end};

/// The words with which a signature may start.
const SIGNATURE_STARTS: &str =
    "abstract bind implementation overridable override params returns type_parameters void";

/// The `value` of `T.let(value, Type)`, `T.must(value)` and the like.
pub fn annotated_value<'n>(this: &Lowering, call: Node<'n>) -> Option<Node<'n>> {
    let is_annotation = this.source(call.field(Field::Receiver)?) == "T"
        && matches!(
            this.source(call.field(Field::Method)?),
            "let" | "cast" | "must" | "unsafe" | "assert_type!"
        )
        && call.field(Field::Block).is_none();
    call.children_in(Field::Arguments).next().filter(|_| is_annotation)
}

/// Whether it is the block of `sig { params(size: Integer).void }`.
pub fn is_signature(this: &Lowering, callee: &str, block: Node) -> bool {
    let body = block.field(Field::Body).map_or("", |body| this.source(body));
    callee == "sig" && is_among(SIGNATURE_STARTS, &body[..word_end(body.as_bytes(), 0)])
}
