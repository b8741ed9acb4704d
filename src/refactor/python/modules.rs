//! The project's modules, and what a name means in each.
//!
//! ```text
//! shop/tax.py:   RATE = 7                  `RATE` means shop.tax:RATE here,
//! shop/till.py:  from .tax import RATE     and here,
//! shop/eu.py:    RATE = 20                 but shop.eu:RATE here
//! ```

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::contents::{Contents, Import, Scope, Source};
use super::habits::{self, Habit};
use crate::frontend::Language;
use crate::refactor::interface::{Fragment, Workspace};

/// Imports that pass a name on are followed through so many modules.
const MAX_HOPS: usize = 12;

pub struct Module<'a> {
    pub id: usize,
    pub path: &'a str,
    /// Its dotted name, from the folder that holds its top package.
    pub name: String,
    /// That folder, from the project root. Empty if it is the root or lies above.
    pub base: &'a str,
    /// Its name says that it is there for others to share.
    pub is_toolbox: bool,
    pub contents: Contents<'a>,
}

pub struct Modules<'a> {
    pub workspace: &'a Workspace<'a>,
    /// Sorted by path.
    pub all: Vec<Module<'a>>,
    by_name: FxHashMap<String, Vec<usize>>,
    /// The module and the scope of each function, by the name that a call gives. For `__init__` that is its class's.
    functions: FxHashMap<&'a str, Vec<(usize, usize)>>,
    habits: FxHashSet<u64>,
}

/// Where a name is defined.
#[derive(Clone, PartialEq, Eq)]
pub enum Origin {
    Module(usize),
    Member(usize, String),
    /// Outside the project, with its dotted name.
    Foreign(String),
    Builtin(String),
}

pub fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

impl Module<'_> {
    pub fn is_package(&self) -> bool {
        Path::new(self.path).ends_with("__init__.py")
    }

    /// Empty for a file outside any package.
    pub fn package(&self) -> &str {
        if self.is_package() {
            &self.name
        } else {
            self.name.rsplit_once('.').map_or("", |(package, _)| package)
        }
    }

    /// Its name if the folders above it are namespace packages.
    pub fn name_from_root(&self) -> String {
        let base = self
            .base
            .strip_prefix("src")
            .filter(|rest| rest.is_empty() || rest.starts_with('/'))
            .unwrap_or(self.base);
        format!("{}.{}", base.replace('/', "."), self.name).trim_start_matches('.').to_owned()
    }

    pub fn absolute(&self, written: &str) -> String {
        let rest = written.trim_start_matches('.');
        let Some(ups) = (written.len() - rest.len()).checked_sub(1) else { return written.to_owned() };
        let own =
            if self.package().is_empty() { self.name_from_root() } else { format!("{}.", self.package()) };
        let package = own.rsplitn(ups + 2, '.').nth(ups + 1).unwrap_or_default();
        format!("{package}.{rest}").trim_matches('.').to_owned()
    }
}

impl<'a> Modules<'a> {
    pub fn new(workspace: &'a Workspace<'a>, language: Language) -> Self {
        let paths: Vec<&str> = workspace.paths(language).collect();
        let read = |(id, &path): (usize, &&'a str)| {
            let mut found = Vec::new();
            let contents = Contents::read(workspace.text(path).unwrap_or_default(), |statement, scopes| {
                habits::note(statement, scopes, &mut found)
            });
            habits::note_relays(&contents, &mut found);
            let whole = workspace.root.join(path);
            let packages =
                whole.ancestors().skip(1).take_while(|folder| folder.join("__init__.py").is_file());
            let stem = whole.file_stem().filter(|stem| *stem != "__init__");
            let mut parts = Vec::from_iter(
                stem.into_iter()
                    .chain(packages.filter_map(Path::file_name))
                    .map(|part| part.to_string_lossy()),
            );
            let base = (0..parts.len() + usize::from(stem.is_none())).fold(path, |path, _| folder_of(path));
            parts.reverse();
            let is_toolbox = stem
                .and_then(|stem| stem.to_str())
                .is_some_and(|stem| ["util", "common", "helper"].iter().any(|word| stem.contains(word)));
            (Module { id, path, name: parts.join("."), base, is_toolbox, contents }, found)
        };
        let (all, found): (Vec<Module>, Vec<Vec<u64>>) = paths.par_iter().enumerate().map(read).unzip();
        let mut by_name: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for module in all.iter().filter(|module| module.path.ends_with(".py")) {
            let names = FxHashSet::from_iter([module.name.clone(), module.name_from_root()]);
            names.into_iter().for_each(|name| by_name.entry(name).or_default().push(module.id));
        }
        let mut functions: FxHashMap<&str, Vec<_>> = FxHashMap::default();
        for Module { id, contents, .. } in &all {
            for (position, scope) in contents.scopes.iter().enumerate().filter(|(_, scope)| !scope.is_class) {
                let class = scope.parent.filter(|_| scope.name == "__init__");
                let name = class.map_or(scope.name, |class| contents.scopes[class].name);
                functions.entry(name).or_default().push((*id, position));
            }
        }
        let mut modules =
            Self { workspace, all, by_name, functions, habits: found.into_iter().flatten().collect() };
        let of_module = |module: &Module| {
            Vec::from_iter(module.contents.imports.iter().map(|import| modules.loaded_by(module, import)))
        };
        let loads: Vec<Vec<Vec<usize>>> = modules.all.par_iter().map(of_module).collect();
        let imports = modules.all.iter_mut().flat_map(|module| &mut module.contents.imports);
        imports.zip(loads.into_iter().flatten()).for_each(|(import, loads)| import.loads = loads);
        modules
    }

