//! The constructs of C++ that fit no role, as the draft has them.

pub mod control;
pub mod declaration;
pub mod expression;
mod first_values;
pub mod function;
mod guards;

use super::names::Written;
use crate::frontend::driver::{Lowering, Node};

/// Whether the draft has a node that the source lacks.
fn is_made_up(node: Node) -> bool {
    node.span().start == node.span().end
}

fn written(this: &Lowering, node: Node) -> Written {
    Written::of(this.stream, this.stream.within(node.span()))
}
