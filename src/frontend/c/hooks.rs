//! The constructs of C that fit no role.

use crate::frontend::c_family::hooks::{declarators, labels};
use crate::frontend::driver::{Lowering, Node, Role, SWITCH};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind};

pub fn function(this: &mut Lowering, node: Node) -> ExprId {
    let parts = || node.fields(Field::Declarator).flat_map(declarators);
    let (Some(name), Some(body)) = (parts().last(), node.field(Field::Body)) else {
        return this.absent(node);
    };
    let signature = parts().filter(|part| part.is("function_declarator")).last();
    this.named(this.source(name), node, |this| this.function_with(node, body, signature))
}

pub fn declaration(this: &mut Lowering, node: Node) -> ExprId {
    for declarator in node.fields(Field::Declarator) {
        let is_prototype = |part: Node| {
            part.is("function_declarator") && part.first().is_some_and(|name| name.kind() == Role::Identifier)
        };
        let name = declarators(declarator).last().filter(|name| name.kind() == Role::Identifier);
        let Some(name) = name.filter(|_| !declarators(declarator).any(is_prototype)) else { continue };
        let target = this.declare(name);
        // The next call reads what this one stores.
        let is_static = node.children().any(|part| this.source(part) == "static");
        if is_static {
            this.share(target);
        }
        if let Some(value) = declarator.field(Field::Value).map(|value| this.expression(value)) {
            let assignment = this.file.add(Kind::Assign, declarator.span(), &[target, value]);
            this.file.push(assignment);
        }
    }
    this.absent(node)
}

pub fn switch(this: &mut Lowering, node: Node) -> ExprId {
    this.falling_switch(SWITCH, node, labels)
}
