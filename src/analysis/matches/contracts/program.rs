//! All files of a project, and which function or type a name in one of them means.

use rustc_hash::FxHashMap;

use crate::analysis::matches::catalog::{Catalog, DeclaredId, Lookup, Written};
use crate::analysis::matches::types::{Class, Resolver, Type};
use crate::frontend::Parsed;
use crate::ir::{Construction, Declaration, ExprId, File, Function, Kind, SymbolId};

/// A file's position, and a function's in that file.
pub type FunctionId = (usize, usize);

pub struct Program<'a> {
    pub files: Vec<&'a Parsed>,
    types: &'a Catalog<'a>,
    /// Of each file's [`Facts::of_functions`](crate::analysis::matches::Facts::of_functions).
    functions: &'a Catalog<'a>,
    methods: FxHashMap<DeclaredId, FxHashMap<&'a str, Vec<FunctionId>>>,
    /// For each class, all that derive from it.
    subclasses: FxHashMap<DeclaredId, Vec<DeclaredId>>,
}

impl<'a> Program<'a> {
    /// Both catalogs have the files in this order.
    pub fn new(files: Vec<&'a Parsed>, types: &'a Catalog<'a>, functions: &'a Catalog<'a>) -> Self {
        let mut this =
            Self { files, types, functions, methods: FxHashMap::default(), subclasses: FxHashMap::default() };
        for id in Vec::from_iter(this.function_ids()) {
            if let Type::Declared(owner) = this.owner(id) {
                let name = this.name(id);
                this.methods.entry(owner).or_default().entry(name).or_default().push(id);
            }
        }
        for id in Vec::from_iter(this.type_ids()) {
            this.lineage(id)
                .into_iter()
                .skip(1)
                .for_each(|base| this.subclasses.entry(base).or_default().push(id));
        }
        this
    }

