//! Finds a field or a method that code may lose sight of when it moves to another module. It goes by names, and not by types.

use std::collections::BTreeSet;

use super::crates::{Crates, Module};
use crate::frontend::rust::{Contents, Form, Item};

/// `words` are the tokens of the code, which moves from `source` to `target`.
pub fn hidden_member(crates: &Crates, words: &[&str], source: Module, target: Module) -> Option<String> {
    let after = |mark: &str| {
        BTreeSet::from_iter(
            words.array_windows().filter(|[before, _]| *before == mark).map(|[_, member]| *member),
        )
    };
    let is_inherent = |id| {
        crates
            .container(id)
            .is_some_and(|block| crates.item(block).form == Form::Impl && crates.trait_of(block).is_none())
    };
    let is_lost = |id| {
        is_inherent(id)
            && !crates.is_standard(id)
            && crates.is_visible(id, source)
            && !crates.is_visible(id, target)
    };
    let fields = after(".");
    if let Some(method) = fields.union(&after(":")).find(|method| crates.members_named(method).any(is_lost)) {
        return Some((*method).to_owned());
    }
    let kept = crates.lineage(target);
    for left in crates.lineage(source).into_iter().filter(|module| !kept.contains(module)) {
        let contents = &crates.files[left.file];
        for item in contents.items.iter().filter(|item| item.form == Form::Struct) {
            let is_built_as_tuple = words.array_windows().any(|pair| *pair == [item.name, "("]);
            let is_used = |field: &String| {
                let is_in_literal = words.contains(&item.name) && words.contains(&field.as_str());
                fields.contains(field.as_str()) || is_in_literal || is_built_as_tuple
            };
            if let Some(field) = private_fields(contents, item).into_iter().find(is_used) {
                return Some(format!("{}.{field}", item.name));
            }
        }
    }
    None
}

/// The names or the positions of the fields that not all of the crate sees.
fn private_fields(contents: &Contents, item: &Item) -> Vec<String> {
    let tuple = contents.find(item.header.clone(), "(").filter(|_| item.body.is_empty());
    let fields = contents.split(tuple.map_or(item.body.clone(), |open| contents.inside(open)), ",");
    let is_private = |start: usize| {
        !contents.is(start, "pub")
            || (contents.is(start + 1, "(") && matches!(contents.word(start + 2), "super" | "self" | "in"))
    };
    let private = fields.into_iter().enumerate().filter(|(_, field)| is_private(field.start));
    let name = |(position, field): (usize, _)| match contents.find(field, ":").filter(|_| tuple.is_none()) {
        Some(colon) => contents.before(colon).to_owned(),
        None => position.to_string(),
    };
    private.map(name).collect()
}
