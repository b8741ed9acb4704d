//! Copies that lead back to their own function. With a helper, each level would take one more frame, and the same input
//! could pass the recursion limit.

use rustc_hash::FxHashSet;

use super::callees::{Callee, callees};
use super::closures::defines_function;
use super::modules::{Module, Modules};
use crate::frontend::python::Scope;
use crate::ir::SymbolKind;
use crate::refactor::interface::{Blocker, BlockerKind, Fragment, Lexeme};

/// Whether a call may run a function of the module. A method of another object is taken to be `own`, and no other.
fn may_run(module: &Module, callee: &Callee, function: &Scope, own: &Scope) -> bool {
    let is_method = function.parent.is_some_and(|parent| module.contents.scopes[parent].is_class);
    !function.is_class
        && match callee {
            Callee::Function(name) => !is_method && name == function.name,
            Callee::OwnMethod(name) => is_method && name == function.name,
            Callee::OfClass(name) => is_method && name == function.name && !function.decorators.is_empty(),
            Callee::Method(name) => is_method && name == own.name && function.span == own.span,
        }
}

/// Whether a call may lead to the function `own`, through those of its module.
fn leads_to<'a>(
    module: &'a Module,
    first: &'a Callee,
    own: &Scope,
    seen: &mut FxHashSet<&'a Callee>,
) -> bool {
    let mut waiting = vec![first];
    while let Some(callee) = waiting.pop() {
        if !seen.insert(callee) {
            continue;
        }
        for (position, function) in module.contents.scopes.iter().enumerate() {
            if !may_run(module, callee, function, own) {
                continue;
            } else if function.span == own.span {
                return true;
            }
            waiting.extend(module.callees_of(position));
        }
    }
    false
}

pub fn check(modules: &Modules, copy: &Fragment) -> Result<(), Blocker> {
    let module = modules.of(copy);
    let Some((own, _)) = modules.scopes_of(copy) else { return Ok(()) };
    let own = &module.contents.scopes[own];
    let is_data = |name: &str| {
        let mut variables =
            copy.lexemes.iter().filter(|lexeme| lexeme.text == name).filter_map(Lexeme::variable);
        variables.next().is_some_and(|symbol| {
            copy.file.symbol(symbol).kind != SymbolKind::Captured
                && !copy.uses(symbol).into_iter().any(|used| defines_function(copy, used))
        })
    };
    let mut called = callees(copy.code());
    called.retain(|callee| !matches!(callee, Callee::Function(name) if is_data(name)));
    let mut seen = FxHashSet::default();
    match called.iter().find(|&callee| leads_to(module, callee, own, &mut seen)) {
        Some(callee) => {
            let name = callee.name();
            let what =
                "and with a helper each level would take one more frame; leave that call out of the copy";
            Err(copy.blocker(BlockerKind::Context, format!("`{name}` may call `{}` again, {what}", own.name)))
        }
        None => Ok(()),
    }
}
