//! Which function, constant, type or variant a path means in a file.

use super::machine::Tag;
use super::program::{ConstantId, FunctionId, Program, Subject};
use crate::analysis::names::{DeclaredId, Lookup};
use crate::ir::{Builtin, ExprId, File, Form, Kind};
use crate::prove::types::Type;

/// Where a path is written: in which file, and in a method of which type.
#[derive(Clone)]
pub struct Scope {
    pub position: usize,
    pub owner: Type,
}

impl Scope {
    /// The class, for the first parameter of one of its class methods.
    pub fn own_class(&self, file: &File, node: ExprId) -> Option<DeclaredId> {
        let (Kind::Var(symbol), &Type::Declared(id)) = (file.kind(node), &self.owner) else { return None };
        (file.semantics.classes.as_ref()?.own_class == file.symbol_name(symbol)).then_some(id)
    }
}

impl<'a> Program<'a> {
    pub fn scope(&self, id: FunctionId) -> Scope {
        Scope { position: id.0, owner: self.owner(id) }
    }

    /// Whether a path that means nothing in the project is that of a standard function which never returns.
    pub fn is_standard_exit(&self, position: usize, path: &str) -> bool {
        let file = self.file(position);
        let (names, library) = (&file.semantics.names, &file.semantics.library);
        let mut parts = path.rsplit(names.separator);
        let is_standard = |module: &str| {
            library.diverging_modules.contains(&module) || names.standard_packages.contains(&module)
        };
        // A module inside the file may have the name of a standard one.
        let is_own = |name: &str| {
            file.functions.iter().any(|own| own.owner.is_none() && names.last_part(&own.name) == name)
        };
        parts.next().is_some_and(|name| library.diverging.contains(&name) && !is_own(name))
            && match (parts.next(), self.import(position, path)) {
                (Some(module), _) => is_standard(module),
                (None, Some(import)) => is_standard(&import.source),
                (None, None) => {
                    !names.has_glob_imports
                        && file.top_level_names.iter().all(|&top| file.names.text(top) != path)
                }
            }
    }

    /// Whether a path that is not resolved, and ends in a name of the subject, may mean it.
    pub fn may_mean(&self, position: usize, path: &str, subject: Subject) -> bool {
        let names = &self.file(position).semantics.names;
        match subject {
            Subject::Function(id)
                if self.function(id).owner.is_some() && self.name(id) == names.last_part(path) =>
            {
                let qualifier = names.qualifier(path);
                qualifier.is_some_and(|qualifier| self.may_qualify(position, qualifier, id))
            }
            _ => !self.names(position).is_foreign(path),
        }
    }

    /// Whether this qualifier before the function's name may mean the function. Any may if it can be a value, or if the method is a trait's.
    pub fn may_qualify(&self, position: usize, qualifier: &str, id: FunctionId) -> bool {
        let (names, function) = (&self.file(position).semantics.names, self.function(id));
        let Some(owner) = function.owner.map(|owner| self.file(id.0).names.text(owner)) else { return true };
        names.paths_are_fields
            || function.interface.is_some()
            || [owner, names.own_type].contains(&qualifier)
            || self.renamed.originals(qualifier).contains(&owner)
    }

    /// A path with its module's own name, where it starts with another that an import gave to that module.
    fn without_alias(&self, position: usize, path: &str) -> String {
        let separator = self.file(position).semantics.names.separator;
        let renamed = path.split_once(separator).and_then(|(first, rest)| {
            let import = self.import(position, first)?;
            let is_module = self.resolver(position).named(position, first) == Type::Unknown;
            is_module.then(|| [&import.original, rest].join(separator))
        });
        renamed.unwrap_or_else(|| path.to_owned())
    }

