//! The project's tree of modules, and what a path means in each.

use std::path::Path;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub use crate::analysis::names::ItemId;
use crate::analysis::names::{self, Binding, Namespace, Resolve, Rivals};
use crate::frontend::Language;
use crate::frontend::rust::{Contents, Form, Item};
use crate::ir::Naming;
use crate::refactor::interface::{Workspace, mentions};

/// A file, or a module that is written inside one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Module {
    pub file: usize,
    pub inline: Option<usize>,
}

pub type Origin = names::Origin<Module>;

enum Entry<'a> {
    Item(ItemId),
    Use(Vec<&'a str>),
}

/// The functions that can tell who calls them.
pub struct Observers {
    /// They are `#[track_caller]` and read the location, or call another that does.
    pub of_callers: Vec<ItemId>,
    /// They read the name of a type, and a closure's has that of its function.
    pub of_types: Vec<ItemId>,
}

pub struct Crates<'a> {
    /// The last is the standard library.
    pub files: Vec<Contents<'a>>,
    pub paths: Vec<&'a str>,
    /// For each file, the `mod` that declares it.
    pub declarations: Vec<Option<ItemId>>,
    declared: FxHashMap<ItemId, usize>,
    names: FxHashMap<(Module, &'a str), Vec<Entry<'a>>>,
    naming: &'static Naming,
    /// By the name of the type that they are for.
    pub impls: FxHashMap<&'a str, Vec<ItemId>>,
    /// The macros, and the functions in `impl`s and traits, by name.
    pub members: FxHashMap<&'a str, Vec<ItemId>>,
    /// The names that some code gives a lifetime, as in `Chars<'_>`. Other code may leave that out.
    pub with_lifetime: FxHashSet<&'a str>,
    pub observers: OnceLock<Observers>,
}

impl<'a> Crates<'a> {
    pub fn new(workspace: &'a Workspace<'a>, language: Language) -> Self {
        let paths: Vec<&str> = workspace.paths(language).collect();
        let mut files: Vec<Contents> =
            paths.par_iter().map(|path| Contents::read(workspace.text(path).unwrap_or_default())).collect();
        files.push(Contents::read(include_str!("library.txt")));
        let mut crates = Self {
            declarations: vec![None; files.len()],
            files,
            paths,
            declared: FxHashMap::default(),
            names: FxHashMap::default(),
            naming: &language.semantics().names,
            impls: FxHashMap::default(),
            members: FxHashMap::default(),
            with_lifetime: FxHashSet::default(),
            observers: OnceLock::new(),
        };
        (0..crates.files.len()).for_each(|file| crates.index(file));
        crates
    }

    fn index(&mut self, file: usize) {
        let contents = &self.files[file];
        let brackets = memchr::memmem::find_iter(contents.text.as_bytes(), "<'");
        self.with_lifetime.extend(brackets.map(|offset| contents.before(contents.at(offset as u32))));
        for (position, item) in contents.items.iter().enumerate() {
            let id = ItemId { file, item: position };
            let container = contents.container(position);
            if item.form == Form::Impl {
                self.impls.entry(contents.last_name(contents.implemented(item).1)).or_default().push(id);
            } else if item.form == Form::MacroRules
                || container.is_some_and(|container| contents.items[container].form != Form::Module)
            {
                self.members.entry(item.name).or_default().push(id);
            } else if !matches!(item.form, Form::Use | Form::MacroCall) {
                let module = Module { file, inline: container };
                self.names.entry((module, item.name)).or_default().push(Entry::Item(id));
            }
            if let Some(child) =
                self.file_of_module(id).filter(|&child| child != file && self.declarations[child].is_none())
            {
                self.declarations[child] = Some(id);
                self.declared.insert(id, child);
            }
        }
        for (position, item) in contents.items.iter().enumerate() {
            for import in &item.uses {
                let module = Module { file, inline: contents.container(position) };
                self.names.entry((module, import.bound)).or_default().push(Entry::Use(import.path.clone()));
            }
        }
    }

