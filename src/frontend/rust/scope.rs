//! Rust's rules for names: every binding is a new variable, visible to the end of its block.

use crate::ir::{File, Name, Span, Symbol, SymbolId, SymbolKind};

#[derive(Default)]
pub struct Scopes {
    /// By name, the variable that it means here.
    visible: Vec<Option<SymbolId>>,
    /// Each binding in force, with the one it shadows.
    shadowed: Vec<(SymbolId, Option<SymbolId>)>,
    /// Symbols before this one belong to enclosing functions, which a `fn` cannot see into.
    pub function_start: usize,
    /// Symbols from this one on belong to the pattern being read.
    pattern_start: usize,
}

#[derive(Clone, Copy)]
pub struct Scope(usize);

impl Scopes {
    pub fn open(&self) -> Scope {
        Scope(self.shadowed.len())
    }

    pub fn close(&mut self, scope: Scope, file: &mut File, end: u32) {
        for (symbol, shadowed) in self.shadowed.drain(scope.0..).rev() {
            let symbol = file.symbol_mut(symbol);
            symbol.scope.end = end;
            self.visible[symbol.name.index()] = shadowed;
        }
    }

    pub fn lookup(&self, name: Name) -> Option<SymbolId> {
        let symbol = self.visible.get(name.index()).copied().flatten()?;
        (symbol.index() >= self.function_start).then_some(symbol)
    }

    pub fn start_pattern(&mut self, file: &File) {
        self.pattern_start = file.symbols.len();
    }

    /// The alternatives of one pattern bind the same variable.
    pub fn bind(&mut self, file: &mut File, name: Name, span: Span) -> SymbolId {
        if let Some(symbol) = self.lookup(name).filter(|symbol| symbol.index() >= self.pattern_start) {
            return symbol;
        }
        let symbol = file.declare(Symbol::new(name, SymbolKind::Local, span, span));
        if self.visible.len() <= name.index() {
            self.visible.resize(file.names.count(), None);
        }
        self.shadowed.push((symbol, self.visible[name.index()].replace(symbol)));
        symbol
    }
}
