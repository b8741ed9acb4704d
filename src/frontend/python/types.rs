//! Python's annotations, and the classes, enums and aliases that they can name.

use super::grammar::{K, Node, unparenthesised};
use super::lowering::Lowering;
use crate::frontend::interface::Detail;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Construction, Declaration, ExprId, Form, Kind, Name, Variant, deeper};

fn last_segment(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

impl Lowering<'_> {
    /// A type keeps its module, since `polars.DataFrame` is not the file's own `DataFrame`. The names that the analyses
    /// look for lose theirs, as they come from `typing` under many names, and so does a class inside a class.
    fn type_path(&mut self, path: &str) -> Name {
        let (name, semantics) = (last_segment(path), self.file.semantics);
        let is_known = semantics.library.narrowing.iter().any(|&(known, _)| known == name)
            || semantics.classes.as_ref().is_some_and(|classes| {
                [classes.structural_base, classes.record_base].contains(&name)
                    || classes.marker_bases.contains(&name)
            });
        let is_class = |outer: &str| {
            self.file.declarations.iter().any(|class| self.file.names.text(class.name) == outer)
        };
        let is_bare =
            is_known || path.split_once('.').is_some_and(|(first, _)| first == "builtins" || is_class(first));
        self.file.names.intern(if is_bare { name } else { path })
    }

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
                    let kind = if path == "None" { Kind::None } else { Kind::Type(self.type_path(path)) };
                    self.file.leaf(kind, span)
                };
                let members = Vec::from_iter(paths.split('|').map(|path| named(path.trim())));
                self.file.add_unless_single(Kind::Either, span, &members)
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
            _ => {
                let name = self.type_path(&head);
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
        let (offset, name, bases) = (name.span().start, self.name(name), vec![self.annotation(value)]);
        let alias = Declaration {
            name,
            offset,
            construction: Construction::Plain,
            is_frozen: false,
            form: Form::Alias,
            variants: Vec::new(),
            bases,
            body: None,
            closed: true,
            moves: false,
        };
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
        let bases = node.children_in(Field::Superclasses);
        let is_enum_base = |base| matches!(last_segment(self.source(base)), "Enum" | "IntEnum" | "StrEnum");
        let is_enum = bases.clone().any(is_enum_base);
        let statements = node.child(K::Block).into_iter().flat_map(Node::children);
        let assignments = statements.filter_map(|statement| statement.child(K::Assignment));
        let assignments = assignments
            .filter(|assignment| assignment.first().is_some_and(|left| left.kind() == K::Identifier));
        let mut variants = Vec::new();
        let mut closed =
            is_enum || decorators.iter().any(|&decorator| last_segment(self.source(decorator)) == "final");
        if is_enum {
            let mut values = rustc_hash::FxHashSet::default();
            let members = assignments.filter_map(|member| member.first().zip(member.field(Field::Right)));
            for (left, right) in members {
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
            let mut fields = Vec::new();
            for field in assignments.filter(|_| is_ordered) {
                if let (Some(left), Some(annotation)) = (field.first(), field.field(Field::Type)) {
                    fields.push((self.name(left), self.annotation(annotation)));
                }
            }
            variants.push(Variant { name, fields });
        }
        let bases = bases.filter(|base| base.kind() != K::KeywordArgument);
        let bases = bases.map(|base| self.annotation(base)).collect();
        let form = if is_enum { Form::Enum } else { Form::Class };
        let offset = node.field(Field::Name).unwrap_or(node).span().start;
        let (construction, is_frozen) = match self.detail {
            Detail::Summary => (Construction::AlsoGenerated, false),
            Detail::Whole => self.construction(node, decorators),
        };
        self.file.declarations.push(Declaration {
            name,
            offset,
            form,
            construction,
            is_frozen,
            variants,
            bases,
            body: None,
            closed,
            moves: false,
        });
    }

    /// Libraries have decorators of the same name, which check and convert the fields.
    fn is_standard_dataclass(&self, decorator: &str) -> bool {
        let is_standard_module = |module: &str| {
            let mut aliases = self.file.other_imports.iter().filter(|import| import.local == module);
            aliases.next().map_or(module, |alias| &alias.original) == "dataclasses"
        };
        let path = decorator.split('(').next().unwrap_or(decorator);
        !self.imports_other_dataclass
            && (path == "dataclass" || path.strip_suffix(".dataclass").is_some_and(is_standard_module))
    }

    /// How a class makes its values, and whether they are frozen.
    fn construction(&self, node: Node, decorators: &[Node]) -> (Construction, bool) {
        let packed = |part: Node| self.source(part).replace(char::is_whitespace, "");
        let is_named = |text: &str, name: &str| last_segment(text.split('(').next().unwrap_or(text)) == name;
        let decorators = Vec::from_iter(decorators.iter().map(|&decorator| packed(decorator)));
        let bases = Vec::from_iter(node.children_in(Field::Superclasses).map(packed));
        let statements = node.child(K::Block).into_iter().flat_map(Node::children);
        let defined_name = |statement: Node| {
            let definition = statement.child(K::FunctionDefinition).unwrap_or(statement);
            definition.field(Field::Name).map(|name| self.source(name))
        };
        let defines = |name: &str| statements.clone().any(|statement| defined_name(statement) == Some(name));
        let dataclass = decorators.iter().find(|decorator| is_named(decorator, "dataclass"));
        let is_tuple = bases.iter().any(|base| last_segment(base) == "NamedTuple");
        let has_odd_fields = || {
            let fields =
                statements.clone().filter_map(|statement| statement.child(K::Assignment)).map(packed);
            let marks = ["ClassVar", "InitVar", "KW_ONLY", "kw_only=", "init=False", "__match_args__"];
            fields.chain(dataclass.cloned()).any(|text| marks.iter().any(|mark| text.contains(mark)))
        };
        let is_opaque = decorators
            .iter()
            .any(|decorator| !self.is_standard_dataclass(decorator) && !is_named(decorator, "final"))
            // A tuple has no such step, so the method would be taken for a check that never runs.
            || (is_tuple && defines("__post_init__"))
            || bases.iter().any(|base| base.starts_with("metaclass=") && !base.ends_with("ABCMeta"))
            || ["__new__", "__setattr__", "__getattribute__"].into_iter().any(defines);
        let construction = match dataclass.is_some() || is_tuple {
            _ if is_opaque => Construction::AlsoGenerated,
            _ if defines("__init__") => Construction::ByInitialiser,
            true if has_odd_fields() => Construction::AlsoGenerated,
            true => Construction::FromFields,
            false => Construction::Plain,
        };
        (construction, is_tuple || dataclass.is_some_and(|decorator| decorator.contains("frozen=True")))
    }
}
