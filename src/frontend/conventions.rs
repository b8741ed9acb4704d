//! The conventions that several languages share, for use in their `Semantics`.

use crate::ir::Kind;

/// Calls and accesses may raise, and operators are taken not to. Otherwise nearly every statement of a
/// `try` would need a block of its own.
pub fn is_call_or_access(kind: Kind) -> bool {
    use crate::ir::Kind::*;
    matches!(kind, Call | Method(_) | Macro(_) | Field(_) | Index | Await | YieldFrom | Assert)
}

/// Whether a name has no capital, and is no path.
pub fn is_snake_case(name: &str) -> bool {
    name.bytes().all(|byte| !byte.is_ascii_uppercase() && byte != b':')
}

pub fn is_capitalised(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

pub fn starts_with_is(name: &str) -> bool {
    name.starts_with("is_")
}

pub fn snake_case_compound(words: &[&str]) -> String {
    words.join("_")
}

/// `a` and `b`, in `"{a} {b:>4}"`.
pub fn braced_fields(literal: &str) -> Vec<&str> {
    literal.split('{').skip(1).filter_map(|field| field.split(['}', ':']).next()).collect()
}

pub fn starts_with_underscore(name: &str) -> bool {
    name.starts_with('_')
}

pub fn dashes_to_underscores(folder: &str) -> String {
    folder.replace('-', "_")
}

/// `Point { x: 1, .. }`
pub fn braced_record(name: &str, fields: &[String]) -> String {
    format!("{name} {{ {}.. }}", fields.iter().map(|field| format!("{field}, ")).collect::<String>())
}

/// `[_; 9]`
pub fn repeated_wildcard(length: i128) -> String {
    format!("[_; {length}]")
}

pub fn starts_with_assert(name: &str) -> bool {
    name.starts_with("assert") || name.starts_with("debug_assert")
}
