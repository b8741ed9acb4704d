//! What a name means in a copy.

use super::crates::{Crates, ItemId, Module, Origin};
use super::macros::{self, Expansion};
use super::site::Site;
use super::ty::{Head, Ty};
use crate::frontend::rust::Form;
use crate::refactor::interface::{Fragment, Role};

#[derive(PartialEq)]
pub enum Meaning {
    /// A variable that the copy declares.
    Local,
    /// The type of any other variable, or what a generic parameter stands for.
    Type(Ty),
    Macro {
        name: String,
        definitions: Vec<ItemId>,
        chooser: Option<Module>,
        words: Vec<Origin>,
    },
    /// A name of the prelude, unless one of these globs of other crates hides it.
    Outside {
        name: String,
        globs: Vec<String>,
    },
    Alias {
        name: String,
        expanded: Ty,
    },
    Defined(Origin),
    /// With the copy's module, if that is known.
    Unresolved(String, Option<Module>),
}

/// A macro's own names are resolved where it is called, and so is the choice among several definitions.
fn of_macro(site: &Site, name: &str) -> Meaning {
    let expansion = Expansion::of(site, [name]);
    let words = Vec::from_iter(expansion.words().filter_map(|word| site.crates.lookup(site.module, word)));
    let chooser = (macros::definitions(site, name).len() > 1).then_some(site.module);
    Meaning::Macro { name: name.to_owned(), definitions: expansion.definitions, chooser, words }
}

pub fn of(crates: &Crates, copy: &Fragment, index: usize) -> Meaning {
    let lexeme = &copy.lexemes[index];
    let Ok(site) = &Site::new(crates, copy) else { return Meaning::Unresolved(lexeme.text.clone(), None) };
    let word = |index: usize| copy.word(index);
    if let Role::Variable(symbol) = lexeme.role {
        // Whether it is lent or owned is settled when it is passed.
        let ty = copy.is_outer(symbol).then(|| site.variable(symbol));
        return ty.map_or(Meaning::Local, |ty| Meaning::Type(ty.without_references().clone()));
    } else if let Some(ty) = site.bound(&lexeme.text) {
        return Meaning::Type(ty.clone());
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
            Meaning::Outside { name, globs: crates.foreign_globs(site.module) }
        }
        Some(Origin::Item(id)) if crates.item(id).form == Form::Alias => Meaning::Alias {
            name: crates.item(id).name.to_owned(),
            expanded: crates.expanded(&Ty::new(Head::Item(id), [])),
        },
        Some(origin) => Meaning::Defined(origin),
        None => Meaning::Unresolved(lexeme.text.clone(), Some(site.module)),
    }
}
