//! What a name means in a copy.

use super::crates::Origin;
use super::macros::{self, Expansion};
use super::site::Site;
use super::ty::{Head, Ty};
use crate::frontend::rust::Form;
use crate::refactor::interface::Role;

fn key(ty: &Ty) -> String {
    format!("{:?}{:?}", ty.head, Vec::from_iter(ty.arguments.iter().map(key)))
}

/// A macro's own names are resolved where it is called, and so is the choice among several definitions.
fn of_macro(site: &Site, name: &str) -> String {
    let expansion = Expansion::of(site, [name]);
    let meanings = Vec::from_iter(expansion.words().filter_map(|word| site.crates.lookup(site.module, word)));
    let chooser = (macros::definitions(site, name).len() > 1).then_some(site.module);
    format!("{name}! {:?} {chooser:?} {meanings:?}", expansion.definitions)
}

pub fn of(site: &Site, index: usize) -> String {
    let Site { copy, crates, .. } = *site;
    let lexeme = &copy.lexemes[index];
    let word = |index: usize| copy.word(index);
    if let Role::Variable(symbol) = lexeme.role {
        // Whether it is lent or owned is settled when it is passed.
        let ty = copy.is_outer(symbol).then(|| site.variable(symbol));
        return ty.map(|ty| key(ty.without_references())).unwrap_or_default();
    } else if let Some(ty) = site.bound(&lexeme.text) {
        return key(ty);
    } else if word(index + 1) == "!" && word(index + 2) != "=" {
        return of_macro(site, &lexeme.text);
    }
    let later = (1..)
        .map(|step| index + 3 * step)
        .take_while(|&at| word(at - 2) == ":" && word(at - 1) == ":" && word(at) != "<");
    let path = Vec::from_iter([index].into_iter().chain(later).map(word));
    let origin = |length: usize| crates.resolve(site.module, &path[..length]);
    // The later segments are compared as they are spelt, so only a module needs them.
    match (1..=path.len()).map(origin).find(|origin| !matches!(origin, Some(Origin::Module(_)))).flatten() {
        Some(Origin::Foreign(name)) if !name.contains("::") => {
            format!("{name} {:?}", crates.foreign_globs(site.module))
        }
        Some(Origin::Item(id)) if crates.item(id).form == Form::Alias => {
            key(&crates.expanded(&Ty::new(Head::Item(id), []))) + crates.item(id).name
        }
        Some(origin) => format!("{origin:?}"),
        None => format!("{:?} {}", site.module, lexeme.text),
    }
}
