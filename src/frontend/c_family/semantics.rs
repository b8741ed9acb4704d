//! What the analyses know of C's library and idioms, which C++ has too.

use crate::frontend::driver::{Guard, guard};
use crate::ir::{ExprId, File, Inlining, Kind, NameList, Op};

pub const INLINING: Inlining = Inlining {
    sharing_marks: &['*', '['],
    pure_calls: NameList("memcmp strcmp strlen strncmp"),
    tied_to_function: NameList("__FUNCTION__ __LINE__ __func__ alloca setjmp static"),
    number_types: NameList(
        "char double float int long short size_t ssize_t unsigned int8_t int16_t int32_t int64_t uint8_t uint16_t \
        uint32_t uint64_t",
    ),
    formatting_calls: NameList("fprintf printf snprintf sprintf syslog"),
    volatile_names: NameList("errno"),
    ..Inlining::PLAIN
};

/// Passing on an error. In `if (!p) return NULL;` that is all of the statement, and in `if (read(a, b) != b) goto out;` the branch.
pub fn idiom(file: &File, statement: ExprId) -> Option<ExprId> {
    let is_plain = |node| {
        file.descendants(node).enumerate().all(|(index, part)| {
            let kind = file.kind(part);
            index < 5
                && (kind.is_literal()
                    || matches!(
                        kind,
                        Kind::Var(_)
                            | Kind::Not
                            | Kind::Unary(_)
                            | Kind::Cast(_)
                            | Kind::Binary(Op::Less | Op::Equal)
                    ))
        })
    };
    let Guard { condition, branch, exit } = guard(file, statement)?;
    let fails = match file.view(exit) {
        (Kind::Return, value) => value.iter().all(|&value| is_plain(value)),
        (kind, _) => !matches!(kind, Kind::Break { .. } | Kind::Continue { .. }),
    };
    let is_assertion = file.called_name(exit) == Some("abort");
    fails.then(|| if is_assertion || is_plain(condition) { statement } else { branch })
}