    fn file_of_module(&self, id: ItemId) -> Option<usize> {
        let contents = &self.files[id.file];
        let item = self.item_of_form(id, Form::Module).filter(|item| contents.is(item.header.end, ";"))?;
        let own = Path::new(self.paths.get(id.file)?);
        let inline = std::iter::successors(contents.container(id.item), |&outer| contents.container(outer));
        let inline: String =
            inline.fold(String::new(), |path, outer| format!("{}/{path}", contents.items[outer].name));
        let given =
            item.attributes.iter().find_map(|attribute| attribute.strip_prefix("path")?.split('"').nth(1));
        let name = item.name.trim_start_matches("r#");
        let names = given.map_or([format!("{name}.rs"), format!("{name}/mod.rs")], |given| {
            [given, given].map(str::to_owned)
        });
        let candidates = [own.with_extension(""), own.with_file_name("")]
            .into_iter()
            .flat_map(|folder| names.clone().map(|name| folder.join(&inline).join(name)));
        candidates.into_iter().find_map(|path| self.paths.binary_search(&path.to_str()?).ok())
    }

    pub fn item(&self, id: ItemId) -> &Item<'a> {
        &self.files[id.file].items[id.item]
    }

    pub fn item_of_form(&self, id: ItemId, form: Form) -> Option<&Item<'a>> {
        Some(self.item(id)).filter(|item| item.form == form)
    }

    pub fn is_standard(&self, id: ItemId) -> bool {
        id.file == self.paths.len()
    }

    pub fn container(&self, id: ItemId) -> Option<ItemId> {
        Some(ItemId { item: self.files[id.file].container(id.item)?, ..id })
    }

    pub fn module_of(&self, id: ItemId) -> Module {
        let mut around = std::iter::successors(self.container(id), |&outer| self.container(outer));
        let inline = around.find(|&outer| self.item(outer).form == Form::Module);
        Module { file: id.file, inline: inline.map(|outer| outer.item) }
    }

    /// The `mod` that declares a module. `None` for the root of a crate.
    pub fn declaration(&self, module: Module) -> Option<ItemId> {
        module.inline.map(|item| ItemId { file: module.file, item }).or(self.declarations[module.file])
    }

    /// A module, and then those around it.
    pub fn lineage(&self, module: Module) -> Vec<Module> {
        std::iter::successors(Some(module), |&inner| Some(self.module_of(self.declaration(inner)?)))
            .take(64)
            .collect()
    }

    /// What a name means, as a type if it is one.
    pub fn lookup(&self, module: Module, name: &str) -> Option<Origin> {
        self.find(module, name, Namespace::Types).or_else(|| self.find(module, name, Namespace::Values))
    }

    /// What a path means, as a value if it is one.
    pub fn resolve(&self, module: Module, path: &[&str]) -> Option<Origin> {
        self.follow(module, path, Namespace::Values).or_else(|| self.resolve_type(module, path))
    }

    pub fn resolve_type(&self, module: Module, path: &[&str]) -> Option<Origin> {
        self.follow(module, path, Namespace::Types)
    }

    fn entries<'s>(&'s self, module: Module, name: &'s str) -> &'s [Entry<'a>] {
        self.names.get(&(module, name)).map_or(&[], Vec::as_slice)
    }

    /// Whether its module has another item of its name and form, as it may under another `cfg`.
    pub fn has_namesake(&self, id: ItemId) -> bool {
        let is_like = |entry: &Entry| matches!(*entry, Entry::Item(other) if self.item(other).form == self.item(id).form && self.container(other) == self.container(id));
        self.entries(self.module_of(id), self.item(id).name).iter().filter(|entry| is_like(entry)).count() > 1
    }

    /// Whether a module's crate may be built without `std`.
    pub fn lacks_std(&self, module: Module) -> bool {
        let root = self.lineage(module).pop().unwrap_or(module);
        self.files[root.file].attributes.iter().any(|attribute| mentions(attribute, "no_std"))
    }

    fn glob_paths(&self, module: Module) -> impl Iterator<Item = &Vec<&'a str>> {
        let entries = self.entries(module, "*").iter();
        entries.filter_map(|entry| if let Entry::Use(path) = entry { Some(path) } else { None })
    }

    /// The module that a `mod` declares.
    fn declared_module(&self, id: ItemId) -> Module {
        let inline = Module { file: id.file, inline: Some(id.item) };
        self.declared.get(&id).map_or(inline, |&file| Module { file, inline: None })
    }

    /// The position of the name of an enum's variant.
    pub fn variant(&self, id: ItemId, name: &str) -> Option<usize> {
        let contents = &self.files[id.file];
        let item = self.item_of_form(id, Form::Enum)?;
        contents.unbracketed(item.body.clone()).find(|&index| contents.is(index, name))
    }

    /// The globs of a module whose names are not known.
    pub fn foreign_globs(&self, module: Module) -> Vec<String> {
        let sources = self.glob_paths(module).filter_map(|path| self.resolve_type(module, path));
        sources
            .filter_map(|source| if let Origin::Foreign(path) = source { Some(path) } else { None })
            .collect()
    }

    /// How code in one module writes the path of another, with its `::`. `None` if it cannot see it.
    pub fn path_to(&self, from: Module, to: Module) -> Option<String> {
        let (own, theirs) = (self.lineage(from), self.lineage(to));
        let down = theirs.iter().position(|module| own.contains(module))?;
        let up = own.iter().position(|&module| module == theirs[down])?;
        let declarations = |modules: &[Module]| {
            Vec::from_iter(modules.iter().rev().filter_map(|&module| self.declaration(module)))
        };
        let is_open = declarations(&theirs[..down]).iter().skip(1).all(|&id| self.is_visible(id, from));
        let (start, steps) = match up {
            0 => ("", &theirs[..down]),
            1 if own.len() > 2 => ("super::", &theirs[..down]),
            _ => ("crate::", &theirs[..]),
        };
        let names = declarations(steps).into_iter().map(|id| self.item(id).name);
        is_open.then(|| names.fold(start.to_owned(), |path, name| path + name + "::"))
    }

    pub fn is_visible(&self, id: ItemId, from: Module) -> bool {
        let has = |word| self.files[id.file].has_modifier(self.item(id), word);
        let around = self.lineage(self.module_of(id));
        let reach = if !has("pub") || has("in") || has("self") {
            around.first()
        } else if has("super") {
            around.get(1)
        } else {
            around.last()
        };
        reach.is_some_and(|reach| self.lineage(from).contains(reach))
    }

    /// All that must hold for an item to be compiled: each `cfg` on it or around it, and each macro call that it is in.
    pub fn conditions(&self, id: ItemId) -> Vec<&'a str> {
        let outer = |&id: &ItemId| {
            self.item(id).parent.map(|item| ItemId { item, ..id }).or(self.declarations[id.file])
        };
        let own = |id: ItemId| {
            let item = self.item(id);
            let attributes = item.attributes.iter().chain(&self.files[id.file].attributes).copied();
            let conditions = attributes.filter(|attribute| attribute.starts_with("cfg("));
            conditions.chain((item.form == Form::MacroCall).then_some(item.name))
        };
        std::iter::successors(Some(id), outer).take(64).flat_map(own).collect()
    }
}

