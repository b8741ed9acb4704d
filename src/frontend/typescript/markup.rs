//! JSX. An element constructs its tag from its attributes and its children, so `<Row key={id} />` is `Row { key: id }`.

use crate::frontend::driver::{Lowering, Node, Role};
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{ExprId, Kind, Span};

pub fn element(this: &mut Lowering, node: Node) -> ExprId {
    let tag = node.first().filter(|first| first.is("jsx_opening_element")).unwrap_or(node);
    let (name, mark) = (tag.field(Field::Name).map_or("<>", |name| this.source(name)), this.file.open());
    // A capitalised tag may be a variable, and `<props.Icon />` a part of one.
    let written =
        tag.field(Field::Name).filter(|_| name.contains('.') || name.starts_with(char::is_uppercase));
    let variable = written.map(|written| this.expression(written));
    let is_variable = |&value: &ExprId| {
        this.file
            .descendants(value)
            .any(|part| matches!(this.file.kind(part), Kind::Var(_)) && this.file.free_name(part).is_none())
    };
    let variable = variable.filter(is_variable);
    variable.into_iter().for_each(|variable| this.file.push(variable));
    this.push_all(tag.fields(Field::Attribute), Lowering::expression);
    // Formatters break text anywhere, and write a space at the end of a line as `{" "}`.
    let mut text: Option<(Span, Vec<&str>)> = None;
    for child in node.children().filter(|_| node.is("jsx_element")).skip(1) {
        let is_space = |value: Node| value.kind() == Role::Text && this.text_of([value]).trim().is_empty();
        if child.is("jsx_text") {
            for word in this.source(child).split_whitespace() {
                let (span, words) = text.get_or_insert((child.span(), Vec::new()));
                *span = span.to(child.span());
                words.push(word);
            }
        } else if !(child.is("jsx_expression") && child.first().is_none_or(is_space)) {
            if let Some((span, words)) = text.take() {
                let text = this.add_named(Kind::Text, &words.join(" "), span, &[]);
                this.file.push(text);
            }
            this.push_all((child.kind() != Role::Ignored).then_some(child), Lowering::expression);
        }
    }
    let name = this.file.names.intern(if variable.is_some() { "<variable>" } else { name });
    this.file.close(mark, Kind::Construct(name), node.span())
}

/// An attribute without a value is `true`.
pub fn attribute(this: &mut Lowering, node: Node) -> ExprId {
    let key = node.first().unwrap_or(node);
    let value = match node.children().nth(1) {
        Some(value) => this.bound_to(key, value),
        None => this.file.leaf(Kind::Bool(true), key.span()),
    };
    this.add_named(Kind::Member, this.source(key), node.span(), &[value])
}
