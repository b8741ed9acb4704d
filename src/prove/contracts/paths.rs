//! Which function, constant, type or variant a path means in a file.

use super::program::{ConstantId, FunctionId, Program, Subject};
use super::values::Tag;
use crate::ir::{Builtin, ExprId, File, Form, Import, Kind};
use crate::prove::catalog::{DeclaredId, Lookup};
use crate::prove::types::Type;

/// Where a path is written: in which file, and in a method of which type.
#[derive(Clone)]
pub struct Scope {
    pub position: usize,
    pub owner: Type,
}

/// What a file's top level names, other than a type.
enum Global {
    Function(FunctionId),
    Constant(ConstantId),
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

    /// `None` if several imports give the name to different things.
    pub fn import(&self, position: usize, local: &str) -> Option<&'a Import> {
        let file = self.file(position);
        let mut all = file.imports.iter().chain(&file.other_imports).filter(|import| import.local == local);
        all.next().filter(|first| all.all(|other| other.original == first.original))
    }

    /// Whether a path is sure to start with something from outside the scanned files.
    fn is_foreign(&self, position: usize, path: &str) -> bool {
        let (semantics, names) = (self.file(position).semantics, &self.file(position).semantics.names);
        let first = path.split(names.separator).next().unwrap_or(path);
        let module = match self.import(position, first) {
            Some(import) => import.source.as_str(),
            None if first != path => first,
            None => "",
        };
        // A module that no path names is foreign only if folders name the packages, and the root is not itself a package.
        let is_root =
            |file: &str| self.files.iter().any(|parsed| parsed.input.path.split('.').next() == Some(file));
        let is_absent = || {
            !self.modules.contains(module)
                && semantics.library.package_file.is_some_and(|file| !is_root(file))
        };
        !module.is_empty() && (names.standard_packages.contains(&module) || is_absent())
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
                path.rsplit(names.separator)
                    .nth(1)
                    .is_some_and(|qualifier| self.may_qualify(position, qualifier, id))
            }
            _ => !self.is_foreign(position, path),
        }
    }

    /// Whether this qualifier before the function's name may mean the function. Any may if it can be a value, or if the method is a trait's.
    pub fn may_qualify(&self, position: usize, qualifier: &str, id: FunctionId) -> bool {
        let (names, function) = (&self.file(position).semantics.names, self.function(id));
        let Some(owner) = function.owner.map(|owner| self.file(id.0).names.text(owner)) else { return true };
        names.paths_are_fields
            || function.interface.is_some()
            || [owner, names.own_type].contains(&qualifier)
            || self.renamed.get(qualifier).is_some_and(|originals| originals.contains(&owner))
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
    fn global(&self, position: usize, path: &str) -> Option<Global> {
        let (names, plain) = (&self.file(position).semantics.names, self.without_alias(position, path));
        let segments = Vec::from_iter(plain.split(names.separator));
        let (name, module) = segments.split_last()?;
        let Lookup::Found(id) = self.globals.lookup(position, module, name, self.file(position).semantics)
        else {
            return None;
        };
        // Another file may pass on something else under this name.
        let is_renamed =
            id.0 != position && self.renamed.contains_key(self.globals.declared(id).name.as_str());
        let is_module =
            module.is_empty() || !names.paths_are_fields || self.is_module(position, path, module[0], id.0);
        // The catalog has a file's functions first.
        let is_function = id.1 < self.file(id.0).functions.len();
        let found = if is_function { Global::Function(id) } else { Global::Constant(ConstantId(id)) };
        (is_module && !is_renamed).then_some(found)
    }

    /// Whether the start of a path, which may as well be an object or a library, is a `module` that the file at `home` lies in.
    fn is_module(&self, position: usize, path: &str, module: &str, home: usize) -> bool {
        let names = &self.file(position).semantics.names;
        let (own, found) = (&self.files[position].input.path, &self.files[home].input.path);
        let source = path.split(names.separator).next().and_then(|first| self.import(position, first));
        let folders = found.match_indices(module).map(|(start, _)| &found[..start]);
        folders.filter(|folder| folder.is_empty() || folder.ends_with('/')).any(|folder| match source {
            Some(Import { source, .. }) if !source.is_empty() => folder.ends_with(&format!("{source}/")),
            _ => own.starts_with(folder) || folder.ends_with(names.source_folder),
        })
    }

    pub fn free_function(&self, position: usize, path: &str) -> Option<FunctionId> {
        let Global::Function(id) = self.global(position, path)? else { return None };
        Some(id)
    }

    /// The constant or the global variable that a path means.
    pub fn constant(&self, scope: &Scope, path: &str) -> Option<ConstantId> {
        let names = &self.file(scope.position).semantics.names;
        match path.rsplit_once(names.separator) {
            Some((owner, name)) if let Type::Declared(owner) = self.type_named(scope, owner) => {
                let path = [self.type_name(owner), name].join(names.separator);
                let Lookup::Found(id) =
                    self.globals.lookup(owner.0, &[], &path, self.file(owner.0).semantics)
                else {
                    return None;
                };
                Some(ConstantId(id))
            }
            _ => {
                let Global::Constant(id) = self.global(scope.position, path)? else { return None };
                Some(id)
            }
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
            let mut own = (0..self.file(home).functions.len())
                .map(|index| (home, index))
                .filter(|&id| self.name(id) == name);
            own.any(|id| match self.owner(id) {
                Type::Declared(owner) => {
                    self.resolver(position).named(position, self.type_name(owner)) == Type::Declared(owner)
                }
                _ => self.free_function(position, name) == Some(id),
            })
        };
        let has_namesake = |name: &String| {
            file.other_imports.iter().any(|import| import.local == *name)
                || (0..file.functions.len()).any(|index| self.name((position, index)) == name)
        };
        predicates.iter().any(is_seen) && predicates.iter().all(|name| is_seen(name) || !has_namesake(name))
    }
}
