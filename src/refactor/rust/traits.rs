//! Which traits are in scope. A method call means what they make of it.

use super::crates::{Crates, ItemId, Origin};
use super::imports::{imports_of, may_be_trait};
use super::site::Site;
use super::ty::Head;
use crate::frontend::TokenKind;
use crate::ir::Kind;
use crate::refactor::interface::{Blocker, BlockerKind, Fragment, mentions};

/// The traits of the project that have a method and that a copy's module defines or imports.
fn providers(site: &Site, method: &str) -> Vec<ItemId> {
    let Site { crates, module, .. } = *site;
    let is_in_scope = |&id: &ItemId| {
        let origin = Some(Origin::Item(id));
        crates.lookup(module, crates.item(id).name) == origin
            || imports_of(crates, module).any(|(_, import)| crates.resolve(module, &import.path) == origin)
    };
    crates.traits_with(method).filter(is_in_scope).collect()
}

/// What a copy's module imports from other crates that may be a trait, and that it never names.
fn foreign_traits(site: &Site) -> Vec<Origin> {
    let Site { crates, module, contents, .. } = *site;
    let mentions = |name: &str| (0..contents.tokens.len()).filter(|&index| contents.is(index, name)).count();
    let imports = imports_of(crates, module).map(|(_, import)| import);
    let unnamed = imports.filter(|import| matches!(import.bound, "_" | "*") || mentions(import.bound) == 1);
    let origins = unnamed
        .filter(|import| import.bound == "*" || may_be_trait(crates, module, import))
        .filter_map(|import| crates.resolve(module, &import.path));
    origins.filter(|origin| matches!(origin, Origin::Foreign(_))).collect()
}

/// Whether a call may need the trait of the copy's `impl`, which is in scope there even if it is not imported.
fn needs_own_trait(site: &Site, method: &str, is_on_self: bool) -> bool {
    let Site { crates, contents, module, .. } = *site;
    let Some((owner, name)) = site.owner.zip(site.implemented_trait()) else { return false };
    let path = contents.implemented(crates.item(owner)).0;
    let is_qualified = path.is_some_and(|path| contents.is(path.start + 1, ":"));
    let is_elsewhere = || site.own_type().is_some_and(|own| crates.method(own, method, &[]).is_some());
    let may_have = site.owner_has(method)
        || crates.traits_with(method).any(|id| crates.item(id).name == name)
        || (is_on_self && !is_elsewhere());
    is_qualified && crates.lookup(module, name).is_none() && may_have
}

/// Fails if a method might be another one at the helper than in some copy.
pub fn check(sites: &[Site]) -> Result<(), Blocker> {
    let first = &sites[0];
    let copy = first.copy;
    // Both copies compile, so they can call different methods only if each has a trait that the other lacks.
    let has_rival_traits = |site: &&Site| {
        let traits = foreign_traits(site);
        let own_traits = foreign_traits(first);
        traits.iter().any(|one| !own_traits.contains(one))
            && own_traits.iter().any(|one| !traits.contains(one))
    };
    let rival = sites.iter().filter(|site| site.module != first.module).find(has_rival_traits);
    let is_called = |&index: &usize| {
        copy.lexemes[index].kind == TokenKind::Word
            && !copy.word(index).starts_with(char::is_uppercase)
            && matches!(copy.word(index - 1), "." | ":")
            && matches!((copy.word(index + 1), copy.word(index + 3)), ("(", _) | (":", "<"))
    };
    for index in (2..copy.lexemes.len()).filter(is_called) {
        let method = copy.word(index);
        let in_scope = |site: &Site| {
            let is_imported = |name| method == "fmt" && site.crates.lookup(site.module, name).is_some();
            (providers(site, method), ["Debug", "Display"].map(is_imported))
        };
        let is_odd = |site: &&Site| {
            needs_own_trait(site, method, copy.word(index - 2) == "self")
                || (site.module != first.module && in_scope(site) != in_scope(first))
        };
        let is_declared = first.crates.members_named(method).next().is_some();
        if let Some(site) = sites.iter().find(is_odd).or(rival.filter(|_| !is_declared)) {
            let what = "depends on the traits in scope at each copy; name the trait in the call";
            let message = format!("which `{method}` is called {what}");
            return Err(site.copy.blocker(BlockerKind::Context, message));
        }
    }
    Ok(())
}

/// Whether the helper calls a method that the receiver can have only from this trait of the project.
pub fn is_surely_called(site: &Site, name: &str, helper: &str) -> bool {
    let Site { crates, copy, .. } = *site;
    let is_of_trait = |block: ItemId| crates.trait_of(block).unwrap_or(crates.item(block).name) == name;
    let mut nodes = copy.statements.iter().flat_map(|&statement| copy.file.descendants(statement));
    nodes.any(|node| {
        let (Kind::Method(method), &[receiver, ..]) = copy.file.view(node) else { return false };
        let method = copy.file.names.text(method);
        let Head::Item(own) = site.value(receiver).without_references().head else { return false };
        mentions(helper, method)
            && crates.traits_with(method).any(is_of_trait)
            && crates.impls_for(crates.item(own).name).any(is_of_trait)
            && crates.members_named(method).all(|id| crates.container(id).is_some_and(is_of_trait))
    })
}

/// Standard traits outside the prelude, each with the methods and macros that need it in scope.
pub const IMPORTED_TRAITS: [(&str, &[&str]); 6] = [
    ("Write", &["write", "writeln", "write_all", "write_str", "write_char", "flush"]),
    ("Read", &["read_exact", "read_to_end", "read_to_string"]),
    ("BufRead", &["read_line", "read_until", "fill_buf"]),
    ("Seek", &["seek", "rewind", "stream_position"]),
    ("FromStr", &["from_str"]),
    ("Hash", &["hash"]),
];

/// Whether the traits that may give one function a method are in scope in another.
pub fn has_traits_for(crates: &Crates, from: &Fragment, method: &str, to: &Fragment) -> bool {
    let (Ok(from), Ok(to)) = (Site::new(crates, from), Site::new(crates, to)) else { return true };
    let standard =
        IMPORTED_TRAITS.iter().filter(|(_, methods)| methods.contains(&method)).map(|(name, _)| *name);
    let mut traits = standard.chain(crates.traits_with(method).map(|id| crates.item(id).name));
    to.copy.lexemes.iter().any(|lexeme| lexeme.text == method)
        || traits.all(|name| {
            crates.lookup(from.module, name).is_none() || crates.lookup(to.module, name).is_some()
        })
}
