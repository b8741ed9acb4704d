//! What the analyses know of TypeScript and JavaScript, and of their standard library.

use crate::frontend::conventions;
use crate::frontend::driver::PLAIN;
use crate::ir::{ExprId, File, Inlining, Kind, Library, NameList, Naming, Semantics};

pub static TYPESCRIPT: Semantics = Semantics {
    types_are_enforced: false,
    has_truthiness: true,
    has_properties: true,
    names: Naming {
        is_routine: |name| {
            conventions::starts_with_assert(name)
                || ["toBe", "toEqual", "toStrictEqual", "toHave", "toThrow"]
                    .iter()
                    .any(|start| name.starts_with(start))
        },
        format_fields: conventions::braced_fields,
        ..PLAIN.names
    },
    library: Library {
        everyday_names: "\
        Array Boolean Error JSON Map Math Number Object Promise Set String TypeError add assign call catch className concat \
        console const data delete div entries error exports filter find forEach from get has id includes indexOf isArray join \
        key keys length log map max min module name options pop props prototype push reduce replace require resolve set size \
        slice span split string stringify super then this toString type undefined value values warn",
        diverging: &["exit"],
        reading_locals: &["eval", "arguments"],
        ..Library::EMPTY
    },
    inlining: INLINING,
    ..PLAIN
};

const INLINING: Inlining = Inlining {
    constructors_run_code: true,
    pure_calls: NameList(
        "Boolean Number String endsWith includes isArray startsWith toLowerCase toString toUpperCase trim",
    ),
    children: "children",
    nothing: NameList("undefined"),

    returning_awaits: true,
    objects_are_maps: true,
    ..Inlining::PLAIN
};

/// `const { a } = require("a")`, or a part of what that gives.
pub fn is_import(file: &File, statement: ExprId) -> bool {
    let (Kind::Assign, &[_, mut value]) = file.view(statement) else { return false };
    while let (Kind::Field(_), &[object]) = file.view(value) {
        value = object;
    }
    file.kind(value) == Kind::Call && file.called_name(value) == Some("require")
}
