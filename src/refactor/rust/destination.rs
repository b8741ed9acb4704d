//! Puts a helper into the module that the user has chosen, where no copy is.
//!
//! The helper is written as if it stood beside its model. Each name in that text must then mean the same in the new place,
//! with a `use` if need be, and all that it touches must be visible from there. A new file gets a `mod` in its parent, and
//! sees what that sees.

use std::collections::BTreeSet;
use std::path::Path;

use super::context::local_uses;
use super::crates::{Crates, ItemId, Module, Origin};
use super::macros::Expansion;
use super::privacy::hidden_member;
use super::site::Site;
use super::traits::{IMPORTED_TRAITS, is_surely_called};
use crate::frontend::rust::{Contents, Form, Item};
use crate::frontend::{Token, TokenKind};
use crate::ir::Span;
use crate::refactor::interface::{Blocker, BlockerKind, CanMerge, Design, Edit, mentions};
use crate::source::line_end;

pub struct Destination<'a> {
    path: &'a str,
    /// The model.
    site: &'a Site<'a>,
    module: Module,
    /// The module that is to declare a new file.
    parent: Option<Module>,
}

fn module_at(crates: &Crates, path: &Path) -> Option<Module> {
    Some(Module { file: crates.paths.binary_search(&path.to_str()?).ok()?, inline: None })
}

fn is_top_level(item: &Item, form: Form) -> bool {
    item.form == form && item.parent.is_none()
}

impl<'a> Destination<'a> {
    /// `None` unless the user has chosen another file than the model's.
    pub fn chosen(design: &Design<'a>, site: &'a Site<'a>) -> Result<Option<Self>, Blocker> {
        design.into.filter(|path| *path != site.copy.path()).map(|path| Self::new(path, site)).transpose()
    }

    fn new(path: &'a str, site: &'a Site<'a>) -> Result<Self, Blocker> {
        let crates = site.crates;
        let module = Module { file: crates.paths.partition_point(|other| *other < path), inline: None };
        let mut destination = Self { path, site, module, parent: None };
        if crates.declaration(module).is_none() && crates.files[module.file].text.is_empty() {
            let folder = Path::new(path).parent().unwrap_or(Path::new(""));
            let files = ["mod.rs", "lib.rs", "main.rs"].map(|name| folder.join(name));
            let parents = files.into_iter().chain([folder.with_extension("rs")]);
            destination.parent = parents
                .filter_map(|file| module_at(crates, &file))
                .find(|&parent| site.is_in_crate_of(parent));
        }
        let stem = destination.stem();
        let is_taken = |parent| {
            !crates.is_plain_name(stem)
                || matches!(stem, "lib" | "main")
                || crates.lookup(parent, stem).is_some()
        };
        if !site.is_in_crate_of(destination.viewpoint()) {
            Err(destination.refusal("it is no module of the copies' crate", "choose a file in that crate"))
        } else if destination.parent.is_some_and(is_taken) {
            Err(destination.refusal(
                &format!("`{stem}` cannot be the name of a new module there"),
                "choose another file",
            ))
        } else {
            Ok(destination)
        }
    }

