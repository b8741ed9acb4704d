//! Variables. An object is made by a call of its class, however that is written, so these are one tree:
//!
//! ```text
//! Size size(2, 3);        Size size = {2, 3};        auto size = Size{2, 3};
//! ```
//!
//! An object that is there for its destructor guards the rest of its block.

use super::expression::call_of;
use super::first_values::{brackets, elements, first_value};
use super::guards::{is_call_with_value, is_named_as_guard, is_never_used};
use super::is_made_up;
use crate::frontend::c_family::hooks::declarators;
use crate::frontend::cpp::names::{Written, is_number_type};
use crate::frontend::driver::{Binding, Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Span};

/// How many tokens before a reference are searched for its `const`.
const MAX_SEARCH: usize = 64;

/// Declares a name, or those of a structured binding.
pub fn declare(this: &mut Lowering, name: Node) -> ExprId {
    let pattern = this.pattern(name, Binding::Declare);
    let stream = this.stream;
    let first = stream.at(name.span().start);
    let mut declared_type = (0..first).rev().take(MAX_SEARCH).map(|index| stream.word(index));
    // What is assigned to a reference is read elsewhere.
    if declared_type.next() == Some("&")
        && !declared_type
            .take_while(|word| !matches!(*word, "(" | "," | ";" | "{" | "}"))
            .any(|word| word == "const")
    {
        share(this, pattern);
    }
    pattern
}

/// Says that the variables of a pattern, or the one that is read, are seen from elsewhere.
fn share(this: &mut Lowering, pattern: ExprId) {
    let parts = if this.file.kind(pattern) == Kind::Tuple {
        this.file.children(pattern).to_vec()
    } else {
        vec![pattern]
    };
    for part in parts {
        this.share(part);
    }
}

/// What a declaration says of all its variables.
struct Specifiers {
    span: Span,
    written: Written,
    is_static: bool,
    /// Not so in the head of a counting loop, where nothing can be guarded.
    is_statement: bool,
}

pub fn declaration(this: &mut Lowering, node: Node) -> ExprId {
    let stream = this.stream;
    let mut variables = node.fields(Field::Declarator).filter(|&variable| !is_made_up(variable)).peekable();
    let first = variables.peek().map_or(node.span().end, |first| first.span().start);
    let tokens = stream.at(node.span().start)..stream.at(first);
    let mut specifiers = Specifiers {
        span: Span { end: first, ..node.span() },
        written: Written::of(stream, tokens.clone()),
        is_static: tokens.into_iter().any(|index| matches!(stream.word(index), "static" | "thread_local")),
        is_statement: this.is_statement(node),
    };
    for declarator in variables {
        if declarator.span().start != first {
            specifiers.span = declarator.span().beginning();
            specifiers.written.is_indirect =
                matches!(stream.before(stream.at(declarator.span().start)), "*" | "&");
        }
        let name = declarators(declarator).find(|part| matches!(part.kind(), Role::Identifier | Role::Tuple));
        if let Some(statement) = name.and_then(|name| variable(this, &specifiers, declarator, name)) {
            this.file.push(statement);
        }
    }
    this.absent(node)
}

/// Declares one. Gives the statement that sets it, if there is one.
fn variable(this: &mut Lowering, specifiers: &Specifiers, declarator: Node, name: Node) -> Option<ExprId> {
    let stream = this.stream;
    let span = specifiers.span.to(declarator.span());
    let target = declare(this, name);
    let is_reference =
        matches!(this.file.kind(target), Kind::Bind(symbol) if this.file.symbol(symbol).shared);
    // The next call reads what this one stores.
    if specifiers.is_static {
        share(this, target);
    }
    let after_name = stream.at(name.span().end);
    let is_array = stream.is(after_name, "[") && !stream.is(after_name + 1, "[");
    let class = specifiers.written.last(stream);
    let is_plain = is_array || specifiers.written.is_indirect;
    let is_object = !(is_plain || class.is_empty() || is_number_type(class) || class.starts_with("decltype"));
    let written = declarator.field(Field::Value);
    let is_constructed = is_object && written.is_none_or(|value| brackets(value).is_some());
    let value = match written.map(|value| (value, brackets(value))) {
        _ if is_constructed => {
            // Every object is declared so.
            this.file.idioms.extend(written.is_none().then_some(span));
            let callee = specifiers.span.to(name.span());
            this.named(this.source(name), declarator, |this| {
                call_of(this, &specifiers.written, callee, written, span)
            })
        }
        Some((_, Some(list))) if is_array => elements(this, list),
        Some((value, Some(_))) => this.named(this.source(name), declarator, |this| first_value(this, value)),
        Some((value, None)) => this.bound_to(name, value),
        None => return None,
    };
    if is_reference && matches!(this.file.kind(value), Kind::Var(_)) {
        share(this, value);
    }
    let may_guard = specifiers.is_statement
        && !specifiers.is_static
        && !is_plain
        && is_call_with_value(&this.file, value);
    let guards = may_guard
        && ((is_constructed || class == "auto") && is_named_as_guard(&this.file, value)
            || is_constructed && is_never_used(stream, stream.within(declarator.span())));
    Some(if guards {
        this.guard_rest(span, value, target, false)
    } else {
        this.file.add(Kind::Assign, span, &[target, value])
    })
}

/// `while (auto row = next())`
pub fn in_condition(this: &mut Lowering, node: Node) -> ExprId {
    let value = this.optional(node, node.field(Field::Value), first_value);
    let target = this.optional(node, node.field(Field::Declarator), declare);
    this.file.add(Kind::Assign, node.span(), &[target, value])
}
