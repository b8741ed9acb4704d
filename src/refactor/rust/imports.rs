//! Removes the imports that a merge leaves unused, since a crate may deny warnings.

use super::contents::{Contents, Form, Use};
use super::crates::{Crates, Module, Origin};
use crate::ir::Span;
use crate::refactor::interface::{apply, mentions};
use crate::source::whole_lines;

pub fn without_unused(crates: &Crates, path: &str, new: String) -> String {
    let Ok(file) = crates.paths.binary_search(&path) else { return new };
    let (old, contents, module) = (&crates.files[file], Contents::read(&new), Module { file, inline: None });
    let count = |contents: &Contents, name: &str| {
        (0..contents.tokens.len())
            .filter(|&index| contents.word(index) == name && contents.word(index.wrapping_sub(1)) != ".")
            .count()
    };
    // A trait is used without being named, and a child module or a macro may use any import.
    let is_unused = |import: &Use| {
        let is_no_trait = match crates
            .resolve(module, &import.path, false)
            .or_else(|| crates.resolve(module, &import.path, true))
        {
            Some(Origin::Item(id)) => crates.item(id).form != Form::Trait,
            Some(Origin::Foreign(_)) => {
                import.bound.starts_with(char::is_lowercase) || import.path.contains(&"collections")
            }
            found => found.is_some(),
        };
        let is_user = |other: usize| {
            let is_child =
                other != file && crates.lineage(Module { file: other, inline: None }).contains(&module);
            let in_macro = |item: &super::contents::Item| {
                item.form == Form::MacroRules
                    && mentions(item.span.of(crates.files[other].text), import.bound)
                    && mentions(&new, item.name)
            };
            (is_child && mentions(crates.files[other].text, import.bound))
                || crates.files[other].items.iter().any(in_macro)
        };
        let item = &contents.items[import.item];
        item.modifiers.is_empty()
            && item.parent.is_none()
            && count(&contents, import.bound) == 1
            && count(old, import.bound) > 1
            && is_no_trait
            && !(0..crates.paths.len()).any(is_user)
    };
    let mut removals = Vec::new();
    for declaration in contents.uses.chunk_by(|one, other| one.item == other.item) {
        let (whole, unused) = (
            contents.items[declaration[0].item].span,
            Vec::from_iter(declaration.iter().filter(|import| is_unused(import))),
        );
        let lines = whole_lines(&new, whole);
        if unused.len() < declaration.len() {
            let with_comma = |import: &Use| match contents.word(import.leaf.end) {
                "," => Span {
                    end: contents.tokens[import.leaf.end + 1].span.start,
                    ..contents.span(import.leaf.clone())
                },
                _ => contents.span(import.leaf.clone()),
            };
            let mut spans: Vec<Span> = unused.into_iter().map(with_comma).collect();
            // The last of a list takes the comma before it.
            spans.dedup_by(|next, span| (span.end == next.start).then(|| span.end = next.end).is_some());
            removals.extend(spans.into_iter().map(|span| Span {
                start: span.start
                    - if new[span.end as usize..].starts_with('}')
                        && new[..span.start as usize].ends_with(", ")
                    {
                        2
                    } else {
                        0
                    },
                ..span
            }));
        } else if lines.of(&new).trim() == whole.of(&new) {
            removals.push(lines);
        }
    }
    apply(&new, Span::new(0, new.len()), removals.into_iter().map(|span| (span, String::new())).collect())
}
