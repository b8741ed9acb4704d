//! Variables. An object is made by a call of its class, however that is written, so these are one tree:
//!
//! ```text
//! Size size(2, 3);        Size size = {2, 3};        auto size = Size{2, 3};
//! ```
//!
//! An object that is there for its destructor guards the rest of its block.

use std::ops::Range;

use super::expression::call_of;
use super::is_made_up;
use crate::frontend::c::hooks::declarators;
use crate::frontend::cpp::names::{Written, is_number_type};
use crate::frontend::driver::{Binding, Lowering, Node, Role, Stream};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::frontend::token::TokenKind;
use crate::ir::{Collection, ExprId, Kind};

/// How many tokens after an object are searched for a use of it.
const MAX_SEARCH: usize = 1000;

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
    let parts = if this.file.kind(pattern) == Kind::Tuple { this.file.children(pattern) } else { &[pattern] };
    for part in parts.to_vec() {
        if let Kind::Bind(symbol) | Kind::Var(symbol) = this.file.kind(part) {
            this.file.symbol_mut(symbol).shared = true;
        }
    }
}

/// The brackets of `name(a, b)` or `name{a, b}`, which the draft has as a call of nothing.
fn brackets(value: Node) -> Option<Node> {
    let is_call = value.is("call_expression") || value.is("compound_literal_expression");
    value.last().filter(|_| is_call && value.first().is_some_and(is_made_up))
}

/// The value of what has no class, or none that is known. One value in brackets stands for itself.
pub fn first_value(this: &mut Lowering, value: Node) -> ExprId {
    let Some(list) = brackets(value) else { return this.expression(value) };
    match (list.first(), list.children().nth(1)) {
        (Some(only), None) if !only.is("initializer_pair") => this.expression(only),
        _ => elements(this, list),
    }
}

fn elements(this: &mut Lowering, list: Node) -> ExprId {
    this.list(Kind::Collect(Collection::List), list.span(), list.children(), Lowering::expression)
}

pub fn declaration(this: &mut Lowering, node: Node) -> ExprId {
    let stream = this.stream;
    let is_statement = this.is_statement(node);
    let mut variables = node.fields(Field::Declarator).filter(|&variable| !is_made_up(variable)).peekable();
    let first = variables.peek().map_or(node.span().end, |first| first.span().start);
    let type_tokens = stream.at(node.span().start)..stream.at(first);
    let declared_type = Written::of(stream, type_tokens.clone());
    let is_static = type_tokens.clone().any(|index| matches!(stream.word(index), "static" | "thread_local"));
    for variable in variables {
        let Some(name) =
            declarators(variable).find(|part| matches!(part.kind(), Role::Identifier | Role::Tuple))
        else {
            continue;
        };
        let tokens = stream.within(name.span());
        let is_first = variable.span().start == first;
        let is_array = stream.is(tokens.end, "[") && !stream.is(tokens.end + 1, "[");
        let is_indirect = if is_first {
            declared_type.is_indirect
        } else {
            matches!(stream.before(tokens.start), "*" | "&")
        };
        let class = declared_type.last(stream);
        let is_object = !(is_array || is_indirect || class.is_empty() || is_number_type(class))
            && !class.starts_with("decltype");
        let span = if is_first { node.span().to(variable.span()) } else { variable.span() };
        let target = declare(this, name);
        let written_value = variable.field(Field::Value);
        let list = written_value.and_then(brackets);
        let is_constructed = is_object && (list.is_some() || written_value.is_none());
        let value = match (written_value, list) {
            _ if is_constructed => {
                let class_span = if is_first { stream.span(type_tokens.clone()) } else { name.span() };
                this.named(this.source(name), variable, |this| {
                    call_of(this, &declared_type, class_span, list.and(written_value), span)
                })
            }
            (_, Some(list)) if is_array => elements(this, list),
            (Some(value), Some(_)) => {
                this.named(this.source(name), variable, |this| first_value(this, value))
            }
            (Some(value), None) => this.bound_to(name, value),
            (None, _) => this.absent(variable),
        };
        // The next call reads what this one stores.
        if is_static {
            share(this, target);
        }
        if this.file.present(value).is_none() {
            continue;
        }
        if matches!(this.file.kind(target), Kind::Bind(symbol) if this.file.symbol(symbol).shared && !is_static)
            && matches!(this.file.kind(value), Kind::Var(_))
        {
            share(this, value);
        }
        let has_arguments = this.file.kind(value) == Kind::Call && is_given_value(this, value);
        let guards = is_statement
            && has_arguments
            && !(is_static || is_indirect)
            && (this.file.called_name(value).is_some_and(is_named_as_guard)
                && (is_constructed || class == "auto")
                || is_constructed && is_never_used(stream, tokens.start..stream.at(variable.span().end)));
        let statement = if guards {
            this.guard_rest(span, value, target, false)
        } else {
            this.file.add(Kind::Assign, span, &[target, value])
        };
        this.file.push(statement);
    }
    this.absent(node)
}

/// `while (auto row = next())`
pub fn in_condition(this: &mut Lowering, node: Node) -> ExprId {
    let value = this.optional(node, node.field(Field::Value), first_value);
    let target = this.optional(node, node.field(Field::Declarator), declare);
    this.file.add(Kind::Assign, node.span(), &[target, value])
}

/// Whether a call has an argument that is no type.
fn is_given_value(this: &Lowering, call: ExprId) -> bool {
    this.file
        .children(call)
        .iter()
        .skip(1)
        .any(|&argument| !matches!(this.file.kind(argument), Kind::Type(_)))
}

/// `lock_guard`, `QMutexLocker`, `ScopedTimer` or `finally`, but not `Block`.
fn is_named_as_guard(path: &str) -> bool {
    let name = path.rsplit("::").next().unwrap_or(path);
    let starts = name.match_indices(|letter: char| letter == '_' || letter.is_ascii_uppercase());
    let words = [0].into_iter().chain(starts.map(|(start, _)| start));
    words.map(|start| name[start..].trim_start_matches('_')).any(|rest| {
        let length = rest.bytes().skip(1).take_while(u8::is_ascii_lowercase).count() + 1;
        ["blocker", "defer", "finally", "guard", "lock", "locker", "scope", "scoped"]
            .iter()
            .any(|word| rest.get(..length).is_some_and(|own| own.eq_ignore_ascii_case(word)))
    })
}

/// Whether the rest of its block lacks the name with which a declarator starts.
fn is_never_used(stream: &Stream, declarator: Range<usize>) -> bool {
    let name = stream.word(declarator.start);
    let is_use = |index: usize| stream.is(index, name) && !matches!(stream.before(index), "." | ">");
    let ends_scope =
        |index: usize| stream.has_kind(index, TokenKind::Close) && stream.partner(index) < declarator.start;
    let stop = (declarator.end..stream.tokens.len())
        .take(MAX_SEARCH)
        .find(|&index| is_use(index) || ends_scope(index));
    stop.is_some_and(|stop| stream.is(stop, "}"))
}
