//! Methods, blocks and lambdas. A method sees no variable from outside it, and a block sees all.

use super::control::{body, redoable};
use crate::frontend::driver::{Header, Lowering, Node};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Span, deeper};

/// What a block without parameters may call them.
const IMPLIED_NAMES: [&str; 10] = ["it", "_1", "_2", "_3", "_4", "_5", "_6", "_7", "_8", "_9"];

pub fn method(this: &mut Lowering, node: Node) -> ExprId {
    let name = node.field(Field::Name).unwrap_or(node);
    let written = this.source(name);
    // No caller gets the result of a constructor or a setter.
    let is_setter = written.ends_with('=') && !matches!(written, "==" | "===" | "!=" | "<=" | ">=");
    let has_result = written != "initialize" && !is_setter;
    let header = Header { node, name: Some(name), body: body_or_end(node), is_method: true };
    this.named(written, node, |this| {
        this.function_by(header, |this| {
            this.context.first_visible = this.file.symbols.len();
            let mut parameters = parameters(this, node);
            parameters.extend(yielded_block(this, node));
            let statements = this.returning_here(None, |this| statements(this, node));
            (parameters, if has_result { this.with_value(statements) } else { statements })
        })
    })
}

/// `-> { }`
pub fn lambda(this: &mut Lowering, node: Node) -> ExprId {
    closure(this, node, node.field(Field::Body).unwrap_or(node), true)
}

/// Unless it `has_own_return`, a `return` in it leaves the method.
pub fn block(this: &mut Lowering, node: Node, has_own_return: bool) -> ExprId {
    closure(this, node, node, has_own_return)
}

/// The block of a `sig`. Its statements are no code, and a comment above it is for the method below.
pub fn signature_block(this: &mut Lowering, node: Node) -> ExprId {
    let items = this.file.items.len();
    let header = Header { node, name: None, body: body_or_end(node), is_method: false };
    let function = this.function_by(header, |this| {
        (Vec::new(), this.file.leaf(Kind::Block { tail: true }, node.span().beginning()))
    });
    this.file.items.truncate(items);
    function
}

/// `node` has the parameters, and `block` the body.
fn closure(this: &mut Lowering, node: Node, block: Node, has_own_return: bool) -> ExprId {
    let first_visible = this.context.first_visible;
    let method = this.context.function;
    this.function_by(Header { node, name: None, body: body_or_end(block), is_method: false }, |this| {
        this.context.first_visible = first_visible;
        this.context.function = method;
        let has_parameters = node.field(Field::Parameters).is_some();
        let parameters =
            if has_parameters { parameters(this, node) } else { implied_parameters(this, block) };
        let lower = |this: &mut Lowering| redoable(this, |this| statements(this, block));
        let statements = if has_own_return { this.returning_here(None, lower) } else { lower(this) };
        (parameters, this.with_value(statements))
    })
}

fn body_or_end(function: Node) -> Node {
    function.field(Field::Body).or(function.parts().last()).unwrap_or(function)
}

fn statements(this: &mut Lowering, function: Node) -> ExprId {
    match function.field(Field::Body) {
        Some(list) if list.is("body_statement") || list.is("block_body") => body(this, list),
        Some(expression) => this.block(expression),
        None => this.file.leaf(Kind::Block { tail: false }, body_or_end(function).span().beginning()),
    }
}

fn declare_parameter(this: &mut Lowering, written: &str, span: Span) -> ExprId {
    let variable = this.declare_named(written, span);
    this.mark_parameter(variable)
}

/// In `|row; total|`, `total` is a variable of the block's own.
fn parameters(this: &mut Lowering, function: Node) -> Vec<ExprId> {
    let mut parameters = Vec::new();
    for node in function.children_in(Field::Parameters).filter(|node| !node.is("hash_splat_nil")) {
        if node.field_name() == Field::Locals {
            this.declare_named(this.source(node), node.span());
        } else {
            parameters.push(parameter(this, node));
        }
    }
    parameters
}

/// One without a name, such as `*`, goes by its sign.
fn parameter(this: &mut Lowering, node: Node) -> ExprId {
    if node.is("destructured_parameter") {
        return deeper(|| this.list(Kind::Tuple, node.span(), node.children(), parameter));
    }
    let name = node.field(Field::Name).unwrap_or(node);
    let variable = declare_parameter(this, this.source(name), name.span());
    if let Some(default) = node.field(Field::Value) {
        let default = this.expression(default);
        this.context.defaults.push((variable, default));
    }
    match node.grammar_kind() {
        "splat_parameter" | "forward_parameter" => this.file.add(Kind::Splat, node.span(), &[variable]),
        "hash_splat_parameter" => this.file.add(Kind::SplatMap, node.span(), &[variable]),
        _ => variable,
    }
}

/// The parameter that `yield` calls, in a method that names no block.
fn yielded_block(this: &mut Lowering, method: Node) -> Option<ExprId> {
    let is_method = |node: Node| node.is("method") || node.is("singleton_method");
    let needs_one = this.source(method).contains("yield")
        && !method.children_in(Field::Parameters).any(|parameter| parameter.is("block_parameter"))
        && method.descendants(|node| !is_method(node)).any(|node| node.is("yield"));
    needs_one.then(|| declare_parameter(this, "yield", method.span().beginning()))
}

/// `it`, or `_1` and the following up to the last that the block reads. They are declared with an empty span.
fn implied_parameters(this: &mut Lowering, block: Node) -> Vec<ExprId> {
    let is_function = |node: Node| {
        ["block", "do_block", "lambda", "method", "singleton_method"].contains(&node.grammar_kind())
    };
    let nodes = block.descendants(|node| !is_function(node));
    let names = nodes.filter(|node| node.is("identifier") && node.field_name() != Field::Method);
    let last =
        names.filter_map(|node| IMPLIED_NAMES.iter().position(|&name| name == this.source(node))).max();
    let implied = match last {
        None => return Vec::new(),
        Some(0) => &IMPLIED_NAMES[..1],
        Some(last) => &IMPLIED_NAMES[1..=last],
    };
    let first = this.file.names.intern(implied[0]);
    let is_written = |symbol| !this.file.symbol(symbol).declaration.range().is_empty();
    if this.visible_variable(first).is_some_and(is_written) {
        return Vec::new();
    }
    implied.iter().map(|name| declare_parameter(this, name, block.span().beginning())).collect()
}
