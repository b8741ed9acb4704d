//! Code that can see the stack, to which a helper adds a frame with a name and a module of its own.
//!
//! A function's *reach* is how many of its callers it sees: one for `warn(message, stacklevel=2)` or `sys._getframe(1)`.
//! What calls it has a reach of one less. A copy that calls a function with any reach cannot move.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::habits::Habit;
use super::modules::{Module, Modules, Origin};
use super::originals;
use super::standard::{FRAME_READERS, LOGGING_CALLS, TRACEBACK_READERS};
use crate::frontend::TokenKind;
use crate::frontend::python::{self, Scope};
use crate::refactor::interface::{Blocker, BlockerKind, Fragment, Lexeme, Role, is_among, mentions};

/// The reach of a function that does not say how far it looks.
const UNKNOWN_REACH: usize = 3;
const MAX_REACH: usize = 32;

/// The `stacklevel` that a call gives as its last argument. `words` start at its opening bracket.
fn positional_level(words: &[&str]) -> Option<usize> {
    let mut depth = 0;
    let close = words.iter().position(|word| {
        depth += i32::from(*word == "(") - i32::from(*word == ")");
        depth <= 0
    })?;
    match words[..close] {
        [.., ",", level] | [.., ",", level, ","] => level.parse().ok(),
        _ => None,
    }
}

/// How many callers a function's own code sees.
fn own_reach(text: &str) -> usize {
    let words = Vec::from_iter(python::tokens(text).iter().map(|token| token.span.of(text)));
    let steps_back = words.iter().filter(|word| **word == "f_back").count();
    let walks_back = steps_back > 0 && words.iter().any(|word| matches!(*word, "while" | "for"));
    let number = |word: &str| word.parse::<usize>().ok();
    let reach_at = |index: usize| match words[index..] {
        ["stacklevel", "=", level, "," | ")", ..] if let Some(level) = number(level) => {
            level.saturating_sub(1)
        }
        ["warn", ..] => positional_level(&words[index + 1..]).map_or(0, |level| level.saturating_sub(1)),
        ["_getframe", "(", depth, ")", ..] if !walks_back && let Some(depth) = number(depth) => {
            (depth + steps_back).max(1)
        }
        ["_getframe" | "currentframe", "(", ")", ..] if !walks_back => steps_back.max(1),
        ["stacklevel", ..] | ["inspect", ".", "stack", ..] => UNKNOWN_REACH,
        [word, ..] if is_among(FRAME_READERS, word) => UNKNOWN_REACH,
        _ => 0,
    };
    (0..words.len()).map(reach_at).max().unwrap_or(0).min(MAX_REACH)
}

/// The name by which a function is called. For `__init__` and its like, that is its class's.
fn called_as<'a>(module: &Module<'a>, function: &Scope<'a>) -> &'a str {
    let class = function.parent.filter(|_| function.name.starts_with("__") && function.name.ends_with("__"));
    class.map_or(function.name, |class| module.contents.scopes[class].name)
}

/// The functions of a module that have a reach by their own code.
fn direct_readers<'a>(module: &Module<'a>) -> Vec<(&'a str, usize)> {
    let text = module.contents.text;
    let signs = FRAME_READERS.split_ascii_whitespace().chain(["stacklevel", "stack", "warn"]);
    let signs = Vec::from_iter(signs.filter(|sign| mentions(text, sign)));
    let functions = module.contents.scopes.iter().filter(|scope| !scope.is_class);
    let likely = functions.filter(|function| signs.iter().any(|sign| mentions(function.span.of(text), sign)));
    let reaches = likely.map(|function| (called_as(module, function), own_reach(function.span.of(text))));
    reaches.filter(|&(_, reach)| reach > 0).collect()
}

/// The module and the name of each of the project's functions that sees a caller.
pub fn readers<'a>(modules: &Modules<'a>) -> Vec<(usize, &'a str)> {
    let direct: Vec<_> = modules.all.par_iter().map(direct_readers).collect();
    let mut waiting = Vec::new();
    for (id, found) in direct.into_iter().enumerate() {
        waiting.extend(found.into_iter().map(|(name, reach)| (id, name, reach)));
    }
    let mut importers = vec![Vec::new(); modules.all.len()];
    let mut importers_by_name: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for user in &modules.all {
        for (import, loads) in user.imports() {
            loads.last().into_iter().for_each(|&id| importers[id].push(user.id));
            importers_by_name.entry(import.member.unwrap_or_default()).or_default().push(user.id);
        }
    }
    let mut reaches: FxHashMap<(usize, &str), usize> = FxHashMap::default();
    while let Some((id, name, reach)) = waiting.pop() {
        let known = reaches.entry((id, name)).or_default();
        if *known >= reach {
            continue;
        }
        *known = reach;
        let by_name = importers_by_name.get(name).into_iter().flatten();
        let users = BTreeSet::from_iter(by_name.chain(&importers[id]).copied().chain([id]));
        for user in
            users.into_iter().map(|id| &modules.all[id]).filter(|user| mentions(user.contents.text, name))
        {
            for (position, function) in
                user.contents.scopes.iter().enumerate().filter(|(_, scope)| !scope.is_class)
            {
                let calls_it = || {
                    mentions(function.span.of(user.contents.text), name)
                        && user.callees_of(position).iter().any(|callee| callee.name() == name)
                };
                // A decorator's wrapper takes the place of the function.
                if function.decorators.iter().any(|decorator| mentions(decorator, name)) {
                    waiting.push((user.id, called_as(user, function), reach));
                } else if reach > 1 && calls_it() {
                    waiting.push((user.id, called_as(user, function), reach - 1));
                }
            }
        }
    }
    reaches.into_keys().collect()
}

