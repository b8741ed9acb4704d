//! What the analyses know of Java, its standard library and its idioms.

use crate::frontend::driver::{Guard, PLAIN, guard, is_null_test};
use crate::ir::{ExprId, File, Inlining, Kind, Library, NameList, Naming, Op, Semantics};

pub static JAVA: Semantics = Semantics {
    // A name that is no local variable is a field or a class.
    names: Naming { is_like_variable: |_| false, ..PLAIN.names },
    library: Library {
        everyday_names: "\
        ArrayList Arrays Collections Exception HashMap IOException IllegalArgumentException IllegalStateException Integer List \
        Long Map Math NullPointerException Object Objects RuntimeException String StringBuilder System Throwable add append \
        build byte char charAt clear close contains debug equals error format get getClass getMessage getName getValue hasNext \
        hashCode info int isEmpty iterator length log logger long map max min next out println put remove requireNonNull set \
        size stream substring super this toString value valueOf warn",
        diverging: &["exit"],
        ..Library::EMPTY
    },
    inlining: INLINING,
    ..PLAIN
};

const INLINING: Inlining = Inlining {
    constructors_run_code: true,
    members_are_in_scope: true,
    pure_calls: NameList(
        "contains endsWith equals format getClass isEmpty length size startsWith toString valueOf",
    ),
    tied_to_function: NameList("getStackTrace"),
    number_types: NameList("byte char double float int long short"),
    converting_calls: NameList("valueOf"),
    formatting_calls: NameList("debug error format formatted info printf trace warn"),
    wrapping_modifiers: NameList("synchronized"),
    ..Inlining::PLAIN
};

/// `if (name == null) throw ...`, the tests with which `equals` opens, and `if (log.isDebugEnabled()) ...`.
pub fn idiom(file: &File, statement: ExprId) -> Option<ExprId> {
    let is_about_identity = |node| {
        matches!(file.free_name(node), Some("this" | "getClass"))
            || file.kind(node) == Kind::Binary(Op::InstanceOf)
    };
    let is_idiom = match (guard(file, statement), file.view(statement)) {
        (Some(Guard { condition, branch, exit }), _) if file.children(branch).len() == 1 => match file
            .view(exit)
        {
            (Kind::Raise, _) | (Kind::Return, []) => is_null_test(file, condition),
            (Kind::Return, &[answer]) if matches!(file.kind(answer), Kind::Bool(_) | Kind::None) => {
                is_null_test(file, condition) || file.descendants(condition).take(16).any(is_about_identity)
            }
            _ => false,
        },
        (_, (Kind::If, &[_, branch])) => {
            let logs = |&call: &ExprId| {
                matches!(
                    file.called_name(call),
                    Some("log" | "trace" | "debug" | "fine" | "finer" | "finest")
                )
            };
            matches!(file.children(branch), [only] if logs(only))
        }
        _ => false,
    };
    is_idiom.then_some(statement)
}
