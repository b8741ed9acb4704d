//! What the macros in a copy do. Those of the project are read, and those of other crates must be known by name.

use super::crates::ItemId;
use super::site::Site;
use super::usage::{is_logging, only_reads};
use crate::frontend::rust::{Contents, Form, Tokens};
use crate::refactor::interface::is_among;

/// Beside those that only read, the macros of other crates that compute a value and do nothing else.
const COMPUTING: &str = "Token addr_of addr_of_mut anyhow cfg compile_error concat env eyre format_err format_ident \
    json matches offset_of option_env parse_quote pin quote quote_spanned r#try smallvec try vec";

/// How a macro may leave the function that calls it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leaves {
    Never,
    WithError,
    Anyhow,
}

/// `None` if nothing is known of it.
fn foreign_leaves(name: &str) -> Option<Leaves> {
    match name {
        "bail" | "ensure" => Some(Leaves::WithError),
        "ready" => Some(Leaves::Anyhow),
        _ => (only_reads(name) || is_among(COMPUTING, name)).then_some(Leaves::Never),
    }
}

/// The positions of the names of the macros that some tokens call.
pub fn calls(contents: &Contents, tokens: Tokens) -> Vec<usize> {
    let is_call = |&index: &usize| {
        (contents.is_word(index) || contents.is(index, "try"))
            && contents.is(index + 1, "!")
            && matches!(contents.word(index + 2), "(" | "[" | "{")
    };
    tokens.filter(is_call).collect()
}

/// The definitions that a macro's name may mean: the last above the copy, or else any in its crate.
pub fn definitions(site: &Site, name: &str) -> Vec<ItemId> {
    let crates = site.crates;
    let is_in_reach =
        |&id: &ItemId| crates.item(id).form == Form::MacroRules && site.is_in_crate_of(crates.module_of(id));
    let is_above = |&id: &ItemId| {
        id.file == site.function.file
            && crates.item(id).span.start < site.copy.span.start
            && crates.lineage(site.module).contains(&crates.module_of(id))
            && site.is_compiled_under(&crates.conditions(id))
    };
    let all = crates.members_named(name).filter(is_in_reach);
    let own = all.clone().rfind(is_above);
    own.map_or_else(|| all.collect(), |own| vec![own])
}

/// A macro, with all that it calls in turn.
pub struct Expansion<'a> {
    site: &'a Site<'a>,
    pub definitions: Vec<ItemId>,
    /// The names of those that the project does not define.
    foreign: Vec<&'a str>,
}

impl<'a> Expansion<'a> {
    pub fn of(site: &'a Site<'a>, names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut expansion = Self { site, definitions: Vec::new(), foreign: Vec::new() };
        let mut open = Vec::from_iter(names);
        while let Some(name) = open.pop() {
            let found = definitions(site, name);
            expansion.foreign.extend(found.is_empty().then_some(name));
            for id in found {
                if !expansion.definitions.contains(&id) {
                    expansion.definitions.push(id);
                    let contents = &site.crates.files[id.file];
                    let inner = calls(contents, site.crates.item(id).body.clone());
                    open.extend(inner.into_iter().map(|index| contents.word(index)));
                }
            }
        }
        expansion
    }

    /// Of all the macros that a copy calls.
    pub fn of_copy(site: &'a Site<'a>) -> Self {
        Self::of(site, calls(site.contents, site.tokens()).into_iter().map(|index| site.contents.word(index)))
    }

    /// Each token of the definitions.
    pub fn tokens(&self) -> impl Iterator<Item = (&'a Contents<'a>, usize)> {
        let crates = self.site.crates;
        let of = move |&id: &ItemId| crates.item(id).body.clone().map(move |at| (&crates.files[id.file], at));
        self.definitions.iter().flat_map(of)
    }

    pub fn words(&self) -> impl Iterator<Item = &'a str> {
        self.tokens().map(|(contents, index)| contents.word(index))
    }

    /// A macro of which nothing is known.
    pub fn unknown(&self) -> Option<&'a str> {
        self.foreign.iter().copied().find(|name| foreign_leaves(name).is_none())
    }

    pub fn logs(&self) -> bool {
        self.foreign.iter().any(|name| is_logging(name))
    }

    pub fn leaves(&self) -> Leaves {
        let of_token = |(contents, index): (&Contents, usize)| match contents.word(index) {
            "return" if contents.is(index + 1, "Err") => Leaves::WithError,
            "?" if !ends_repetition(contents, index) => Leaves::WithError,
            "return" | "break" | "continue" => Leaves::Anyhow,
            _ => Leaves::Never,
        };
        let foreign = self.foreign.iter().map(|name| foreign_leaves(name).unwrap_or(Leaves::Anyhow));
        self.tokens().map(of_token).chain(foreign).max().unwrap_or(Leaves::Never)
    }

    /// Whether it has a `let` outside any block of its own, whose variable lives as long as the block around the call.
    pub fn declares_variable(&self) -> bool {
        self.definitions.iter().any(|&id| {
            let contents = &self.site.crates.files[id.file];
            let rules = contents.unbracketed(self.site.crates.item(id).body.clone());
            let mut results = rules.filter(|&open| contents.before(open) == ">");
            results.any(|open| has_bare_let(contents, contents.inside(open)))
        })
    }
}

/// Whether a `?` is that of `$(...)?`.
fn ends_repetition(contents: &Contents, index: usize) -> bool {
    contents.before(index) == ")" && contents.before(contents.partner(index - 1)) == "$"
}

fn has_bare_let(contents: &Contents, tokens: Tokens) -> bool {
    contents.unbracketed(tokens).any(|index| match contents.word(index) {
        "let" => !matches!(contents.before(index), "if" | "while" | "&"),
        "(" => contents.before(index) == "$" && has_bare_let(contents, contents.inside(index)),
        _ => false,
    })
}
