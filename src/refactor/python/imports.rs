//! Adds the imports that a merge needs, and removes those that it leaves unused.

use super::habits::Habit;
use super::lexemes::is_identifier;
use super::loading::{Loading, can_import, top_package};
use super::modules::{Module, Modules, Origin};
use super::standard::MODULES;
use crate::frontend::TokenKind;
use crate::frontend::python::{self, Contents, Import};
use crate::ir::Span;
use crate::refactor::interface::{Claims, Drawback, Edit, is_among, mentions, starts_line, without};
use crate::source::{folder_of, indent_at, line_end, line_start, whole_lines};

/// A name is followed through so many `import *`.
const MAX_STARS: usize = 4;

/// The imports that one merge adds.
pub struct Added<'m> {
    modules: &'m Modules<'m>,
    /// Those of other merges too.
    taken: Claims,
    /// Where the helper goes into a new module, those that will import it.
    pub only_importers: Vec<&'m Module<'m>>,
    pub edits: Vec<Edit>,
    pub claims: Claims,
    pub drawbacks: Vec<Drawback>,
}

/// The imports that open a module.
pub fn opening<'m>(module: &'m Module) -> Vec<&'m Import<'m>> {
    let contents = &module.contents;
    let code = contents.scopes.first().map_or(u32::MAX, |first| first.span.start);
    let early = contents.imports.iter().filter(|import| import.statement.start < code);
    early.filter(|import| !import.nesting.is_conditional).collect()
}

/// Where an import from `source` goes: after the last from the same package, or else after all.
fn insertion_point(module: &Module, source: &str) -> u32 {
    let contents = &module.contents;
    let text = contents.text;
    let imports = opening(module);
    let sibling = imports.iter().rfind(|import| top_package(import.module) == top_package(source));
    if let Some(last) = sibling.or(imports.last()) {
        return (line_end(text, last.statement.end) + 1).min(text.len() as u32);
    }
    let is_docstring =
        |&&start: &&u32| text[start as usize..].trim_start_matches(['r', 'u']).starts_with(['"', '\'']);
    let first = contents.starts.iter().find(|start| !is_docstring(start)).copied().unwrap_or(0);
    above_comments(text, first)
}

/// The start of the comments that stand directly above a line, unless they open the file.
pub fn above_comments(text: &str, offset: u32) -> u32 {
    let mut start = line_start(text, offset);
    while start > 0
        && text[line_start(text, start - 1) as usize..].trim_start_matches([' ', '\t']).starts_with('#')
    {
        start = line_start(text, start - 1);
    }
    if start == 0 { line_start(text, offset) } else { start }
}

/// An import as it must be written in another module.
pub fn restated(from: &Module, import: &Import, to: &Module) -> String {
    let item = import.item.of(from.contents.text);
    let module = if folder_of(from.path) == folder_of(to.path) {
        import.module.to_owned()
    } else {
        from.absolute(import.module)
    };
    if import.member.is_some() { format!("from {module} import {item}") } else { format!("import {item}") }
}

impl<'m> Added<'m> {
    pub fn new(modules: &'m Modules<'m>, taken: &Claims) -> Self {
        Self {
            modules,
            taken: taken.clone(),
            only_importers: Vec::new(),
            edits: Vec::new(),
            claims: Claims::default(),
            drawbacks: Vec::new(),
        }
    }

    /// How `module` names `other` in an import, in the style of its other imports.
    fn spelling(&self, module: &Module, other: &Module) -> Option<String> {
        let imports = &module.contents.imports;
        let is_of_other =
            |import: &&Import| import.member.is_some() && module.absolute(import.module) == other.name;
        if let Some(known) = imports.iter().find(is_of_other) {
            return Some(known.module.to_owned());
        }

        let is_program = matches!(other.stem(), "__main__" | "setup" | "conftest" | "manage");
        if module.base != other.base
            || is_program
            || !other.path.ends_with(".py")
            || !other.name.split('.').all(is_identifier)
            || (other.package().is_empty() && is_among(MODULES, &other.name))
        {
            return None;
        }
        if other.package().is_empty() {
            self.spelling_outside_package(other)
        } else {
            self.spelling_in_package(module, other)
        }
    }

