//! Names, members and calls. What only looks like a statement or an operator, such as `echo` or `clone`, is a call too.

use super::arrays::target;
use super::variables::{by_name, reference};
use crate::frontend::driver::{Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::frontend::token::any_of;
use crate::ir::{Collection, ExprId, Kind, deeper};

/// The operator that makes a closure of a call without its arguments, as `strlen(...)` does.
pub const CALLABLE: &str = "::";

/// A name without its namespace, which an import may spell out instead.
pub fn short_name(source: &str) -> &str {
    let name = source.rsplit('\\').next().unwrap_or(source);
    ["self", "static", "parent"].into_iter().find(|own| own.eq_ignore_ascii_case(name)).unwrap_or(name)
}

/// A constant or a class, or `exit` without arguments.
pub fn name(this: &mut Lowering, node: Node) -> ExprId {
    let name = short_name(this.source(node));
    if name.eq_ignore_ascii_case("exit") || name.eq_ignore_ascii_case("die") {
        return built_in_call(this, "exit", node, &[]);
    }
    let name = this.file.names.intern(name);
    this.global(name, node.span())
}

pub fn class_constant(this: &mut Lowering, class: Node) -> ExprId {
    this.add_named(Kind::Constant, short_name(this.source(class)), class.span(), &[])
}

/// The name after `->` or `::`, unless it is computed.
fn written_member(node: Node) -> Option<Node> {
    let member = node.field(Field::Name).or(node.last())?;
    let is_static_property =
        node.is("scoped_property_access_expression") && member.kind() == Role::Identifier;
    (!node.has("{") && (member.is("name") || is_static_property)).then_some(member)
}

/// `$object->name`, `Class::NAME` or `Class::$name`. A computed name is an index.
pub fn member(this: &mut Lowering, node: Node) -> ExprId {
    let object = this.object(node);
    if let Some(member) = written_member(node) {
        let name = this.name(member);
        return this.file.add(Kind::Field(name), node.span(), &[object]);
    }
    let computed = node.field(Field::Name).or(node.last());
    // The grammar calls any expression in `Class::{value}` a name.
    let computed = computed.map(|name| if name.is("name") { name.first().unwrap_or(name) } else { name });
    let name = this.in_chain(node.span(), |this| this.optional(node, computed, Lowering::expression));
    this.file.add(Kind::Index, node.span(), &[object, name])
}

/// `$object->name()` or `Class::name()`
pub fn method_call(this: &mut Lowering, node: Node) -> ExprId {
    let call = if let Some(method) = written_member(node) {
        let receiver = this.object(node);
        let is_own = this.context.is_method
            && Some(this.name(method)) == this.context.function
            && matches!(this.file.free_name(receiver), Some("self" | "static"));
        if is_own {
            let callee =
                this.add_named(Kind::Own, this.source(method), node.span().to(method.span()), &[receiver]);
            this.with_arguments(node, Kind::Call, Some(callee), this.source(method))
        } else {
            this.call_by_name(node, Some(receiver), method)
        }
    } else {
        let callee = member(this, node);
        this.with_arguments(node, Kind::Call, Some(callee), "")
    };
    unless_callable(this, node, call)
}

pub fn function_call(this: &mut Lowering, node: Node) -> ExprId {
    let callee = node.first().unwrap_or(node);
    let call = if callee.is("name") {
        let written = short_name(this.source(callee));
        let small = written.to_ascii_lowercase();
        if let Some(construct) = construct(this, node, &small) {
            return construct;
        }
        let is_own = !this.context.is_method
            && this
                .context
                .function
                .is_some_and(|own| this.file.names.text(own).eq_ignore_ascii_case(written));
        let name = match small.as_str() {
            "die" | "exit" => this.file.names.intern("exit"),
            _ => this.file.names.intern_as(written, &small),
        };
        let function = if is_own {
            this.file.leaf(Kind::Own(name), callee.span())
        } else {
            this.global(name, callee.span())
        };
        let call = this.with_arguments(node, Kind::Call, Some(function), written);
        with_references(this, call, &small)
    } else {
        let function = this.expression(callee);
        this.with_arguments(node, Kind::Call, Some(function), "")
    };
    unless_callable(this, node, call)
}

fn unless_callable(this: &mut Lowering, node: Node, call: ExprId) -> ExprId {
    if !node.children_in(Field::Arguments).any(|argument| argument.is("variadic_placeholder")) {
        return call;
    }
    let (kind, &[callee, ..]) = this.file.view(call) else { return call };
    let call = this.file.add(kind, node.span(), &[callee]);
    this.add_named(Kind::Operator, CALLABLE, node.span(), &[call])
}

/// What is written as a call, but works on its arguments' variables.
fn construct(this: &mut Lowering, node: Node, name: &str) -> Option<ExprId> {
    let values = || node.children_in(Field::Arguments).filter_map(Node::last);
    match name {
        "isset" | "empty" => {
            let operator = Kind::Operator(this.file.names.intern(name));
            Some(this.list(operator, node.span(), values(), Lowering::expression))
        }
        "unset" => Some(this.list(Kind::Delete, node.span(), values(), target)),
        // `compact('size')` is `['size' => $size]`.
        "compact" if values().all(|value| value.kind() == Role::Text) => {
            Some(this.list(Kind::Collect(Collection::Map), node.span(), values(), |this, key| {
                let name = this.text_of([key]);
                let variable = by_name(this, &name, key.span());
                this.add_named(Kind::Member, &name, key.span(), &[variable])
            }))
        }
        _ => None,
    }
}

const WRITES_FIRST_ARGUMENT: fn(&str) -> bool = any_of!(
    "array_pop" "array_push" "array_shift" "array_splice" "array_unshift" "array_walk"
    "array_walk_recursive" "arsort" "asort" "krsort" "ksort" "natcasesort" "natsort" "rsort" "settype"
    "shuffle" "sort" "uasort" "uksort" "usort"
);

/// The positions of the arguments that a built-in function writes to.
fn written_arguments(function: &str) -> &'static [usize] {
    match function {
        _ if WRITES_FIRST_ARGUMENT(function) => &[0],
        "mb_parse_str" | "parse_str" | "passthru" | "system" => &[1],
        "exec" => &[1, 2],
        "preg_match" | "preg_match_all" | "proc_open" | "similar_text" => &[2],
        "str_ireplace" | "str_replace" => &[3],
        "preg_replace" | "preg_replace_callback" => &[4],
        _ => &[],
    }
}

