//! All files of a project, and what its functions and types are made of.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::names::{Aliases, Index, Listing, View};
use crate::frontend::Parsed;
use crate::ir::{
    Classes, Construction, Declaration, ExprId, File, Function, Import, Kind, Receiver, SymbolId,
};
use crate::prove::catalog::{Catalog, DeclaredId, Literal, Written, lends_mutably};
use crate::prove::globals::Global;
use crate::prove::types::{Class, Resolver, Type};

/// A file's position, and a function's in that file.
pub type FunctionId = (usize, usize);

/// A constant or a global variable, by its file's position and its own among that file's globals.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ConstantId(pub DeclaredId);

/// A position among all contracts.
pub type ContractId = usize;

/// A file's position, and an offset in it.
pub type FileOffset = (usize, u32);

/// What a contract is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Subject {
    Function(FunctionId),
    Type(DeclaredId),
}

impl Subject {
    pub fn position(self) -> usize {
        let (Self::Function((position, _)) | Self::Type((position, _))) = self;
        position
    }
}

pub struct Program<'a> {
    pub files: Vec<&'a Parsed>,
    types: &'a Catalog<'a>,
    /// By file.
    globals: Vec<&'a [Global]>,
    global_index: Index<'a>,
    /// By file and declaration.
    members: Vec<Vec<Members<'a>>>,
    /// Those that imports give.
    pub(super) renamed: Aliases<'a>,
    method_names: FxHashSet<&'a str>,
    /// The names of the methods that borrow their receiver mutably.
    changing_methods: FxHashSet<&'a str>,
    /// Those among them that are not of a declared type, as those of a trait for numbers are.
    changing_number_methods: FxHashSet<&'a str>,
    /// The names of the functions that are declared never to return.
    diverging: FxHashSet<&'a str>,
}

/// What one type has.
#[derive(Default)]
struct Members<'a> {
    methods: FxHashMap<&'a str, Vec<FunctionId>>,
    /// The names to which its body assigns what is neither a function nor a literal.
    attributes: Vec<&'a str>,
    /// Itself, and the declared types that it derives from.
    lineage: Vec<DeclaredId>,
    unresolved_bases: Vec<String>,
    /// All that may derive from it.
    subclasses: Vec<DeclaredId>,
    /// By variant.
    fields: Vec<Vec<(&'a str, Type)>>,
}

/// The name in a parameter that collects the remaining arguments. Any other parameter is given back.
pub fn collected(file: &File, parameter: ExprId) -> ExprId {
    if let (Kind::Splat | Kind::SplatMap, &[name]) = file.view(parameter) { name } else { parameter }
}

fn attributes<'a>(file: &'a File, declaration: &Declaration) -> Vec<&'a str> {
    let statements = declaration.body.into_iter().flat_map(|body| file.descendants(body));
    let assigned = statements.filter_map(|statement| match file.view(statement) {
        (Kind::Assign, &[target, value])
            if let Kind::Bind(symbol) = file.kind(target)
                && file.kind(value) != Kind::Function
                && Literal::of(file, value).is_none() =>
        {
            Some(file.symbol_name(symbol))
        }
        _ => None,
    });
    assigned.collect()
}

