//! The generic parameters and bounds that a helper needs, out of those around a copy.

use super::crates::{Crates, ItemId};
use super::passed::Passed;
use super::site::Site;
use super::ty::{Head, Ty};
use crate::refactor::interface::{Blocker, BlockerKind, Design, mentions};

#[derive(Default)]
pub struct Generics {
    /// Each name with its declaration, lifetimes first.
    pub parameters: Vec<(String, String)>,
    pub predicates: Vec<String>,
}

impl Generics {
    pub fn of(site: &Site, items: impl IntoIterator<Item = ItemId>) -> Self {
        let contents = site.contents;
        let mut generics = Self::default();
        for item in items.into_iter().map(|id| site.crates.item(id)) {
            for tokens in contents.generics(item).0 {
                let default = contents.find(tokens.clone(), "=").unwrap_or(tokens.end);
                let name = contents.declared(&tokens).to_owned();
                generics.parameters.push((name, contents.source(tokens.start..default)));
            }
            let clause = contents.split(contents.before_where(item) + 1..item.header.end, ",");
            generics.predicates.extend(clause.into_iter().map(|tokens| contents.source(tokens)));
        }
        generics.parameters.sort_by_key(|(name, _)| !name.starts_with('\''));
        generics
    }

    /// Those of a copy's function and of its `impl`.
    pub fn around(site: &Site) -> Self {
        Self::of(site, site.owner.into_iter().chain([site.function]))
    }

    /// Those that some text needs. A predicate about none of the parameters is about those of the `impl`, and stays.
    pub fn needed_by(self, mut text: String) -> Self {
        let names =
            |text: &str| Vec::from_iter(self.parameters.iter().filter(|(name, _)| mentions(text, name)));
        let is_needed = |predicate: &String, text: &str| {
            let subject = names(predicate.split_once(": ").map_or("", |(subject, _)| subject));
            let is_about_self = subject.is_empty() && predicate.starts_with("Self:");
            subject.iter().all(|(name, _)| mentions(text, name))
                && (!is_about_self || mentions(text, "self") || mentions(text, "Self"))
        };
        for _ in 0..self.parameters.len() {
            let mut more = Vec::from_iter(names(&text).into_iter().map(|(_, declaration)| declaration));
            more.extend(self.predicates.iter().filter(|predicate| is_needed(predicate, &text)));
            for part in more {
                if !text.contains(part) {
                    text = format!("{text} {part}");
                }
            }
        }
        let predicates = self.predicates.iter().filter(|predicate| is_needed(predicate, &text));
        Self {
            parameters: names(&text).into_iter().cloned().collect(),
            predicates: predicates.cloned().collect(),
        }
    }

    /// Each parameter, and each single bound on one, as in `T: Clone`.
    pub fn demands(&self) -> Vec<String> {
        let all = self.parameters.iter().map(|(_, declaration)| declaration).chain(&self.predicates);
        let bounds = all.filter_map(|text| text.split_once(": ")).flat_map(|(subject, bounds)| {
            bounds.split(" + ").map(move |bound| format!("{subject}: {bound}"))
        });
        bounds.filter(|bound| !bound.ends_with("?Sized")).collect()
    }

    pub fn meets(&self, demands: &[String]) -> bool {
        let own = self.demands();
        demands.iter().all(|demand| own.contains(demand))
    }

    pub fn declaration(&self) -> String {
        let declarations =
            Vec::from_iter(self.parameters.iter().map(|(_, declaration)| declaration.as_str()));
        if declarations.is_empty() { String::new() } else { format!("<{}>", declarations.join(", ")) }
    }

    /// The `where` clause and the opening brace, as rustfmt lays them out.
    pub fn opening(&self, indent: &str, unit: &str) -> String {
        let lines: String =
            self.predicates.iter().map(|predicate| format!("{indent}{unit}{predicate},\n")).collect();
        if lines.is_empty() { " {".to_owned() } else { format!("\n{indent}where\n{lines}{indent}{{") }
    }
}

/// Whether an argument of a type shows the compiler what a parameter stands for. One in a projection does not, and an alias may hide that.
fn settles(crates: &Crates, ty: &Ty, parameter: &str) -> bool {
    let ty = crates.expanded(ty);
    let is_head = matches!(&ty.head, Head::Parameter(name) | Head::Array(name) if name == parameter);
    // What another crate or a macro defines may be an alias too.
    let may_be_alias =
        matches!(&ty.head, Head::Foreign(path) if !ty.is_standard() && !path.starts_with("std::"));
    is_head || (!may_be_alias && ty.arguments.iter().any(|argument| settles(crates, argument, parameter)))
}

/// The generics of a helper with these types, and the turbofish that its calls need.
pub fn of_helper(
    design: &Design,
    sites: &[Site],
    site: &Site,
    is_method: bool,
    passed: &[Passed],
    types: &[String],
    returned: &str,
) -> Result<(Generics, String), Blocker> {
    let code = design.kept_lexemes(site.index).filter(|lexeme| !lexeme.is_text());
    let code = Vec::from_iter(code.map(|lexeme| lexeme.text.as_str())).join(" ");
    let available = if is_method { Generics::of(site, [site.function]) } else { Generics::around(site) };
    let generics = available.needed_by(format!("{} {returned} {code}", types.join(" ")));
    let demands =
        [generics.demands(), Generics::of(site, site.owner.filter(|_| is_method)).demands()].concat();
    let names_self = !is_method && demands.iter().any(|demand| mentions(demand, "Self"));
    if names_self || !sites.iter().all(|other| Generics::around(other).meets(&demands)) {
        let message = "the copies' generic parameters have different bounds; make them alike first";
        return Err(site.copy.blocker(BlockerKind::Type, message));
    }
    let names = generics.parameters.iter().map(|(name, _)| name.as_str());
    let named = Vec::from_iter(names.filter(|name| !name.starts_with('\'')));
    let is_inferred = named.iter().all(|name| {
        let is_result_of_another = |demand: &String| {
            !demand.starts_with(&format!("{name}:"))
                && [format!("= {name}>"), format!("-> {name}")].iter().any(|end| demand.ends_with(end))
        };
        passed.iter().any(|passed| settles(site.crates, &passed.ty, name))
            || generics.demands().iter().any(is_result_of_another)
    });
    let turbofish = if is_inferred { String::new() } else { format!("::<{}>", named.join(", ")) };
    Ok((generics, turbofish))
}
