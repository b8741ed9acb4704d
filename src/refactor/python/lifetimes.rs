//! Objects that a local variable keeps alive. A helper's variables end when it returns, and its caller's outlast it.
//!
//! That shows if the object closes something when it goes, if nothing but the variable holds it, or if weak references
//! or `__del__` watch it.

use super::habits::Habit;
use super::loading::top_package;
use super::modules::{Module, Modules, Origin};
use super::originals;
use super::standard::{LIFETIME_WATCHERS, MODULES, RESOURCES, WEAK_REGISTRATIONS, is_builtin};
use crate::frontend::python::Scope;
use crate::ir::{Collection, ExprId, Kind, SymbolId};
use crate::refactor::interface::{
    Blocker, BlockerKind, Design, Ending, Fragment, HoleForm, excerpt, is_among, mentions,
};

/// An object is followed through so many functions that make and return it.
const MAX_FACTORIES: usize = 2;

/// Whether a call of a name may make an object of one of the project's classes.
fn makes_object(modules: &Modules, name: &str, factories: usize) -> bool {
    (is_capitalised(name) && !name.ends_with("Error") && !is_builtin(name))
        || (factories > 0
            && modules.functions_called(name).any(|(module, function)| {
                let scope = module.contents.scopes.iter().position(|own| own.span == function.span);
                let mut callees = scope.into_iter().flat_map(|scope| module.callees_of(scope));
                function.decorators.contains(&"classmethod")
                    || callees.any(|callee| makes_object(modules, callee.name(), factories - 1))
            }))
}

/// Whether a call of a name may give something that acts when it is released.
fn gives_resource(modules: &Modules, name: &str, factories: usize) -> bool {
    let passes_one_on = |(module, function): (&Module, &Scope)| {
        let text = function.span.of(module.contents.text);
        let returned =
            text.lines().filter_map(|line| line.trim_start().strip_prefix("return ")?.split_once('('));
        let mut callees = returned.filter_map(|(callee, _)| callee.rsplit('.').next());
        callees.any(|callee| {
            originals::of_name(modules, module, callee).iter().any(|name| is_among(RESOURCES, name))
                || (!is_builtin(callee) && gives_resource(modules, callee, factories - 1))
        })
    };
    modules.has(Habit::Resource(name)) || (factories > 0 && modules.functions_called(name).any(passes_one_on))
}

fn is_capitalised(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(char::is_uppercase) && name.contains(char::is_lowercase)
}

/// Whether a callee is of another library, whose objects may hold a resource, as a window or an image does.
fn is_of_other_library(modules: &Modules, copy: &Fragment, callee: ExprId) -> bool {
    let Some(path) = copy.file.free_path(callee) else { return false };
    let origin = modules.origin_at(modules.of(copy), top_package(&path), copy.file.span(callee).start);
    matches!(origin, Some(Origin::Foreign(name)) if !is_among(MODULES, top_package(&name)))
}

/// Whether the copy's own module can see that an object has gone.
fn watches(copy: &Fragment) -> bool {
    LIFETIME_WATCHERS.iter().any(|name| mentions(copy.text, name))
}

/// Whether a call gives a built-in value to which there can be no weak reference.
fn is_scalar(copy: &Fragment, call: ExprId) -> bool {
    copy.file
        .called_name(call)
        .is_some_and(|name| is_among("abs bool float format hex int join len range repr round str", name))
}

/// Whether evaluating an expression may make an object whose end can be seen.
fn makes_mortal(modules: &Modules, copy: &Fragment, value: ExprId) -> bool {
    let file = copy.file;
    let is_watched_here = watches(copy);
    let is_registered = WEAK_REGISTRATIONS.split(' ').any(|name| copy.function_mentions(name));
    let is_watched_anywhere = modules.has(Habit::WatchesLifetimes);
    let is_mortal_maker = |name: &str| {
        is_among(RESOURCES, name) || gives_resource(modules, name, MAX_FACTORIES) || cleans_up(modules, name)
    };
    file.descendants(value).any(|node| match file.view(node) {
        (Kind::Function | Kind::Lambda { .. }, _) => node == value && (is_watched_anywhere || is_registered),
        (
            Kind::Call
            | Kind::Method(_)
            | Kind::Collect(Collection::Set)
            | Kind::Comprehension(Collection::Set),
            _,
        ) if is_watched_here => !is_scalar(copy, node),
        (Kind::Call | Kind::Method(_), &[callee, ..]) => match file.called_name(node).unwrap_or_default() {
            name if is_among(RESOURCES, name) => true,
            _ if originals::of_callee(modules, copy, node).into_iter().any(is_mortal_maker) => true,
            name if copy.is_everyday(name) || is_builtin(name) || is_of_plain_module(copy, node) => false,
            name => {
                is_mortal_maker(name)
                    || (is_capitalised(name) && is_of_other_library(modules, copy, callee))
                    || is_registered
                    || (is_watched_anywhere && makes_object(modules, name, MAX_FACTORIES))
            }
        },
        _ => false,
    })
}

/// Whether a function of this name, or the `__iter__` of a class of this name, is a generator that runs code when it
/// is released unfinished.
fn cleans_up(modules: &Modules, name: &str) -> bool {
    let is_of_class = |(module, method): &(&Module, &Scope)| {
        method.parent.is_some_and(|class| module.contents.scopes[class].name == name)
    };
    let iterators = modules.functions_called("__iter__").filter(is_of_class);
    modules.functions_called(name).chain(iterators).any(|(module, function)| {
        let text = function.span.of(module.contents.text);
        function.decorators.is_empty()
            && mentions(text, "yield")
            && ["finally", "with", "GeneratorExit"].iter().any(|word| mentions(text, word))
    })
}

