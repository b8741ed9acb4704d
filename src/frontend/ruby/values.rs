//! Operators and collections.

use super::names::{bound, name};
use super::strings::key_name;
use crate::frontend::driver::{Lowering, Node};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::frontend::token::word_end;
use crate::ir::{Collection, ExprId, Kind, Name, Span};

/// One value, or a list of several, as after `return`. `None` if there is none.
pub fn values(this: &mut Lowering, list: Node) -> Option<ExprId> {
    let first = list.first()?;
    let span = list.span();
    Some(if list.children().all(|value| value.is("pair") || value.is("hash_splat_argument")) {
        this.list(Kind::Collect(Collection::Map), span, list.children(), Lowering::expression)
    } else if list.children().count() == 1 && !first.is("splat_argument") {
        this.expression(first)
    } else {
        this.list(Kind::Collect(Collection::List), span, list.children(), Lowering::expression)
    })
}

/// `kind` makes the node for a key that is a name. `size:` alone is `size: size`.
pub fn pair(this: &mut Lowering, node: Node, kind: fn(Name) -> Kind) -> ExprId {
    let key = node.first().unwrap_or(node);
    let Some(key_name) = key_name(this, node, key) else {
        return this.list(Kind::Pair, node.span(), node.children(), Lowering::expression);
    };
    let value = match node.field(Field::Value) {
        Some(value) if value.is("lambda") => {
            this.named(this.source(key), value, |this| this.expression(value))
        }
        Some(value) => this.expression(value),
        None => name(this, key),
    };
    this.add_named(kind, &key_name, node.span(), &[value])
}

/// `*list`, `**options` or `...`. Without a name it passes on the parameter that has none.
pub fn spread(this: &mut Lowering, node: Node) -> ExprId {
    let kind = if node.is("hash_splat_argument") { Kind::SplatMap } else { Kind::Splat };
    let value = passed_on(this, node);
    this.file.add(kind, node.span(), &[value])
}

pub fn passed_on(this: &mut Lowering, argument: Node) -> ExprId {
    match argument.first() {
        Some(value) => this.expression(value),
        None => {
            let sign = this.name(argument);
            this.variable(sign, argument.span())
        }
    }
}

pub fn range(this: &mut Lowering, node: Node) -> ExprId {
    let ends =
        [Field::Begin, Field::End].map(|field| this.optional(node, node.field(field), Lowering::expression));
    this.file.add(Kind::Range { inclusive: node.has("..") }, node.span(), &ends)
}

pub fn binary(this: &mut Lowering, node: Node) -> ExprId {
    let left = node.first().unwrap_or(node);
    match node.operator() {
        // It nearly always changes its left side.
        "<<" => {
            let append = this.file.names.intern("<<");
            this.list(Kind::Method(append), node.span(), node.children(), Lowering::expression)
        }
        "=~" if let groups = named_groups(this, left)
            && !groups.is_empty() =>
        {
            let mut parts = vec![this.expression(left)];
            let text = this.optional(node, node.last(), Lowering::expression);
            parts.extend(groups.into_iter().map(|group| bound(this, group.of(this.stream.text), group)));
            let pattern = this.file.add(Kind::Both, left.span(), &parts);
            this.file.add(Kind::Matches, node.span(), &[text, pattern])
        }
        _ => this.binary(node),
    }
}

/// The names of the variables that `/(?<year>\d+)/ =~ text` assigns.
fn named_groups(this: &Lowering, pattern: Node) -> Vec<Span> {
    let source = this.source(pattern);
    if !pattern.is("simple_symbol") || !(source.starts_with('/') || source.starts_with("%r")) {
        return Vec::new();
    }
    let offset = pattern.span().start as usize;
    let starts = source.match_indices("(?<").map(|(start, opening)| start + opening.len());
    let names = starts.map(|start| Span::new(offset + start, offset + word_end(source.as_bytes(), start)));
    names.filter(|name| name.of(this.stream.text).starts_with(|first: char| first.is_lowercase())).collect()
}