    pub fn file(&self, position: usize) -> &'a File {
        &self.files[position].file
    }

    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> {
        (0..self.files.len())
            .flat_map(|file| (0..self.file(file).functions.len()).map(move |function| (file, function)))
    }

    pub fn type_ids(&self) -> impl Iterator<Item = DeclaredId> {
        (0..self.files.len())
            .flat_map(|file| (0..self.file(file).declarations.len()).map(move |declared| (file, declared)))
    }

    pub fn function(&self, (file, function): FunctionId) -> &'a Function {
        &self.file(file).functions[function]
    }

    pub fn declaration(&self, (file, declared): DeclaredId) -> &'a Declaration {
        &self.file(file).declarations[declared]
    }

    /// Without its qualifiers.
    pub fn name(&self, id: FunctionId) -> &'a str {
        self.file(id.0).semantics.names.last_part(&self.function(id).name)
    }

    pub fn type_name(&self, id: DeclaredId) -> &'a str {
        &self.types.declared(id).name
    }

    pub fn resolver(&self, file: usize) -> Resolver<'a> {
        Resolver { catalog: self.types, semantics: self.file(file).semantics }
    }

    pub fn resolve(&self, file: usize, written: Option<ExprId>) -> Type {
        written.map_or(Type::Unknown, |written| {
            self.resolver(file).resolve(file, &Written::of(self.file(file), written))
        })
    }

    /// The type that a function is a method of.
    pub fn owner(&self, id: FunctionId) -> Type {
        let owner = self.function(id).owner.map(|owner| self.file(id.0).names.text(owner));
        owner.map_or(Type::Unknown, |owner| self.resolver(id.0).named(id.0, owner))
    }

    /// Those that are plain names.
    pub fn parameters(&self, id: FunctionId) -> impl Iterator<Item = Option<SymbolId>> + use<'a> {
        let file = self.file(id.0);
        self.function(id)
            .parameters
            .iter()
            .map(|&pattern| if let Kind::Bind(symbol) = file.kind(pattern) { Some(symbol) } else { None })
    }

    pub fn variable_type(&self, id: FunctionId, symbol: SymbolId) -> Type {
        let file = self.file(id.0);
        match self.resolve(id.0, file.symbol(symbol).declared_type) {
            Type::Unknown if file.symbol_name(symbol) == file.semantics.names.receiver => self.owner(id),
            declared => declared,
        }
    }

    /// A path with its module's own name, where it starts with another that an import gave to that module.
    pub fn without_alias(&self, position: usize, path: &str) -> String {
        let (file, separator) = (self.file(position), self.file(position).semantics.names.separator);
        let renamed = path.split_once(separator).and_then(|(first, rest)| {
            let import =
                file.imports.iter().chain(&file.other_imports).find(|import| import.local == first)?;
            let is_module = self.resolver(position).named(position, first) == Type::Unknown;
            is_module.then(|| [&import.original, rest].join(separator))
        });
        renamed.unwrap_or_else(|| path.to_owned())
    }

    /// The function outside any type that a path means in a file.
    pub fn free_function(&self, file: usize, path: &str) -> Option<FunctionId> {
        let names = &self.file(file).semantics.names;
        let path = self.without_alias(file, path);
        let segments = Vec::from_iter(path.split(names.separator));
        let (name, module) = segments.split_last()?;
        if let Lookup::Found(id) = self.functions.lookup(file, module, name, names) { Some(id) } else { None }
    }

    /// A type, and the declared ones that it derives from.
    pub fn lineage(&self, id: DeclaredId) -> Vec<DeclaredId> {
        let ancestors = self.resolver(id.0).ancestors(&Class::Declared(id)).into_iter();
        ancestors.filter_map(|class| if let Class::Declared(id) = class { Some(id) } else { None }).collect()
    }

    pub fn subclasses(&self, id: DeclaredId) -> &[DeclaredId] {
        self.subclasses.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn own_methods(&self, owner: DeclaredId, name: &str) -> &[FunctionId] {
        self.methods.get(&owner).and_then(|methods| methods.get(name)).map_or(&[], Vec::as_slice)
    }

    /// The method that a value of just this type has. `None` if several fit, or if it may come from a base that is not known.
    pub fn method(&self, owner: DeclaredId, name: &str) -> Option<FunctionId> {
        let resolver = self.resolver(owner.0);
        let is_line = || {
            resolver.is_plain(&resolver.ancestors(&Class::Declared(owner)))
                && self.lineage(owner).iter().all(|&class| self.declaration(class).bases.len() < 2)
        };
        let holder =
            self.lineage(owner).into_iter().find(|&class| !self.own_methods(class, name).is_empty())?;
        let &[only] = self.own_methods(holder, name) else { return None };
        (holder == owner || is_line()).then_some(only)
    }

    pub fn is_overridden(&self, owner: DeclaredId, name: &str) -> bool {
        self.subclasses(owner).iter().any(|&class| self.method(class, name) != self.method(owner, name))
    }

    /// The fields of a type or, for an enum, of one variant, with those that it inherits first.
    pub fn fields(&self, id: DeclaredId, variant: usize) -> Vec<(&'a str, Type)> {
        let mut fields: Vec<(&str, Type)> = Vec::new();
        for class in self.lineage(id).into_iter().rev() {
            let own = self
                .types
                .declared(class)
                .variants
                .get(variant)
                .into_iter()
                .flat_map(|variant| &variant.fields);
            for (name, written) in own {
                let declared = self.resolver(class.0).resolve(class.0, written);
                match fields.iter_mut().find(|(known, _)| known == name) {
                    Some(inherited) => inherited.1 = declared,
                    None => fields.push((name, declared)),
                }
            }
        }
        fields
    }

    pub fn field_type(&self, id: DeclaredId, variant: usize, name: &str) -> Option<Type> {
        self.fields(id, variant).into_iter().find(|(known, _)| *known == name).map(|(_, declared)| declared)
    }

    /// Whether a call of a class just sets its `fields`, in their order.
    pub fn is_made_from_fields(&self, id: DeclaredId) -> bool {
        let record_base = self.file(id.0).semantics.classes.as_ref().map(|classes| classes.record_base);
        let is_understood = |class: &Class| match class {
            &Class::Declared(other) => {
                let declaration = self.declaration(other);
                let has_no_fields = declaration.variants.iter().all(|variant| variant.fields.is_empty());
                declaration.bases.len() < 2
                    && (declaration.construction == Construction::FromFields
                        || (other != id && has_no_fields))
            }
            Class::Foreign(name) => Some(name.as_str()) == record_base,
            Class::Builtin(_) | Class::Sequence | Class::Mapping => true,
        };
        self.resolver(id.0).ancestors(&Class::Declared(id)).iter().all(is_understood)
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

    /// The names in a function that a call or a construction may go by, each as its declaration has it.
    pub fn mentions(&self, id: FunctionId) -> impl Iterator<Item = &'a str> + use<'a> {
        let file = self.file(id.0);
        let written = file.descendants(self.function(id).body).filter_map(|node| match file.kind(node) {
            Kind::Method(name) | Kind::Own(name) | Kind::Construct(name) => Some(file.names.text(name)),
            _ => file.free_name(node),
        });
        written.flat_map(|path| path.split(file.semantics.names.separator)).map(|name| {
            let mut imports = file.imports.iter().chain(&file.other_imports);
            imports.find(|import| import.local == name).map_or(name, |import| &import.original)
        })
    }
}
