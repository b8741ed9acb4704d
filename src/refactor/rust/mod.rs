//! Merging in Rust.
//!
//! `contents` reads each file's items, and `crates` resolves paths among them. A helper's signature needs types, which `ty`
//! reads and `infer` works out, with the signatures in `library.txt` for the standard library. `usage` and `passing` decide
//! what is borrowed, `lifetimes` what must outlive the helper, `home` where the helper goes, and `write` writes it.

mod context;
mod crates;
mod generics;
mod home;
mod imports;
mod infer;
mod lexemes;
mod lifetimes;
mod members;
mod passing;
mod result;
mod reuse;
mod site;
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
    Blocker, Claims, Design, Edit, Fragment, Lexeme, Lexer, Refactoring, Timing, Written, mentions,
};

impl Refactoring for Crates<'_> {
    fn lexer(&self) -> Lexer {
        lexemes::lexemes
    }

    fn check_context(&self, copy: &Fragment) -> Result<(), Blocker> {
        context::check(&Site::new(self, copy)?)
    }

    fn meaning(&self, copy: &Fragment, lexeme: usize) -> String {
        Site::new(self, copy)
            .map_or_else(|_| copy.lexemes[lexeme].text.clone(), |site| context::meaning(&site, lexeme))
    }

    fn check_hole(&self, copies: &[Fragment], nodes: &[ExprId]) -> Result<(), Blocker> {
        values::type_of_hole(&Site::all(self, copies)?, nodes).map(drop)
    }

    fn timing(&self, copy: &Fragment, node: ExprId) -> Timing {
        Site::new(self, copy).map_or(Timing::Effect, |site| values::timing(&site, node))
    }

    fn has_visible_lifetime(&self, copy: &Fragment, symbol: SymbolId) -> bool {
        Site::new(self, copy).map_or(true, |site| lifetimes::has_visible_lifetime(&site, symbol))
    }

    fn is_failure(&self, copy: &Fragment, node: ExprId) -> bool {
        context::may_fail(copy, node)
            && Site::new(self, copy).is_ok_and(|site| context::is_failure(&site, node))
    }

    fn parameter_for(&self, copy: &Fragment, argument: ExprId) -> Option<String> {
        let call = copy.parent(argument)?;
        let position = copy.file.children(call).iter().position(|&part| part == argument)?.checked_sub(1)?;
        Site::new(self, copy)
            .ok()?
            .signature(call, false)?
            .names
            .into_iter()
            .nth(position)
            .filter(|name| name.len() > 2)
    }

    fn is_plain_name(&self, name: &str) -> bool {
        let is_reserved = matches!(
            name,
            "box"
                | "crate"
                | "do"
                | "final"
                | "gen"
                | "macro"
                | "override"
                | "self"
                | "Self"
                | "super"
                | "try"
        );
        matches!(rust::tokens(name)[..], [word] if word.kind == TokenKind::Word) && !is_reserved
    }

    fn write(&self, design: &Design, taken: &Claims) -> Result<Written, Blocker> {
        let sites = Site::all(self, design.copies)?;
        context::check_traits(&sites)?;
        if let Some(written) = reuse::find(design, &sites) {
            return Ok(written);
        }
        let mut attempts =
            home::models(design, &sites).into_iter().map(|model| write::helper(design, &sites, model, taken));
        let first = attempts.next().unwrap_or_else(|| write::helper(design, &sites, 0, taken));
        first.or_else(|blocker| attempts.find(Result::is_ok).unwrap_or(Err(blocker)))
    }

    fn can_hold(&self, from: &Fragment, word: &Lexeme, to: &Fragment) -> bool {
        (word.text != "await" || mentions(to.span.of(to.text), "async"))
            && context::has_traits_for(self, from, &word.text, to)
    }

    fn share(&self, from: &Fragment, lexeme: usize, to: &Fragment) -> Option<Vec<Edit>> {
        let name = &from.lexemes[lexeme].text;
        // What a file neither defines nor imports comes from the prelude, or from another crate.
        let is_known = Site::new(self, from).is_ok_and(|site| self.lookup(site.module, name).is_none());
        let is_local = ["const", "static", "fn"]
            .iter()
            .any(|keyword| mentions(from.function.body_span.of(from.text), &format!("{keyword} {name}")));
        (((is_known && !is_local) || mentions(to.text, name))
            && context::has_traits_for(self, from, name, to))
        .then(Vec::new)
    }

    fn tidy(&self, path: &str, new: String) -> String {
        imports::without_unused(self, path, new)
    }
}
