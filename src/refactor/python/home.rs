//! Chooses where a helper goes: into the copies' class or a base that only they have, or else into a module that all can import.

use super::classes::{Receiver, has_unknown_base, receiver, shared_class};
use super::context::{bond_to_class, check_change_of_module};
use super::destination::chosen_module;
use super::habits::Habit;
use super::imports::{Added, above_comments, restated, would_clash};
use super::modules::{Module, Modules};
use crate::frontend::python::Source;
use crate::refactor::interface::{
    Blocker, BlockerKind, CanMerge, Claims, Design, Edit, Fragment, Lexeme, Role, first_success, mentions,
};
use crate::source::{folder_of, line_end};

pub struct Home<'m> {
    pub module: &'m Module<'m>,
    pub class: Option<usize>,
    pub receiver: Option<Receiver>,
    pub offset: u32,
    /// It goes after all else in its scope, and not before a copy.
    pub is_last: bool,
    pub model: usize,
    pub name: String,
    /// The imports that the copies' functions made for themselves.
    pub prologue: Vec<String>,
    pub added: Added<'m>,
}

impl Home<'_> {
    /// The edits that add the helper and the imports.
    pub fn edits(&self, helper: &str) -> Vec<Edit> {
        let Module { path, contents, .. } = self.module;
        let gap = if self.class.is_some() { "\n\n" } else { "\n\n\n" };
        let mut definition = if self.is_last { format!("{gap}{helper}") } else { format!("{helper}{gap}") };
        let mut edits = self.added.edits.clone();
        // In a module that defines nothing yet, the new imports go right before the helper.
        if contents.bindings.iter().all(|binding| matches!(binding.source, Source::Import(_))) {
            let statements = edits.extract_if(.., |edit| edit.path == *path && edit.text.ends_with('\n'));
            let imports: String = statements.map(|edit| format!("\n{}", edit.text.trim_end())).collect();
            let blank = if contents.imports.is_empty() && !imports.is_empty() { "\n" } else { "" };
            definition = format!("{blank}{imports}{definition}");
            if self.offset == 0 {
                definition = definition.trim_start().to_owned();
            }
            definition.extend(contents.text.is_empty().then_some('\n'));
        }
        let position = if self.is_last { edits.len() } else { 0 };
        edits.insert(position, Edit::insertion(path, self.offset, definition));
        edits
    }
}

/// Whether a module is near enough to another, or known to it, for an import to be no surprise.
pub fn is_neighbour(module: &Module, other: &Module) -> bool {
    let is_above = format!("{}/", folder_of(module.path)).starts_with(&format!("{}/", folder_of(other.path)))
        || folder_of(other.path).is_empty();
    is_above || module.imports_of(other).next().is_some()
}

/// The modules that all copies may import from, the nearest first.
fn shared_modules<'m>(modules: &'m Modules<'m>, design: &Design) -> Vec<&'m Module<'m>> {
    let own: Vec<&Module> =
        design.models().into_iter().map(|copy| modules.of(&design.copies[copy])).collect();
    let is_neighbour_of_all = |module: &Module| own.iter().all(|own| is_neighbour(own, module));
    let mut toolboxes = Vec::from_iter(modules.all.iter().filter(|module| module.is_toolbox));
    toolboxes
        .retain(|toolbox| modules.workspace.may_hold_helper(toolbox.path) && is_neighbour_of_all(toolbox));
    toolboxes.sort_by_key(|toolbox| {
        let shared = toolbox.path.bytes().zip(own[0].path.bytes()).take_while(|(one, other)| one == other);
        std::cmp::Reverse(shared.count())
    });
    let takes_receiver =
        design.inputs.iter().any(|row| matches!(design.copies[0].name(row[0]), "self" | "cls"));
    toolboxes.truncate(if takes_receiver { 0 } else { 2 });
    // Modules that stand beside a toolbox share through that, and not through each other.
    let is_beside = |toolbox: &&Module| {
        own.iter().any(|other| other.id != own[0].id)
            && own.iter().all(|own| folder_of(own.path) == folder_of(toolbox.path))
    };
    let (beside, further): (Vec<_>, Vec<_>) = toolboxes.into_iter().partition(is_beside);
    let mut all: Vec<&Module> = Vec::new();
    for module in beside.into_iter().chain(own.iter().copied()).chain(further) {
        if all.iter().all(|seen| seen.id != module.id) && is_neighbour_of_all(module) {
            all.push(module);
        }
    }
    all
}

