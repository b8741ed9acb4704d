//! Types with their names resolved, and how classes relate.

use super::catalog::{Catalog, DeclaredId, Literal, Written};
use crate::analysis::names::Lookup;
use crate::ir::{Builtin, Form, Semantics, deeper};

/// Aliases and base classes are followed this far, which ends any cycle among them.
const MAX_STEPS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Declared(DeclaredId),
    Builtin(&'static str),
    /// What a sequence pattern accepts.
    Sequence,
    Mapping,
    /// Known only by its name.
    Foreign(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Type {
    #[default]
    Unknown,
    /// An integer of a type that the source does not name.
    SomeInteger,
    /// It has no values.
    Never,
    Builtin(&'static str, Builtin, Vec<Type>),
    Declared(DeclaredId),
    Tuple(Vec<Type>),
    Slice(Box<Type>),
    Literal(Literal),
    /// Never nested.
    Union(Vec<Type>),
}

impl Type {
    pub fn alternatives(&self) -> &[Self] {
        if let Self::Union(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    /// The type that it has unless it is `None`.
    pub fn unless_none(&self) -> &Self {
        let mut others = self.alternatives().iter().filter(|part| **part != Self::Literal(Literal::None));
        others.next().filter(|_| others.next().is_none()).unwrap_or(self)
    }

    pub fn builtin(&self) -> Option<Builtin> {
        match self.unless_none() {
            Self::Builtin(_, builtin, _) => Some(*builtin),
            Self::Slice(_) => Some(Builtin::Sequence),
            _ => None,
        }
    }

    pub fn is_integer(&self) -> bool {
        *self == Self::SomeInteger
            || matches!(self.builtin(), Some(Builtin::Integer(..) | Builtin::Character))
    }

    /// Whether each of its alternatives is a literal, or a built-in type that `fits`.
    pub fn is_literal_or(&self, fits: impl Fn(Builtin) -> bool) -> bool {
        self.alternatives().iter().all(|part| match *part {
            Self::Builtin(_, builtin, _) => fits(builtin),
            _ => matches!(part, Self::Literal(_)),
        })
    }

    /// Whether its values are known to be no iterators, which a search would use up.
    pub fn is_container(&self) -> bool {
        self.alternatives().iter().all(|part| {
            matches!(part, Self::Builtin(..) | Self::Tuple(_) | Self::Slice(_) | Self::Literal(_))
        })
    }

    pub fn argument(&self, position: usize) -> Self {
        match self.unless_none() {
            Self::Builtin(_, _, arguments) | Self::Tuple(arguments) => {
                arguments.get(position).cloned().unwrap_or_default()
            }
            Self::Slice(element) => (**element).clone(),
            _ => Self::Unknown,
        }
    }
}

pub fn builtin_named(semantics: &Semantics, name: &str) -> Option<(&'static str, Builtin)> {
    semantics.library.builtins.iter().copied().find(|(known, _)| *known == name)
}

#[derive(Clone, Copy)]
pub struct Resolver<'a> {
    pub catalog: &'a Catalog<'a>,
    pub semantics: &'static Semantics,
}

/// The name and the type of each field of a variant.
pub type Fields = Vec<(String, Type)>;

impl<'a> Resolver<'a> {
    fn lookup(&self, file: usize, path: &str) -> Lookup {
        self.catalog.index.seen_from(file, self.semantics).lookup(path)
    }

    pub fn named(&self, file: usize, path: &str) -> Type {
        self.resolve(file, &Written::Named(path.to_owned(), Vec::new()))
    }

    pub fn resolve(&self, file: usize, written: &Written) -> Type {
        self.resolve_within(file, written, &mut (MAX_STEPS * MAX_STEPS))
    }

    fn resolve_within(&self, file: usize, written: &Written, budget: &mut usize) -> Type {
        let mut each = |parts: &[Written]| {
            parts.iter().map(|part| self.resolve_within(file, part, budget)).collect::<Vec<_>>()
        };
        match written {
            Written::Unknown | Written::Rest => Type::Unknown,
            Written::Named(path, _)
                if self.semantics.library.uninhabited.contains(&self.semantics.names.last_part(path)) =>
            {
                Type::Never
            }
            Written::Literal(literal) => Type::Literal(literal.clone()),
            Written::Tuple(parts) => Type::Tuple(each(parts)),
            Written::Slice(element) => Type::Slice(Box::new(self.resolve_within(file, element, budget))),
            Written::Union(parts) => {
                match each(parts).iter().flat_map(Type::alternatives).cloned().collect::<Vec<_>>() {
                    parts if parts.contains(&Type::Unknown) => Type::Unknown,
                    parts => Type::Union(parts),
                }
            }
            Written::Named(path, arguments) => {
                let lookup = self.lookup(file, path);
                if let Lookup::Found(id) = lookup {
                    return self.resolve_declared(id, budget);
                }
                let is_free = matches!(lookup, Lookup::Free);
                let has_fixed_length = !arguments.is_empty() && !arguments.contains(&Written::Rest);
                match builtin_named(self.semantics, path) {
                    Some((_, Builtin::Pointer)) => each(arguments).into_iter().next().unwrap_or_default(),
                    Some((_, Builtin::Tuple)) if is_free && has_fixed_length => Type::Tuple(each(arguments)),
                    Some((name, builtin)) if is_free => Type::Builtin(name, builtin, each(arguments)),
                    // An alias of a standard enum has the same variants, whatever its arguments mean.
                    Some((name, builtin @ Builtin::Enum(_))) => Type::Builtin(name, builtin, Vec::new()),
                    _ => Type::Unknown,
                }
            }
        }
    }

    fn resolve_declared(&self, id: DeclaredId, budget: &mut usize) -> Type {
        let declared = self.catalog.declared(id);
        match declared.form {
            Form::Alias if *budget > 0 => {
                *budget -= 1;
                let Some(target) = declared.bases.first() else { return Type::Unknown };
                deeper(|| self.resolve_within(id.0, target, budget))
            }
            Form::Alias => Type::Unknown,
            Form::Enum if declared.variants.is_empty() && !self.semantics.enums_are_classes => Type::Never,
            _ => Type::Declared(id),
        }
    }

    pub fn class(&self, file: usize, path: &str) -> Class {
        let types = self.semantics.library.builtins.iter().map(|(name, _)| name);
        let mut builtins = types.chain(self.bases().iter().flat_map(|(name, base)| [name, base]));
        match self.lookup(file, path) {
            Lookup::Found(id) if self.catalog.declared(id).form != Form::Alias => Class::Declared(id),
            Lookup::Free if let Some(name) = builtins.find(|name| **name == path) => Class::Builtin(name),
            _ => Class::Foreign(path.to_owned()),
        }
    }

    /// The variants of an enum that have a wanted name, each with its fields. Other types have none.
    pub fn variants(&self, declared: &Type, is_wanted: impl Fn(&str) -> bool) -> Vec<(&'a str, Fields)> {
        match *declared {
            Type::Builtin(_, Builtin::Enum(variants), _) => {
                let field = |argument| ("0".to_owned(), declared.argument(argument));
                let wanted = variants.iter().filter(|(name, _)| is_wanted(name));
                wanted.map(|&(name, held)| (name, Vec::from_iter(held.map(field)))).collect()
            }
            Type::Declared(id) if self.catalog.declared(id).form == Form::Enum => {
                let field = |(name, written): &(String, Written)| (name.clone(), self.resolve(id.0, written));
                let wanted =
                    self.catalog.declared(id).variants.iter().filter(|variant| is_wanted(&variant.name));
                wanted
                    .map(|variant| (variant.name.as_str(), variant.fields.iter().map(field).collect()))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether every value is an instance of it.
    pub fn is_root(&self, class: &Class) -> bool {
        self.semantics.classes.as_ref().is_some_and(|classes| *class == Class::Builtin(classes.root))
    }

    fn bases(&self) -> &'static [(&'static str, &'static str)] {
        self.semantics.classes.as_ref().map_or(&[], |classes| classes.bases)
    }

    /// The class of a literal of this kind.
    pub fn class_of(&self, kind: Builtin) -> Option<Class> {
        self.semantics.library.name_of(kind).map(Class::Builtin)
    }

    pub fn class_name(&self, class: &Class) -> String {
        match class {
            Class::Declared(id) => self.catalog.declared(*id).name.clone(),
            Class::Builtin(name) => (*name).to_owned(),
            Class::Sequence => "sequence".to_owned(),
            Class::Mapping => "mapping".to_owned(),
            Class::Foreign(name) => name.clone(),
        }
    }

    pub fn builtin(&self, class: &Class) -> Option<Builtin> {
        let Class::Builtin(name) = class else { return None };
        builtin_named(self.semantics, name).map(|(_, builtin)| builtin)
    }

    /// The class itself, and all that it is known to derive from.
    pub fn ancestors(&self, class: &Class) -> Vec<Class> {
        let mut found = vec![class.clone()];
        for next in 0..MAX_STEPS * 4 {
            let bases: Vec<Class> = match found.get(next) {
                Some(&Class::Declared(id)) => {
                    let base = |base: &Written| match base {
                        Written::Named(name, _) => self.class(id.0, name),
                        _ => Class::Foreign(String::new()),
                    };
                    self.catalog.declared(id).bases.iter().map(base).collect()
                }
                Some(class @ Class::Builtin(name)) => match self.builtin(class) {
                    Some(Builtin::Sequence | Builtin::Tuple) => vec![Class::Sequence],
                    Some(Builtin::Mapping) => vec![Class::Mapping],
                    _ => {
                        let own = self.bases().iter().filter(|(derived, _)| derived == name);
                        own.map(|(_, base)| Class::Builtin(base)).collect()
                    }
                },
                Some(_) => Vec::new(),
                None => break,
            };
            for base in bases {
                found.extend((!found.contains(&base)).then_some(base));
            }
        }
        found
    }

    /// Whether nothing can be an instance of both. Each is given by its ancestors.
    pub fn are_disjoint(&self, one: &[Class], other: &[Class]) -> bool {
        let layout =
            |ancestors: &[Class]| ancestors.iter().rfind(|class| self.builtin(class).is_some()).cloned();
        let excludes = |one: &[Class], other: &[Class]| {
            let is_final = match &one[0] {
                Class::Declared(id) => self.catalog.declared(*id).closed,
                class => self.builtin(class) == Some(Builtin::Boolean),
            };
            // A foreign class may be a protocol, or a base of one of the foreign ancestors.
            let is_settled = match other[0] {
                Class::Declared(_) => self.is_plain(other),
                Class::Foreign(_) => false,
                _ => self.is_plain(one),
            };
            let is_no_container =
                matches!(other[0], Class::Sequence | Class::Mapping) && layout(one).is_some();
            ((is_final && is_settled) || is_no_container)
                && !one.contains(&other[0])
                && !other.contains(&one[0])
        };

        let exception = self.semantics.classes.as_ref().map(|classes| Class::Builtin(classes.exception));
        let layouts_clash = match (layout(one), layout(other)) {
            (Some(left), Some(right)) => left != right,
            (Some(_), None) => exception.is_some_and(|class| other.contains(&class)),
            (None, Some(_)) => exception.is_some_and(|class| one.contains(&class)),
            (None, None) => false,
        };
        layouts_clash || excludes(one, other) || excludes(other, one)
    }

    /// Whether it is an enum that also derives from a type such as that of integers, and so has members that equal their values.
    pub fn is_mixed_enum(&self, class: &Class) -> bool {
        let ancestors = self.ancestors(class);
        let is_enum = |class: &Class| matches!(*class, Class::Declared(id) if self.catalog.declared(id).form == Form::Enum);
        ancestors.iter().any(is_enum)
            && (!self.is_plain(&ancestors) || ancestors.iter().any(|base| self.builtin(base).is_some()))
    }

    /// Whether all of these ancestors are known, but for bases that only mark a kind of class.
    pub fn is_plain(&self, ancestors: &[Class]) -> bool {
        let markers = self.semantics.classes.as_ref().map_or(&[][..], |classes| classes.marker_bases);
        ancestors
            .iter()
            .all(|class| !matches!(class, Class::Foreign(name) if !markers.contains(&name.as_str())))
    }
}