/// Each name of a copy that is no variable, under its own spelling and under those that it may stand for.
fn names<'c>(modules: &'c Modules, copy: &'c Fragment) -> impl Iterator<Item = (usize, &'c str)> {
    let is_name =
        |(_, lexeme): &(usize, &Lexeme)| lexeme.kind == TokenKind::Word && lexeme.variable().is_none();
    copy.lexemes.iter().enumerate().filter(is_name).flat_map(move |(index, lexeme)| {
        let originals =
            (lexeme.role == Role::Free).then(|| originals::of_name(modules, modules.of(copy), &lexeme.text));
        [lexeme.text.as_str()]
            .into_iter()
            .chain(originals.into_iter().flatten())
            .map(move |name| (index, name))
    })
}

/// The first name with which a copy may write to a log.
pub fn logging<'c>(modules: &'c Modules, copy: &'c Fragment) -> Option<&'c Lexeme> {
    let logs = |&(index, name): &(usize, &str)| {
        (is_among(LOGGING_CALLS, name) && copy.word(index + 1) == "(")
            || is_among("log logger logging", name.trim_matches('_').to_lowercase().as_str())
            || modules.of(copy).contents.assignments(name).iter().any(|line| mentions(line, "getLogger"))
    };
    names(modules, copy).find(logs).map(|(index, _)| &copy.lexemes[index])
}

/// Whether the name at a position of a copy may be one of the [`readers`].
fn may_be_reader(modules: &Modules, copy: &Fragment, index: usize, name: &str) -> bool {
    let module = modules.of(copy);
    let is_in = |id: usize| modules.has(Habit::ReadsFramesIn(id, name));
    let is_member = copy.word(index.wrapping_sub(1)) == ".";
    let first = &copy.lexemes[if is_member { index.saturating_sub(2) } else { index }];
    let origin = || modules.origin_at(module, &first.text, first.span.start);
    if !modules.has(Habit::ReadsFrames(name)) {
        false
    } else if first.role == Role::Free
        && (matches!(origin(), Some(Origin::Foreign(_))) || (!is_member && origin().is_none()))
    {
        !is_member && is_in(module.id)
    } else if is_member && copy.is_everyday(name) && !is_among(LOGGING_CALLS, name) {
        // Most calls of `get` are of a dictionary's.
        is_in(module.id) || module.loads.iter().filter_map(|loads| loads.last()).any(|&id| is_in(id))
    } else {
        true
    }
}

/// Fails if the copy could tell that it runs in a helper.
pub fn check(modules: &Modules, copy: &Fragment) -> Result<(), Blocker> {
    let refusal = |lexeme: &Lexeme, what: &str| {
        let message = format!("`{}` {what}; leave that statement out of the copy", lexeme.text);
        Err(copy.blocker_at(BlockerKind::Context, lexeme.span, message))
    };
    for (index, name) in names(modules, copy) {
        let is_run = copy.word(index + 1) == "(" || modules.has(Habit::Property(name));
        let is_inspect_stack =
            name == "stack" && is_run && modules.of(copy).contents.text.contains("inspect");
        if name == "warn" {
            let what = "tells warnings apart by their place, and a helper would give them all one";
            return refusal(&copy.lexemes[index], what);
        } else if name == "stacklevel"
            || is_inspect_stack
            || is_among(TRACEBACK_READERS, name)
            || is_among(FRAME_READERS, name)
            || (is_run && may_be_reader(modules, copy, index, name))
        {
            return refusal(
                &copy.lexemes[index],
                "looks at the frames of the stack, and a helper would add one",
            );
        }
    }
    match logging(modules, copy).filter(|_| modules.has(Habit::LogsFunctions)) {
        Some(call) => refusal(call, "logs the name of its function, which the project shows"),
        None => Ok(()),
    }
}
