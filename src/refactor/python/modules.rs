//! The project's modules, and what a name means in each.

use std::path::Path;
use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::aliases::Alias;
use super::callees::{Callee, callees};
use super::effects::has_effect;
use super::habits::{self, Habit};
use crate::analysis::names::{self, Binding, Namespace, Resolve, Rivals};
use crate::frontend::Language;
use crate::frontend::python::{Contents, Import, Scope, Source};
use crate::ir::Naming;
use crate::refactor::interface::{Fragment, Workspace};
use crate::source::folder_of;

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
    /// Where top-level code does more than to define things.
    pub effects: Vec<u32>,
    /// For each import, the modules of the project that it loads, from the top package down.
    pub loads: Vec<Vec<usize>>,
    /// For each scope, what it calls, once that is needed.
    callees: Vec<OnceLock<Vec<Callee>>>,
    /// Read when they are first needed.
    pub aliases: OnceLock<Vec<Alias>>,
}

pub struct Modules<'a> {
    pub workspace: &'a Workspace<'a>,
    /// Sorted by path.
    pub all: Vec<Module<'a>>,
    by_name: FxHashMap<String, Vec<usize>>,
    /// The module and the scope of each function, by the name that a call gives. For `__init__` that is its class's.
    functions: FxHashMap<&'a str, Vec<(usize, usize)>>,
    habits: FxHashSet<u64>,
    naming: &'static Naming,
}

/// All that a module defines is an `Origin::Global`, since any name can be assigned to again.
pub type Origin = names::Origin<usize>;

impl<'a> Module<'a> {
    /// Also gives the keys of its habits.
    fn read(workspace: &'a Workspace<'a>, id: usize, path: &'a str) -> (Self, Vec<u64>) {
        let mut found = Vec::new();
        let mut effects = Vec::new();
        let contents = Contents::read(workspace.text(path).unwrap_or_default(), |statement, scopes| {
            if statement.nesting.runs_on_import && has_effect(statement) {
                effects.push(statement.span().start);
            }
            habits::note(statement, scopes, &mut found)
        });
        let whole = workspace.root.join(path);
        let packages = whole.ancestors().skip(1).take_while(|folder| folder.join("__init__.py").is_file());
        let stem = whole.file_stem().filter(|stem| *stem != "__init__");
        let mut parts = Vec::from_iter(
            stem.into_iter().chain(packages.filter_map(Path::file_name)).map(|part| part.to_string_lossy()),
        );
        let base = (0..parts.len() + usize::from(stem.is_none())).fold(path, |path, _| folder_of(path));
        parts.reverse();
        let is_toolbox = stem
            .and_then(|stem| stem.to_str())
            .is_some_and(|stem| ["util", "common", "helper"].iter().any(|word| stem.contains(word)));
        let name = parts.join(".");
        let aliases = OnceLock::new();
        let callees = vec![OnceLock::new(); contents.scopes.len()];
        (
            Self { aliases, id, path, name, base, is_toolbox, contents, effects, loads: Vec::new(), callees },
            found,
        )
    }

    pub fn callees_of(&self, scope: usize) -> &[Callee] {
        self.callees[scope].get_or_init(|| callees(self.contents.scopes[scope].span.of(self.contents.text)))
    }

    /// Each with what it loads.
    pub fn imports(&self) -> impl Iterator<Item = (&Import<'a>, &[usize])> {
        self.contents.imports.iter().zip(self.loads.iter().map(Vec::as_slice))
    }

