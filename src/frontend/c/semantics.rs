//! What the analyses know of C, its standard library and its idioms.

use crate::frontend::driver::{PLAIN, guard, is_null_test};
use crate::ir::{ExprId, File, Kind, Library, Naming, Null, Op, Semantics};

pub static C: Semantics = Semantics {
    has_truthiness: true,
    booleans_are_integers: true,
    null: Null::Value("NULL"),
    names: Naming {
        receiver: "",
        is_routine: |name| name.to_ascii_lowercase().contains("assert"),
        ..PLAIN.names
    },
    library: Library {
        everyday_names: "\
        EINVAL ENOMEM abort assert buf calloc char data err errno error exit flags fprintf free int len long malloc memcmp \
        memcpy memset name next printf realloc res result ret size size_t snprintf sprintf stderr strchr strcmp strcpy \
        strlen strncmp type unsigned value void",
        diverging: &["exit", "_exit", "_Exit", "abort", "longjmp"],
        ..Library::EMPTY
    },
    ..PLAIN
};

/// `if (!p) return NULL;` or `if (error < 0) goto done;`
pub fn passes_on_error(file: &File, statement: ExprId) -> bool {
    let is_plain = |node| {
        file.descendants(node).take(4).enumerate().all(|(index, part)| {
            index < 3
                && (file.kind(part).is_literal()
                    || matches!(
                        file.kind(part),
                        Kind::Var(_) | Kind::Not | Kind::Unary(_) | Kind::Binary(Op::Less)
                    ))
        })
    };
    guard(file, statement).is_some_and(|(condition, jump)| {
        (is_null_test(file, condition) || is_plain(condition))
            && matches!(file.kind(jump), Kind::Return | Kind::Goto(_))
            && file.children(jump).iter().all(|&value| is_plain(value))
    })
}
