//! The project's tree of modules, and what a path means in each.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::contents::{Contents, Form, Item};
use crate::frontend::Language;
use crate::refactor::interface::Workspace;

/// Imports that pass a name on are followed through so many modules.
const MAX_HOPS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId {
    pub file: usize,
    pub item: usize,
}

/// A file, or a module that is written inside one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Module {
    pub file: usize,
    pub inline: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Origin {
    Module(Module),
    Item(ItemId),
    /// A variant, or something associated with a type.
    Member(ItemId, String),
    /// Outside the project, with its whole path.
    Foreign(String),
}

#[derive(Clone, Copy)]
enum Entry {
    Item(usize),
    Use(usize),
}

pub struct Crates<'a> {
    /// The last is the standard library.
    pub files: Vec<Contents<'a>>,
    pub paths: Vec<&'a str>,
    /// For each file, the `mod` that declares it.
    pub declarations: Vec<Option<ItemId>>,
    declared: FxHashMap<ItemId, usize>,
    names: FxHashMap<(Module, &'a str), Vec<Entry>>,
    /// By the name of the type that they are for.
    pub impls: FxHashMap<&'a str, Vec<ItemId>>,
    /// The macros, and the functions in `impl`s and traits, by name.
    pub members: FxHashMap<&'a str, Vec<ItemId>>,
}

impl<'a> Crates<'a> {
    pub fn new(workspace: &'a Workspace<'a>, language: Language) -> Self {
        let paths: Vec<&str> = workspace.paths(language).collect();
        let mut files: Vec<Contents> =
            paths.par_iter().map(|path| Contents::read(workspace.text(path).unwrap_or_default())).collect();
        files.push(Contents::read(include_str!("library.txt")));
        let (declared, names, impls, members) = Default::default();
        let mut crates =
            Self { declarations: vec![None; files.len()], files, paths, declared, names, impls, members };
        (0..crates.files.len()).for_each(|file| crates.index(file));
        crates
    }

    fn index(&mut self, file: usize) {
        let contents = &self.files[file];
        for (position, item) in contents.items.iter().enumerate() {
            let (id, container) = (ItemId { file, item: position }, contents.container(position));
            if item.form == Form::Impl {
                self.impls.entry(contents.last_name(contents.implemented(item).1)).or_default().push(id);
            } else if item.form == Form::MacroRules
                || container.is_some_and(|container| contents.items[container].form != Form::Module)
            {
                self.members.entry(item.name).or_default().push(id);
            } else if !matches!(item.form, Form::Use | Form::MacroCall) {
                self.names
                    .entry((Module { file, inline: container }, item.name))
                    .or_default()
                    .push(Entry::Item(position));
            }
            if let Some(child) =
                self.file_of_module(id).filter(|&child| child != file && self.declarations[child].is_none())
            {
                self.declarations[child] = Some(id);
                self.declared.insert(id, child);
            }
        }
        for (position, import) in contents.uses.iter().enumerate() {
            self.names
                .entry((Module { file, inline: contents.container(import.item) }, import.bound))
                .or_default()
                .push(Entry::Use(position));
        }
    }

