//! The conventions that several languages share, for use in their `Semantics`.

use crate::ir::{Kind, Naming, Notation};

/// What most languages do. Each takes from here what it does not say itself.
pub const NAMING: Naming = Naming {
    separator: ".",
    path_mark: None,
    field_mark: ".",
    paths_are_fields: true,
    type_arguments: '<',
    receiver: "this",
    own_type: "",
    own_package: &[],
    standard_packages: &[],
    source_folder: "src/",
    has_glob_imports: false,
    qualified_paths_stay_in_package: false,
    module_of_folder: |folder| folder.replace('-', "_"),
    is_like_unused: |name| name.starts_with('_'),
    is_like_variable: |name| !is_capitalised(name),
    is_like_constant: is_capitalised,
    is_like_variant: |_| false,
    is_like_predicate: |_| false,
    is_routine: starts_with_assert,
    compound: |words| words.join("_"),
    format_fields: |_| Vec::new(),
};

pub const NOTATION: Notation = Notation {
    booleans: ["false", "true"],
    bytes_prefix: "",
    field_separator: ": ",
    partial_record: braced_record,
    any_sequence: |length| format!("[_; {length}]"),
    tuple_parts_are_fields: false,
};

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

/// `a` and `b`, in `"{a} {b:>4}"`.
pub fn braced_fields(literal: &str) -> Vec<&str> {
    literal.split('{').skip(1).filter_map(|field| field.split(['}', ':']).next()).collect()
}

/// `Point { x: 1, .. }`
fn braced_record(name: &str, fields: &[String]) -> String {
    format!("{name} {{ {}.. }}", fields.iter().map(|field| format!("{field}, ")).collect::<String>())
}

pub fn starts_with_assert(name: &str) -> bool {
    name.starts_with("assert") || name.starts_with("debug_assert")
}
