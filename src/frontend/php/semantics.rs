//! What the analyses know of PHP, its standard library and its idioms.

use super::variables::ALL_VARIABLES;
use crate::frontend::conventions;
use crate::frontend::driver::{Guard, PLAIN, guard};
use crate::ir::{ExprId, File, Inlining, Kind, Library, NameList, Naming, Op, Semantics};

pub static PHP: Semantics = Semantics {
    // The caller may throw into a generator where it yields.
    may_raise: |kind| (PLAIN.may_raise)(kind) || kind == Kind::Yield,
    variables_are_block_scoped: false,
    types_are_enforced: false,
    nothing_is_null: true,
    has_truthiness: true,
    has_properties: true,
    names: Naming {
        receiver: "$this",
        own_type: "self",
        field_mark: "->",
        path_mark: Some("::"),
        is_like_unused: |name| name.starts_with("$_") || name.starts_with("$unused"),
        is_like_variable: |name| name.starts_with('$'),
        is_routine: |name| conventions::starts_with_assert(name) || name.starts_with("expectException"),
        ..PLAIN.names
    },
    library: Library {
        everyday_names: "\
        $this Exception InvalidArgumentException LogicException RuntimeException __construct array array_filter \
        array_key_exists array_keys array_map array_merge array_values bool class count echo explode float get getMessage \
        getName getValue implode in_array int is_array is_int is_null is_numeric is_string max min name parent preg_match \
        self set sprintf static str_replace string strlen strpos strtolower substr trim type value",
        diverging: &["exit"],
        reading_locals: &[
            ALL_VARIABLES,
            "compact",
            "eval",
            "extract",
            "func_get_arg",
            "func_get_args",
            "get_defined_vars",
            "include",
            "include_once",
            "require",
            "require_once",
        ],
        ..Library::EMPTY
    },
    inlining: INLINING,
    ..PLAIN
};

const INLINING: Inlining = Inlining {
    constructors_run_code: true,
    arrays_are_copied: true,
    empty_is_false: true,
    pure_calls: NameList(
        "abs array_key_exists array_keys array_merge array_values count explode implode in_array is_array is_bool is_float \
        is_int is_null is_numeric is_object is_string max min sprintf str_contains str_ends_with str_starts_with strlen strpos \
        strtolower strtoupper substr trim",
    ),
    formatting_calls: NameList("printf sprintf"),
    dropped_marks: NameList("& @"),
    converting_calls: NameList("boolval floatval intval strval"),
    // A lone `$` starts `$$name`.
    tied_to_function: NameList("$ __FUNCTION__ __METHOD__ debug_backtrace func_num_args static-variable"),
    ..Inlining::PLAIN
};

/// `return $this;`, `if ($name === null) throw ...`, and the same for a value that is empty or of the wrong type.
pub fn idiom(file: &File, statement: ExprId) -> Option<ExprId> {
    if let (Kind::Return, &[value]) = file.view(statement) {
        return (file.free_name(value) == Some(PHP.names.receiver)).then_some(statement);
    }
    let Guard { condition, branch, exit } = guard(file, statement)?;
    let only_leaves = file.children(branch).len() == 1
        && match file.view(exit) {
            (Kind::Return, &[answer]) => is_nothing(file, answer) || file.kind(answer) == Kind::Bool(true),
            _ => true,
        };
    (only_leaves && checks_value(file, condition)).then_some(statement)
}

/// `null`, `false`, `''` or `[]`
fn is_nothing(file: &File, value: ExprId) -> bool {
    match file.view(value) {
        (Kind::Text(text), []) => file.names.text(text).is_empty(),
        (kind, parts) => {
            matches!(kind, Kind::None | Kind::Bool(false) | Kind::Collect(_)) && parts.is_empty()
        }
    }
}

fn checks_value(file: &File, mut condition: ExprId) -> bool {
    if let (Kind::Not, &[operand]) = file.view(condition) {
        condition = operand;
    }
    let is_variable = |value: ExprId| matches!(file.kind(value), Kind::Var(_));
    match file.view(condition) {
        (Kind::Var(_), _) => true,
        (Kind::Binary(Op::InstanceOf), &[value, _]) => is_variable(value),
        (Kind::Binary(Op::Equal | Op::LooselyEqual), &[value, other]) => {
            is_variable(value) && is_nothing(file, other)
        }
        (Kind::Operator(name), &[value]) => {
            matches!(file.names.text(name), "isset" | "empty") && is_variable(value)
        }
        (Kind::Call, &[_, _]) => {
            file.called_name(condition).is_some_and(|name| name.starts_with("is_") || name == "defined")
        }
        _ => false,
    }
}

/// `require_once 'a.php';`
pub fn is_import(file: &File, statement: ExprId) -> bool {
    file.kind(statement) == Kind::Call
        && matches!(file.called_name(statement), Some("require" | "require_once" | "include_once"))
}