    fn file_of_module(&self, id: ItemId) -> Option<usize> {
        let (contents, item) = (&self.files[id.file], self.item(id));
        let own = Path::new(
            self.paths
                .get(id.file)
                .filter(|_| item.form == Form::Module && contents.word(item.header.end) == ";")?,
        );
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

    pub fn is_standard(&self, id: ItemId) -> bool {
        id.file == self.paths.len()
    }

    pub fn container(&self, id: ItemId) -> Option<ItemId> {
        Some(ItemId { item: self.files[id.file].container(id.item)?, ..id })
    }

    pub fn module_of(&self, id: ItemId) -> Module {
        let mut around = std::iter::successors(self.container(id), |&outer| self.container(outer));
        Module {
            file: id.file,
            inline: around.find(|&outer| self.item(outer).form == Form::Module).map(|outer| outer.item),
        }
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

    pub fn lookup(&self, module: Module, name: &str) -> Option<Origin> {
        self.find(module, name, true, 0).or_else(|| self.find(module, name, false, 0))
    }

    fn find(&self, module: Module, name: &str, is_type: bool, hops: usize) -> Option<Origin> {
        let contents = &self.files[module.file];
        let entries = |name: &str| self.names.get(&(module, name)).cloned().unwrap_or_default().into_iter();
        let direct = entries(name).find_map(|entry| match entry {
            Entry::Item(item) => {
                let id = ItemId { file: module.file, item };
                match contents.items[item].form {
                    Form::Module if is_type => Some(Origin::Module(self.declared.get(&id).map_or(
                        Module { inline: Some(item), ..module },
                        |&file| Module { file, inline: None },
                    ))),
                    Form::Module => None,
                    Form::Function | Form::Constant if is_type => None,
                    _ => Some(Origin::Item(id)),
                }
            }
            Entry::Use(import) if hops < MAX_HOPS && contents.uses[import].path != [name] => {
                self.follow(module, &contents.uses[import].path, is_type, hops + 1)
            }
            Entry::Use(_) => None,
        });
        // Globs branch, so each counts as several hops.
        let globs = entries("*").filter_map(|entry| {
            if let Entry::Use(import) = entry { Some(&contents.uses[import].path) } else { None }
        });
        direct.or_else(|| {
            globs.filter(|path| hops < MAX_HOPS && path.first() != Some(&name)).find_map(|path| {
                match self.follow(module, path, true, hops + 3)? {
                    Origin::Module(source) => self.find(source, name, is_type, hops + 3),
                    Origin::Item(source) => {
                        self.variant(source, name).map(|_| Origin::Member(source, name.to_owned()))
                    }
                    _ => None,
                }
            })
        })
    }

    /// The position of the name of an enum's variant.
    pub fn variant(&self, id: ItemId, name: &str) -> Option<usize> {
        let (contents, item) = (&self.files[id.file], self.item(id));
        let mut positions =
            std::iter::successors(Some(item.body.start), |&index| Some(contents.after(index)))
                .take_while(|&index| index < item.body.end);
        positions.find(|&index| item.form == Form::Enum && contents.word(index) == name)
    }

    pub fn resolve(&self, module: Module, path: &[&str], is_type: bool) -> Option<Origin> {
        self.follow(module, path, is_type, 0)
    }

    fn follow(&self, module: Module, path: &[&str], is_type: bool, hops: usize) -> Option<Origin> {
        let mut origin = Origin::Module(module);
        for (position, &segment) in path.iter().enumerate() {
            let is_type = is_type || position + 1 < path.len();
            origin = match (origin, segment) {
                (Origin::Module(inner), "crate") => Origin::Module(*self.lineage(inner).last()?),
                (Origin::Module(inner), "super") => Origin::Module(*self.lineage(inner).get(1)?),
                (Origin::Module(inner), "self") => Origin::Module(inner),
                (Origin::Module(inner), _) => match self.find(inner, segment, is_type, hops) {
                    None if position == 0 => Origin::Foreign(segment.to_owned()),
                    found => found?,
                },
                (Origin::Item(id), _) => Origin::Member(id, segment.to_owned()),
                (Origin::Foreign(outer), _) => Origin::Foreign(format!("{outer}::{segment}")),
                (Origin::Member(..), _) => return None,
            };
        }
        Some(origin)
    }

    /// The globs of a module whose names are not known.
    pub fn foreign_globs(&self, module: Module) -> Vec<String> {
        let contents = &self.files[module.file];
        let globs = contents
            .uses
            .iter()
            .filter(|import| import.bound == "*" && contents.container(import.item) == module.inline);
        globs
            .filter_map(|glob| {
                if let Origin::Foreign(path) = self.resolve(module, &glob.path, true)? {
                    Some(path)
                } else {
                    None
                }
            })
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
        is_open.then(|| {
            declarations(steps)
                .iter()
                .fold(start.to_owned(), |path, &id| format!("{path}{}::", self.item(id).name))
        })
    }

    pub fn is_visible(&self, id: ItemId, from: Module) -> bool {
        let (contents, item, around) =
            (&self.files[id.file], self.item(id), self.lineage(self.module_of(id)));
        let reach = match (contents.has_modifier(item, "pub"), contents.has_modifier(item, "super")) {
            (false, _) => around.first(),
            _ if contents.has_modifier(item, "in") || contents.has_modifier(item, "self") => around.first(),
            (_, true) => around.get(1),
            _ => around.last(),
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
            let attributes = item
                .attributes
                .iter()
                .chain(&self.files[id.file].attributes)
                .copied()
                .filter(|attribute| attribute.starts_with("cfg("));
            attributes.chain((item.form == Form::MacroCall).then_some(item.name))
        };
        std::iter::successors(Some(id), outer).take(64).flat_map(own).collect()
    }
}
