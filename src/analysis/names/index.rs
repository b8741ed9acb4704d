//! Finds declarations by their names, and by the paths of their files.
//!
//! It knows no tree of modules, so it works on any part of a project. A module stands for all the files that have its name in
//! their path, which also covers what it passes on from the modules inside it. A name is found if just one of those declares it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::resolve::{Binding, ItemId, Namespace, Origin, Resolve, Rivals};
use crate::ir::{Import, Naming, Semantics};

/// A file's position in the index, and a declaration's in the file.
pub type DeclaredId = (usize, usize);

pub enum Lookup {
    Found(DeclaredId),
    /// The file neither declares nor imports the name, so it may be built in.
    Free,
    /// It comes from code that was not scanned, or several declarations fit.
    Unclear,
}

/// What one file declares and imports.
pub struct Listing<'a> {
    pub path: &'a str,
    pub declared: Vec<&'a str>,
    pub imports: Vec<&'a Import>,
    pub top_level_modules: &'a [String],
}

pub struct Index<'a> {
    files: Vec<Listing<'a>>,
    by_name: FxHashMap<&'a str, Vec<DeclaredId>>,
    /// For each path, its folder and its name without the extension.
    stems: FxHashSet<(&'a str, &'a str)>,
    /// The parts of all paths.
    parts: FxHashSet<&'a str>,
}

/// The folder, with its `/`, before each part of a path that is a module of this name.
fn folders_of_module<'p>(path: &'p str, module: &str, names: &Naming) -> impl Iterator<Item = &'p str> {
    let mut start = 0;
    path.split(['/', '.']).filter_map(move |part| {
        let folder = &path[..start];
        start += part.len() + 1;
        ((names.module_of_folder)(part) == module).then_some(folder)
    })
}

fn package_of<'p>(path: &'p str, names: &Naming) -> &'p str {
    &path[..path.rfind(names.source_folder).or(path.rfind('/')).unwrap_or(0)]
}

impl<'a> Index<'a> {
    pub fn new(files: Vec<Listing<'a>>) -> Self {
        let mut by_name: FxHashMap<&str, Vec<DeclaredId>> = FxHashMap::default();
        for (file, listing) in files.iter().enumerate() {
            for (index, name) in listing.declared.iter().enumerate() {
                by_name.entry(name).or_default().push((file, index));
            }
        }
        let stems = files.iter().map(|Listing { path, .. }| {
            let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
            (folder, name.split('.').next().unwrap_or(name))
        });
        let parts = files.iter().flat_map(|file| file.path.split(['/', '.']));
        Self { stems: stems.collect(), parts: parts.collect(), files, by_name }
    }

    /// All declarations of a name, in any file.
    pub fn named(&self, name: &str) -> &[DeclaredId] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn seen_from(&self, file: usize, semantics: &'static Semantics) -> View<'_> {
        View { index: self, file, semantics }
    }
}

/// The index, as one file sees it.
#[derive(Clone, Copy)]
pub struct View<'a> {
    index: &'a Index<'a>,
    file: usize,
    semantics: &'static Semantics,
}

/// Where a name is looked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Area<'a> {
    OwnFile,
    OwnPackage,
    /// The files that have a module of this name in their path.
    Module(&'a str),
}

impl<'a> View<'a> {
    fn own(&self) -> &'a Listing<'a> {
        &self.index.files[self.file]
    }