pub fn choose<'m>(modules: &'m Modules<'m>, design: &Design, taken: &Claims) -> Result<Home<'m>, Blocker> {
    let shared = match design.into {
        Some(path) => vec![chosen_module(modules, design, path)?],
        None => shared_modules(modules, design),
    };
    let class = shared_class(modules, design)
        .filter(|(module, _)| design.into.is_none_or(|path| path == module.path));
    let classes = class.map(|(module, class)| (module, Some(class)));
    let all = classes.into_iter().chain(shared.into_iter().map(|module| (module, None)));
    let attempts = all.map(|(module, class)| Candidate { modules, design, module, class }.settle(taken));
    first_success(attempts).unwrap_or_else(|| {
        let message =
            "the copies are in packages that do not import each other; make a module that both can import";
        Err(design.copies[0].blocker(BlockerKind::Place, message))
    })
}

/// A module, or a class in it, that is tried as the home.
struct Candidate<'m, 'd> {
    modules: &'m Modules<'m>,
    design: &'d Design<'d>,
    module: &'m Module<'m>,
    class: Option<usize>,
}

impl<'m> Candidate<'m, '_> {
    fn settle(&self, taken: &Claims) -> Result<Home<'m>, Blocker> {
        let Self { modules, design, module, class } = *self;
        let models = design.models();
        let is_local = |&copy: &usize| design.copies[copy].path() == module.path;
        let model = models.iter().copied().find(is_local).unwrap_or(models[0]);
        let mut added = Added::new(modules, taken);
        if modules.workspace.is_new(module.path) {
            added.only_importers = design.copies.iter().map(|copy| modules.of(copy)).collect();
        }
        design.copies.iter().try_for_each(|copy| self.check_move(copy))?;
        let prologue = self.import_free_names(model, &mut added)?;
        let name = self.name_and_export(model, taken, &mut added)?;
        let text = module.contents.text;
        let end = class.map_or(text.trim_end().len() as u32, |class| {
            line_end(text, module.contents.scopes[class].span.end)
        });
        let before = self.first_caller();
        let offset = before.map_or(end, |start| above_comments(text, start));
        let receiver = receiver(modules, design);
        Ok(Home { module, class, receiver, offset, is_last: before.is_none(), model, name, prologue, added })
    }

    fn holds(&self, copy: &Fragment) -> bool {
        copy.path() == self.module.path
            && (self.class.is_none()
                || self.modules.scopes_of(copy).is_some_and(|(_, own)| own == self.class))
    }

    /// Fails if a copy's code would do something else here.
    fn check_move(&self, copy: &Fragment) -> Result<(), Blocker> {
        if let Some(bond) = bond_to_class(copy).filter(|_| self.class.is_none() || !self.holds(copy)) {
            let what =
                "works only in its own class, and the copies are in several; move that part out of them";
            Err(copy.blocker_at(BlockerKind::Context, bond.span, format!("`{}` {what}", bond.text)))
        } else if copy.path() != self.module.path {
            check_change_of_module(self.modules, copy, self.module)
        } else {
            Ok(())
        }
    }

    /// Makes each free name of the model mean the same here. Gives the imports that the helper must make for itself.
    fn import_free_names(&self, model: usize, added: &mut Added<'m>) -> Result<Vec<String>, Blocker> {
        let Self { modules, design, module, .. } = *self;
        let copy = &design.copies[model];
        let source = modules.of(copy);
        let mut names = Vec::from_iter(design.kept_lexemes(model).filter(|lexeme| lexeme.role == Role::Free));
        names.sort_by_key(|lexeme| &lexeme.text);
        names.dedup_by_key(|lexeme| &lexeme.text);
        let mut prologue = Vec::new();
        for Lexeme { text: name, span, .. } in names {
            let imports = modules.local_imports(source, name, span.start);
            let is_known = || {
                name != "from" && modules.origin(module, name) == modules.origin_at(source, name, span.start)
            };
            let is_available = match imports.iter().find(|import| !copy.span.contains(import.statement)) {
                Some(_) if is_known() => true,
                Some(import) => {
                    prologue.push((import.statement.start, restated(source, import, module)));
                    !import.nesting.is_conditional && import.statement.end <= copy.span.start
                }
                None => !imports.is_empty() || source.id == module.id || added.share(source, name, module),
            };
            if !is_available {
                let cure = if design.into.is_some() {
                    "choose the file that defines it"
                } else {
                    "move it to where both can"
                };
                let message = format!("a helper in {} could not import `{name}` safely; {cure}", module.path);
                return Err(copy.blocker_at(BlockerKind::Place, *span, message));
            }
        }
        prologue.sort();
        Ok(prologue.into_iter().map(|(_, line)| line).collect())
    }

    /// Chooses the helper's name, and imports it into the other modules with copies.
    fn name_and_export(&self, model: usize, taken: &Claims, added: &mut Added) -> Result<String, Blocker> {
        let Self { modules, design, module, class } = *self;
        let mut others = Vec::from_iter(design.copies.iter().map(|copy| modules.of(copy)));
        others.retain(|other| other.id != module.id);
        others.sort_by_key(|other| other.id);
        others.dedup_by_key(|other| other.id);
        let all = || others.iter().chain([&module]);
        let claims = |name: &str| {
            let in_files = all().map(|any| Claims::in_file(any.path, name));
            Vec::from_iter(in_files.chain(class.map(|_| name.to_owned())))
        };
        let prefix = match class {
            _ if design.is_name_given => "",
            // Python keeps such a name from those of the bases.
            Some(class) if has_unknown_base(modules, (module.id, class)) => "__",
            None if !others.is_empty() => "",
            _ => "_",
        };
        let name = design.choose_name(model, |name| {
            let name = format!("{prefix}{name}");
            let is_taken = all().any(|any| mentions(any.contents.text, &name))
                || claims(&name).iter().any(|claim| taken.names.contains(claim))
                || match class {
                    Some(_) => modules.has(Habit::Member(&name)),
                    None => name.starts_with("__") || all().any(|any| would_clash(modules, any, &name)),
                };
            (modules.is_plain_name(&name) && !is_taken).then_some(name)
        })?;
        added.claims.names.extend(claims(&name));
        if let Some(other) =
            others.iter().find(|other| class.is_none() && !added.member(other, module, &name))
        {
            let how =
                "without a cycle, or without running its top-level code; make a module that both can import";
            let message = format!("{} cannot import {} {how}", other.path, module.path);
            return Err(design.copies[model].blocker(BlockerKind::Place, message));
        }
        Ok(name)
    }

    /// The start of the definition before which the helper goes. Overloads, and the parts of a property, stay together.
    fn first_caller(&self) -> Option<u32> {
        let contents = &self.module.contents;
        let start =
            self.design.copies.iter().filter(|copy| self.holds(copy)).map(|copy| copy.span.start).min()?;
        let mut around = contents.scopes_at(start).map(|scope| &contents.scopes[scope]);
        let holder = around.find(|scope| scope.parent == self.class)?;
        let first =
            contents.scopes.iter().find(|scope| scope.parent == self.class && scope.name == holder.name)?;
        if self.class.is_none() {
            return Some(contents.top_level_start(first.span.start));
        }
        let bindings = contents.bindings_of(self.class, first.name);
        bindings.iter().all(|binding| !binding.nesting.is_conditional).then_some(first.span.start)
    }
}