    /// A module's packages from the top, and then itself, as far as the project has them.
    pub fn chain(&self, from: &Module, name: &str) -> Vec<usize> {
        let ends = name.match_indices('.').map(|(end, _)| end).chain([name.len()]);
        ends.filter_map(|end| self.named(from, &name[..end])).map(|module| module.id).collect()
    }

    pub fn loaded_by(&self, module: &Module, import: &Import) -> Vec<usize> {
        self.chain(
            module,
            &format!("{}.{}", module.absolute(import.module), import.member.unwrap_or_default()),
        )
    }

    pub fn functions_called(&self, name: &str) -> impl Iterator<Item = &Scope<'a>> {
        self.functions
            .get(name)
            .into_iter()
            .flatten()
            .map(|&(id, scope)| &self.all[id].contents.scopes[scope])
    }

    pub fn has(&self, habit: Habit) -> bool {
        self.habits.contains(&habit.key())
    }

    pub fn at(&self, path: &str) -> Option<&Module<'a>> {
        self.all.binary_search_by_key(&path, |module| module.path).ok().map(|id| &self.all[id])
    }

    pub fn of(&self, copy: &Fragment) -> &Module<'a> {
        &self.all[self.all.partition_point(|module| module.path < copy.path())]
    }

    /// The module that an absolute name means to another.
    pub fn named(&self, from: &Module, name: &str) -> Option<&Module<'a>> {
        let candidates = self.by_name.get(name)?.iter().map(|&id| &self.all[id]);
        let is_reachable = |module: &&Module| !module.package().is_empty() || module.name_from_root() == name;
        candidates
            .clone()
            .find(|module| module.base == from.base)
            .or_else(|| candidates.clone().find(is_reachable))
    }

    /// The imports that bind a name in the functions around an offset. Empty if it is a name of the module.
    pub fn local_imports<'m>(&self, module: &'m Module<'a>, name: &str, offset: u32) -> Vec<&'m Import<'a>> {
        let contents = &module.contents;
        let of_scope = |scope: usize| {
            Vec::from_iter(
                contents
                    .imports
                    .iter()
                    .filter(|import| import.nesting.scope == Some(scope) && import.bound == name),
            )
        };
        contents
            .scopes_at(offset)
            .filter(|&scope| !contents.scopes[scope].is_class)
            .map(of_scope)
            .find(|imports| !imports.is_empty())
            .unwrap_or_default()
    }

    pub fn origin_at(&self, module: &Module<'a>, name: &str, offset: u32) -> Origin {
        let origins = Vec::from_iter(
            self.local_imports(module, name, offset)
                .into_iter()
                .map(|import| self.imported(module, import, 0)),
        );
        match &origins[..] {
            [] => self.origin(module, name),
            [first, rest @ ..] if rest.iter().all(|other| other == first) => first.clone(),
            _ => Origin::Member(module.id, format!("{name} at {offset}")),
        }
    }

    pub fn meaning_at(&self, module: &Module<'a>, name: &str, offset: u32) -> String {
        match self.origin_at(module, name, offset) {
            Origin::Module(id) => format!("module {id}"),
            Origin::Member(id, name) => format!("{id}:{name}"),
            Origin::Foreign(name) => format!("import {name}"),
            Origin::Builtin(name) => name,
        }
    }

    pub fn origin(&self, module: &Module<'a>, name: &str) -> Origin {
        self.follow(module, name, 0)
    }

    fn follow(&self, module: &Module<'a>, name: &str, hops: usize) -> Origin {
        let (contents, own) = (&module.contents, Origin::Member(module.id, name.to_owned()));
        if name == "from" {
            return Origin::Foreign(format!("from {}", folder_of(module.path)));
        }
        let origin = |source: Source| match source {
            Source::Import(import) if hops < MAX_HOPS => {
                self.imported(module, &contents.imports[import], hops + 1)
            }
            _ => own.clone(),
        };
        let bindings = contents.bindings_of(None, name);
        let is_about_module = name.starts_with("__") && !matches!(name, "__import__" | "__debug__");
        if is_about_module
            || name == "globals"
            || (self.has(Habit::Global(name)) && contents.text.contains("global "))
        {
            return own;
        } else if let Some(first) = bindings.first().map(|first| origin(first.source)) {
            let is_sure = bindings.iter().any(|binding| !binding.nesting.is_conditional);
            return if is_sure && bindings[1..].iter().all(|other| origin(other.source) == first) {
                first
            } else {
                own
            };
        }
        for star in contents.imports.iter().rev().filter(|import| import.bound == "*") {
            let source = self
                .named(module, &module.absolute(star.module))
                .filter(|source| hops < 3 && !source.contents.binds("__all__"));
            match source.map(|source| self.follow(source, name, hops + 1)) {
                Some(Origin::Builtin(_)) => {}
                Some(origin) if !name.starts_with('_') => return origin,
                _ => return own,
            }
        }
        Origin::Builtin(name.to_owned())
    }

    fn imported(&self, module: &Module<'a>, import: &Import, hops: usize) -> Origin {
        let absolute = module.absolute(import.module);
        let whole = |name: &str| {
            self.named(module, name)
                .map_or_else(|| Origin::Foreign(name.to_owned()), |found| Origin::Module(found.id))
        };
        let Some(member) = import.member else {
            return whole(if import.item.of(module.contents.text) == import.module {
                import.bound
            } else {
                &absolute
            });
        };
        match self
            .named(module, &absolute)
            .filter(|source| source.id != module.id)
            .map(|source| self.follow(source, member, hops + 1))
        {
            // The import takes the value of that moment, so it need not stay equal to the other module's.
            Some(Origin::Member(source, name)) if self.may_be_rebound(&self.all[source], &name) => {
                Origin::Member(module.id, import.bound.to_owned())
            }
            Some(Origin::Builtin(_)) | None => whole(&format!("{absolute}.{member}")),
            Some(origin) => origin,
        }
    }

    /// Whether code other than the module's top level may assign to one of its names.
    pub fn may_be_rebound(&self, module: &Module, name: &str) -> bool {
        let is_definition =
            module.contents.bindings_of(None, name).iter().all(|binding| binding.source != Source::Value);
        let stem = module.name.rsplit('.').next().unwrap_or_default();
        (self.has(Habit::Global(name)) && module.contents.text.contains("global "))
            || (self.has(Habit::Stored(name)) && (!is_definition || self.has(Habit::Dotted(stem, name))))
    }

    /// The origin of `a.b.c`, as far as it goes through modules, and the rest of its parts.
    pub fn dotted<'n>(
        &self,
        module: &Module<'a>,
        parts: &'n [&'n str],
        offset: u32,
    ) -> (Origin, &'n [&'n str]) {
        let (mut origin, mut rest) = (self.origin_at(module, parts[0], offset), &parts[1..]);
        while let (Origin::Module(id), [next, later @ ..]) = (&origin, rest) {
            let package = &self.all[*id];
            origin = match (
                self.origin(package, next),
                self.named(package, &format!("{}.{next}", package.name)),
            ) {
                (Origin::Builtin(_), Some(inner)) => Origin::Module(inner.id),
                (Origin::Builtin(_), None) => break,
                (found, _) => found,
            };
            rest = later;
        }
        (origin, rest)
    }

    /// The module and the scope of the class that an origin is.
    pub fn class(&self, origin: &Origin) -> Option<(usize, usize)> {
        let Origin::Member(id, name) = origin else { return None };
        let contents = &self.all[*id].contents;
        let [only] = contents.bindings_of(None, name)[..] else { return None };
        if let Source::Scope(scope) = only.source {
            contents.scopes[scope].is_class.then_some((*id, scope))
        } else {
            None
        }
    }

    /// A class, and then those of the project that it derives from, the nearest first.
    pub fn lineage(&self, class: (usize, usize)) -> Vec<(usize, usize)> {
        let (mut lineage, mut done) = (vec![class], 0);
        while let Some(&(id, scope)) = lineage.get(done) {
            let (module, class) = (&self.all[id], &self.all[id].contents.scopes[scope]);
            for base in &class.arguments {
                let parts: Vec<&str> = base.split('[').next().unwrap_or(base).split('.').collect();
                let (origin, rest) = self.dotted(module, &parts, class.span.start);
                lineage.extend(self.class(&origin).filter(|base| rest.is_empty() && !lineage.contains(base)));
            }
            done += 1;
        }
        lineage
    }

    /// The scope of a copy's function, and that of its class if it is a method.
    pub fn scopes_of(&self, copy: &Fragment) -> Option<(usize, Option<usize>)> {
        let contents = &self.of(copy).contents;
        let function = contents.scopes_at(copy.function.keyword).next()?;
        Some((function, contents.scopes[function].parent.filter(|&parent| contents.scopes[parent].is_class)))
    }
}
