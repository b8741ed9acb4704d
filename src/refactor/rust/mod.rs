//! Rewriting Rust.
//!
//! `crates` builds the tree of modules from each file's `Contents`, and a `site` is a copy with the items around
//! it. A helper's signature needs types, which `ty` reads and `infer` and `expected` work out, with the signatures in `library.txt` for
//! the standard library. `usage`, `passing` and `mutability` decide what is borrowed and what is `mut`. `reuse` calls a copy
//! that is the helper already. Otherwise `home` chooses where the helper goes, `write` writes it, and `drawbacks` judges it.
//! `destination` takes it to a module that the user has chosen, if `privacy` allows.
//!
//! No compiler runs, so each of these stands in for a part of one, and refuses where it cannot tell:
//!
//! | File | Asks |
//! | --- | --- |
//! | `context`, with `macros` and `observers` | Does the code depend on its function, or can it tell where it is? |
//! | `meaning`, `traits` | Do its names and methods mean the same in each copy? |
//! | `borrows` | Does the borrow checker accept each call? |
//! | `lifetimes`, with `escapes` | Does the signature say how long each borrow lives? |
//! | `drops` | Is each value dropped when it was before? |
//! | `addresses` | Does each value whose address is seen stay where it is? |
//! | `imports` | Is no import left unused? |

mod addresses;
mod borrows;
mod context;
mod crates;
mod destination;
mod drawbacks;
mod drops;
mod escapes;
mod expected;
mod generics;
mod home;
mod imports;
mod infer;
mod lexemes;
mod lifetimes;
mod macros;
mod meaning;
mod members;
mod mutability;
mod observers;
mod passed;
mod passing;
mod privacy;
mod result;
mod reuse;
mod site;
mod spelling;
mod traits;
mod ty;
mod usage;
mod values;
mod write;

pub use crates::Crates;

use self::site::Site;
use crate::frontend::TokenKind;
use crate::frontend::rust;
use crate::ir::{ExprId, SymbolId};
use crate::refactor::interface::{
    Blocker, CanEdit, CanMerge, CanPropagate, Claims, Design, Edit, Fragment, Lexeme, Lexer, Reusable,
    Timing, Written, first_success, is_among, mentions,
};

impl CanEdit for Crates<'_> {
    fn lexer(&self) -> Lexer {
        lexemes::lexemes
    }

    fn tidy(&self, path: &str, new: String) -> String {
        imports::without_unused(self, path, new)
    }
}

impl CanMerge for Crates<'_> {
    fn check_context(&self, copy: &Fragment) -> Result<(), Blocker> {
        let site = Site::new(self, copy)?;
        context::check(&site)?;
        addresses::check(&site)
    }

    fn copy_with_other_meaning(&self, copies: &[Fragment], lexemes: &[usize]) -> Option<usize> {
        let meaning = |copy: usize| meaning::of(self, &copies[copy], lexemes[copy]);
        let meant = meaning(0);
        (1..copies.len()).find(|&copy| meaning(copy) != meant)
    }

    fn check_hole(&self, copies: &[Fragment], nodes: &[ExprId]) -> Result<(), Blocker> {
        let sites = Site::all(self, copies)?;
        sites.iter().zip(nodes).try_for_each(|(site, &node)| addresses::check_value(site, node))?;
        values::type_of_hole(&sites, nodes).map(drop)
    }

    fn timing(&self, copy: &Fragment, node: ExprId) -> Timing {
        Site::new(self, copy).map_or(Timing::Effect, |site| values::timing(&site, node))
    }

    fn has_visible_lifetime(&self, copy: &Fragment, symbol: SymbolId) -> bool {
        Site::new(self, copy).map_or(true, |site| drops::has_visible_lifetime(&site, symbol))
    }

    fn is_failure(&self, copy: &Fragment, node: ExprId) -> bool {
        context::may_fail(copy, node)
            && Site::new(self, copy).is_ok_and(|site| context::is_failure(&site, node))
    }

    fn parameter_for(&self, copy: &Fragment, argument: ExprId) -> Option<String> {
        let (call, position) = copy.position_in_parent(argument)?;
        let names = Site::new(self, copy).ok()?.signature(call, false)?.names;
        names.into_iter().nth(position.checked_sub(1)?).filter(|name| name.len() > 2)
    }

    fn is_plain_name(&self, name: &str) -> bool {
        const RESERVED: &str = "box crate do final gen macro override self Self super try";
        matches!(rust::tokens(name)[..], [word] if word.kind == TokenKind::Word) && !is_among(RESERVED, name)
    }

    fn shows_name(&self, copy: &Fragment, lexeme: usize) -> bool {
        lexemes::short_field(&copy.lexemes[..lexeme]).is_some()
    }

    fn write(&self, design: &Design, taken: &Claims) -> Result<Written, Blocker> {
        let sites = Site::all(self, design.copies)?;
        context::check_alike(&sites)?;
        traits::check(&sites)?;
        if let Some(written) = Reusable::all(design).find_map(|reusable| reuse::write(&reusable, &sites)) {
            return Ok(written);
        }
        let attempt = |model: usize| write::helper(design, &sites, &sites[model], taken);
        first_success(home::models(design, &sites).into_iter().map(attempt)).unwrap_or_else(|| attempt(0))
    }

    fn file_around(&self, parameters: &[&str], body: &str) -> String {
        let parameters = Vec::from_iter(parameters.iter().map(|name| format!("{name}: ()")));
        format!("fn helper({}) {{\n{body}\n}}\n", parameters.join(", "))
    }
}

impl CanPropagate for Crates<'_> {
    fn can_hold(&self, from: &Fragment, word: &Lexeme, to: &Fragment) -> bool {
        (word.text != "await" || to.mentions("async")) && traits::has_traits_for(self, from, &word.text, to)
    }

    fn share(&self, from: &Fragment, lexeme: usize, to: &Fragment) -> Option<Vec<Edit>> {
        let name = &from.lexemes[lexeme].text;
        // What a file neither defines nor imports comes from the prelude, or from another crate.
        let is_known = Site::new(self, from).is_ok_and(|site| self.lookup(site.module, name).is_none());
        let is_local = ["const", "static", "fn"]
            .iter()
            .any(|keyword| mentions(from.function.body_span.of(from.text), &format!("{keyword} {name}")));
        (((is_known && !is_local) || mentions(to.text, name)) && traits::has_traits_for(self, from, name, to))
            .then(Vec::new)
    }

    /// In `S { x }` the variable names its field too, so a variable of another name needs `x: `.
    fn spelt_out(&self, lexemes: &[Lexeme], next: &str) -> String {
        match lexemes::short_field(lexemes) {
            Some(field) if field != next => format!("{field}: "),
            _ => String::new(),
        }
    }
}
