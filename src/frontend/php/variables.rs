//! Variables and closures. A variable belongs to its whole function, and a function sees none from outside it but those
//! that it names after `use` or `global`. An arrow function takes those that it reads.

use crate::frontend::driver::{Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::frontend::token::any_of;
use crate::ir::{ExprId, Kind, Span, Symbol, SymbolId, SymbolKind};

const IS_IN_EVERY_SCOPE: fn(&str) -> bool = any_of!(
    "$this" "$GLOBALS" "$_COOKIE" "$_ENV" "$_FILES" "$_GET" "$_POST" "$_REQUEST" "$_SERVER" "$_SESSION"
);

/// Declares the variables of a function whose parameters are declared, or those of a file's top level.
pub fn declare_all(this: &mut Lowering, holder: Node) {
    for parameter in holder.children_in(Field::Parameters) {
        finish_parameter(this, parameter);
    }
    for taken in taken_by(holder) {
        let variable = taken.unwrapped(&[Role::Transparent]);
        let Some(symbol) = declare(this, holder, this.source(variable), variable.span()) else { continue };
        let symbol = this.file.symbol_mut(symbol);
        symbol.kind = SymbolKind::Captured;
        symbol.shared = taken.is("by_ref");
    }
    let is_arrow = holder.is("arrow_function");
    let body = holder.field(Field::Body).unwrap_or(holder);
    for variable in variables_in(this, body) {
        let name = this.name(variable);
        if this.scopes.lookup(name).is_some() {
            continue;
        }
        let kind = match this.source(variable) {
            _ if is_arrow && this.scopes.visible(name).is_some() => SymbolKind::Captured,
            "$value" if holder.is("property_hook") => SymbolKind::Parameter,
            _ => SymbolKind::Local,
        };
        if let Some(symbol) = declare(this, holder, this.source(variable), variable.span()) {
            this.file.symbol_mut(symbol).kind = kind;
        }
    }
}

/// Without those of the functions and classes in it, and without static properties.
fn variables_in<'n>(this: &Lowering, body: Node<'n>) -> Vec<Node<'n>> {
    let is_own = |node: Node| match node.kind() {
        Role::Identifier | Role::Class | Role::Members => false,
        Role::Hook(_) => {
            !["anonymous_function", "arrow_function", "function_definition"].iter().any(|kind| node.is(kind))
        }
        _ => true,
    };
    let text = this.stream.text;
    let is_variable =
        |node: &Node| node.kind() == Role::Identifier && !text[..node.span().start as usize].ends_with("::");
    let below = is_own(body).then(|| body.descendants(is_own)).into_iter().flatten();
    let mut variables = Vec::new();
    for node in std::iter::once(body).chain(below) {
        if node.is("anonymous_function") {
            variables.extend(taken_by(node).map(|taken| taken.unwrapped(&[Role::Transparent])));
        } else if is_variable(&node) {
            variables.push(node);
        }
    }
    variables
}

/// What a closure names after `use`.
fn taken_by(closure: Node) -> impl Iterator<Item = Node> {
    closure.children().filter(|child| child.is("anonymous_function_use_clause")).flat_map(Node::children)
}

/// `None` for a name that means the same everywhere.
fn declare(this: &mut Lowering, holder: Node, name: &str, span: Span) -> Option<SymbolId> {
    if IS_IN_EVERY_SCOPE(name) {
        return None;
    }
    let name = this.file.names.intern(name);
    let symbol = this.scopes.bind(&mut this.file, name, span);
    this.file.symbol_mut(symbol).scope = holder.span();
    Some(symbol)
}

/// The caller sees what is assigned to a parameter with `&`. One that is also a property may have hooks.
fn finish_parameter(this: &mut Lowering, parameter: Node) {
    let Some(name) = parameter.field(Field::Name) else { return };
    let variable = name.unwrapped(&[Role::Transparent]);
    if name.is("by_ref") || parameter.children().any(|part| part.is("reference_modifier")) {
        share(this, variable).into_iter().for_each(|symbol| symbol.is_alias = true);
    }
    property_hooks(this, variable, parameter);
}

/// Notes that other code may read or write a variable of the function at hand.
fn share<'s>(this: &'s mut Lowering, variable: Node) -> Option<&'s mut Symbol> {
    let name = this.name(variable);
    let symbol = this.file.symbol_mut(this.scopes.lookup(name)?);
    symbol.shared = true;
    Some(symbol)
}

/// Notes the same of the variable that a place is, or is an element of.
pub fn share_place(this: &mut Lowering, mut place: ExprId) {
    while let (Kind::Index, &[array, _]) = this.file.view(place) {
        place = array;
    }
    this.share(place);
}