    fn stem(&self) -> &'a str {
        Path::new(self.path).file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
    }

    /// The module that decides what the helper can see.
    fn viewpoint(&self) -> Module {
        self.parent.unwrap_or(self.module)
    }

    fn refusal(&self, cause: &str, cure: &str) -> Blocker {
        self.site.copy.blocker(
            BlockerKind::Place,
            format!("{} cannot take the helper, because {cause}; {cure}", self.path),
        )
    }

    fn hidden(&self, name: &str) -> Blocker {
        self.refusal(
            &format!("`{name}` is not visible from there"),
            "make it `pub(crate)`, or choose a file with a copy",
        )
    }

    /// What each copy writes before the helper's name.
    pub fn paths(&self, sites: &[Site]) -> Result<Vec<String>, Blocker> {
        let crates = self.site.crates;
        let own = crates.files[self.viewpoint().file].attributes.iter().copied();
        let mut conditions = Vec::from_iter(own.filter(|attribute| attribute.starts_with("cfg(")));
        conditions
            .extend(crates.declaration(self.viewpoint()).into_iter().flat_map(|id| crates.conditions(id)));
        let needed = crates.conditions(self.site.function);
        if sites.iter().any(|other| !other.is_compiled_under(&needed)) {
            return Err(
                self.refusal("the copies are compiled under different conditions", "merge them by hand")
            );
        } else if Expansion::of_copy(self.site).logs() {
            return Err(
                self.refusal("the copies log under the name of their module", "choose their own file")
            );
        }
        let path = |other: &Site| match crates.path_to(other.module, self.viewpoint()) {
            Some(_) if !other.is_compiled_under(&conditions) => Err(self.refusal(
                &format!("it is not always compiled when {} is", other.copy.path()),
                "choose one that is",
            )),
            Some(path) if self.parent.is_some() => Ok(format!("{path}{}::", self.stem())),
            Some(path) => Ok(path),
            None => Err(self.refusal(
                &format!("{} cannot see it", other.copy.path()),
                "choose a module that all copies can",
            )),
        };
        sites.iter().map(path).collect()
    }

    /// Whether a new function of this name hides nothing here.
    pub fn is_free(&self, name: &str) -> bool {
        self.site.crates.lookup(self.module, name).is_none()
            && !mentions(self.site.crates.files[self.module.file].text, name)
    }

    /// The edits that add the helper with its imports, and declare a new file.
    pub fn edits(&self, helper: &str, sites: &[Site]) -> Result<Vec<Edit>, Blocker> {
        let crates = self.site.crates;
        if !local_uses(self.site).is_empty() {
            return Err(self.refusal(
                "the copy's function has a `use` of its own",
                "move that to the top of its file first",
            ));
        }
        let tokens = self.site.copy.parsed.input.language.code_tokens(helper, Span::new(0, helper.len()));
        let words = Vec::from_iter(tokens.iter().map(|token| token.span.of(helper)));
        if let Some(member) = hidden_member(crates, &words, self.site.module, self.viewpoint()) {
            return Err(self.hidden(&member));
        }
        let imports: String = self
            .imports(helper, &tokens)?
            .iter()
            .map(|path| self.statement(path, helper))
            .collect::<Result<_, _>>()?;
        let contents = &crates.files[self.module.file];
        let is_tests = |item: &&Item| item.attributes.contains(&"cfg(test)");
        let last = contents.items.iter().filter(|item| item.parent.is_none()).rfind(|item| !is_tests(item));
        let mut edits = Vec::new();
        if let Some(last) = last {
            edits.extend((!imports.is_empty()).then(|| after_last(self.path, contents, Form::Use, &imports)));
            edits.push(Edit::insertion(
                self.path,
                line_end(contents.text, last.span.end),
                format!("\n\n{helper}"),
            ));
        } else {
            let end = contents.text.len() as u32;
            let parts = [
                if end == 0 { "" } else { "\n" },
                &imports,
                if imports.is_empty() { "" } else { "\n" },
                helper,
                "\n",
            ];
            edits.push(Edit::insertion(self.path, end, parts.concat()));
        }
        if let Some(parent) = self.parent {
            let is_private = sites.iter().all(|other| crates.lineage(other.module).contains(&parent));
            let line = format!("{}mod {};\n", if is_private { "" } else { "pub(crate) " }, self.stem());
            edits.push(after_last(
                crates.paths[parent.file],
                &crates.files[parent.file],
                Form::Module,
                &line,
            ));
        }
        Ok(edits)
    }

    /// A trait may be imported for a method that the receiver has without it, and a crate may deny that warning.
    fn statement(&self, path: &str, helper: &str) -> Result<String, Blocker> {
        let name = path.rsplit([':', ' ']).next().unwrap_or(path);
        let forbids_unused = |contents: &Contents| {
            let lints = |at: usize| {
                (at..contents.tokens.len()).map(|at| contents.word(at)).take_while(|word| *word != ")")
            };
            let starts = (0..contents.tokens.len()).filter(|&at| contents.is(at, "forbid"));
            starts.flat_map(lints).any(|lint| matches!(lint, "unused" | "unused_imports" | "warnings"))
        };
        if mentions(helper, name) || is_surely_called(self.site, name, helper) {
            Ok(format!("use {path};\n"))
        } else if self.site.crates.files.iter().any(forbids_unused) {
            let cause = format!("it may or may not need `{name}`, and the crate forbids unused imports");
            Err(self.refusal(&cause, "choose a file with a copy"))
        } else {
            Ok(format!("#[allow(unused_imports)]\nuse {path};\n"))
        }
    }

    /// What follows `use` in each import that the helper needs.
    fn imports(&self, helper: &str, tokens: &[Token]) -> Result<BTreeSet<String>, Blocker> {
        let Site { crates, copy, module: source, .. } = *self.site;
        let is_variable =
            |name: &str| copy.lexemes.iter().any(|lexeme| lexeme.variable().is_some() && lexeme.text == name);
        let mut names = self.traits(helper, tokens)?;
        let paths = copy.parsed.input.language.paths_in(helper, tokens);
        for (span, path) in &paths {
            let parts = Vec::from_iter(path.split("::"));
            let next =
                tokens.iter().find(|token| token.span.start >= span.end).map(|token| token.span.of(helper));
            let is_macro = |id: ItemId| crates.item(id).form == Form::MacroRules;
            if next == Some("!") && crates.members_named(parts[parts.len() - 1]).any(is_macro) {
                return Err(self.refusal(
                    &format!("the macro `{path}!` may not be in scope there"),
                    "choose a file with a copy",
                ));
            } else if matches!(parts[0], "self" | "super") && parts.len() > 1 {
                let cause = format!("`{path}` would mean something else there");
                return Err(self.refusal(&cause, "write it from `crate` first"));
            } else if parts.len() > 1 {
                (1..=parts.len()).try_for_each(|length| {
                    self.check_visible(crates.resolve(source, &parts[..length]), path)
                })?;
            }
            let is_named_by_copy =
                copy.lexemes.iter().any(|lexeme| lexeme.text == parts[0] && lexeme.is_free());
            // Of the signature's words, those in lower case are parameters and the helper's name.
            let is_type = parts.len() > 1 || parts[0].starts_with(char::is_uppercase);
            if is_named_by_copy || (is_type && !is_variable(parts[0])) {
                names.insert(parts[0]);
            }
        }
        names.into_iter().filter_map(|name| self.import(name).transpose()).collect()
    }

    fn check_visible(&self, origin: Option<Origin>, name: &str) -> Result<(), Blocker> {
        let crates = self.site.crates;
        let is_visible = match origin {
            Some(Origin::Item(id)) => crates.is_visible(id, self.viewpoint()),
            Some(Origin::Module(module)) => crates.path_to(self.viewpoint(), module).is_some(),
            _ => true,
        };
        if is_visible { Ok(()) } else { Err(self.hidden(name)) }
    }

    /// `None` if the name needs no import.
    fn import(&self, name: &str) -> Result<Option<String>, Blocker> {
        let Site { crates, module: source, .. } = *self.site;
        let origin = crates.lookup(source, name);
        let present = crates.lookup(self.module, name);
        let is_used_otherwise = present.is_some() || mentions(crates.files[self.module.file].text, name);
        let from_root = |id: ItemId| {
            self.check_visible(Some(Origin::Item(id)), name)?;
            self.check_visible(Some(Origin::Module(crates.module_of(id))), name)?;
            Ok(format!("{}::{}", absolute(crates, crates.module_of(id)), crates.item(id).name))
        };
        let path = match origin {
            _ if origin == present => return Ok(None),
            Some(Origin::Item(id)) if !is_used_otherwise => from_root(id)?,
            Some(Origin::Member(id, variant)) if !is_used_otherwise => {
                format!("{}::{variant}", from_root(id)?)
            }
            Some(Origin::Module(module)) if !is_used_otherwise => absolute(crates, module),
            Some(Origin::Foreign(path)) if present.is_none() => path,
            _ => {
                return Err(
                    self.refusal(&format!("`{name}` means something else there"), "choose another file")
                );
            }
        };
        Ok(Some(if path.rsplit("::").next() == Some(name) { path } else { format!("{path} as {name}") }))
    }

    /// The traits in scope at the copy that the helper's calls need. Fails if one of another crate may be among them.
    fn traits<'t>(&'t self, helper: &'t str, tokens: &[Token]) -> Result<BTreeSet<&'t str>, Blocker> {
        let Site { crates, contents, module: source, .. } = *self.site;
        let word = |index: usize| tokens.get(index).map_or("", |token| token.span.of(helper));
        let is_called = |&index: &usize| {
            tokens[index].kind == TokenKind::Word
                && (matches!(word(index - 1), "." | ":") && matches!(word(index + 1), "(" | ":")
                    || word(index + 1) == "!")
        };
        let lacks = |name: &str| crates.lookup(source, name) != crates.lookup(self.module, name);
        let mut imports = contents.items.iter().flat_map(|item| &item.uses);
        let unknown = imports.find(|import| {
            let is_foreign = matches!(crates.resolve_type(source, &import.path), Some(Origin::Foreign(_)));
            let may_be_trait =
                import.bound.starts_with(char::is_uppercase) && import.path.first() != Some(&"std");
            is_foreign
                && (import.bound == "_"
                    || (may_be_trait && lacks(import.bound) && !mentions(helper, import.bound)))
        });
        let known_globs = crates.foreign_globs(self.module);
        if let Some(glob) = crates.foreign_globs(source).iter().find(|glob| !known_globs.contains(glob)) {
            return Err(
                self.refusal(&format!("it lacks `use {glob}::*`, which the copy may need"), "add that first")
            );
        }
        let mut traits = BTreeSet::new();
        for method in (1..tokens.len()).filter(is_called).map(word) {
            let standard = IMPORTED_TRAITS
                .iter()
                .filter(|(_, methods)| methods.contains(&method))
                .map(|(name, _)| *name);
            let providers = standard.chain(crates.traits_with(method).map(|id| crates.item(id).name));
            traits.extend(providers.filter(|name| crates.lookup(source, name).is_some()));
            let is_known =
                crates.members_named(method).next().is_some() || self.site.copy.is_everyday(method);
            if let Some(import) = unknown.filter(|_| !is_known) {
                let cause = format!(
                    "`{method}` may come from `{}`, which is not imported there",
                    import.path.join("::")
                );
                return Err(self.refusal(&cause, "import that there first, or choose a file with a copy"));
            }
        }
        Ok(traits)
    }
}

