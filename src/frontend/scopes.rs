//! Block scopes: a declaration makes a new variable, which is visible to the end of its block.

use crate::ir::{File, Name, Span, Symbol, SymbolId, SymbolKind};

#[derive(Default)]
pub struct Scopes {
    /// By name, the variable that it means here.
    visible: Vec<Option<SymbolId>>,
    /// Each binding in force, with the one it shadows.
    shadowed: Vec<(SymbolId, Option<SymbolId>)>,
    /// Symbols before this one belong to enclosing functions, which [`Self::lookup`] does not see into.
    pub function_start: usize,
    /// Among the symbols from this one on, one name is one variable.
    group_start: usize,
}

#[derive(Clone, Copy)]
pub struct Scope {
    bindings: usize,
    group_start: usize,
}

impl Scopes {
    pub fn open(&self) -> Scope {
        Scope { bindings: self.shadowed.len(), group_start: self.group_start }
    }

    pub fn close(&mut self, scope: Scope, file: &mut File, end: u32) {
        for (symbol, shadowed) in self.shadowed.drain(scope.bindings..).rev() {
            let symbol = file.symbol_mut(symbol);
            symbol.scope.end = end;
            self.visible[symbol.name.index()] = shadowed;
        }
    }

    /// Opens a scope that is one group, as a block is where a second declaration means the first variable.
    pub fn open_group(&mut self, file: &File) -> Scope {
        let scope = self.open();
        self.start_group(file);
        scope
    }

    pub fn close_group(&mut self, scope: Scope, file: &mut File, end: u32) {
        self.close(scope, file, end);
        self.group_start = scope.group_start;
    }

    /// The variable of any enclosing function that a name means.
    pub fn visible(&self, name: Name) -> Option<SymbolId> {
        self.visible.get(name.index()).copied().flatten()
    }

    pub fn lookup(&self, name: Name) -> Option<SymbolId> {
        self.visible(name).filter(|symbol| symbol.index() >= self.function_start)
    }

    /// From here on, binding a name twice gives one variable, as it does in the alternatives of a pattern.
    pub fn start_group(&mut self, file: &File) {
        self.group_start = file.symbols.len();
    }

    pub fn bind(&mut self, file: &mut File, name: Name, span: Span) -> SymbolId {
        if let Some(symbol) = self.lookup(name).filter(|symbol| symbol.index() >= self.group_start) {
            return symbol;
        }
        self.bind_anew(file, name, span)
    }

    pub fn bind_anew(&mut self, file: &mut File, name: Name, span: Span) -> SymbolId {
        let symbol = file.declare(Symbol::new(name, SymbolKind::Local, span, span));
        if self.visible.len() <= name.index() {
            self.visible.resize(file.names.count(), None);
        }
        self.shadowed.push((symbol, self.visible[name.index()].replace(symbol)));
        symbol
    }
}