    fn imports(&self, local: &str) -> impl Iterator<Item = &'a Import> {
        self.own().imports.iter().copied().filter(move |import| import.local == local)
    }

    /// `None` if several imports give the name to different things.
    pub fn import(&self, local: &str) -> Option<&'a Import> {
        let mut all = self.imports(local);
        all.next().filter(|first| all.all(|other| other.original == first.original))
    }

    fn area<'m>(&self, module: &'m str) -> Area<'m> {
        if module.is_empty() || self.naming().own_package.contains(&module) {
            Area::OwnPackage
        } else {
            Area::Module(module)
        }
    }

    fn is_package(&self, folder: &str) -> bool {
        self.semantics.library.package_file.is_some_and(|file| self.index.stems.contains(&(folder, file)))
    }

    fn lies_in(&self, file: usize, area: Area) -> bool {
        let names = self.naming();
        let path = self.index.files[file].path;
        match area {
            Area::OwnFile => file == self.file,
            Area::OwnPackage => package_of(path, names) == package_of(self.own().path, names),
            Area::Module(module) => {
                // `import queue` does not mean `app/queue.py`, if `app` is a package.
                let is_top_level = || self.own().top_level_modules.iter().any(|own| own == module);
                folders_of_module(path, module, names)
                    .any(|folder| !(self.is_package(folder) && is_top_level()))
            }
        }
    }

    fn declarations(&self, area: Area, name: &str) -> impl Iterator<Item = DeclaredId> {
        let extension = |file: usize| self.index.files[file].path.rsplit('.').next();
        let namesakes = self.index.named(name).iter().copied();
        namesakes
            .filter(move |&(file, _)| self.lies_in(file, area) && extension(file) == extension(self.file))
    }

    /// What a name means, even one that has a separator in it.
    pub fn lookup_name(&self, name: &str) -> Lookup {
        match self.find(Area::OwnFile, name, Namespace::Types) {
            Some(Origin::Item(ItemId { file, item })) => Lookup::Found((file, item)),
            Some(_) => Lookup::Unclear,
            None => Lookup::Free,
        }
    }

    pub fn lookup(&self, path: &str) -> Lookup {
        let names = self.naming();
        let Some((module, name)) = path.rsplit_once(names.separator) else { return self.lookup_name(path) };
        let mut found = self.declarations(self.area(names.last_part(module)), name).filter(|&(file, _)| {
            !names.standard_packages.contains(&names.first_part(module))
                && (!names.qualified_paths_stay_in_package || self.lies_in(file, Area::OwnPackage))
        });
        found.next().filter(|_| found.next().is_none()).map_or(Lookup::Unclear, Lookup::Found)
    }

    /// Whether a path is sure to start with something from outside the indexed files.
    pub fn is_foreign(&self, path: &str) -> bool {
        let names = self.naming();
        let first = names.first_part(path);
        let module = match self.import(first) {
            Some(import) => import.source.as_str(),
            None if first != path => first,
            None => "",
        };
        // A module that no path names is foreign only if folders name the packages, and the root is not itself a package.
        let is_absent = || {
            self.semantics.library.package_file.is_some()
                && !self.is_package("")
                && !self.index.parts.contains(module)
                && self.index.parts.iter().all(|part| (names.module_of_folder)(part) != module)
        };
        !module.is_empty() && (names.standard_packages.contains(&module) || is_absent())
    }

    /// Whether a word, which may as well be an object or a library, is a `module` that the file at `home` lies in.
    pub fn is_module(&self, word: &str, module: &str, home: usize) -> bool {
        let names = self.naming();
        let source = self.import(word).map(|import| &import.source).filter(|source| !source.is_empty());
        folders_of_module(self.index.files[home].path, module, names).any(|folder| match source {
            Some(source) => folder.ends_with(&format!("{source}/")),
            None => self.own().path.starts_with(folder) || folder.ends_with(names.source_folder),
        })
    }
}

impl<'a> Resolve for View<'a> {
    type Module = Area<'a>;

    const RIVALS: Rivals = Rivals::MustAgree;

    fn naming(&self) -> &Naming {
        &self.semantics.names
    }

    fn bindings(&self, area: Area<'a>, name: &str, _: Namespace) -> Vec<Binding<'_, Area<'a>>> {
        let item = |(file, item)| Binding::Known(Origin::Item(ItemId { file, item }));
        let mut bindings = Vec::from_iter(self.declarations(area, name).map(item));
        let is_declared = !bindings.is_empty();
        for import in self.imports(name).filter(|_| area == Area::OwnFile) {
            // A test module may import what its own file declares. Any other import is a rival, though its area may hold this file.
            if !is_declared {
                bindings.push(Binding::Import(self.area(&import.source), vec![&import.original]));
            } else if !import.source.is_empty() || import.original != name {
                bindings.push(Binding::Known(Origin::Foreign(import.source.clone())));
            }
        }
        bindings
    }

    fn globs(&self, area: Area<'a>, _: &str) -> Vec<Binding<'_, Area<'a>>> {
        let sees_package = area == Area::OwnFile && self.naming().has_glob_imports;
        Vec::from_iter(sees_package.then_some(Binding::Known(Origin::Module(Area::OwnPackage))))
    }
}
