//! Chooses where a helper goes: into an `impl` of the copies' type, or else beside one of them as a function.

use super::crates::ItemId;
use super::generics::Generics;
use super::site::Site;
use super::ty::Head;
use crate::frontend::rust::Form;
use crate::refactor::interface::{Blocker, BlockerKind, Claims, Design, Refactoring, Role, mentions};
use crate::source::{indent_at, line_end, line_start};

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
        (!sites[model].is_in_inherent_impl(), sites[model].crates.lineage(sites[model].module).len())
    });
    models.truncate(4);
    models
}

impl Home {
    pub fn choose(design: &Design, sites: &[Site], model: usize) -> Result<Self, Blocker> {
        let (site, crates, contents) = (&sites[model], sites[model].crates, sites[model].contents);
        let names_self = site.copy.lexemes.iter().find(|lexeme| {
            lexeme.role == Role::Free && lexeme.text == "Self" && !design.is_in_hole(model, lexeme.span)
        });
        let takes_self = design
            .inputs
            .iter()
            .any(|row| sites.iter().zip(row).all(|(site, &symbol)| site.copy.name(symbol) == "self"));
        let is_own = |own: &&super::ty::Ty| matches!(own.head, Head::Item(id) if crates.lineage(crates.module_of(id)).last() == crates.lineage(site.module).last() && crates.item(id).form != Form::Trait);
        let is_one_type = site.own_type().filter(is_own).is_some()
            && sites.iter().all(|other| other.own_type() == site.own_type());
        if let Some(owner) = site.owner.filter(|_| is_one_type) {
            let header = |id: ItemId| {
                (
                    Generics::of(site, [id]).demands(),
                    contents.source(contents.implemented(crates.item(id)).1),
                    crates.conditions(id),
                    crates.module_of(id),
                )
            };
            let is_like = |&id: &ItemId| {
                crates.item(id).form == Form::Impl
                    && crates.trait_of(id).is_none()
                    && header(id) == header(owner)
            };
            let block = (0..contents.items.len()).map(|item| ItemId { item, ..owner }).find(is_like);
            let last = block.and_then(|block| {
                contents
                    .children(block.item)
                    .filter(|&item| contents.items[item].parent == Some(block.item))
                    .last()
            });
            let is_constrained = Generics::of(site, [owner])
                .parameters
                .iter()
                .all(|(name, _)| mentions(&header(owner).1, name));
            let uses_trait = site.copy.lexemes.windows(4).any(|path| {
                path[0].text == "Self"
                    && contents.children(owner.item).any(|item| contents.items[item].name == path[3].text)
            });
            match last {
                _ if site.is_in_inherent_impl() => {
                    let last_copy = sites
                        .iter()
                        .map(|other| other.function)
                        .filter(|id| {
                            id.file == owner.file
                                && crates.item(*id).parent == crates.item(site.function).parent
                        })
                        .max_by_key(|id| id.item);
                    return Ok(Self::Impl(last_copy.unwrap_or(site.function)));
                }
                _ if uses_trait || !(takes_self || names_self.is_some()) => {}
                Some(item) => return Ok(Self::Impl(ItemId { item, ..owner })),
                None if is_constrained => return Ok(Self::NewImpl),
                None => {}
            }
        }
        match names_self {
            Some(lexeme) => Err(site.copy.blocker(
                BlockerKind::Type,
                lexeme.span,
                "`Self` needs a method, and no `impl` can hold one for all copies; name the type instead",
            )),
            None => Ok(Self::Module),
        }
    }

    /// The item after which the helper is written.
    pub fn neighbour(&self, site: &Site) -> ItemId {
        if let Self::Impl(id) = self { *id } else { site.owner.unwrap_or(site.function) }
    }

