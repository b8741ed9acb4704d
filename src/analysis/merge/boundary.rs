//! What flows into a copy and out of it.
//!
//! ```text
//! rate = 2
//! net = price * rate     # the copy: `price` and `rate` are inputs,
//! tax = net / 5          # `tax` is an output because it is read below, and `net` is neither
//! return tax
//! ```

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::analysis::dataflow::{Body, Effect, Liveness, Ownership, Reaching, Types, Usage, maybe_unbound};
use crate::analysis::differences::Side;
use crate::cfg;
use crate::cfg::Cfg;
use crate::detect::Scope;
use crate::ir::{ExprId, Kind, Span, SymbolId, SymbolKind};

/// The variables that a copy defines and that are read after it.
pub struct Results {
    pub outputs: BTreeSet<SymbolId>,
    /// Those that a handler around the copy reads, which a helper that raises would not deliver.
    pub read_by_handlers: BTreeSet<SymbolId>,
    /// The variables that are defined somewhere before it.
    pub defined_before: BTreeSet<SymbolId>,
    /// The outputs that get their first value in it, on every path that does not raise.
    pub born: BTreeSet<SymbolId>,
}

/// What a copy does with the variables around it.
pub struct Needs {
    /// Read before they are written, in the order of their declarations.
    pub inputs: Vec<SymbolId>,
    pub usages: FxHashMap<SymbolId, Vec<(ExprId, Effect)>>,
    pub moved_on_some_paths: Vec<SymbolId>,
}

/// `None`, like the next, if the function is too large to analyse.
pub fn results(side: &Side) -> Option<Results> {
    let (file, function) = (side.file, side.function);
    let graph = cfg::build(file, function);
    let body = Body::new(file, &graph, &function.parameters, &[function.body])?;
    let accesses = &body.accesses;
    let span = |index: usize| file.span(accesses.all[index].expr);
    let symbol = |index: usize| {
        accesses.symbol(accesses.all[index].variable).filter(|&symbol| file.symbol(symbol).is_variable())
    };
    let definitions = (0..accesses.all.len()).filter(|&index| accesses.all[index].effect == Effect::Define);
    let defined_before =
        definitions.clone().filter(|&index| span(index).start < side.span.start).filter_map(symbol).collect();
    let mut results = Results {
        outputs: BTreeSet::new(),
        read_by_handlers: BTreeSet::new(),
        defined_before,
        born: BTreeSet::new(),
    };
    if side.scope == Scope::Function {
        return Some(results);
    }

    let around = file
        .descendants(function.body)
        .filter(|&node| file.span(node).contains(side.span) && file.span(node) != side.span);
    let around: Vec<ExprId> = around.collect();
    let in_loop = around.iter().any(|&node| matches!(file.kind(node), Kind::While { .. } | Kind::For { .. }));
    let tries = around.iter().filter(|&&node| {
        file.kind(node) == Kind::Try && file.span(file.children(node)[0]).contains(side.span)
    });
    let handlers: Vec<Span> =
        tries.flat_map(|&node| &file.children(node)[2..]).map(|&handler| file.span(handler)).collect();
    let reaching = Reaching::new(&body);
    reaching.chains(|used, sources| {
        let (inner, outer): (Vec<usize>, Vec<usize>) =
            sources.partition(|&source| side.span.contains(span(source)));
        // In a loop, the copy may read on its next run what it stored on this one.
        let is_read_after = !side.span.contains(span(used)) || (in_loop && !outer.is_empty());
        if let Some(symbol) = symbol(used).filter(|_| is_read_after && !inner.is_empty()) {
            results.outputs.insert(symbol);
            results
                .read_by_handlers
                .extend(handlers.iter().any(|handler| handler.contains(span(used))).then_some(symbol));
        }
    });
    if file.semantics.variables_may_be_unbound && !function.is_module() {
        let unbound: BTreeSet<SymbolId> =
            maybe_unbound(&body, &reaching).into_iter().filter_map(symbol).collect();
        let is_born = |id: &&SymbolId| {
            let symbol = file.symbol(**id);
            symbol.kind == SymbolKind::Local && !symbol.shared && !unbound.contains(id)
        };
        results.born = results.outputs.difference(&results.defined_before).filter(is_born).copied().collect();
    }
    let is_read_elsewhere = |&id: &SymbolId| {
        let symbol = file.symbol(id);
        let is_captured = accesses.all.iter().any(|access| {
            access.is_captured
                && accesses.symbol(access.variable) == Some(id)
                && !side.span.contains(file.span(access.expr))
        });
        symbol.shared
            || symbol.kind == SymbolKind::Captured
            || is_captured
            || (function.is_module() && symbol.scope.contains(function.body_span))
    };
    let defined: BTreeSet<SymbolId> =
        definitions.filter(|&index| side.span.contains(span(index))).filter_map(symbol).collect();
    results.outputs.extend(defined.into_iter().filter(is_read_elsewhere));
    Some(results)
}