impl Resolve for Crates<'_> {
    type Module = Module;

    const RIVALS: Rivals = Rivals::FirstWins;

    fn naming(&self) -> &Naming {
        self.naming
    }

    fn bindings(&self, module: Module, name: &str, namespace: Namespace) -> Vec<Binding<'_, Module>> {
        let bindings = self.entries(module, name).iter().filter_map(|entry| match *entry {
            Entry::Item(id) => match (self.item(id).form, namespace) {
                (Form::Module, Namespace::Types) => {
                    Some(Binding::Known(Origin::Module(self.declared_module(id))))
                }
                (Form::Module, Namespace::Values) | (Form::Function | Form::Constant, Namespace::Types) => {
                    None
                }
                _ => Some(Binding::Known(Origin::Item(id))),
            },
            Entry::Use(ref path) => (*path != [name]).then(|| Binding::Import(module, path.clone())),
        });
        bindings.collect()
    }

    fn globs(&self, module: Module, name: &str) -> Vec<Binding<'_, Module>> {
        let paths = self.glob_paths(module).filter(|path| path.first() != Some(&name));
        paths.map(|path| Binding::Import(module, path.clone())).collect()
    }

    fn unbound(&self, _: Module, name: &str) -> Option<Origin> {
        Some(Origin::Foreign(name.to_owned()))
    }

    fn relative(&self, module: Module, word: &str) -> Option<Module> {
        match word {
            "crate" => self.lineage(module).pop(),
            "super" => self.lineage(module).get(1).copied(),
            _ => Some(module),
        }
    }

    fn has_variant(&self, item: ItemId, name: &str) -> bool {
        self.variant(item, name).is_some()
    }
}