impl<'a> Program<'a> {
    /// Takes each file with its [`globals`](crate::prove::globals), in the order of the catalog.
    pub fn new(files: impl Iterator<Item = (&'a Parsed, &'a [Global])>, types: &'a Catalog<'a>) -> Self {
        let (files, globals): (Vec<&Parsed>, Vec<&[Global]>) = files.unzip();
        let listings = files.iter().zip(&globals).map(|(parsed, globals)| Listing {
            path: &parsed.input.path,
            declared: globals.iter().map(|global| global.name.as_str()).collect(),
            imports: parsed.file.all_imports().collect(),
            top_level_modules: &parsed.file.top_level_modules,
        });
        let mut this = Self {
            global_index: Index::new(listings.collect()),
            files,
            types,
            globals,
            members: Vec::new(),
            renamed: Aliases::default(),
            method_names: FxHashSet::default(),
            changing_methods: FxHashSet::default(),
            changing_number_methods: FxHashSet::default(),
            diverging: FxHashSet::default(),
        };
        for position in 0..this.files.len() {
            let file = this.file(position);
            let own =
                (0..file.declarations.len()).map(|index| this.find_members((position, index))).collect();
            this.members.push(own);
            file.all_imports().for_each(|import| this.renamed.add(&import.local, &import.original));
        }
        for id in Vec::from_iter(this.function_ids()) {
            let (file, name) = (this.file(id.0), this.name(id));
            if let Type::Declared((position, index)) = this.owner(id) {
                this.members[position][index].methods.entry(name).or_default().push(id);
                this.method_names.insert(name);
            }
            let receiver = this.first_parameter(id).filter(|_| this.takes_receiver(id));
            if receiver.is_some_and(|receiver| lends_mutably(file, file.symbol(receiver).declared_type)) {
                this.changing_methods.insert(name);
                this.changing_number_methods
                    .extend((!matches!(this.owner(id), Type::Declared(_))).then_some(name));
            }
            this.diverging.extend(this.function(id).diverges.then_some(name));
        }
        let aliases = this.aliases();
        for id in Vec::from_iter(this.type_ids()) {
            let variants = 0..this.declaration(id).variants.len();
            this.members[id.0][id.1].fields = variants.map(|variant| this.find_fields(id, variant)).collect();
            for (position, index) in this.possible_bases(id, &aliases) {
                this.members[position][index].subclasses.push(id);
            }
        }
        this
    }

