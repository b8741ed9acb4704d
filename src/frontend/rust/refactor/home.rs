//! Chooses where a helper goes: into an `impl` of the copies' type, or else beside one of them as a function.

use super::crates::ItemId;
use super::generics::Generics;
use super::outline::Form;
use super::site::Site;
use super::ty::Head;
use crate::frontend::refactor::{
    Blocker, BlockerKind, Design, Role, indent_at, line_end, line_start, mentions,
};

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
        let (site, crates, outline) = (&sites[model], sites[model].crates, sites[model].outline);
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
                    outline.source(outline.implemented(crates.item(id)).1),
                    crates.conditions(id),
                    crates.module_of(id),
                )
            };
            let is_like = |&id: &ItemId| {
                crates.item(id).form == Form::Impl
                    && crates.trait_of(id).is_none()
                    && header(id) == header(owner)
            };
            let block = (0..outline.items.len()).map(|item| ItemId { item, ..owner }).find(is_like);
            let last = block.and_then(|block| {
                outline
                    .children(block.item)
                    .filter(|&item| outline.items[item].parent == Some(block.item))
                    .last()
            });
            let is_constrained = Generics::of(site, [owner])
                .parameters
                .iter()
                .all(|(name, _)| mentions(&header(owner).1, name));
            let uses_trait = site.copy.lexemes.windows(4).any(|path| {
                path[0].text == "Self"
                    && outline.children(owner.item).any(|item| outline.items[item].name == path[3].text)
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
}