    /// For a file in no package, the way in which the project imports the files of its folder.
    fn spelling_outside_package(&self, other: &Module) -> Option<String> {
        let all = &self.modules.all;
        let imports =
            all.iter().flat_map(|any| any.imports().map(move |(import, loads)| (any, import, loads)));
        let of_folder = Vec::from_iter(
            imports.filter(|(_, _, loads)| loads.iter().any(|&id| all[id].base == other.base)),
        );
        let from_root = other.name_from_root();
        let folder = from_root.strip_suffix(&other.name).unwrap_or_default().trim_end_matches('.');
        if !folder.is_empty()
            && of_folder.iter().any(|(any, import, _)| any.absolute(import.module).starts_with(folder))
        {
            return Some(from_root);
        }
        let is_by_name = of_folder
            .iter()
            .any(|(_, import, loads)| all[loads[0]].package().is_empty() && !import.module.starts_with('.'));
        // A file at the root has no other name.
        (is_by_name || folder.is_empty()).then(|| other.name.clone())
    }

    fn spelling_in_package(&self, module: &Module, other: &Module) -> Option<String> {
        let imports = &module.contents.imports;
        let own = Vec::from_iter(module.package().split('.'));
        let theirs = Vec::from_iter(other.name.split('.'));
        let shared = own.iter().zip(&theirs).take_while(|(own, theirs)| own == theirs).count();
        let has_relative = imports.iter().any(|import| import.module.starts_with('.'));
        let is_absolute =
            !has_relative && imports.iter().any(|import| top_package(import.module) == theirs[0]);
        // A file that is run by its path is in no package.
        let has_main = ["\"__main__\"", "'__main__'"].iter().any(|name| module.contents.text.contains(name));
        let is_loaded = |any: &Module| any.imports_of(module).next().is_some();
        let is_program = has_main
            || module.contents.text.starts_with("#!")
            || !(module.effects.is_empty() || module.is_package() || self.modules.all.iter().any(is_loaded));
        let mut neighbours =
            self.modules.all.iter().filter(|any| folder_of(any.path) == folder_of(module.path));
        let is_imported_by_name = !is_among(MODULES, module.stem())
            && neighbours.any(|any| any.contents.imports.iter().any(|import| import.module == module.stem()));
        if (is_program || is_imported_by_name) && !is_absolute && !has_relative {
            return None;
        }
        Some(if shared == 0 || is_absolute {
            other.name.clone()
        } else {
            ".".repeat(own.len() - shared + 1) + &theirs[shared..].join(".")
        })
    }

    fn permit(&mut self, module: &Module, offset: u32, other: &Module) -> bool {
        let is_safe = can_import(self.modules, module, offset, other, &self.taken);
        let edge = (module.path.to_owned(), other.path.to_owned());
        self.taken.imports.push(edge.clone());
        self.claims.imports.push(edge);
        is_safe
    }

    /// Gives the offset of the new statement.
    fn insert(&mut self, module: &Module, statement: &str) -> u32 {
        let gap = if opening(module).is_empty() { "\n\n" } else { "" };
        let offset = insertion_point(module, statement.split(' ').nth(1).unwrap_or_default());
        self.edits.push(Edit::insertion(module.path, offset, format!("{statement}\n{gap}")));
        offset
    }

    /// Imports a name that another module defines. It may be given as `name as name`.
    pub fn member(&mut self, module: &Module, other: &Module, name: &str) -> bool {
        let Some(spelling) = self.spelling(module, other) else { return false };
        self.drawbacks.extend(name.starts_with('_').then_some(Drawback::PrivateImport));
        let text = module.contents.text;
        let known = opening(module)
            .into_iter()
            .rfind(|import| import.module == spelling && import.member.is_some_and(|member| member != "*"));
        if let Some(known) = known {
            let is_alone = starts_line(text, known.item.start);
            let is_short =
                line_end(text, known.item.end) - line_start(text, known.item.end) + name.len() as u32 <= 86;
            if is_alone || is_short {
                let indent = indent_at(text, known.item.start);
                let gap = if is_alone { format!("\n{indent}") } else { " ".to_owned() };
                self.edits.push(Edit::insertion(module.path, known.item.end, format!(",{gap}{name}")));
                return self.permit(module, known.statement.end, other);
            }
        }
        let offset = self.insert(module, &format!("from {spelling} import {name}"));
        self.permit(module, offset, other)
    }