    fn find_members(&self, id: DeclaredId) -> Members<'a> {
        let mut members =
            Members { attributes: attributes(self.file(id.0), self.declaration(id)), ..Members::default() };
        for class in self.resolver(id.0).ancestors(&Class::Declared(id)) {
            match class {
                Class::Declared(base) => members.lineage.push(base),
                Class::Foreign(name) => members.unresolved_bases.push(name),
                _ => {}
            }
        }
        members
    }

    /// The names that an import or a top-level assignment gives to other names.
    fn aliases(&self) -> Aliases<'a> {
        let mut aliases = self.renamed.clone();
        for id in self.function_ids().filter(|&id| self.function(id).is_module()) {
            let file = self.file(id.0);
            for node in self.nodes(id) {
                if let (Kind::Assign, &[target, value]) = file.view(node)
                    && let Kind::Bind(alias) = file.kind(target)
                {
                    let original = match file.kind(value) {
                        Kind::Var(symbol) => file.symbol_name(symbol),
                        Kind::Field(name) => file.names.text(name),
                        _ => continue,
                    };
                    aliases.add(file.symbol_name(alias), original);
                }
            }
        }
        aliases
    }

    /// Those of its lineage, and each class that may go by the name of a base which is not resolved.
    fn possible_bases(&self, id: DeclaredId, aliases: &Aliases) -> BTreeSet<DeclaredId> {
        let names = &self.file(id.0).semantics.names;
        let unresolved = self.members(id).unresolved_bases.iter();
        let meant = unresolved.flat_map(|path| aliases.meanings(names.last_part(path)));
        let namesakes = meant.flat_map(|name| self.types.index.named(name));
        let all = namesakes.filter(|other| self.share_language(id.0, other.0)).chain([&id]);
        all.flat_map(|&class| self.lineage(class)).copied().filter(|&base| base != id).collect()
    }

    fn members(&self, (position, index): DeclaredId) -> &Members<'a> {
        &self.members[position][index]
    }

    pub fn share_language(&self, one: usize, other: usize) -> bool {
        self.files[one].input.language == self.files[other].input.language
    }

    pub fn file(&self, position: usize) -> &'a File {
        &self.files[position].file
    }

    pub fn text(&self, position: usize) -> &'a str {
        &self.files[position].input.text
    }

    pub fn functions_in(&self, position: usize) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.file(position).functions.len()).map(move |function| (position, function))
    }

    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> {
        (0..self.files.len()).flat_map(|position| self.functions_in(position))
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

    pub fn global(&self, ConstantId((file, index)): ConstantId) -> &'a Global {
        &self.globals[file][index]
    }

    /// The globals, as a file sees them.
    pub(super) fn names(&self, position: usize) -> View<'_> {
        self.global_index.seen_from(position, self.file(position).semantics)
    }

    /// `None` if several imports give the name to different things.
    pub fn import(&self, position: usize, local: &str) -> Option<&Import> {
        self.names(position).import(local)
    }

    /// Whether a file defines or imports a name at its top level.
    pub fn has_name(&self, position: usize, name: &str) -> bool {
        let file = self.file(position);
        file.top_level_names.iter().any(|&top| file.names.text(top) == name)
            || file.other_imports.iter().any(|import| import.local == name)
    }

    pub fn resolver(&self, file: usize) -> Resolver<'a> {
        Resolver { catalog: self.types, semantics: self.file(file).semantics }
    }

    pub fn resolve(&self, file: usize, written: Option<ExprId>) -> Type {
        written.map_or(Type::Unknown, |written| {
            self.resolver(file).resolve(file, &Written::of(self.file(file), written))
        })
    }

    /// What a value borrows mutably can change while the value stays the same, so such a type counts as unknown.
    pub fn resolve_unshared(&self, file: usize, written: Option<ExprId>) -> Type {
        self.resolve(file, written.filter(|_| !lends_mutably(self.file(file), written)))
    }

    /// The type that a function is a method of.
    pub fn owner(&self, id: FunctionId) -> Type {
        let (file, function) = (self.file(id.0), self.function(id));
        let Some(owner) = function.owner else { return Type::Unknown };
        let holds = |class: &Declaration| {
            class.name == owner && class.body.is_some_and(|body| file.span(body).holds(function.keyword))
        };
        match file.declarations.iter().rposition(holds) {
            Some(index) => Type::Declared((id.0, index)),
            None => self.named_or_alias(id.0, file.names.text(owner)),
        }
    }

    /// The type that a path means, also where it is another name that the file gives to one.
    pub fn named_or_alias(&self, position: usize, path: &str) -> Type {
        match (self.resolver(position).named(position, path), self.import(position, path)) {
            (Type::Unknown, Some(alias)) if alias.source.is_empty() => {
                self.resolver(position).named(position, &alias.original)
            }
            (named, ..) => named,
        }
    }

    /// For each parameter its symbol, or `None` if it is a pattern that takes its argument apart.
    pub fn parameters(&self, id: FunctionId) -> impl Iterator<Item = Option<SymbolId>> + use<'a> {
        let file = self.file(id.0);
        self.function(id).parameters.iter().map(|&pattern| match file.kind(collected(file, pattern)) {
            Kind::Bind(symbol) => Some(symbol),
            _ => None,
        })
    }

    pub fn first_parameter(&self, id: FunctionId) -> Option<SymbolId> {
        self.parameters(id).next().flatten()
    }

    pub fn variable_type(&self, id: FunctionId, symbol: SymbolId) -> Type {
        let file = self.file(id.0);
        match self.resolve(id.0, file.symbol(symbol).declared_type) {
            Type::Unknown if file.symbol_name(symbol) == file.semantics.names.receiver => self.owner(id),
            declared => declared,
        }
    }

    pub fn takes_receiver(&self, id: FunctionId) -> bool {
        self.function(id).receiver == Receiver::Value
    }

    pub fn takes_class(&self, id: FunctionId) -> bool {
        self.function(id).receiver == Receiver::Class
    }

    /// Whether it is a method that code outside the scanned files may call, through a trait or a base that is declared there.
    pub fn may_be_called_back(&self, id: FunctionId) -> bool {
        let is_declared = |name: &str| {
            let mut files = self.files.iter().map(|parsed| &parsed.file);
            files.any(|file| file.interfaces.iter().any(|&own| file.names.text(own) == name))
        };
        let has_foreign_base = |class| !self.is_made_from_fields(class) && !self.has_known_bases(class);
        self.function(id).interface.is_some_and(|name| !is_declared(self.file(id.0).names.text(name)))
            || matches!(self.owner(id), Type::Declared(class) if has_foreign_base(class))
    }

    /// Whether a function has the name of one that never returns among its words.
    pub fn may_call_diverging(&self, id: FunctionId) -> bool {
        let standard = self.file(id.0).semantics.library.diverging;
        self.words(id).any(|word| standard.contains(&word) || self.diverging.contains(word))
    }

    /// Whether some type of the project has a method of this name.
    pub fn has_method(&self, name: &str) -> bool {
        self.method_names.contains(name)
    }

    pub fn classes(&self, position: usize) -> Option<&'static Classes> {
        self.file(position).semantics.classes.as_ref()
    }

    pub fn is_initialiser(&self, id: FunctionId) -> bool {
        self.function(id).owner.is_some()
            && self.classes(id.0).is_some_and(|classes| classes.initialiser == self.name(id))
    }

    /// Whether it only stands in for code that is elsewhere, as an abstract method does.
    pub fn is_stub(&self, id: FunctionId) -> bool {
        let function = self.function(id);
        function.has_empty_body() || (function.wrapped && self.file(id.0).children(function.body).is_empty())
    }

    pub fn is_generator(&self, id: FunctionId) -> bool {
        let file = self.file(id.0);
        file.descendants(self.function(id).body)
            .any(|node| matches!(file.kind(node), Kind::Yield | Kind::YieldFrom))
    }

    /// Whether every method of this name leaves its receiver as it is.
    pub fn only_reads(&self, position: usize, method: &str) -> bool {
        self.file(position).semantics.library.only_reads(method) && !self.changing_methods.contains(method)
    }

    pub fn may_change_number(&self, position: usize, method: &str) -> bool {
        let standard = self.file(position).semantics.library.assigning_methods;
        self.changing_number_methods.contains(method) || standard.iter().any(|end| method.ends_with(end))
    }

    /// A type, and the declared ones that it derives from.
    pub fn lineage(&self, id: DeclaredId) -> &[DeclaredId] {
        &self.members(id).lineage
    }

    pub fn subclasses(&self, id: DeclaredId) -> &[DeclaredId] {
        &self.members(id).subclasses
    }

    /// Bases that only mark a kind of class count as known.
    pub fn has_known_bases(&self, id: DeclaredId) -> bool {
        let resolver = self.resolver(id.0);
        resolver.is_plain(&resolver.ancestors(&Class::Declared(id)))
    }

    /// Its lineage and its subclasses.
    pub fn family(&self, id: DeclaredId) -> impl Iterator<Item = DeclaredId> {
        self.lineage(id).iter().chain(self.subclasses(id)).copied()
    }

    /// Whether values of any class may pass for its own.
    pub fn is_structural(&self, id: DeclaredId) -> bool {
        let base = self.classes(id.0).map(|classes| classes.structural_base);
        let is_base = |own: &Written| matches!(own, Written::Named(name, _) if Some(name.as_str()) == base);
        self.types.declared(id).bases.iter().any(is_base)
    }

    /// Whether it has a base that is not known, which may refuse to make values while a method is left to subclasses.
    pub fn may_be_abstract(&self, id: DeclaredId) -> bool {
        let mut methods = self.members(id).methods.values().flatten().map(|&method| self.function(method));
        self.declaration(id).bases.len() >= self.lineage(id).len()
            && !self.is_made_from_fields(id)
            && methods.any(|method| method.has_empty_body() || method.wrapped)
    }

    pub fn own_methods(&self, owner: DeclaredId, name: &str) -> &[FunctionId] {
        self.members(owner).methods.get(name).map_or(&[], Vec::as_slice)
    }

    fn has_member(&self, owner: DeclaredId, name: &str) -> bool {
        !self.own_methods(owner, name).is_empty() || self.members(owner).attributes.contains(&name)
    }

    /// Whether the type, a base or a subclass has a method or an attribute of this name.
    pub fn may_have_member(&self, id: DeclaredId, name: Option<&str>) -> bool {
        name.is_some_and(|name| self.family(id).any(|class| self.has_member(class, name)))
    }

    /// Whether several classes of its family may each mean a member of their own by this name.
    pub fn is_ambiguous(&self, id: DeclaredId, name: &str) -> bool {
        self.classes(id.0).is_some_and(|classes| (classes.is_private)(name))
            && self.family(id).nth(1).is_some()
    }

    /// The method that a value of just this type has. `None` if several fit, or if it may come from a base that is not known.
    pub fn method(&self, owner: DeclaredId, name: &str) -> Option<FunctionId> {
        let is_line = || {
            self.has_known_bases(owner)
                && self.lineage(owner).iter().all(|&class| !self.declaration(class).has_several_bases())
        };
        let &holder = self.lineage(owner).iter().find(|&&class| self.has_member(class, name))?;
        let &[only] = self.own_methods(holder, name) else { return None };
        let is_replaced = self.members(holder).attributes.contains(&name) || self.is_ambiguous(owner, name);
        (!is_replaced && (holder == owner || is_line())).then_some(only)
    }

    pub fn is_overridden(&self, owner: DeclaredId, name: &str) -> bool {
        self.subclasses(owner).iter().any(|&class| self.method(class, name) != self.method(owner, name))
    }

    /// The fields of a type or, for an enum, of one variant, with those that it inherits first.
    pub fn fields(&self, id: DeclaredId, variant: usize) -> &[(&'a str, Type)] {
        self.members(id).fields.get(variant).map_or(&[], Vec::as_slice)
    }

    pub fn has_own_fields(&self, id: DeclaredId) -> bool {
        self.types.declared(id).fields().next().is_some()
    }

    fn find_fields(&self, id: DeclaredId, variant: usize) -> Vec<(&'a str, Type)> {
        let mut fields: Vec<(&str, Type)> = Vec::new();
        for &class in self.lineage(id).iter().rev() {
            let own = self.declaration(class).variants.get(variant).into_iter();
            for &(name, written) in own.flat_map(|variant| &variant.fields) {
                let (name, declared) =
                    (self.file(class.0).names.text(name), self.resolve_unshared(class.0, Some(written)));
                match fields.iter_mut().find(|(known, _)| *known == name) {
                    Some(inherited) => inherited.1 = declared,
                    None => fields.push((name, declared)),
                }
            }
        }
        fields
    }

    pub fn field_type(&self, id: DeclaredId, variant: usize, name: &str) -> Option<Type> {
        let (_, declared) = self.fields(id, variant).iter().find(|(known, _)| *known == name)?;
        Some(declared.clone())
    }

    /// Whether a call of a class just sets its `fields`, in their order.
    pub fn is_made_from_fields(&self, id: DeclaredId) -> bool {
        let record_base = self.classes(id.0).map(|classes| classes.record_base);
        let is_understood = |class: &Class| match class {
            &Class::Declared(other) => {
                let declaration = self.declaration(other);

                !declaration.has_several_bases()
                    && (declaration.construction == Construction::FromFields
                        || (other != id && !self.has_own_fields(other)))
            }
            Class::Foreign(name) => Some(name.as_str()) == record_base,
            Class::Builtin(_) | Class::Sequence | Class::Mapping => true,
        };
        self.resolver(id.0).ancestors(&Class::Declared(id)).iter().all(is_understood)
    }

    /// Those of a function's parameters and of its body.
    pub fn nodes(&self, id: FunctionId) -> impl Iterator<Item = ExprId> + use<'a> {
        let (file, function) = (self.file(id.0), self.function(id));
        function.parameters.iter().chain([&function.body]).flat_map(|&root| file.descendants(root))
    }

    /// The code that runs with a function: its body and, for top-level code, those of the classes outside functions.
    pub fn bodies(&self, id: FunctionId) -> Vec<ExprId> {
        let (file, function) = (self.file(id.0), self.function(id));
        let classes =
            file.declarations.iter().filter(|_| function.is_module()).filter_map(|class| class.body);
        let is_top_level =
            |&body: &ExprId| file.function_around(file.span(body)).is_none_or(Function::is_module);
        classes.filter(is_top_level).chain([function.body]).collect()
    }

    /// Every word of a function's text, and the name of its type.
    pub fn words(&self, id: FunctionId) -> impl Iterator<Item = &'a str> + use<'a> {
        let (file, function) = (self.file(id.0), self.function(id));
        words(function.span.of(self.text(id.0))).chain(function.owner.map(|owner| file.names.text(owner)))
    }
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}