    /// The offset and the indentation of the helper, or of its new `impl`.
    pub fn position<'a>(&self, site: &Site<'a>) -> Option<(u32, &'a str)> {
        let (span, text) = (site.crates.item(self.neighbour(site)).span, site.copy.text);
        let (indent, end) = (indent_at(text, span.start), line_end(text, span.end));
        let rest = text[span.end as usize..end as usize].trim_start();
        (line_start(text, span.start) + indent.len() as u32 == span.start
            && (rest.is_empty() || rest.starts_with("//")))
        .then_some((end, indent))
    }

    pub fn is_method(&self) -> bool {
        !matches!(self, Self::Module)
    }

    /// What each copy writes before the name of a helper beside `site`. Fails if one cannot reach it.
    pub fn paths(&self, sites: &[Site], site: &Site) -> Result<Vec<String>, Blocker> {
        let (crates, copy) = (site.crates, site.copy);
        let own_conditions = crates.item(self.neighbour(site)).attributes.clone();
        let mut conditions = crates.conditions(self.neighbour(site));
        conditions.retain(|condition| matches!(self, Self::NewImpl) || !own_conditions.contains(condition));
        let paths: Option<Vec<String>> = sites
            .iter()
            .map(|other| {
                crates.path_to(other.module, site.module).or_else(|| {
                    (self.is_method()
                        && crates.lineage(other.module).last() == crates.lineage(site.module).last())
                    .then(String::new)
                })
            })
            .collect();
        let paths = paths.ok_or_else(|| copy.blocker(BlockerKind::Place, copy.span, "the copies are in different crates, or in modules that cannot see each other; merge them by hand"))?;
        if sites.iter().any(|other| {
            conditions.iter().any(|condition| !crates.conditions(other.function).contains(condition))
        }) {
            return Err(copy.blocker(
            BlockerKind::Place, copy.span,
            "the copies are compiled under different conditions; move one to a module that is always compiled",
        ));
        }
        Ok(paths)
    }

    /// What keeps other merges from taking the same name.
    pub fn claim(&self, site: &Site, name: &str) -> String {
        if self.is_method() { name.to_owned() } else { format!("{}:{name}", site.copy.path()) }
    }

    /// The best of the design's names that hides nothing, and that nothing hides.
    pub fn free_name<'a>(
        &self,
        design: &'a Design,
        sites: &[Site],
        site: &Site,
        taken: &Claims,
    ) -> Result<&'a String, Blocker> {
        let (crates, copy, own) = (site.crates, site.copy, site.own_type());
        let is_free =
            |name: &&String| {
                let is_declared = if self.is_method() {
                    own.is_some_and(|own| {
                        crates.method(own, name, &[]).is_some() || crates.member(own, name).is_some()
                    }) || crates.members.get(name.as_str()).into_iter().flatten().any(|&id| {
                        crates.container(id).is_some_and(|block| crates.item(block).form == Form::Trait)
                    })
                } else {
                    // A new item would hide a name of the prelude or of a glob.
                    crates.lookup(site.module, name).is_some()
                        || copy.text.contains(&format!(" {name}("))
                        || *name == "drop"
                };
                let is_hidden =
                    sites.iter().any(|other| {
                        other.copy.file.symbols.iter().any(|symbol| {
                            !self.is_method() && other.copy.file.names.text(symbol.name) == *name
                        }) || (self.is_method() && other.copy.text.contains(&format!(".{name}(")))
                    });
                let is_common = self.is_method()
                    && (sites.iter().any(|other| other.copy.function_name() == *name)
                        || copy.file.semantics.library.everyday_names.split(' ').any(|known| known == *name));
                crates.is_plain_name(name)
                    && !is_declared
                    && !is_hidden
                    && !is_common
                    && !taken.names.contains(&self.claim(site, name))
            };
        design.names.iter().map(|(name, _)| name).find(is_free).ok_or_else(|| {
            copy.blocker(
                BlockerKind::Place,
                copy.span,
                format!("the name `{}` cannot be used here; give another with --name", design.names[0].0),
            )
        })
    }

    /// The text to insert at the position: the helper, in its new `impl` if it needs one.
    pub fn definition(&self, site: &Site, outer: &str, helper: &str) -> String {
        let (crates, unit) = (site.crates, site.copy.unit());
        match (self, site.owner) {
            (Self::NewImpl, Some(owner)) => {
                let (generics, item) = (Generics::of(site, [owner]), crates.item(owner));
                let conditions: String = item
                    .attributes
                    .iter()
                    .filter(|attribute| attribute.starts_with("cfg("))
                    .map(|attribute| format!("#[{attribute}]\n{outer}"))
                    .collect();
                format!(
                    "\n\n{outer}{conditions}impl{} {}{}\n{helper}\n{outer}}}",
                    generics.declaration(),
                    site.contents.source(site.contents.implemented(item).1),
                    generics.opening(outer, unit)
                )
            }
            _ => format!("\n\n{helper}"),
        }
    }
}