    /// Makes a name mean in `to` what it means at the top level of `from`.
    pub fn share(&mut self, from: &Module<'m>, name: &str, to: &Module<'m>) -> bool {
        let modules = self.modules;
        let origin = modules.origin(from, name);
        let bindings = from.contents.bindings_of(None, name);
        let imports = Vec::from_iter(
            from.imports().filter(|(import, _)| import.nesting.scope.is_none() && import.bound == name),
        );
        if modules.origin(to, name) == origin {
            // `import a.b` binds only `a`.
            return imports.iter().all(|(import, _)| {
                import.member.is_some()
                    || to.contents.imports.iter().any(|other| other.module == import.module)
            });
        }
        if bindings.len() != 1
            || bindings[0].nesting.is_conditional
            || uses(to.contents.text, name) > 0
            || modules.may_be_rebound(from, name)
            || would_hide(modules, to, name, &origin, MAX_STARS)
        {
            return false;
        }
        let [(import, loads)] = imports[..] else { return self.member(to, from, name) };
        let offset = self.insert(to, &restated(from, import, to));
        match loads.last() {
            Some(&source) => {
                self.permit(to, offset, &modules.all[source])
                    || self.holds_on_first_import(to, |loading| loading.has_loaded(source))
            }
            None => {
                Loading::until(modules, to, offset).allows_foreign(import)
                    || self.holds_on_first_import(to, |loading| loading.allows_foreign(import))
            }
        }
    }

    /// Whether a module is new, and what has been loaded passes a test wherever it is imported.
    fn holds_on_first_import(&self, module: &Module, test: impl Fn(&Loading) -> bool) -> bool {
        let passes = |importer: &&Module| {
            let offset = self.spelling(importer, module).map(|spelling| insertion_point(importer, &spelling));
            offset.is_some_and(|offset| test(&Loading::until(self.modules, importer, offset)))
        };
        !self.only_importers.is_empty() && self.only_importers.iter().all(passes)
    }
}

/// Whether a new name of a module would reach another through `import *`, and hide what that means by it.
fn would_hide(modules: &Modules, module: &Module, name: &str, origin: &Option<Origin>, depth: usize) -> bool {
    let takes_all = |other: &&Module| other.imports_of(module).any(|import| import.bound == "*");
    !name.starts_with('_')
        && !module.contents.binds("__all__")
        && modules.all.iter().filter(takes_all).any(|other| {
            depth == 0
                || (modules.origin(other, name) != *origin && uses(other.contents.text, name) > 0)
                || would_hide(modules, other, name, origin, depth - 1)
        })
}

/// Whether a new top-level name of a module would hide another, there or in a module that imports all of it.
pub fn would_clash(modules: &Modules, module: &Module, name: &str) -> bool {
    let own = Some(Origin::Global(module.id, name.to_owned()));
    let may_come_by_star = |star: &Import| match modules.named(module, &module.absolute(star.module)) {
        Some(source) => mentions(source.contents.text, name) || modules.origin(source, name).is_some(),
        None => !name.starts_with('_'),
    };
    module.contents.imports.iter().filter(|import| import.bound == "*").any(may_come_by_star)
        || modules.named(module, &format!("{}.{name}", module.name)).is_some()
        || would_hide(modules, module, name, &own, MAX_STARS)
}

/// How often code has a name. A short string counts, since it may be an annotation or an entry of `__all__`.
fn uses(text: &str, name: &str) -> usize {
    if !mentions(text, name) {
        return 0;
    }
    let tokens = python::tokens(text);
    let is_use = |&index: &usize| match (tokens[index].kind, tokens[index].span.of(text)) {
        (TokenKind::Word, word) => word == name && (index == 0 || tokens[index - 1].span.of(text) != "."),
        (TokenKind::Text, string) => {
            !string.contains('\n') && !string.contains("  ") && string.len() < 80 && mentions(string, name)
        }
        (TokenKind::Comment, comment) => comment.starts_with("# type:") && mentions(comment, name),
        _ => false,
    };
    (0..tokens.len()).filter(is_use).count()
}

