//! Follows a name or a path to its definition, through the modules that pass it on.
//!
//! ```text
//! shop/tax.py:   RATE = 7                  `RATE` means shop.tax:RATE here,
//! shop/till.py:  from .tax import RATE     and here,
//! shop/eu.py:    RATE = 20                 but shop.eu:RATE here
//! ```

use crate::ir::Naming;

/// Imports may form a circle, so a name is followed through only so many.
const MAX_HOPS: usize = 8;

/// Globs branch, so each counts as several imports.
const GLOB_HOPS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId {
    pub file: usize,
    pub item: usize,
}

/// What a name or a path leads to. `M` identifies a module.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Origin<M> {
    Module(M),
    Item(ItemId),
    /// A variant, or something associated with a type.
    Member(ItemId, String),
    /// Whatever a module has under a name, where that is no one item.
    Global(M, String),
    /// Outside the project, with its whole path.
    Foreign(String),
}

/// What one statement of a module binds a name to.
pub enum Binding<'a, M> {
    Known(Origin<M>),
    /// What a path means in a module.
    Import(M, Vec<&'a str>),
}

/// A module may have a type and a value of one name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Namespace {
    /// And modules.
    Types,
    Values,
}

/// What a name means that a module binds several times.
#[derive(PartialEq, Eq)]
pub enum Rivals {
    /// A compiler allows only one binding at a time, so the first that leads anywhere will do.
    FirstWins,
    /// Any binding may be the one in force. Unless all lead to one origin, the name is the module's [`Origin::Global`].
    MustAgree,
}

/// The modules of a project. An implementation says what each binds by itself, and gets the last three methods.
pub trait Resolve: Sized {
    type Module: Copy + PartialEq;

    const RIVALS: Rivals;

    fn naming(&self) -> &Naming;

    fn bindings(
        &self,
        module: Self::Module,
        name: &str,
        namespace: Namespace,
    ) -> Vec<Binding<'_, Self::Module>>;

    /// The modules and enums from which a glob may bring a name in, in the order in which they hide each other.
    /// An [`Origin::Global`] stands for one that cannot be looked into.
    fn globs(&self, module: Self::Module, name: &str) -> Vec<Binding<'_, Self::Module>>;

    /// What the first part of a path means, if the module does not have it.
    fn unbound(&self, _module: Self::Module, _name: &str) -> Option<Origin<Self::Module>> {
        None
    }

    /// The module that a word of [`Naming::own_package`] leads to.
    fn relative(&self, _module: Self::Module, _word: &str) -> Option<Self::Module> {
        None
    }

    fn has_variant(&self, _item: ItemId, _name: &str) -> bool {
        false
    }

    /// Whether it may get another value after it has been imported, which the importer would not see.
    fn is_unsteady(&self, _origin: &Origin<Self::Module>) -> bool {
        false
    }

    /// `None` if the module neither defines nor imports the name, so that it may be built in.
    fn find(&self, module: Self::Module, name: &str, namespace: Namespace) -> Option<Origin<Self::Module>> {
        Search { modules: self, namespace, hops: 0 }.name(module, name)
    }

    fn follow(
        &self,
        module: Self::Module,
        path: &[&str],
        namespace: Namespace,
    ) -> Option<Origin<Self::Module>> {
        Search { modules: self, namespace, hops: 0 }.path(module, path)
    }

    /// For a binding that is not a module's own, such as an import in a function.
    fn origin_of(&self, binding: Binding<Self::Module>) -> Option<Origin<Self::Module>> {
        Search { modules: self, namespace: Namespace::Values, hops: 0 }.binding(binding, 1)
    }
}

struct Search<'a, R> {
    modules: &'a R,
    namespace: Namespace,
    hops: usize,
}

impl<R: Resolve> Search<'_, R> {
    fn further(&self, hops: usize) -> Option<Self> {
        (self.hops < MAX_HOPS).then_some(Self { hops: self.hops + hops, ..*self })
    }

    fn path(&self, start: R::Module, path: &[&str]) -> Option<Origin<R::Module>> {
        let naming = self.modules.naming();
        let mut origin = Origin::Module(start);
        for (position, &part) in path.iter().enumerate() {
            let namespace = if position + 1 < path.len() { Namespace::Types } else { self.namespace };
            origin = match origin {
                Origin::Module(module) if naming.own_package.contains(&part) => {
                    Origin::Module(self.modules.relative(module, part)?)
                }
                Origin::Module(module) => match (Self { namespace, ..*self }).name(module, part) {
                    None if position == 0 => self.modules.unbound(module, part)?,
                    found => found?,
                },
                Origin::Item(item) => Origin::Member(item, part.to_owned()),
                Origin::Foreign(outer) => Origin::Foreign([&outer, part].join(naming.separator)),
                Origin::Member(..) | Origin::Global(..) => return None,
            };
        }
        Some(origin)
    }

    fn name(&self, module: R::Module, name: &str) -> Option<Origin<R::Module>> {
        let bindings = self.modules.bindings(module, name, self.namespace);
        let mut origins = bindings.into_iter().map(|binding| self.binding(binding, 1));
        let bound = match R::RIVALS {
            Rivals::FirstWins => origins.flatten().next(),
            Rivals::MustAgree => origins.next().map(|first| {
                let agreed = first.filter(|first| origins.all(|other| other.as_ref() == Some(first)));
                agreed.unwrap_or_else(|| Origin::Global(module, name.to_owned()))
            }),
        };
        bound.or_else(|| self.through_globs(module, name))
    }

    fn through_globs(&self, module: R::Module, name: &str) -> Option<Origin<R::Module>> {
        let among_types = Self { namespace: Namespace::Types, ..*self };
        let globs = self.modules.globs(module, name).into_iter();
        globs.filter_map(|glob| among_types.binding(glob, GLOB_HOPS)).find_map(|source| match source {
            Origin::Module(source) => match self.further(GLOB_HOPS) {
                Some(search) => search.name(source, name),
                None => (R::RIVALS == Rivals::MustAgree).then(|| Origin::Global(module, name.to_owned())),
            },
            Origin::Item(item) if self.modules.has_variant(item, name) => {
                Some(Origin::Member(item, name.to_owned()))
            }
            Origin::Global(..) => Some(source),
            Origin::Item(_) | Origin::Member(..) | Origin::Foreign(_) => None,
        })
    }

    fn binding(&self, binding: Binding<R::Module>, hops: usize) -> Option<Origin<R::Module>> {
        match binding {
            Binding::Known(origin) => Some(origin),
            Binding::Import(module, path) => {
                self.further(hops)?.path(module, &path).filter(|origin| !self.modules.is_unsteady(origin))
            }
        }
    }
}
