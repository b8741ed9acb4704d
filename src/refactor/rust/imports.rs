//! Removes the imports that a merge leaves unused, since a crate may deny warnings.

use super::crates::{Crates, Module, Origin};
use crate::frontend::rust::{Contents, Form, Item, Use};
use crate::ir::Span;
use crate::refactor::interface::{mentions, without};
use crate::source::whole_lines;

pub fn without_unused(crates: &Crates, path: &str, new: String) -> String {
    let Ok(file) = crates.paths.binary_search(&path) else { return new };
    let module = Module { file, inline: None };
    let contents = Contents::read(&new);
    let is_unused = |import: &&Use| {
        count(&contents, import.bound) == 1
            && count(&crates.files[file], import.bound) > 1
            && !may_be_trait(crates, module, import)
            && !may_be_used_elsewhere(crates, module, import.bound, &new)
    };
    let mut removals = Vec::new();
    let is_private_use =
        |item: &&Item| !item.uses.is_empty() && item.modifiers.is_empty() && item.parent.is_none();
    for item in contents.items.iter().filter(is_private_use) {
        let unused = Vec::from_iter(item.uses.iter().filter(is_unused));
        let lines = whole_lines(&new, item.span);
        if unused.len() < item.uses.len() {
            removals.extend(with_commas(&contents, &unused));
        } else if lines.of(&new).trim() == item.span.of(&new) {
            removals.push(lines);
        }
    }
    without(&new, removals)
}

/// How often a file has a name, other than as a field or a method.
fn count(contents: &Contents, name: &str) -> usize {
    (0..contents.tokens.len())
        .filter(|&index| contents.is(index, name) && contents.before(index) != ".")
        .count()
}

/// A trait is used without being named.
fn may_be_trait(crates: &Crates, module: Module, import: &Use) -> bool {
    match crates.resolve(module, &import.path) {
        Some(Origin::Item(id)) => crates.item(id).form == Form::Trait,
        Some(Origin::Foreign(_)) => {
            !import.bound.starts_with(char::is_lowercase) && !import.path.contains(&"collections")
        }
        found => found.is_none(),
    }
}

/// A child module may use any import, and so may a macro that the module's new text calls.
fn may_be_used_elsewhere(crates: &Crates, module: Module, name: &str, new: &str) -> bool {
    (0..crates.paths.len()).any(|file| {
        let other = &crates.files[file];
        let is_child = file != module.file && crates.lineage(Module { file, inline: None }).contains(&module);
        let in_macro = |item: &Item| {
            item.form == Form::MacroRules
                && mentions(item.span.of(other.text), name)
                && mentions(new, item.name)
        };
        (is_child && mentions(other.text, name)) || other.items.iter().any(in_macro)
    })
}

/// What to remove for some names of a list. Each takes the comma after it, and the last of the list the one before.
fn with_commas(contents: &Contents, unused: &[&Use]) -> Vec<Span> {
    let with_comma = |Use { leaf, .. }: &&Use| {
        let mut span = contents.span(leaf.clone());
        if contents.is(leaf.end, ",") {
            span.end = contents.tokens[leaf.end + 1].span.start;
        }
        span
    };
    let mut spans = Vec::from_iter(unused.iter().map(with_comma));
    spans.dedup_by(|next, span| (span.end == next.start).then(|| span.end = next.end).is_some());
    for span in &mut spans {
        let tokens = contents.within(*span);
        let before = Span { end: span.start, ..contents.tokens[tokens.start - 1].span };
        if contents.is(tokens.end, "}") && before.of(contents.text) == ", " {
            span.start = before.start;
        }
    }
    spans
}
