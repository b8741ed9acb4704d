//! Whether one module can import another without a cycle, and without running any code that would be noticed.
//!
//! The imports are played through in Python's order, from the top package down to the importing module. If the other
//! module is loaded by then, the import changes nothing. If not, it and all that it loads must only define things.

use rustc_hash::{FxHashMap, FxHashSet};

use super::modules::{Module, Modules};
use super::standard::{MODULES, PLAIN_BASES, is_builtin};
use crate::frontend::python::Import;
use crate::ir::deeper;
use crate::refactor::interface::{Claims, is_among};

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Loading,
    Loaded,
}

/// The first part of a dotted name.
pub fn top_package(name: &str) -> &str {
    name.split('.').next().unwrap_or_default()
}

/// What has been loaded when a module has run its imports up to some offset.
pub struct Loading<'m> {
    modules: &'m Modules<'m>,
    states: FxHashMap<usize, State>,
    foreign: FxHashSet<&'m str>,
    goal: (usize, u32),
}

impl<'m> Loading<'m> {
    pub fn until(modules: &'m Modules<'m>, module: &Module, offset: u32) -> Self {
        let goal = (module.id, offset);
        let mut loading = Self { modules, states: FxHashMap::default(), foreign: FxHashSet::default(), goal };
        let mut way = modules.chain(module, &module.name).into_iter().chain([module.id]);
        _ = way.try_for_each(|id| loading.load(id));
        loading
    }

    /// `None` once the goal is reached.
    fn load(&mut self, id: usize) -> Option<()> {
        if self.states.contains_key(&id) {
            return Some(());
        }
        self.states.insert(id, State::Loading);
        let (modules, goal) = (self.modules, self.goal);
        let module = &modules.all[id];
        let is_run = |import: &Import| {
            import.nesting.runs_on_import
                && !import.nesting.is_conditional
                && (id != goal.0 || import.statement.end <= goal.1)
        };
        for (import, loaded) in module.imports().filter(|(import, _)| is_run(import)) {
            self.foreign.extend(loaded.is_empty().then(|| top_package(import.module)));
            loaded.iter().try_for_each(|&other| deeper(|| self.load(other)))?;
        }
        (id != goal.0).then(|| _ = self.states.insert(id, State::Loaded))
    }

    pub fn has_loaded(&self, id: usize) -> bool {
        self.states.get(&id) == Some(&State::Loaded)
    }

    /// Whether an import of something outside the project is sure to work, and to do nothing.
    pub fn allows_foreign(&self, import: &Import) -> bool {
        let package = top_package(import.module);
        is_among(MODULES, package) || self.foreign.contains(package)
    }

    fn is_unnoticed(&self, id: usize, seen: &mut FxHashSet<usize>) -> bool {
        if self.states.contains_key(&id) || !seen.insert(id) {
            return true;
        }
        let module = &self.modules.all[id];
        // A base class may register its subclasses.
        let bases =
            module.contents.scopes.iter().filter(|scope| scope.is_class).flat_map(|class| &class.arguments);
        let is_plain_base = |base: &&str| {
            let name = base.rsplit('.').next().unwrap_or(base);
            is_builtin(base) || is_among(PLAIN_BASES, name)
        };
        module.effects.is_empty()
            && bases.into_iter().all(is_plain_base)
            && module.imports().filter(|(import, _)| import.nesting.runs_on_import).all(|(import, loaded)| {
                match loaded {
                    [] => self.allows_foreign(import),
                    all @ [.., last] => {
                        self.states.get(last) != Some(&State::Loading)
                            && all.iter().all(|&other| deeper(|| self.is_unnoticed(other, seen)))
                    }
                }
            })
    }
}

/// Whether importing `from` may import `to`. The packages of both are being loaded already, so they lead nowhere.
fn reaches(modules: &Modules, from: &Module, to: &Module, taken: &Claims) -> bool {
    let mut waiting = modules.chain(from, &from.name);
    let packages = modules.chain(to, &to.name).into_iter().filter(|&id| id != to.id && id != from.id);
    let mut seen: FxHashSet<usize> = packages.filter(|id| waiting.contains(id)).collect();
    waiting.retain(|&id| id != to.id);
    while let Some(id) = waiting.pop() {
        if id == to.id {
            return true;
        } else if seen.insert(id) {
            let module = &modules.all[id];
            let own = modules.chain(module, module.package());
            for (_, loaded) in module.imports().filter(|(import, _)| import.nesting.runs_on_import) {
                // Its own package is loaded before any module, and does not count as imported by it.
                waiting.extend(
                    loaded.iter().filter(|other| !own.contains(other) || Some(*other) == loaded.last()),
                );
            }
            let claimed = taken.imports.iter().filter(|(importer, _)| importer == module.path);
            waiting.extend(claimed.filter_map(|(_, imported)| Some(modules.at(imported)?.id)));
        }
    }
    false
}

/// Whether `module` can import `other` at an offset.
pub fn can_import(modules: &Modules, module: &Module, offset: u32, other: &Module, taken: &Claims) -> bool {
    let (loading, mut seen) = (Loading::until(modules, module, offset), FxHashSet::default());
    let is_ready = loading.has_loaded(other.id)
        || (!loading.states.contains_key(&other.id)
            && modules.chain(other, &other.name).into_iter().all(|id| loading.is_unnoticed(id, &mut seen)));
    is_ready && !reaches(modules, other, module, taken)
}
