//! The variables of a function that can change unseen. This goes by what is written, and errs towards a change.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Collection, ExprId, Kind, Purpose, SymbolId, SymbolKind};
use crate::prove::catalog::lends_mutably;
use crate::prove::contracts::changes::{path_of, variables, written_by};
use crate::prove::contracts::program::{FunctionId, Program, words};
use crate::prove::globals::{assigned_globals, assigned_variable};

/// The variables whose values may change other than by a plain assignment in the function itself.
pub fn volatile_variables(program: &Program, id: FunctionId) -> FxHashSet<SymbolId> {
    let (file, function) = (program.file(id.0), program.function(id));
    let all = || function.parameters.iter().chain([&function.body]).flat_map(|&root| variables(file, root));
    let is_shared = |&id: &SymbolId| {
        let symbol = file.symbol(id);
        let is_elsewhere = symbol.kind == SymbolKind::Captured || (symbol.imported && symbol.is_variable());
        is_elsewhere
            || lends_mutably(file, symbol.declared_type)
            || (symbol.shared && (symbol.mutable || !file.semantics.mutation_is_exclusive))
    };
    let mut volatile = FxHashSet::from_iter(all().filter(is_shared));
    if !file.semantics.mutation_is_exclusive {
        volatile.extend(changed_unseen(program, id));
        return volatile;
    }
    let has_references = all().any(|id| file.symbol(id).by_reference);
    let mut lent = Vec::from_iter(all().filter(|_| has_references));
    // A macro that is defined in the function can reach its variables without being given them.
    let local_macros = file.unlowered.iter().filter(|code| {
        matches!(code.purpose, Purpose::MacroDefinition(_)) && function.span.contains(code.span)
    });
    for code in local_macros {
        let named = FxHashSet::from_iter(words(code.span.of(program.text(id.0))));
        lent.extend(all().filter(|&symbol| named.contains(file.symbol_name(symbol))));
    }
    for node in file.descendants(function.body) {
        match file.kind(node) {
            Kind::Lambda { .. } | Kind::Region { .. } | Kind::Macro(_) => lent.extend(variables(file, node)),
            _ => {
                let places = written_by(program, id.0, node).into_iter();
                lent.extend(places.flat_map(|place| variables(file, path_of(file, place).1)));
            }
        }
    }
    volatile.extend(lent.into_iter().filter(|&id| file.symbol(id).mutable));
    volatile
}

/// Those that a lambda or a generator captures and that are assigned twice or in a loop, and the globals that another function assigns.
fn changed_unseen(program: &Program, id: FunctionId) -> Vec<SymbolId> {
    let (file, function) = (program.file(id.0), program.function(id));
    let (mut assignments, mut captured) = (FxHashMap::<SymbolId, usize>::default(), Vec::new());
    for node in program.nodes(id) {
        if let Some(symbol) = assigned_variable(file, node) {
            *assignments.entry(symbol).or_default() += 1;
        } else if matches!(file.kind(node), Kind::Lambda { .. } | Kind::Comprehension(Collection::Generator))
        {
            let is_outer = |&symbol: &SymbolId| !file.span(node).contains(file.symbol(symbol).declaration);
            captured.extend(variables(file, node).filter(is_outer));
        }
    }
    let is_loop = |&node: &ExprId| {
        matches!(file.kind(node), Kind::For { .. } | Kind::While { .. } | Kind::Comprehension(_))
    };
    let loops =
        Vec::from_iter(file.descendants(function.body).filter(|_| !captured.is_empty()).filter(is_loop));
    captured.retain(|&symbol| {
        assignments.get(&symbol).is_some_and(|&count| count > 1)
            || loops.iter().any(|&node| file.span(node).contains(file.symbol(symbol).declaration))
    });
    if function.is_module() {
        let all = assigned_globals(file);
        let elsewhere =
            assignments.iter().filter(|&(&symbol, count)| all.get(file.symbol_name(symbol)) != Some(count));
        captured.extend(elsewhere.map(|(&symbol, _)| symbol));
    }
    captured
}
