//! Rust's declared types, and the structs and enums that they can name.

use super::grammar::{K, Node, borrow};
use super::imports::Use;
use super::lowering::Lowering;
use crate::frontend::interface::Detail;
use crate::frontend::lower::Lower;
use crate::frontend::syntax::Field;
use crate::ir::{Collection, Construction, Declaration, ExprId, Form, Import, Kind, Name, Variant, deeper};

impl Lowering<'_> {
    /// `Absent` stands for a type that says nothing we can use.
    pub(super) fn declared_type(&mut self, node: Node) -> ExprId {
        let span = node.span();
        deeper(|| match node.kind() {
            K::TypeIdentifier if self.source(node) == "Self" => self.self_type(node),
            K::TypeIdentifier
            | K::NeverType
            | K::PrimitiveType
            | K::ScopedTypeIdentifier
            | K::GenericType => {
                let name = self.path(node);
                if self.generics.contains(&name) {
                    return self.absent(node);
                }
                let arguments = node.child(K::TypeArguments).into_iter().flat_map(Node::children);
                let arguments = arguments.filter(|argument| argument.kind() != K::Lifetime);
                self.list(Kind::Type(name), span, arguments, Self::declared_type)
            }
            K::ReferenceType => self.list(borrow(node), span, node.field(Field::Type), Self::declared_type),
            K::TupleType | K::UnitType => self.list(Kind::Tuple, span, node.children(), Self::declared_type),
            K::ArrayType if node.field(Field::Length).is_none() => {
                self.list(Kind::Collect(Collection::List), span, node.first(), Self::declared_type)
            }
            _ => self.file.leaf(Kind::Absent, span),
        })
    }

    pub(super) fn self_type(&mut self, node: Node) -> ExprId {
        let owner = self.context.owner.filter(|_| !self.context.is_for_reference);
        let owner = owner.filter(|owner| !self.generics.contains(owner));
        self.file.leaf(owner.map_or(Kind::Absent, Kind::Type), node.span())
    }

    /// Gives each variable of a pattern its part of the declared type.
    pub(super) fn annotate(&mut self, pattern: ExprId, declared: ExprId) {
        match (self.file.view(pattern), self.file.view(declared)) {
            ((Kind::Bind(symbol), _), _) => self.file.symbol_mut(symbol).declared_type = Some(declared),
            ((Kind::Tuple, patterns), (Kind::Tuple, types)) if patterns.len() == types.len() => {
                let pairs: Vec<_> = patterns.iter().copied().zip(types.iter().copied()).collect();
                pairs.into_iter().for_each(|(pattern, declared)| deeper(|| self.annotate(pattern, declared)));
            }
            _ => {}
        }
    }

    /// Brings an item's type parameters into scope, and gives the count to go back to.
    pub(super) fn enter_generics(&mut self, item: Node) -> usize {
        let outer = self.generics.len();
        let parameters = item.child(K::TypeParameters).into_iter().flat_map(Node::children);
        for parameter in parameters {
            let Some(name) = parameter.field(Field::Name).map(|name| self.name(name)) else { continue };
            self.generics.push(name);
            if parameter.has("const") && !self.file.generic_constants.contains(&name) {
                self.file.generic_constants.push(name);
            }
        }
        outer
    }

    pub(super) fn import(&mut self, node: Node) {
        let own_package = self.file.semantics.names.own_package;
        let tree = self.stream.within(node.last().unwrap_or(node).span());
        for Use { path, bound, .. } in self.stream.uses(tree) {
            let (Some(root), Some(original)) = (path.first(), path.last()) else { continue };
            let source = if own_package.contains(root) { "" } else { root };
            if bound == "*" {
                self.file.has_glob_of_variants |= original.starts_with(char::is_uppercase);
            } else if bound.starts_with(char::is_uppercase) {
                self.file.imports.push(Import::new(bound, original, source));
            } else if self.detail == Detail::Whole {
                self.file.other_imports.push(Import::new(bound, original, source));
            }
        }
    }

    /// `type Short = path::Long<T>;` gives `Long` another name, as an import can.
    pub(super) fn alias(&mut self, node: Node) -> Option<()> {
        let name = node.field(Field::Name).filter(|_| self.context.owner.is_none())?;
        let original = self.source(node.field(Field::Type)?).split('<').next()?.rsplit(':').next()?.trim();
        self.file.other_imports.push(Import::new(self.source(name), original, ""));
        Some(())
    }

    pub(super) fn declare_type(&mut self, node: Node) {
        let Some(identifier) = node.field(Field::Name) else { return };
        let name = self.name(identifier);
        let outer_generics = self.enter_generics(node);
        let outer_owner = self.context.owner.replace(name);
        let (form, variants) = if node.kind() == K::EnumItem {
            let variants = node.children_in(Field::Body);
            (Form::Enum, variants.filter_map(|variant| self.variant(variant)).collect())
        } else {
            (Form::Struct, self.variant(node).into_iter().collect())
        };
        self.context.owner = outer_owner;
        self.generics.truncate(outer_generics);

        let stream = self.stream;
        let (_, attributes) = stream.lead(stream.at(node.span().start));
        let tokens = attributes.into_iter().flat_map(|open| stream.inside(open));
        let words = Vec::from_iter(tokens.map(|index| stream.word(index)));
        let is_generated = words
            .iter()
            .any(|&word| matches!(word, "Default" | "Deserialize" | "Arbitrary" | "Parser" | "Args"));
        let declaration = Declaration {
            name,
            offset: identifier.span().start,
            construction: if is_generated { Construction::AlsoGenerated } else { Construction::Plain },
            is_frozen: false,
            form,
            variants,
            bases: Vec::new(),
            body: None,
            closed: !words.contains(&"non_exhaustive")
                && !stream.within(node.span()).any(|index| stream.is(index, "cfg")),
            moves: !words.contains(&"Copy") && !self.may_implement_copy(name),
        };
        self.file.declarations.push(declaration);
    }

    /// Whether the file has `impl Copy for` this type, or for whichever a macro is given.
    fn may_implement_copy(&self, name: Name) -> bool {
        let name = self.file.names.text(name);
        self.stream.copy_targets.iter().any(|&target| target == name || target == "$")
    }

    fn variant(&mut self, node: Node) -> Option<Variant> {
        let mut fields = Vec::new();
        for part in node.children_in(Field::Body) {
            if part.kind() == K::FieldDeclaration {
                let name = self.name(part.field(Field::Name)?);
                fields.push((name, self.declared_type(part.field(Field::Type)?)));
            } else if part.field_name() == Field::Type {
                fields.push((self.file.names.intern(&fields.len().to_string()), self.declared_type(part)));
            }
        }
        Some(Variant { name: self.name(node.field(Field::Name)?), fields })
    }
}