/// How often a text has some letters. It spares most imports the lexing.
fn count(text: &str, name: &str) -> usize {
    memchr::memmem::find_iter(text.as_bytes(), name).count()
}

pub fn without_unused(modules: &Modules, path: &str, new: String) -> String {
    let Some(module) = modules.at(path) else { return new };
    let contents = Contents::read(&new, |_, _| {});
    let is_unused = |import: &Import| {
        let (scope, name) = (import.nesting.scope.map(|scope| &contents.scopes[scope]), import.bound);
        let now = scope.map_or(&new[..], |scope| scope.span.of(&new));
        let namesakes =
            module.contents.scopes.iter().filter(|old| scope.is_some_and(|scope| scope.name == old.name));
        let mut before = namesakes
            .map(|old| old.span.of(module.contents.text))
            .chain(scope.is_none().then_some(module.contents.text));
        let own = uses(import.statement.of(&new), name);
        let is_lost = |old: &str| {
            count(old, name) > count(now, name) && uses(old, name) > own && uses(now, name) == own
        };
        // An import that stands for a definition, or that says `x as x`, is there for other modules.
        let was_imported = module
            .contents
            .imports
            .iter()
            .any(|old| old.bound == name && old.nesting.scope.is_some() == scope.is_some());
        let is_offered = import.alias.is_some() && import.member.unwrap_or(import.module) == name;
        was_imported
            && !is_offered
            && !import.nesting.is_conditional
            && scope.is_none_or(|scope| !scope.is_class)
            && before.any(is_lost)
            && (scope.is_some() || !is_passed_on(modules, module, name))
    };
    let mut removals = Vec::new();
    for statement in contents.imports.chunk_by(|one, other| one.statement == other.statement) {
        let (first, unused) = (&statement[0], Vec::from_iter(statement.iter().map(is_unused)));
        let lines = whole_lines(&new, first.statement);
        if let Some(kept) = unused.iter().rposition(|unused| !unused) {
            let earlier = (0..kept)
                .filter(|&item| unused[item])
                .map(|item| Span { end: statement[item + 1].item.start, ..statement[item].item });
            let later =
                Span { start: statement[kept].item.end, end: statement[statement.len() - 1].item.end };
            removals.extend(earlier.chain([later]).filter(|span| !span.of(&new).contains('#')));
        } else if lines.of(&new).trim() == first.statement.of(&new) {
            // In a package with circular imports, the order of loading may matter.
            let is_idle = |import: &Import| {
                let loading = || Loading::until(modules, module, import.statement.start);
                import.nesting.scope.is_some()
                    || modules.loaded_by(module, import).last().is_none_or(|&id| {
                        modules.all[id].contents.imports.is_empty() || loading().has_loaded(id)
                    })
            };
            let follows_gap = lines.start == 0 || new[..lines.start as usize].ends_with("\n\n");
            let takes_blank =
                new[lines.end as usize..].starts_with('\n') && (follows_gap || first.nesting.scope.is_some());
            let end = lines.end + u32::from(takes_blank);
            removals.extend(statement.iter().all(is_idle).then_some(Span { end, ..lines }));
        }
    }
    without(&new, removals)
}

/// Whether other code may take a name from a module that only imports it.
fn is_passed_on(modules: &Modules, module: &Module, name: &str) -> bool {
    let takes = |import: &Import| match import.member {
        Some("*") => !module.contents.binds("__all__"),
        Some(member) if member == name => true,
        _ => modules.has(Habit::Dotted(import.bound, name)),
    };
    module.is_package()
        || modules.has(Habit::Dotted(module.stem(), name))
        || modules.has(Habit::Patched(name))
        || modules.all.iter().any(|other| other.imports_of(module).any(takes))
}