pub fn needs(side: &Side, outputs: &BTreeSet<SymbolId>, types: &Types) -> Option<Needs> {
    let (file, (_, statements)) = (side.file, side.statements());
    let graph = cfg::build_run(file, statements);
    let body = Body::new(file, &graph, &[], statements)?;
    let accesses = &body.accesses;
    let live =
        Liveness::new(&body, outputs.iter().filter_map(|&output| accesses.index(output))).live_in(Cfg::ENTRY);
    let mut inputs: Vec<SymbolId> = live.ones().filter_map(|variable| accesses.symbol(variable)).collect();
    // A nested function has a graph of its own, and reads what it captures by name.
    let nested = file.closures(side.function).filter(|inner| side.span.overlaps(inner.span));
    let captured: Vec<_> = nested
        .flat_map(|inner| {
            file.symbols.iter().filter(|symbol| {
                symbol.kind == SymbolKind::Captured && inner.span.contains(symbol.declaration)
            })
        })
        .map(|symbol| symbol.name)
        .collect();
    let shared = (0..file.symbols.len()).map(SymbolId::new).filter(|&id| {
        !captured.is_empty() && file.symbol(id).shared && captured.contains(&file.symbol(id).name)
    });
    inputs.extend(shared.filter(|&id| {
        file.symbol(id).scope.contains(side.span) && file.symbol(id).declaration.start < side.span.start
    }));
    inputs.retain(|&symbol| {
        file.symbol(symbol).is_variable()
            && !(file.semantics.variables_are_block_scoped
                && side.span.contains(file.symbol(symbol).declaration))
    });
    // What the function imports for itself, the helper must be given.
    let is_imported = |&symbol: &SymbolId| {
        side.scope == Scope::Block
            && !side.function.is_module()
            && file.symbol(symbol).imported
            && !side.span.contains(file.symbol(symbol).declaration)
    };
    inputs.extend(
        (0..accesses.variables.len()).filter_map(|variable| accesses.symbol(variable)).filter(is_imported),
    );
    inputs.sort_by_key(|&symbol| (file.symbol(symbol).declaration, symbol));
    inputs.dedup();

    let mut usages: FxHashMap<SymbolId, Vec<(ExprId, Effect)>> = FxHashMap::default();
    for access in &accesses.all {
        let effect = if access.is_quoted { Effect::Use(Usage::Receiver) } else { access.effect };
        if let Some(symbol) = accesses.symbol(access.variable) {
            usages.entry(symbol).or_default().push((access.expr, effect));
        }
    }
    let ownership = Ownership::new(&body, types);
    let maybe_moved = ownership
        .moved_at(Cfg::EXIT)
        .filter(|&(_, certain)| !certain)
        .filter_map(|(variable, _)| accesses.symbol(variable));
    let moved_on_some_paths = maybe_moved.filter(|symbol| inputs.contains(symbol)).collect();
    Some(Needs { inputs, usages, moved_on_some_paths })
}
