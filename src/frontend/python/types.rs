//! Python's annotations, and the classes, enums and aliases that they can name.

use super::grammar::{Node, unparenthesised};
use super::kinds::K;
use super::lowering::Lowering;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Declaration, ExprId, Form, Kind, Name, Variant, deeper};

fn last_segment(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

impl Lowering<'_> {
    /// `Absent` stands for a type that says nothing we can use.
    pub(super) fn annotation(&mut self, node: Node) -> ExprId {
        let node = unparenthesised(node);
        let span = node.span();
        deeper(|| match node.kind() {
            K::Type => self.optional(node, node.first(), Self::annotation),
            K::None => self.file.leaf(Kind::None, span),
            K::UnionType => self.list(Kind::Either, span, node.children(), Self::annotation),
            K::BinaryOperator if node.has("|") => {
                self.list(Kind::Either, span, node.children(), Self::annotation)
            }
            K::GenericType => self.generic(node, node.last().into_iter().flat_map(Node::children).collect()),
            K::Subscript => self.generic(node, node.children().skip(1).collect()),
            K::Ellipsis => self.file.leaf(Kind::Rest, span),
            _ => {
                let quoted = (node.kind() == K::String).then(|| self.string_value(span));
                let is_paths =
                    |text: &String| text.chars().all(|part| part.is_alphanumeric() || "._| ".contains(part));
                let Some(paths) = quoted.filter(is_paths).or_else(|| self.dotted(node)) else {
                    return self.absent(node);
                };
                let mut named = |path: &str| {
                    let kind = if path == "None" {
                        Kind::None
                    } else {
                        Kind::Type(self.file.names.intern(last_segment(path)))
                    };
                    self.file.leaf(kind, span)
                };
                match paths.split('|').map(|path| named(path.trim())).collect::<Vec<_>>()[..] {
                    [only] => only,
                    ref several => self.file.add(Kind::Either, span, several),
                }
            }
        })
    }

    fn generic(&mut self, node: Node, arguments: Vec<Node>) -> ExprId {
        let head = node.first().and_then(|head| self.dotted(head)).unwrap_or_default();
        let span = node.span();
        match last_segment(&head) {
            "Optional" => {
                let inner = self.optional(node, arguments.first().copied(), Self::annotation);
                self.or_none(inner)
            }
            "Union" => self.list(Kind::Either, span, arguments, Self::annotation),
            "Literal" => self.list(Kind::Either, span, arguments, Self::literal_type),
            "Annotated" | "Final" => self.optional(node, arguments.first().copied(), Self::annotation),
            other => {
                let name = self.file.names.intern(other);
                self.list(Kind::Type(name), span, arguments, Self::annotation)
            }
        }
    }

    fn literal_type(&mut self, node: Node) -> ExprId {
        let node = if node.kind() == K::Type { node.first().unwrap_or(node) } else { node };
        match node.kind() {
            K::String | K::Integer | K::True | K::False | K::None => self.expression(node),
            K::UnaryOperator if node.child(K::Integer).is_some() => self.expression(node),
            _ => self.absent(node),
        }
    }

    pub(super) fn or_none(&mut self, declared: ExprId) -> ExprId {
        let span = self.file.span(declared);
        let none = self.file.leaf(Kind::None, span);
        self.file.add(Kind::Either, span, &[declared, none])
    }

    pub(super) fn type_alias(&mut self, name: Node, value: Node) {
        let (name, bases) = (self.name(name), vec![self.annotation(value)]);
        let alias =
            Declaration { name, form: Form::Alias, variants: Vec::new(), bases, closed: true, moves: false };
        self.file.declarations.push(alias);
    }

    /// Records `Shape = Circle | Square` and `Mode = Literal["r", "w"]`.
    pub(super) fn implicit_alias(&mut self, assignment: Node) {
        let (Some(name), Some(value)) = (assignment.field(Field::Left), assignment.field(Field::Right))
        else {
            return;
        };
        let value = unparenthesised(value);
        let head = value.first().map_or("", |head| last_segment(self.source(head)));
        let is_type = match value.kind() {
            K::BinaryOperator => value.has("|") && self.source(name).contains(char::is_lowercase),
            K::Subscript => matches!(head, "Union" | "Optional" | "Literal"),
            _ => false,
        };
        if is_type && name.kind() == K::Identifier {
            self.type_alias(name, value);
        }
    }

    pub(super) fn declare_class(&mut self, node: Node, name: Name, decorators: &[Node]) {
        let bases = node.field(Field::Superclasses).into_iter().flat_map(Node::children);
        let is_enum = bases
            .clone()
            .any(|base| matches!(last_segment(self.source(base)), "Enum" | "IntEnum" | "StrEnum"));
        let statements = node.child(K::Block).into_iter().flat_map(Node::children);
        let assignments = statements.filter_map(|statement| statement.child(K::Assignment));
        let assignments = assignments
            .filter(|assignment| assignment.first().is_some_and(|left| left.kind() == K::Identifier));
        let mut variants = Vec::new();
        let mut closed =
            is_enum || decorators.iter().any(|&decorator| last_segment(self.source(decorator)) == "final");
        if is_enum {
            let mut values = rustc_hash::FxHashSet::default();
            for (left, right) in
                assignments.filter_map(|member| member.first().zip(member.field(Field::Right)))
            {
                if self.source(left).starts_with('_') {
                    continue;
                }
                // A member that repeats a value, or names another, may be an alias of that one.
                let is_auto = last_segment(self.source(right)) == "auto()";
                let is_plain = matches!(
                    right.kind(),
                    K::Integer | K::String | K::UnaryOperator | K::Tuple | K::ExpressionList
                );
                let value = if right.kind() == K::String {
                    self.string_value(right.span())
                } else {
                    self.source(right).to_owned()
                };
                closed &= is_auto || (is_plain && values.insert(value));
                variants.push(Variant { name: self.name(left), fields: Vec::new() });
            }
            closed &= !variants.is_empty();
        } else {
            // Its own `__match_args__` would give positions other meanings than the order of the fields.
            let is_ordered =
                !assignments.clone().any(|field| self.source(field).starts_with("__match_args__"));
            let annotated = assignments
                .filter(|_| is_ordered)
                .filter_map(|field| field.first().zip(field.field(Field::Type)));
            let fields = annotated
                .map(|(field, annotation)| (self.name(field), self.annotation(annotation)))
                .collect();
            variants.push(Variant { name, fields });
        }
        let bases = bases
            .filter(|base| base.kind() != K::KeywordArgument)
            .map(|base| self.annotation(base))
            .collect();
        let form = if is_enum { Form::Enum } else { Form::Class };
        self.file.declarations.push(Declaration { name, form, variants, bases, closed, moves: false });
    }
}