/// `&place`
pub fn reference(this: &mut Lowering, place: ExprId, span: Span) -> ExprId {
    share_place(this, place);
    this.file.add(Kind::Borrow { mutable: true }, span, &[place])
}

/// A closure or an arrow function, over the variables that it copies when it is made.
pub fn closure(this: &mut Lowering, node: Node) -> ExprId {
    let first = this.file.symbols.len();
    let function = this.function(node);
    if this.file.present(function).is_none() {
        return function;
    }
    let mut copied = Vec::new();
    for taken in taken_by(node) {
        if taken.is("by_ref") {
            share(this, taken.unwrapped(&[Role::Transparent]));
        } else {
            let name = this.name(taken);
            copied.push((name, taken.span()));
        }
    }
    if node.is("arrow_function") {
        let captured = this.file.symbols[first..].iter().filter(|symbol| symbol.kind == SymbolKind::Captured);
        copied.extend(captured.map(|symbol| (symbol.name, symbol.declaration)));
    }
    let mark = this.file.open();
    for (name, span) in copied {
        let read = this.scopes.lookup(name).map(|symbol| this.file.leaf(Kind::Var(symbol), span));
        read.into_iter().for_each(|read| this.file.push(read));
    }
    this.file.close(mark, Kind::Function, node.span())
}

/// The functions among the values and the hooks of some properties.
pub fn property(this: &mut Lowering, node: Node) -> ExprId {
    let name = node.child(Role::Declarator).and_then(Node::first).unwrap_or(node);
    let values = this.members(node);
    let parts = Vec::from_iter(this.file.present(values).into_iter().chain(property_hooks(this, name, node)));
    this.add_named(Kind::Construct, "class", node.span(), &parts)
}

/// Each is a method, named as in `$total.get`.
fn property_hooks(this: &mut Lowering, name: Node, declaration: Node) -> Vec<ExprId> {
    let Some(list) = declaration.last().filter(|last| last.is("property_hook_list")) else {
        return Vec::new();
    };
    this.named(this.source(name), list, |this| {
        let lower = |hook: Node| {
            let name = hook.child_called("name")?;
            let function = this.named(this.source(name), hook, |this| this.function(hook));
            this.file.present(function)
        };
        list.children().filter_map(lower).collect()
    })
}

/// `global $name` holds for the whole function, and is no step.
pub fn global(this: &mut Lowering, node: Node) -> ExprId {
    for variable in node.children() {
        let name = this.name(variable);
        if let Some(symbol) = this.scopes.lookup(name).filter(|_| this.context.depth > 0) {
            let symbol = this.file.symbol_mut(symbol);
            symbol.kind = if symbol.kind == SymbolKind::Local { SymbolKind::Global } else { symbol.kind };
            symbol.shared = true;
        }
    }
    this.absent(node)
}

/// `static $name = value` keeps its value between calls, and takes the first only once.
pub fn static_variable(this: &mut Lowering, node: Node) -> ExprId {
    share(this, node.first().unwrap_or(node));
    let effect = Kind::Effect(this.file.names.intern("static-variable"));
    this.without_branches(|this| this.list(effect, node.span(), node.children(), Lowering::expression))
}

/// The table of a function's own variables, which `$$name` looks into.
pub const ALL_VARIABLES: &str = "$$";

/// `$$name` or `${value}`. In a string, `${name}` is `$name`, and `${name[0]}` is `$name[0]`.
pub fn dynamic(this: &mut Lowering, node: Node) -> ExprId {
    let inner = node.first().unwrap_or(node);
    if inner.is("name") {
        return by_name(this, this.source(inner), inner.span());
    }
    if let Some(array) = inner.first().filter(|array| inner.is("subscript_expression") && array.is("name")) {
        let array = by_name(this, this.source(array), array.span());
        let index = this.optional(inner, inner.children().nth(1), Lowering::expression);
        return this.file.add(Kind::Index, node.span(), &[array, index]);
    }
    let name = this.file.names.intern(ALL_VARIABLES);
    let parts = [this.global(name, node.span().beginning()), this.expression(inner)];
    this.file.add(Kind::Index, node.span(), &parts)
}

/// The variable that a name without its `$` stands for.
pub fn by_name(this: &mut Lowering, name: &str, span: Span) -> ExprId {
    let name = this.file.names.intern(&format!("${name}"));
    match this.scopes.lookup(name) {
        Some(symbol) => this.file.leaf(Kind::Var(symbol), span),
        None => this.variable(name, span),
    }
}
