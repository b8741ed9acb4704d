//! What the analyses know of Kotlin, its standard library and its idioms.

use crate::frontend::driver::{Guard, PLAIN, guard, is_null_test};
use crate::frontend::token::any_of;
use crate::ir::{ExprId, File, Inlining, Kind, Library, NameList, Naming, Op, Semantics};

pub static KOTLIN: Semantics = Semantics {
    assignment_has_value: false,
    // `!!` is a cast too.
    may_raise: |kind| (PLAIN.may_raise)(kind) || matches!(kind, Kind::Cast(_)),
    has_properties: true,
    names: Naming {
        // A name that is no local variable is a property or a class.
        is_like_variable: |_| false,
        is_routine: |name| name.starts_with("assert") || name.starts_with("should"),
        ..PLAIN.names
    },
    library: Library {
        everyday_names: "\
        !! Any Boolean Exception IllegalArgumentException IllegalStateException Int List Long Map Pair String Throwable Unit add \
        also any append apply build class contains debug emptyList emptyMap emptySet error filter first firstOrNull forEach get \
        info isEmpty isNotEmpty it java joinToString key last lazy length let listOf log logger map mapNotNull mapOf message \
        mutableListOf mutableMapOf mutableSetOf name orEmpty println put remove require run runCatching set setOf size super \
        takeIf this to toList toSet toString use value warn with",
        diverging: &["exitProcess"],
        ..Library::EMPTY
    },
    inlining: INLINING,
    ..PLAIN
};

const INLINING: Inlining = Inlining {
    constructors_run_code: true,
    members_are_in_scope: true,
    type_arguments_choose_code: true,
    pure_calls: NameList(
        "contains emptyList emptyMap emptySet endsWith equals isBlank isEmpty isNotBlank isNotEmpty isNullOrBlank \
        isNullOrEmpty listOf mapOf orEmpty setOf startsWith to toString",
    ),
    making_calls: NameList("mutableListOf mutableMapOf mutableSetOf"),
    running_calls: NameList("also apply forEach let map mapTo onEach run with"),
    formatting_calls: NameList("debug error format info trace warn"),
    converting_calls: NameList("toDouble toFloat toInt toList toLong toSet toString"),
    wrapping_modifiers: NameList("Synchronized"),
    ..Inlining::PLAIN
};

/// Whether the lambda of a well-known function has no parameter, so that an `it` in it is that of a lambda around it.
pub const TAKES_NO_PARAMETER: fn(&str) -> bool = any_of!(
    "Box" "Column" "LaunchedEffect" "Row" "apply" "assert" "async" "buildList" "buildMap" "buildSet" "buildString" "check"
    "checkNotNull" "coroutineScope" "debug" "derivedStateOf" "error" "flow" "getOrPut" "ifBlank" "ifEmpty" "info" "launch"
    "lazy" "measureTime" "measureTimeMillis" "remember" "require" "requireNotNull" "run" "runBlocking" "runCatching"
    "sequence" "supervisorScope" "synchronized" "thread" "trace" "warn" "with" "withContext" "withLock" "withTimeout"
);

/// `if (row == null) return`, the tests with which `equals` opens, and the way out in `val row = find() ?: return`.
pub fn idiom(file: &File, statement: ExprId) -> Option<ExprId> {
    if let (Kind::Assign, &[_, value]) = file.view(statement) {
        let (Kind::Coalesce, &[_, exit]) = file.view(value) else { return None };
        return Some(exit).filter(|&exit| gives_up(file, exit));
    }
    let Guard { condition, branch, exit } = guard(file, statement)?;
    let compares_identity = |node| {
        matches!(file.free_name(node), Some("this" | "javaClass")) || file.kind(node) == Kind::Binary(Op::Is)
    };
    let is_plain =
        is_null_test(file, condition) || file.descendants(condition).take(4).any(compares_identity);
    (is_plain && file.children(branch).len() == 1 && gives_up(file, exit)).then_some(statement)
}

/// Whether a statement leaves with an error, or with no more than null or a boolean.
fn gives_up(file: &File, exit: ExprId) -> bool {
    match file.view(exit) {
        (Kind::Return, &[answer]) => matches!(file.kind(answer), Kind::Bool(_) | Kind::None),
        (kind, _) => kind.is_jump(),
    }
}
