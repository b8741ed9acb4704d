//! What the project does with each name, anywhere. Without types, `a.size = 1` must count against every `size`.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::standard::{FRAME_READERS, RESOURCES};
use crate::frontend::TokenKind;
use crate::frontend::python::{Contents, Scope, Statement};
use crate::refactor::interface::{is_among, mentions};

#[derive(Hash)]
pub enum Habit<'a> {
    /// An attribute is assigned to, other than on `self` in `__init__`.
    Stored(&'a str),
    /// `__init__` always sets the attribute.
    Initialised(&'a str),
    /// Some class computes the attribute when it is read.
    Property(&'a str),
    /// Some class has a member of the name, or some code reads one.
    Member(&'a str),
    /// Some function declares the name `global`.
    Global(&'a str),
    /// A function of the name looks at its callers.
    ReadsFrames(&'a str),
    /// A function or a class of the name gives something whose release can be seen.
    Resource(&'a str),
    /// `a.b` is written, as code or in a string.
    Dotted(&'a str, &'a str),
    /// `a.b` is evaluated whenever some module is imported, so it exists.
    Loaded(&'a str, &'a str),
    /// `Class.method` is used other than by calling it on `self`, so its receiver may be of any class.
    Lent(&'a str, &'a str),
}

impl Habit<'_> {
    pub fn key(&self) -> u64 {
        FxBuildHasher.hash_one(self)
    }
}

pub fn note(statement: &Statement, scopes: &[Scope], found: &mut Vec<u64>) {
    let word = |index: usize| statement.word(index);
    let scope = statement.nesting.scope.map(|scope| &scopes[scope]);
    let mut add = |habit: Habit| found.push(habit.key());
    for target in statement.targets() {
        let is_own = scope.is_some_and(|scope| scope.name == "__init__")
            && word(target.wrapping_sub(2)) == "self"
            && word(0) != "del";
        match word(target.wrapping_sub(1)) {
            "." if !is_own => add(Habit::Stored(word(target))),
            "." if !statement.nesting.is_conditional => add(Habit::Initialised(word(target))),
            _ if scope.is_some_and(|scope| scope.is_class) => {
                add(Habit::Member(word(target)));
                if word(target + 3) == "(" {
                    add(Habit::Property(word(target)));
                }
            }
            _ => {}
        }
    }
    if let (true, Some(class), Some(method)) =
        (word(0) == "def" || word(1) == "def", scope.filter(|scope| scope.is_class), scopes.last())
    {
        add(Habit::Member(method.name));
        let computes = |decorator: &&str| {
            ["propert", "memoized", "lazy", "attr", "reify"].iter().any(|part| decorator.contains(part))
        };
        if method.decorators.iter().any(computes) {
            add(Habit::Property(method.name));
        }
        if method.name == "__del__" {
            add(Habit::Resource(class.name));
        }
    }
    let owner = match (word(0), scope) {
        ("def", _) => scopes.last(),
        (_, Some(scope)) if scope.name == "__init__" => scope.parent.map(|class| &scopes[class]),
        _ => scope,
    };
    for (index, token) in statement.tokens.iter().enumerate() {
        let name = word(index);
        if token.kind == TokenKind::Text && !name.contains(' ') {
            let mut parts = name.trim_matches(['"', '\'']).rsplit('.');
            match (parts.next(), parts.next()) {
                (Some(last), Some(before)) => add(Habit::Dotted(before, last)),
                (Some(last), None)
                    if (0..index).any(|earlier| matches!(word(earlier), "setattr" | "delattr")) =>
                {
                    add(Habit::Stored(last))
                }
                _ => {}
            }
        } else if token.kind != TokenKind::Word {
            continue;
        } else if word(0) == "global" {
            add(Habit::Global(name));
        } else if word(index.wrapping_sub(1)) == "." {
            let object = word(index.wrapping_sub(2));
            add(Habit::Member(name));
            add(Habit::Dotted(object, name));
            if statement.nesting.runs_on_import && !statement.nesting.is_conditional {
                add(Habit::Loaded(object, name));
            }
            let is_own_call = word(index + 1) == "(" && matches!(word(index + 2), "self" | "cls");
            if object.trim_start_matches('_').starts_with(char::is_uppercase) && !is_own_call {
                add(Habit::Lent(object, name));
            }
        }
        if (word(0) == "class" || word(index + 1) == "as") && is_among(RESOURCES, name) {
            add(Habit::Resource(word(if word(0) == "class" { 1 } else { index + 2 })));
        }
        let Some(owner) = owner else { continue };
        // A warning for the direct caller points into the helper instead of the copy, which is the same code.
        let looks_far =
            name == "stacklevel" && !(word(index + 1) == "=" && matches!(word(index + 2), "1" | "2"));
        let is_called = word(index + 1) == "(";
        let is_stack = name == "stack" && word(index.wrapping_sub(2)) == "inspect";
        if is_called && is_among(RESOURCES, name) && word(0) != "with" && word(0) != "def" {
            add(Habit::Resource(owner.name));
        } else if looks_far || (is_called && (is_among(FRAME_READERS, name) || is_stack)) {
            add(Habit::ReadsFrames(owner.name));
        }
    }
}

/// Adds the functions that a warning passes through on its way to a distant caller, as far as they are in its module.
/// With `stacklevel=4`, a function's callers look as far as it would with `stacklevel=3`.
pub fn note_relays(contents: &Contents, found: &mut Vec<u64>) {
    const MAX_LEVEL: usize = 32;
    if !contents.text.contains("stacklevel") {
        return;
    }
    let functions = Vec::from_iter(contents.scopes.iter().filter(|scope| !scope.is_class));
    let level = |function: &&Scope| {
        let values = function.span.of(contents.text).split("stacklevel").skip(1);
        let numbers = values.filter_map(|rest| {
            let value = rest.trim_start_matches([' ', '=']);
            value.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()
        });
        numbers.max().unwrap_or(0).min(MAX_LEVEL)
    };
    let mut levels = Vec::from_iter(functions.iter().map(level));
    for level in (4..=MAX_LEVEL).rev() {
        let callees = functions.iter().zip(&levels).filter(|(_, own)| **own == level);
        let callees =
            Vec::from_iter(callees.map(|(callee, _)| callee.name).filter(|name| !name.starts_with("__")));
        for (caller, own) in functions.iter().zip(&mut levels) {
            if *own < level - 1 && callees.iter().any(|name| mentions(caller.span.of(contents.text), name)) {
                *own = level - 1;
                found.push(Habit::ReadsFrames(caller.name).key());
            }
        }
    }
}
