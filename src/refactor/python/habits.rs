//! What the project does with each name, anywhere. Without types, `a.size = 1` must count against every `size`.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::standard::{LIFETIME_WATCHERS, RESOURCES};
use crate::frontend::TokenKind;
use crate::frontend::python::{Scope, Statement};
use crate::refactor::interface::is_among;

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
    /// The same, in the module with this id.
    ReadsFramesIn(usize, &'a str),
    /// A function of the name reads its caller's variables.
    ReadsLocals(&'a str),
    /// Some code, most often a test, replaces something of the name by way of a string.
    Patched(&'a str),
    /// Some log shows the function that wrote each line.
    LogsFunctions,
    /// Some log shows the module or the file.
    LogsModules,
    /// There are weak references, or classes with `__del__`.
    WatchesLifetimes,
    /// Some `Literal` has this value, or some `TypedDict` may have this key.
    Exact(&'a str),
    /// A function or a class of the name gives something whose release can be seen.
    Resource(&'a str),
    /// `a.b` is written, as code or in a string.
    Dotted(&'a str, &'a str),
    /// `a.b` is evaluated whenever some module is imported, so it exists.
    Loaded(&'a str, &'a str),
    /// `Class.method` is used other than by calling it on `self`, or is used in the body of its class, so its
    /// receiver may be of any class.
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
    if word(1) == ":" && scope.is_some_and(|scope| scope.is_class && !scope.arguments.is_empty()) {
        add(Habit::Exact(word(0)));
    }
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
    note_signs(statement, &mut add);
    let mut is_setting = false;
    for (index, token) in statement.tokens.iter().enumerate() {
        let name = word(index);
        is_setting |= matches!(name, "setattr" | "delattr");
        if token.kind == TokenKind::Text && !name.contains(' ') {
            let mut parts = name.trim_matches(['"', '\'']).rsplit('.');
            match (parts.next(), parts.next()) {
                (Some(last), Some(before)) => add(Habit::Dotted(before, last)),
                (Some(last), None) if is_setting => add(Habit::Stored(last)),
                _ => {}
            }
        } else if token.kind != TokenKind::Word {
            continue;
        } else if word(0) == "global" {
            add(Habit::Global(name));
        } else if let Some(class) = scope.filter(|scope| scope.is_class && is_used_by_name(statement, index))
        {
            add(Habit::Lent(class.name, name));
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
        let is_called = word(index + 1) == "(";
        if is_called && is_among(RESOURCES, name) && word(0) != "with" && word(0) != "def" {
            add(Habit::Resource(owner.name));
        } else if name == "f_locals" {
            add(Habit::ReadsLocals(owner.name));
        }
    }
}

/// Whether a word in the body of a class may hand a method to code that calls it on anything. Another name for it does not.
fn is_used_by_name(statement: &Statement, index: usize) -> bool {
    let is_alias =
        statement.word(1) == "=" && (statement.tokens.len() == 3 || statement.word(2) == "property");
    !is_alias
        && !matches!(statement.word(0), "def" | "async")
        && statement.word(index.wrapping_sub(1)) != "."
        && !matches!(statement.word(index + 1), "." | "=" | ":")
}

/// Notes what a statement's strings and a few telling names say of the whole project.
fn note_signs(statement: &Statement, add: &mut impl FnMut(Habit)) {
    let mut is_patching = false;
    let mut is_exact = false;
    for (index, token) in statement.tokens.iter().enumerate() {
        let word = statement.word(index);
        let value = word.trim_matches(['"', '\'']);
        if is_exact {
            add(Habit::Exact(value));
        }
        if token.kind == TokenKind::Text {
            note_log_format(value, add);
            if is_patching {
                add(Habit::Patched(value.rsplit('.').next().unwrap_or_default()));
            }
        }
        match word {
            "patch" | "setattr" | "delattr" | "globals" | "__dict__" => is_patching = true,
            "Literal" | "TypedDict" => is_exact = true,
            "funcName" | "loguru" | "CallsiteParameter" => add(Habit::LogsFunctions),
            _ if LIFETIME_WATCHERS.contains(&word) => add(Habit::WatchesLifetimes),
            _ => {}
        }
    }
}

fn note_log_format(text: &str, add: &mut impl FnMut(Habit)) {
    if text.contains("funcName") {
        add(Habit::LogsFunctions);
    }
    let fields = ["%(module)", "%(filename)", "%(pathname)", "{module", "{filename", "{pathname"];
    if text.contains("message") && fields.iter().any(|field| text.contains(field)) {
        add(Habit::LogsModules);
    }
}