/// Whether a call is one such as `os.path.dirname(name)`, which gives plain data.
fn is_of_plain_module(copy: &Fragment, call: ExprId) -> bool {
    let path = copy.file.children(call).first().and_then(|&receiver| copy.file.free_path(receiver));
    path.is_some_and(|path| is_among("json math os os.path re struct time", &path))
}

/// The expressions whose values a use of a variable puts into it: `x = a`, `for x in a`, `x.append(a)` or `x[key] = a`.
fn stored_by(copy: &Fragment, used: ExprId) -> Vec<ExprId> {
    let file = copy.file;
    let is_bound = matches!(file.kind(used), Kind::Bind(_));
    let found = copy.ancestors(used).find_map(|(around, child)| match file.view(around) {
        (Kind::Assign | Kind::Update(_), &[target, value]) if child == target => Some(vec![value]),
        (Kind::Each { .. } | Kind::With { .. }, &[value, target, ..]) if child == target => Some(vec![value]),
        (Kind::Method(name), [receiver, arguments @ ..])
            if child == *receiver && copy.is_everyday(file.names.text(name)) =>
        {
            Some(arguments.to_vec())
        }
        (Kind::Tuple | Kind::Collect(_) | Kind::Splat | Kind::Both, _) if is_bound => None,
        (Kind::Index | Kind::Field(_), &[object, ..]) if child == object => None,
        _ => Some(Vec::new()),
    });
    found.unwrap_or_default()
}

/// Whether some uses of a variable may give it an object whose end can be seen.
fn gets_mortal(modules: &Modules, copy: &Fragment, uses: impl Iterator<Item = ExprId>) -> bool {
    uses.flat_map(|used| stored_by(copy, used)).any(|value| makes_mortal(modules, copy, value))
}

pub fn is_visible(modules: &Modules, copy: &Fragment, symbol: SymbolId) -> bool {
    let file = copy.file;
    // What is never read is only there to be held.
    let is_held = match copy.uses(symbol)[..] {
        [only] if !file.symbol(symbol).shared && copy.name(symbol) != "_" => {
            let is_made =
                |&value: &ExprId| matches!(file.kind(value), Kind::Call | Kind::Method(_) | Kind::Await);
            copy.parent_kind(only) == Some(Kind::Assign) && stored_by(copy, only).iter().any(is_made)
        }
        _ => false,
    };
    is_held || gets_mortal(modules, copy, copy.uses_inside(symbol))
}

/// Whether the copy lets go of a value that the variable had before, which the caller would go on holding.
fn releases_earlier_value(modules: &Modules, copy: &Fragment, symbol: SymbolId, is_input: bool) -> bool {
    let file = copy.file;
    let is_repeated = copy.enclosing_loop().is_some();
    let is_earlier = |&used: &ExprId| is_repeated || file.span(used).start < copy.span.start;
    let is_given_up = |used: ExprId| {
        copy.parent_kind(used) == Some(Kind::Delete)
            || (file.kind(used) == Kind::Bind(symbol)
                && stored_by(copy, used).iter().any(|&value| file.kind(value) == Kind::None))
    };
    let had_mortal = gets_mortal(modules, copy, copy.uses(symbol).into_iter().filter(is_earlier));
    had_mortal || (is_input && (watches(copy) || copy.uses_inside(symbol).any(is_given_up)))
}

/// Whether a variable that the helper does not hand back ends before code that used to run while it lived.
fn ends_too_early(design: &Design, copy: &Fragment, is_output: bool) -> bool {
    let is_guarded =
        copy.kinds_around(copy.last_statement()).any(|kind| matches!(kind, Kind::With { .. } | Kind::Try));
    let leaves_early = matches!(design.ending, Ending::Jumps | Ending::MayReturn);
    let goes_on_with_loop = design.jumps(0).any(|jump| design.copies[0].file.kind(jump) != Kind::Return);
    // The order in which variables end shows too.
    let is_seen = is_guarded || mentions(copy.text, "__del__");
    goes_on_with_loop || (is_seen && (leaves_early || !is_output))
}

/// Fails if an object would end at another time. Those that can be kept alive as outputs are outputs already.
pub fn check(modules: &Modules, design: &Design) -> Result<(), Blocker> {
    for row in &design.variables {
        let copies = design.copies.iter().zip(row.iter().copied());
        for (copy, symbol) in copies.filter(|&(copy, symbol)| {
            copy.is_outer(symbol) && copy.assigns(symbol) && copy.name(symbol) != "_"
        }) {
            let what = if releases_earlier_value(modules, copy, symbol, design.inputs.contains(row)) {
                "lets go of an object, which the caller of a helper would go on holding"
            } else if is_visible(modules, copy, symbol)
                && ends_too_early(design, copy, design.outputs.contains(row))
            {
                "keeps an object alive, which would end when a helper returns"
            } else {
                continue;
            };
            let message = format!("`{}` {what}; set it outside the copy", copy.name(symbol));
            return Err(copy.blocker(BlockerKind::Variable, message));
        }
    }
    let passed = design.holes.iter().filter(|hole| hole.form == HoleForm::Value);
    match passed
        .flat_map(|hole| hole.nodes(design.copies))
        .find(|&(copy, node)| makes_mortal(modules, copy, node))
    {
        Some((copy, node)) => {
            let what = "differs, and as an argument its object would live longer; give it a variable before the copy";
            let message = format!("`{}` {what}", excerpt(copy.source(node)));
            Err(copy.blocker_at(BlockerKind::Difference, copy.file.span(node), message))
        }
        None => Ok(()),
    }
}
