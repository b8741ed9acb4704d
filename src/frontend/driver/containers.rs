//! Classes and namespaces whose members are parsed on their own, as later pieces.

use super::lowering::{Container, Lowering};
use super::role::Node;
use crate::frontend::lower::Lower;
use crate::ir::ExprId;

impl<'a> Lowering<'a> {
    /// Lowers one, to nothing. The functions of the pieces inside it are named after its `class`, if it is one.
    pub fn open_container(&mut self, class: Option<&'a str>, node: Node, body: Node) -> ExprId {
        self.note_item(node, body);
        self.containers.extend(class.map(|name| Container { name, end: node.span().end }));
        self.absent(node)
    }

    /// Starts the qualified names of a piece with the classes that are still open there.
    pub(super) fn enter_containers(&mut self, piece: Node) {
        while self.containers.pop_if(|container| container.end <= piece.span().start).is_some() {}
        self.path = self.containers.iter().map(|container| container.name).collect();
        self.class = self.path.last().map(|class| self.file.names.intern(class));
    }
}