    /// The function or the constant, outside any type, that a path means.
    fn find_global(&self, position: usize, path: &str) -> Option<DeclaredId> {
        let naming = &self.file(position).semantics.names;
        let names = self.names(position);
        let plain = self.without_alias(position, path);
        let Lookup::Found(id) = names.lookup(&plain) else { return None };
        // Another file may pass on something else under this name.
        let is_renamed =
            id.0 != position && !self.renamed.originals(&self.global(ConstantId(id)).name).is_empty();
        let may_be_field = naming.paths_are_fields
            && naming.is_qualified(&plain)
            && !names.is_module(naming.first_part(path), naming.first_part(&plain), id.0);
        (!is_renamed && !may_be_field).then_some(id)
    }

    /// A file's functions come first among its globals.
    fn is_function(&self, (position, global): DeclaredId) -> bool {
        global < self.file(position).functions.len()
    }

    pub fn free_function(&self, position: usize, path: &str) -> Option<FunctionId> {
        self.find_global(position, path).filter(|&id| self.is_function(id))
    }

    /// The constant or the global variable that a path means.
    pub fn constant(&self, scope: &Scope, path: &str) -> Option<ConstantId> {
        let separator = self.file(scope.position).semantics.names.separator;
        match path.rsplit_once(separator) {
            Some((owner, name)) if let Type::Declared(owner) = self.type_named(scope, owner) => {
                let name = [self.type_name(owner), name].join(separator);
                let Lookup::Found(id) = self.names(owner.0).lookup_name(&name) else { return None };
                Some(ConstantId(id))
            }
            _ => self.find_global(scope.position, path).filter(|&id| !self.is_function(id)).map(ConstantId),
        }
    }

    pub fn type_named(&self, scope: &Scope, path: &str) -> Type {
        if path == self.file(scope.position).semantics.names.own_type {
            return scope.owner.clone();
        }
        self.named_or_alias(scope.position, &self.without_alias(scope.position, path))
    }

    pub fn variant(&self, id: DeclaredId, name: &str) -> Option<Tag<'a>> {
        let (declaration, names) = (self.declaration(id), &self.file(id.0).names);
        let is_usable = declaration.form == Form::Enum && declaration.closed;
        let position =
            declaration.variants.iter().position(|variant| is_usable && names.text(variant.name) == name)?;
        Some(Tag::Declared(id, position))
    }

    /// The struct, class or variant that a path names.
    pub fn tag_of(&self, scope: &Scope, path: &str) -> Option<Tag<'a>> {
        let file = self.file(scope.position);
        let standard = file.semantics.library.builtins.iter();
        let standard = standard
            .flat_map(|(_, builtin)| if let Builtin::Enum(variants) = builtin { *variants } else { &[] });
        let may_be_own = |name: &str| {
            let mut own = file.declarations.iter().flat_map(|declaration| &declaration.variants);
            file.has_glob_of_variants && own.any(|variant| file.names.text(variant.name) == name)
        };
        match (self.type_named(scope, path), path.rsplit_once(file.semantics.names.separator)) {
            (Type::Declared(id), _) if self.declaration(id).form != Form::Enum => Some(Tag::Declared(id, 0)),
            (_, Some((owner, name))) if let Type::Declared(id) = self.type_named(scope, owner) => {
                self.variant(id, name)
            }
            _ => standard
                .map(|&(name, _)| name)
                .find(|&name| name == path && !may_be_own(name))
                .map(Tag::Standard),
        }
    }

    /// Whether a file may use a partition that the file at `home` declares: it sees some of the predicates, and has no namesake of another.
    pub fn sees_partition(&self, position: usize, home: usize, predicates: &[String]) -> bool {
        let file = self.file(position);
        let is_seen = |name: &String| {
            self.functions_in(home).filter(|&id| self.name(id) == name).any(|id| match self.owner(id) {
                Type::Declared(owner) => {
                    self.resolver(position).named(position, self.type_name(owner)) == Type::Declared(owner)
                }
                _ => self.free_function(position, name) == Some(id),
            })
        };
        let has_namesake = |name: &String| {
            file.other_imports.iter().any(|import| import.local == *name)
                || self.functions_in(position).any(|id| self.name(id) == name)
        };
        predicates.iter().any(is_seen) && predicates.iter().all(|name| is_seen(name) || !has_namesake(name))
    }
}
