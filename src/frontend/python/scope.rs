//! Python's rules for names: a binding anywhere in a function makes the name local to all of it,
//! comprehensions and lambdas have scopes of their own, and methods do not see class bodies.

use rustc_hash::FxHashMap;

use crate::ir::{File, Name, Span, Symbol, SymbolId, SymbolKind};

/// What a scope has learnt about a name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Usage {
    Read,
    Bound,
    /// Imported, or declared `global`.
    Global,
    Nonlocal,
}

/// A scope inside a function that has no graph of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Inner {
    Comprehension,
    Lambda,
    ClassBody,
}

struct Scope {
    parent: Option<usize>,
    span: Span,
    names: FxHashMap<Name, (SymbolId, Usage)>,
    inner: Vec<(Inner, Span, FxHashMap<Name, SymbolId>)>,
}

/// The module is scope 0. Its variables are locals of its own code, and global to all others.
pub struct Scopes {
    all: Vec<Scope>,
    current: usize,
}

impl Scopes {
    pub fn new(module: Span) -> Self {
        let mut scopes = Self { all: Vec::new(), current: 0 };
        scopes.enter_function(module);
        scopes
    }

    pub fn at_top_level(&self) -> bool {
        self.current == 0
    }

    pub fn enter_function(&mut self, span: Span) {
        let parent = (!self.all.is_empty()).then_some(self.current);
        self.current = self.all.len();
        self.all.push(Scope { parent, span, names: FxHashMap::default(), inner: Vec::new() });
    }

    pub fn leave_function(&mut self) {
        self.current = self.all[self.current].parent.unwrap_or(0);
    }

    pub fn enter(&mut self, inner: Inner, span: Span) {
        self.all[self.current].inner.push((inner, span, FxHashMap::default()));
    }

    pub fn leave(&mut self) {
        self.all[self.current].inner.pop();
    }

    pub fn read(&mut self, file: &mut File, name: Name, span: Span) -> SymbolId {
        self.in_inner_scope(name).unwrap_or_else(|| self.entry(file, name, span).0)
    }

    /// Binds a name in the innermost scope or, for `:=`, in the one around any comprehensions.
    pub fn bind(&mut self, file: &mut File, name: Name, span: Span, walrus: bool) -> SymbolId {
        let mut inner = self.all[self.current].inner.iter_mut().rev();
        if let Some((_, scope, names)) = inner.find(|(kind, ..)| !walrus || *kind != Inner::Comprehension) {
            let declare = || file.declare(Symbol::new(name, SymbolKind::Local, span, *scope));
            return *names.entry(name).or_insert_with(declare);
        }
        let (symbol, usage) = self.entry(file, name, span);
        if *usage == Usage::Read {
            *usage = Usage::Bound;
            let symbol = file.symbol_mut(*symbol);
            (symbol.kind, symbol.declaration) = (SymbolKind::Local, span);
        }
        *symbol
    }

    pub fn declare_global(&mut self, file: &mut File, name: Name, span: Span) -> SymbolId {
        let (symbol, usage) = self.entry(file, name, span);
        // An import that rebinds a parameter or a local leaves it a variable.
        if *usage != Usage::Bound {
            *usage = Usage::Global;
            file.symbol_mut(*symbol).kind = SymbolKind::Global;
        } else {
            file.symbol_mut(*symbol).shared = true;
        }
        *symbol
    }

    pub fn declare_nonlocal(&mut self, file: &mut File, name: Name, span: Span) {
        self.entry(file, name, span).1 = Usage::Nonlocal;
    }

    /// Whether the name, as far as the code has been read, is a variable of some function.
    pub fn is_variable(&self, name: Name) -> bool {
        self.in_inner_scope(name).is_some() || self.binder(self.current, name).is_some()
    }

    /// Like [`Self::is_variable`], for the current function alone.
    pub fn is_local(&self, name: Name) -> bool {
        self.in_inner_scope(name).is_some()
            || matches!(self.all[self.current].names.get(&name), Some((_, Usage::Bound)))
    }

    fn in_inner_scope(&self, name: Name) -> Option<SymbolId> {
        self.all[self.current].inner.iter().rev().find_map(|(_, _, names)| names.get(&name).copied())
    }

    fn entry(&mut self, file: &mut File, name: Name, span: Span) -> &mut (SymbolId, Usage) {
        let scope = &mut self.all[self.current];
        let symbol = Symbol::new(name, SymbolKind::Global, span, scope.span);
        scope.names.entry(name).or_insert_with(|| (file.declare(symbol), Usage::Read))
    }

    /// The variable that a name means in the function `from` or in one around it.
    fn binder(&self, from: usize, name: Name) -> Option<SymbolId> {
        let mut scope = &self.all[from];
        loop {
            let parent = scope.parent?;
            match scope.names.get(&name) {
                Some(&(symbol, Usage::Bound)) => return Some(symbol),
                Some((_, Usage::Global)) => return None,
                _ => scope = &self.all[parent],
            }
        }
    }

    /// Settles which free names are captured. It needs the whole file: the binding may come last.
    pub fn resolve(&self, file: &mut File) {
        let bound = self.all[0].names.iter().filter(|(_, (_, usage))| *usage != Usage::Read);
        file.top_level_names = bound.map(|(name, _)| *name).collect();
        let is_nested = |scope: &Scope| scope.parent.is_some_and(|parent| parent != 0);
        for (index, scope) in self.all.iter().enumerate().filter(|(_, scope)| is_nested(scope)) {
            for (&name, &(symbol, usage)) in &scope.names {
                if let Some(outer) = self.binder(index, name).filter(|_| usage != Usage::Bound) {
                    file.symbol_mut(outer).shared = true;
                    file.symbol_mut(symbol).kind = SymbolKind::Captured;
                }
            }
        }
    }
}
