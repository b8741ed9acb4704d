//! What the analyses know of Go, its standard library and its idioms.

use crate::frontend::conventions;
use crate::frontend::driver::{PLAIN, guard, is_null_test};
use crate::ir::{ExprId, File, Kind, Library, Naming, Null, Semantics};

pub static GO: Semantics = Semantics {
    null: Null::Value("nil"),
    names: Naming {
        type_arguments: '[',
        receiver: "",
        is_routine: |name| conventions::starts_with_assert(name) || matches!(name, "NoError" | "Helper"),
        ..PLAIN.names
    },
    library: Library {
        everyday_names: "\
        Add Background Bytes Close Context Done Error Errorf Fatal Fatalf Fprintf Get Join Len Lock Name New Printf Println \
        RLock RUnlock Set Sprintf String Unlock Write append bool byte bytes cap context copy ctx delete err error errors fmt \
        int int32 int64 len log make mu new ok os panic string strings time uint uint32 uint64 uintptr unsafe",
        diverging: &["Exit", "Fatal", "Fatalf", "Fatalln"],
        ..Library::EMPTY
    },
    ..PLAIN
};

/// `if err != nil { return ... }`
pub fn passes_on_error(file: &File, statement: ExprId) -> bool {
    let is_error = |node| matches!(file.kind(node), Kind::Var(symbol) if file.symbol_name(symbol).to_ascii_lowercase().ends_with("err"));
    guard(file, statement).is_some_and(|(condition, _)| {
        is_null_test(file, condition) && file.descendants(condition).any(is_error)
    })
}