/// Nothing at a call shows which arguments are references, so only those of built-in functions are known.
fn with_references(this: &mut Lowering, call: ExprId, function: &str) -> ExprId {
    let positions = written_arguments(function);
    if positions.is_empty() {
        return call;
    }
    let mut parts = this.file.children(call).to_vec();
    for (_, argument) in
        parts.iter_mut().skip(1).enumerate().filter(|(position, _)| positions.contains(position))
    {
        if matches!(this.file.kind(*argument), Kind::Var(_) | Kind::Index | Kind::Field(_)) {
            *argument = reference(this, *argument, this.file.span(*argument));
        }
    }
    this.file.add(Kind::Call, this.file.span(call), &parts)
}

/// A named argument has the name of its parameter, with the `$`.
pub fn argument(this: &mut Lowering, node: Node) -> ExprId {
    let value = this.optional(node, node.last(), Lowering::expression);
    match node.field(Field::Name) {
        Some(name) => this.named_argument(&format!("${}", this.source(name)), node.span(), value),
        None => value,
    }
}

/// The methods of an anonymous class are functions in the one that makes it.
pub fn new_object(this: &mut Lowering, node: Node) -> ExprId {
    let class = node.first().unwrap_or(node);
    if class.is("anonymous_class") {
        let is_base = |child: &Node| child.is("base_clause") || child.is("class_interface_clause");
        let base = class.children().find(is_base).and_then(Node::first);
        let base = base.map_or("class", |base| short_name(this.source(base)));
        let mark = this.file.open();
        this.push_all(
            class.child(Role::Arguments).into_iter().flat_map(Node::children),
            Lowering::expression,
        );
        let members = this.anonymous_class(base, class.field(Field::Body).unwrap_or(class));
        this.file.present(members).into_iter().for_each(|members| this.file.push(members));
        let name = this.file.names.intern(base);
        return this.file.close(mark, Kind::Construct(name), node.span());
    }
    if class.is("name") {
        let made = short_name(this.source(class));
        let name = this.file.names.intern(made);
        return this.with_arguments(node, Kind::Construct(name), None, made);
    }
    let computed = this.expression(class);
    let constructor = this.add_named(Kind::Operator, "new", class.span(), &[computed]);
    this.with_arguments(node, Kind::Call, Some(constructor), "")
}

/// A call of a function that the first token of `node` stands for.
pub fn built_in_call(this: &mut Lowering, function: &str, node: Node, arguments: &[ExprId]) -> ExprId {
    let name = this.file.names.intern(function);
    let function = this.global(name, node.parts().next().unwrap_or(node).span());
    this.file.add(Kind::Call, node.span(), &[&[function], arguments].concat())
}

/// `echo`, `print`, `clone`, `include` and their like.
pub fn keyword_call(this: &mut Lowering, node: Node) -> ExprId {
    // Nobody wrote the `echo` before some HTML.
    let is_html = node.first().is_some_and(|only| only.span() == node.span());
    let mark = this.file.open();
    if is_html {
        this.push_all(node.first(), html);
    } else {
        node.children().for_each(|child| push_listed(this, child));
    }
    let arguments = this.file.take(mark);
    built_in_call(this, node.operator(), node, &arguments)
}

/// Pushes a value, or each of several that commas part.
fn push_listed(this: &mut Lowering, node: Node) {
    if matches!(node.kind(), Role::Sequence | Role::Arguments) {
        node.children().for_each(|child| deeper(|| push_listed(this, child)));
    } else {
        this.push_all([node], Lowering::expression);
    }
}

/// Markup counts by its words, as a called name does. If it were just a string, all templates would be alike.
fn html(this: &mut Lowering, node: Node) -> ExprId {
    let words = Vec::from_iter(this.source(node).split_ascii_whitespace()).join(" ");
    // With full stops it would pass for a qualified name, of which only the end counts.
    this.add_named(Kind::Constant, &words.replace('.', "·"), node.span(), &[])
}
