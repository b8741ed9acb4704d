//! Copies that lead back to their own function. With a helper, each level would take one more frame, and the same input
//! could pass the recursion limit.

use rustc_hash::FxHashSet;

use super::callees::{Callee, callees};
use super::closures::defines_function;
use super::modules::{Module, Modules};
use crate::frontend::python::Scope;
use crate::ir::SymbolKind;
use crate::refactor::interface::{Blocker, BlockerKind, Fragment, Lexeme};

/// Follows calls, by name, in search of one function.
struct Search<'a> {
    goal: &'a Scope<'a>,
    /// The goal's module, and those that it imports and that import it.
    modules: Vec<&'a Module<'a>>,
    seen: FxHashSet<Callee>,
}

impl Search<'_> {
    /// Whether a call may run a function. A method of an unknown object is taken to be the goal, and no other.
    fn may_run(&self, callee: &Callee, module: &Module, function: &Scope) -> bool {
        let class =
            function.parent.map(|parent| &module.contents.scopes[parent]).filter(|parent| parent.is_class);
        let is_fitting = match (callee, class) {
            (Callee::Function(_), None) | (Callee::OwnMethod(_), Some(_)) => true,
            (Callee::Member { object, .. }, None) => object == module.stem(),
            (Callee::Member { object, .. }, Some(class)) if object.starts_with(char::is_uppercase) => {
                object == class.name
            }
            (Callee::Member { .. }, Some(_)) => std::ptr::eq(function, self.goal),
            _ => false,
        };
        is_fitting && !function.is_class && callee.name() == function.name
    }

    fn reaches_goal(&mut self, first: &Callee) -> bool {
        let mut waiting = vec![first.clone()];
        while let Some(callee) = waiting.pop() {
            if !self.seen.insert(callee.clone()) {
                continue;
            }
            for module in &self.modules {
                let functions = module.contents.scopes.iter().enumerate();
                for (position, function) in functions.filter(|(_, any)| self.may_run(&callee, module, any)) {
                    if std::ptr::eq(function, self.goal) {
                        return true;
                    }
                    waiting.extend_from_slice(module.callees_of(position));
                }
                // The name may stand for a function, or for a table of them.
                if let Callee::Function(name) = &callee {
                    waiting.extend(module.contents.assignments(name).into_iter().flat_map(callees));
                }
            }
        }
        false
    }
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
    let mut partners =
        Vec::from_iter(module.loads.iter().filter_map(|loads| Some(&modules.all[*loads.last()?])));
    partners.retain(|other| {
        other.id != module.id && !other.is_package() && other.imports_of(module).next().is_some()
    });
    partners.push(module);
    let mut search = Search { goal: own, modules: partners, seen: FxHashSet::default() };
    match called.iter().find(|&callee| search.reaches_goal(callee)) {
        Some(callee) => {
            let name = callee.name();
            let what =
                "and with a helper each level would take one more frame; leave that call out of the copy";
            Err(copy.blocker(BlockerKind::Context, format!("`{name}` may call `{}` again, {what}", own.name)))
        }
        None => Ok(()),
    }
}