    /// Its imports of another module, or of something in that one.
    pub fn imports_of(&self, other: &Module) -> impl Iterator<Item = &Import<'a>> {
        self.imports().filter(|(_, loads)| loads.last() == Some(&other.id)).map(|(import, _)| import)
    }

    /// The last part of its name.
    pub fn stem(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    /// Whether it leaves its annotations unevaluated.
    pub fn is_lazy(&self) -> bool {
        self.contents
            .imports
            .iter()
            .any(|import| import.module == "__future__" && import.bound == "annotations")
    }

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
        let base = self.base.strip_prefix("src").filter(|rest| rest.is_empty() || rest.starts_with('/'));
        let base = base.unwrap_or(self.base);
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
        let read = |(id, &path)| Module::read(workspace, id, path);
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
        let habits = found.into_iter().flatten().collect();
        let mut modules =
            Self { workspace, all, by_name, functions, habits, naming: &language.semantics().names };
        let of_module = |module: &Module| {
            Vec::from_iter(module.contents.imports.iter().map(|import| modules.loaded_by(module, import)))
        };
        let loads: Vec<Vec<Vec<usize>>> = modules.all.par_iter().map(of_module).collect();
        modules.all.iter_mut().zip(loads).for_each(|(module, loads)| module.loads = loads);
        modules
    }

    /// A module's packages from the top, and then itself, as far as the project has them.
    pub fn chain(&self, from: &Module, name: &str) -> Vec<usize> {
        let ends = name.match_indices('.').map(|(end, _)| end).chain([name.len()]);
        ends.filter_map(|end| self.named(from, &name[..end])).map(|module| module.id).collect()
    }

    pub fn loaded_by(&self, module: &Module, import: &Import) -> Vec<usize> {
        let name = format!("{}.{}", module.absolute(import.module), import.member.unwrap_or_default());
        self.chain(module, &name)
    }

    pub fn functions_called(&self, name: &str) -> impl Iterator<Item = (&Module<'a>, &Scope<'a>)> {
        let found = self.functions.get(name).into_iter().flatten();
        found.map(|&(id, scope)| (&self.all[id], &self.all[id].contents.scopes[scope]))
    }

    pub fn add(&mut self, habit: Habit) {
        self.habits.insert(habit.key());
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
        let mut candidates = self.by_name.get(name)?.iter().map(|&id| &self.all[id]);
        let is_reachable = |module: &&Module| !module.package().is_empty() || module.name_from_root() == name;
        candidates.clone().find(|module| module.base == from.base).or_else(|| candidates.find(is_reachable))
    }

    /// The imports that bind a name in the functions around an offset. Empty if it is a name of the module.
    pub fn local_imports<'m>(&self, module: &'m Module<'a>, name: &str, offset: u32) -> Vec<&'m Import<'a>> {
        let contents = &module.contents;
        let of_scope = |scope: usize| {
            let own = contents.imports.iter().filter(|import| import.nesting.scope == Some(scope));
            Vec::from_iter(own.filter(|import| import.bound == name))
        };
        let functions = contents.scopes_at(offset).filter(|&scope| !contents.scopes[scope].is_class);
        functions.map(of_scope).find(|imports| !imports.is_empty()).unwrap_or_default()
    }

    /// `None` for a name that can only be built in.
    pub fn origin(&self, module: &Module, name: &str) -> Option<Origin> {
        // A relative import, which starts with this word, means something else in each folder.
        if name == "from" {
            return Some(Origin::Foreign(format!("from {}", folder_of(module.path))));
        }
        self.find(module.id, name, Namespace::Values)
    }

    pub fn origin_at(&self, module: &Module<'a>, name: &str, offset: u32) -> Option<Origin> {
        let imports = self.local_imports(module, name, offset).into_iter();
        let own = || Origin::Global(module.id, name.to_owned());
        let mut origins =
            imports.map(|import| self.origin_of(self.binding(module, import)).unwrap_or_else(own));
        match origins.next() {
            None => self.origin(module, name),
            Some(first) if origins.all(|other| other == first) => Some(first),
            Some(_) => Some(Origin::Global(module.id, format!("{name} at {offset}"))),
        }
    }

    pub fn meaning_at(&self, module: &Module<'a>, name: &str, offset: u32) -> Origin {
        self.origin_at(module, name, offset).unwrap_or_else(|| Origin::Foreign(format!("builtins.{name}")))
    }

    /// The module of an absolute name, in the project or not.
    fn whole(&self, from: &Module, name: &str) -> Origin {
        self.named(from, name)
            .map_or_else(|| Origin::Foreign(name.to_owned()), |found| Origin::Module(found.id))
    }

    fn binding(&self, module: &Module, import: &Import<'a>) -> Binding<'a, usize> {
        let absolute = module.absolute(import.module);
        let whole = |name: &str| Binding::Known(self.whole(module, name));
        match import.member {
            // `import a.b` binds only `a`.
            None => whole(if import.alias.is_some() { &absolute } else { import.bound }),
            Some(member) => match self.named(module, &absolute).filter(|source| source.id != module.id) {
                Some(source) => Binding::Import(source.id, vec![member]),
                None => whole(&format!("{absolute}.{member}")),
            },
        }
    }

    fn may_declare_global(&self, module: &Module, name: &str) -> bool {
        self.has(Habit::Global(name)) && module.contents.text.contains("global ")
    }

    /// Whether code other than the module's top level may assign to one of its names.
    pub fn may_be_rebound(&self, module: &Module, name: &str) -> bool {
        let is_definition =
            module.contents.bindings_of(None, name).iter().all(|binding| binding.source != Source::Value);
        self.may_declare_global(module, name)
            || (self.has(Habit::Stored(name))
                && (!is_definition || self.has(Habit::Dotted(module.stem(), name))))
    }

    /// The origin of `a.b.c`, as far as it goes through modules, and the rest of its parts.
    pub fn dotted<'n>(
        &self,
        module: &Module<'a>,
        parts: &'n [&'n str],
        offset: u32,
    ) -> (Option<Origin>, &'n [&'n str]) {
        let mut origin = self.origin_at(module, parts[0], offset);
        let mut rest = &parts[1..];
        while let (Some(Origin::Module(id)), [next, later @ ..]) = (&origin, rest) {
            let submodule = || self.unbound(*id, next).filter(|inner| matches!(inner, Origin::Module(_)));
            let Some(inner) = self.origin(&self.all[*id], next).or_else(submodule) else { break };
            origin = Some(inner);
            rest = later;
        }
        (origin, rest)
    }

    /// The module and the scope of the class that an origin is.
    pub fn class(&self, origin: &Option<Origin>) -> Option<(usize, usize)> {
        let Some(Origin::Global(id, name)) = origin else { return None };
        let contents = &self.all[*id].contents;
        let [only] = contents.bindings_of(None, name)[..] else { return None };
        let Source::Scope(scope) = only.source else { return None };
        contents.scopes[scope].is_class.then_some((*id, scope))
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

impl Resolve for Modules<'_> {
    type Module = usize;

    const RIVALS: Rivals = Rivals::MustAgree;

    fn naming(&self) -> &Naming {
        self.naming
    }

    fn bindings(&self, id: usize, name: &str, _: Namespace) -> Vec<Binding<'_, usize>> {
        let module = &self.all[id];
        let own = || Binding::Known(Origin::Global(id, name.to_owned()));
        let bindings = module.contents.bindings_of(None, name);
        let is_about_module =
            name == "globals" || (name.starts_with("__") && !matches!(name, "__import__" | "__debug__"));
        let may_be_unbound =
            !bindings.is_empty() && bindings.iter().all(|binding| binding.nesting.is_conditional);
        if is_about_module || may_be_unbound || self.may_declare_global(module, name) {
            return vec![own()];
        }
        let bindings = bindings.iter().map(|binding| match binding.source {
            Source::Import(import) => self.binding(module, &module.contents.imports[import]),
            Source::Scope(_) | Source::Value => own(),
        });
        bindings.collect()
    }

    fn globs(&self, id: usize, name: &str) -> Vec<Binding<'_, usize>> {
        let module = &self.all[id];
        let stars = module.contents.imports.iter().rev().filter(|import| import.bound == "*");
        let sources = stars.filter_map(|star| match self.named(module, &module.absolute(star.module)) {
            Some(source) if !source.contents.binds("__all__") => {
                (!name.starts_with('_')).then_some(Origin::Module(source.id))
            }
            _ => Some(Origin::Global(id, name.to_owned())),
        });
        sources.map(Binding::Known).collect()
    }

    fn unbound(&self, id: usize, name: &str) -> Option<Origin> {
        let package = &self.all[id];
        Some(self.whole(package, &format!("{}.{name}", package.name)))
    }

    fn is_unsteady(&self, origin: &Origin) -> bool {
        matches!(origin, Origin::Global(id, name) if self.may_be_rebound(&self.all[*id], name))
    }
}
