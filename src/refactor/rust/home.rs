//! Chooses where a helper goes: into an `impl` of the copies' type, or else beside one of them as a function.

use super::context::is_harmless;
use super::crates::{ItemId, Origin};
use super::generics::Generics;
use super::imports::imports_of;
use super::macros::Expansion;
use super::site::Site;
use super::ty::{Head, Ty};
use crate::frontend::rust::{Contents, Form, Item, Use};
use crate::ir::Span;
use crate::refactor::interface::{
    Blocker, BlockerKind, CanMerge, Claims, Design, Role, mentions, starts_line,
};
use crate::source::{indent_at, line_end};

pub enum Home {
    /// In an `impl` without a trait, after this function of it.
    Impl(ItemId),
    /// In a new one, after the model's `impl`.
    NewImpl,
    /// After the model's function, or its `impl`.
    Module,
}

/// The copies to try as the helper's text: those that the others can see best come first.
pub fn models(design: &Design, sites: &[Site]) -> Vec<usize> {
    let mut models = design.models();
    models.sort_by_key(|&model| {
        let site = &sites[model];
        let conditions = site.crates.conditions(site.function).len();
        (conditions, !site.is_in_inherent_impl(), site.crates.lineage(site.module).len())
    });
    let is_in_chosen_file = |model: &usize| design.into == Some(design.copies[*model].path());
    if models.iter().any(is_in_chosen_file) {
        models.retain(is_in_chosen_file);
    }
    models.truncate(4);
    models
}

impl Home {
    pub fn choose(design: &Design, sites: &[Site], site: &Site) -> Result<Self, Blocker> {
        let crates = site.crates;
        let names_self =
            design.kept_lexemes(site.index).find(|lexeme| lexeme.role == Role::Free && lexeme.text == "Self");
        let takes_self =
            design.inputs.iter().any(|row| design.names_of(row).iter().all(|name| *name == "self"));
        let is_own = |ty: &Ty| match ty.head {
            Head::Item(id) => {
                site.is_in_crate_of(crates.module_of(id)) && crates.item(id).form != Form::Trait
            }
            _ => false,
        };
        let is_one_type = site.own_type().is_some_and(is_own)
            && design.into.is_none_or(|path| path == site.copy.path())
            && sites.iter().all(|other| other.own_type() == site.own_type());
        if let Some(owner) = site.owner.filter(|_| is_one_type) {
            if site.is_in_inherent_impl() {
                let is_beside = |id: &ItemId| {
                    id.file == owner.file && crates.item(*id).parent == crates.item(site.function).parent
                };
                let last =
                    sites.iter().map(|other| other.function).filter(is_beside).max_by_key(|id| id.item);
                return Ok(Self::Impl(last.unwrap_or(site.function)));
            } else if (takes_self || names_self.is_some())
                && let Some(home) = Self::outside_trait(site, owner)
            {
                return Ok(home);
            }
        }
        let message =
            "`Self` needs a method, and no `impl` can hold one for all copies; name the type instead";
        names_self
            .map_or(Ok(Self::Module), |name| Err(site.copy.blocker_at(BlockerKind::Type, name.span, message)))
    }

    /// An `impl` without a trait, for a copy in `owner`, which has one.
    fn outside_trait(site: &Site, owner: ItemId) -> Option<Self> {
        let Site { crates, contents, .. } = *site;
        let implemented = |id: ItemId| contents.source(contents.implemented(crates.item(id)).1);
        let header = |id: ItemId| {
            (Generics::of(site, [id]).demands(), implemented(id), crates.conditions(id), crates.module_of(id))
        };
        let is_like = |&id: &ItemId| {
            crates.item(id).form == Form::Impl
                && crates.trait_of(id).is_none()
                && crates.item(id).attributes.iter().all(|attribute| is_harmless(attribute))
                && header(id) == header(owner)
        };
        let block = (0..contents.items.len()).map(|item| ItemId { item, ..owner }).find(is_like);
        let last = block.and_then(|ItemId { item: block, .. }| {
            contents.children(block).filter(|&item| contents.items[item].parent == Some(block)).last()
        });
        let parameters = Generics::of(site, [owner]).parameters;
        let is_constrained = parameters.iter().all(|(name, _)| mentions(&implemented(owner), name));
        let uses_trait =
            site.copy.lexemes.windows(4).any(|path| path[0].text == "Self" && site.owner_has(&path[3].text));
        match last {
            _ if uses_trait => None,
            Some(item) => Some(Self::Impl(ItemId { item, ..owner })),
            None => is_constrained.then_some(Self::NewImpl),
        }
    }

    /// The item after which the helper is written.
    pub fn neighbour(&self, site: &Site) -> ItemId {
        if let Self::Impl(id) = self { *id } else { site.owner.unwrap_or(site.function) }
    }

