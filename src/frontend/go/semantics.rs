//! What the analyses know of Go, its standard library and its idioms.

use crate::frontend::conventions;
use crate::frontend::driver::{Guard, PLAIN, guard, is_null_test};
use crate::ir::{ExprId, File, Inlining, Kind, Library, NameList, Naming, Null, Semantics};

pub static GO: Semantics = Semantics {
    null: Null::Value("nil"),
    names: Naming {
        type_arguments: '[',
        receiver: "",
        is_routine: |name| conventions::starts_with_assert(name) || matches!(name, "NoError" | "Helper"),
        ..PLAIN.names
    },
    library: Library {
        statement_worth: 1,
        everyday_names: "\
        Add Background Bytes Close Context Done Error Errorf Fatal Fatalf Fprintf Get Join Len Lock Name New Printf Println \
        RLock RUnlock Set Sprintf String Unlock Write append bool byte bytes cap context copy ctx delete err error errors fmt \
        int int32 int64 len log make mu new ok os panic string strings time uint uint32 uint64 uintptr unsafe",
        diverging: &["Exit", "Fatal", "Fatalf", "Fatalln"],
        deferring: &["defer"],
        ..Library::EMPTY
    },
    inlining: INLINING,
    ..PLAIN
};

const INLINING: Inlining = Inlining {
    sharing_marks: &['*', '['],
    pure_calls: NameList(
        "Contains Errorf HasPrefix HasSuffix Len Sprintf String cap float64 int int32 int64 len string uint uint32 uint64",
    ),
    making_calls: NameList("make new"),
    never_null: NameList("Errorf New make new"),
    is_like_error: |name| {
        ["Err", "err"].iter().any(|start| name.strip_prefix(start).is_some_and(conventions::is_capitalised))
    },
    tied_to_function: NameList("Caller recover"),
    number_types: NameList("float32 float64 int int8 int16 int32 int64 uint uint8 uint16 uint32 uint64"),
    converting_calls: NameList("int int32 int64 string uint uint32 uint64"),
    formatting_calls: NameList(
        "Debugf Errorf Fatalf Fprintf Infof Logf Printf Sprintf Tracef Warnf Warningf Wrapf",
    ),
    ..Inlining::PLAIN
};

/// `if err != nil { return ... }`, `if !ok { return ... }`, `defer file.Close()` and `var total int`.
pub fn idiom(file: &File, statement: ExprId) -> Option<ExprId> {
    let has = |condition, wanted: &str| {
        let is_named = |node| matches!(file.kind(node), Kind::Var(symbol) if file.symbol_name(symbol).to_ascii_lowercase().contains(wanted));
        file.children(condition).iter().flat_map(|&part| file.descendants(part)).take(3).any(is_named)
    };
    let is_idiom = match file.view(statement) {
        (Kind::Effect(_), &[call]) => {
            matches!(file.called_name(call), Some("Close" | "Unlock" | "RUnlock" | "Done" | "Stop"))
        }
        (Kind::Assign, &[_, value]) => matches!(file.view(value), (Kind::Construct(_), [])),
        _ => guard(file, statement).is_some_and(|Guard { condition, .. }| {
            (is_null_test(file, condition) && has(condition, "err"))
                || (matches!(file.view(condition), (Kind::Not, &[flag]) if file.children(flag).is_empty())
                    && has(condition, "ok"))
        }),
    };
    is_idiom.then_some(statement)
}
