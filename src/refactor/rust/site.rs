//! A copy with what is around it: its function, its `impl` and its module.

use std::cell::Cell;

use super::crates::{Crates, ItemId, Module};
use super::ty::{Bindings, Head, Ty};
use crate::frontend::rust::{Contents, Form, Tokens};
use crate::ir::{Kind, SymbolId};
use crate::refactor::interface::{Blocker, BlockerKind, Fragment};

pub struct Site<'a> {
    pub crates: &'a Crates<'a>,
    pub copy: &'a Fragment<'a>,
    /// Its position in the lists that have something for each copy of a merge.
    pub index: usize,
    pub contents: &'a Contents<'a>,
    pub function: ItemId,
    /// The `impl` or the trait.
    pub owner: Option<ItemId>,
    pub module: Module,
    pub bindings: Bindings<'a>,
    /// How many more steps inference may take. Variables can depend on each other in a circle.
    pub fuel: Cell<u32>,
    pub depth: Cell<u32>,
}

impl<'a> Site<'a> {
    pub fn new(crates: &'a Crates<'a>, copy: &'a Fragment<'a>) -> Result<Self, Blocker> {
        let file = crates.paths.partition_point(|path| *path < copy.path());
        let contents = &crates.files[file];
        let item =
            contents.items.partition_point(|item| item.span.start <= copy.function.keyword).checked_sub(1);
        let is_own = |&item: &usize| {
            contents.items[item].form == Form::Function
                && contents.tokens[contents.items[item].header.start - 1].span.start == copy.function.keyword
        };
        let Some(item) = item.filter(is_own) else {
            let message = "the copy's function is inside another, or inside a macro call; move it out first";
            return Err(copy.blocker(BlockerKind::Context, message));
        };
        let function = ItemId { file, item };
        let owner = crates.container(function).filter(|&owner| crates.item(owner).form != Form::Module);
        let mut bindings = crates.own_bindings(function);
        if let Some(owner) = owner {
            bindings.extend(crates.own_bindings(owner));
            let own = match crates.item(owner).form {
                Form::Impl => crates.read_type(owner, contents.implemented(crates.item(owner)).1, &bindings),
                _ => Ty::parameter("Self"),
            };
            bindings.push(("Self", own));
        }
        Ok(Self {
            crates,
            copy,
            index: 0,
            contents,
            function,
            owner,
            module: crates.module_of(function),
            bindings,
            fuel: Cell::new(0),
            depth: Cell::new(0),
        })
    }

    pub fn all(crates: &'a Crates<'a>, copies: &'a [Fragment<'a>]) -> Result<Vec<Self>, Blocker> {
        let site = |(index, copy)| Ok(Self { index, ..Self::new(crates, copy)? });
        copies.iter().enumerate().map(site).collect()
    }

    pub fn bound(&self, name: &str) -> Option<&Ty> {
        self.bindings.iter().find(|(known, _)| *known == name).map(|(_, ty)| ty)
    }

    pub fn tokens(&self) -> Tokens {
        self.contents.within(self.copy.span)
    }

    /// Whether a variable is all of a parameter of the function.
    pub fn is_parameter(&self, symbol: SymbolId) -> bool {
        self.copy
            .function
            .parameters
            .iter()
            .any(|&pattern| self.copy.file.kind(pattern) == Kind::Bind(symbol))
    }

    pub fn own_type(&self) -> Option<&Ty> {
        self.bound("Self")
    }

    pub fn has_modifier(&self, word: &str) -> bool {
        self.contents.has_modifier(self.crates.item(self.function), word)
    }

    pub fn attributes(&self) -> &'a [&'a str] {
        &self.crates.item(self.function).attributes
    }

    /// Whether its function is compiled only if all of some `cfg` conditions hold.
    pub fn is_compiled_under(&self, conditions: &[&str]) -> bool {
        let own = self.crates.conditions(self.function);
        conditions.iter().all(|condition| own.contains(condition))
    }

    pub fn is_in_crate_of(&self, module: Module) -> bool {
        self.crates.lineage(self.module).last() == self.crates.lineage(module).last()
    }

    pub fn result(&self) -> Ty {
        let written = self.contents.signature(self.crates.item(self.function)).1;
        written.map_or(Ty::new(Head::Tuple, []), |tokens| {
            self.crates.read_type(self.function, tokens, &self.bindings)
        })
    }

    fn impl_block(&self) -> Option<ItemId> {
        self.owner.filter(|&owner| self.crates.item(owner).form == Form::Impl)
    }

    /// The name of the trait whose method the copy is in.
    pub fn implemented_trait(&self) -> Option<&'a str> {
        self.crates.trait_of(self.impl_block()?)
    }

    pub fn is_in_inherent_impl(&self) -> bool {
        self.impl_block().is_some() && self.implemented_trait().is_none()
    }

    /// Whether its `impl` or trait has an item of this name.
    pub fn owner_has(&self, name: &str) -> bool {
        let mut items = self.owner.into_iter().flat_map(|owner| self.contents.children(owner.item));
        items.any(|item| self.contents.items[item].name == name)
    }
}