fn absolute(crates: &Crates, module: Module) -> String {
    let declarations =
        crates.lineage(module).into_iter().rev().filter_map(|module| crates.declaration(module));
    declarations.fold("crate".to_owned(), |path, id| path + "::" + crates.item(id).name)
}

/// Adds lines after a file's last `use` or `mod` statement, or else before its first item and the comments of that.
fn after_last(path: &str, contents: &Contents, form: Form, lines: &str) -> Edit {
    let is_statement = |item: &&Item| is_top_level(item, form) && contents.is(item.header.end, ";");
    if let Some(last) = contents.items.iter().rfind(is_statement) {
        return Edit::insertion(
            path,
            line_end(contents.text, last.span.end),
            format!("\n{}", lines.trim_end()),
        );
    }
    let first = contents.items.first().map_or(contents.text.len() as u32, |item| item.span.start);
    let previous = contents.at(first).checked_sub(1).map_or(0, |previous| contents.tokens[previous].span.end);
    let is_its_own = |comment: &&Span| {
        previous <= comment.start
            && comment.start < first
            && ["///", "/**"].iter().any(|mark| comment.of(contents.text).starts_with(mark))
    };
    let start = contents.comments.iter().find(is_its_own).map_or(first, |comment| comment.start);
    Edit::insertion(path, start, format!("{lines}\n"))
}