    /// The offset and the indentation of the helper, or of its new `impl`.
    pub fn position<'a>(&self, site: &Site<'a>) -> Result<(u32, &'a str), Blocker> {
        let text = site.copy.text;
        let span = site.crates.item(self.neighbour(site)).span;
        let end = line_end(text, span.end);
        let rest = text[span.end as usize..end as usize].trim_start();
        if !starts_line(text, span.start) || !(rest.is_empty() || rest.starts_with("//")) {
            let message = "the copy's function shares a line with other code; format the file first";
            return Err(site.copy.blocker(BlockerKind::Place, message));
        }
        // A macro can be called only below its definition, and only until the next of its name.
        let between = Span { start: end.min(site.copy.span.start), end: end.max(site.copy.span.start) };
        let called =
            Vec::from_iter(Expansion::of_copy(site).definitions.iter().map(|&id| site.crates.item(id).name));
        let mut items = site.contents.items.iter().filter(|item| between.contains(item.span));
        if let Some(item) = items.find(|item| item.form == Form::MacroRules && called.contains(&item.name)) {
            let message =
                format!("`{}!` is defined between the copy and the helper's place; move it up", item.name);
            return Err(site.copy.blocker(BlockerKind::Place, message));
        }
        Ok((end, indent_at(text, span.start)))
    }

    pub fn is_method(&self) -> bool {
        !matches!(self, Self::Module)
    }

    /// What each copy writes before the name of a helper beside `site`. Fails if one cannot reach it.
    pub fn paths(&self, sites: &[Site], site: &Site) -> Result<Vec<String>, Blocker> {
        let Site { crates, copy, .. } = *site;
        // The helper is compiled just when the model is. A `cfg` can go with it, and a macro call around it cannot.
        let conditions = crates.conditions(site.function);
        let at_home = crates.conditions(self.neighbour(site));
        let can_follow =
            conditions.iter().all(|condition| condition.starts_with("cfg(") || at_home.contains(condition));
        let path = |other: &Site| {
            let as_method = || (self.is_method() && other.is_in_crate_of(site.module)).then(String::new);
            let is_home = |(item, import): &(&Item, &Use)| {
                item.attributes.is_empty()
                    && item.parent == other.module.inline
                    && !matches!(import.bound, "*" | "_")
                    && crates.resolve_type(other.module, &import.path) == Some(Origin::Module(site.module))
            };
            let imported = imports_of(crates, other.module)
                .find(is_home)
                .map(|(_, import)| format!("{}::", import.bound));
            let whole = crates.path_to(other.module, site.module).or_else(as_method)?;
            Some(imported.filter(|_| !whole.is_empty()).unwrap_or(whole))
        };
        let message = match sites.iter().map(path).collect() {
            Some(paths) if can_follow && sites.iter().all(|other| other.is_compiled_under(&conditions)) => {
                return Ok(paths);
            }
            Some(_) => {
                "the copies are compiled under different conditions; move one to a module that is always compiled"
            }
            None => {
                "the copies are in different crates, or in modules that cannot see each other; merge them by hand"
            }
        };
        Err(copy.blocker(BlockerKind::Place, message))
    }

    /// What keeps other merges from taking the same name.
    pub fn claim(&self, site: &Site, name: &str) -> String {
        if self.is_method() { name.to_owned() } else { Claims::in_file(site.copy.path(), name) }
    }

    /// Whether a helper beside `site` can have a name: that hides nothing, and nothing hides it.
    pub fn is_free(&self, name: &str, sites: &[Site], site: &Site, taken: &Claims) -> bool {
        let Site { crates, copy, .. } = *site;
        let has = |contents: &Contents, is_rival: &dyn Fn(usize) -> bool| {
            mentions(contents.text, name)
                && (0..contents.tokens.len()).any(|at| contents.is(at, name) && is_rival(at))
        };
        let is_taken = if self.is_method() {
            // A new method would hide one that a trait or `Deref` gives the type, wherever that is called.
            let is_called = |contents: &Contents| {
                let follows_value =
                    |at| matches!((contents.before(at), contents.word(at + 1)), (".", "(" | ":"));
                has(contents, &|at| {
                    follows_value(at) || (contents.before(at) == ":" && contents.before(at - 1) == ":")
                })
            };
            let is_in_file = |&id: &ItemId| sites.iter().any(|other| other.function.file == id.file);
            site.own_type().is_some_and(|own| {
                crates.method(own, name, &[]).is_some() || crates.member(own, name).is_some()
            }) || crates.members_named(name).any(|id| is_in_file(&id))
                || crates.traits_with(name).next().is_some()
                || copy.is_everyday(name)
                || crates.files.iter().any(is_called)
        } else {
            // A new item would hide a name of the prelude or of a glob, and a glob may hand it on to another module.
            let has_glob = |contents: &Contents| {
                contents.items.iter().flat_map(|item| &item.uses).any(|import| import.bound == "*")
            };
            let names = |contents: &Contents| has(contents, &|at| !matches!(contents.before(at), "." | "fn"));
            let calls = |contents: &Contents| {
                has(contents, &|at| contents.is(at + 1, "(") && contents.before(at) != ".")
            };
            crates.lookup(site.module, name).is_some()
                || name == "drop"
                || sites.iter().any(|other| names(other.contents))
                || crates.files.iter().any(|contents| has_glob(contents) && calls(contents))
        };
        crates.is_plain_name(name) && !is_taken && !taken.names.contains(&self.claim(site, name))
    }

    /// The text to insert at the position: the helper, in its new `impl` if it needs one.
    pub fn definition(&self, site: &Site, outer: &str, helper: &str) -> String {
        let (Self::NewImpl, Some(owner)) = (self, site.owner) else { return format!("\n\n{helper}") };
        let item = site.crates.item(owner);
        let conditions = item.attributes.iter().filter(|attribute| attribute.starts_with("cfg("));
        let conditions: String = conditions.map(|attribute| format!("#[{attribute}]\n{outer}")).collect();
        let generics = Generics::of(site, [owner]);
        let parameters = generics.declaration();
        let implemented = site.contents.source(site.contents.implemented(item).1);
        let opening = generics.opening(outer, site.copy.unit());
        format!("\n\n{outer}{conditions}impl{parameters} {implemented}{opening}\n{helper}\n{outer}}}")
    }
}
