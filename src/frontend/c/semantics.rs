//! What the analyses know of C and its standard library.

use crate::frontend::c_family::semantics::INLINING;
use crate::frontend::driver::PLAIN;
use crate::ir::{Library, Naming, Null, Semantics};

pub static C: Semantics = Semantics {
    // A `__finally` does run, but to draw that would change fingerprints under this tag.
    goto_runs_cleanups: false,
    has_truthiness: true,
    booleans_are_integers: true,
    null: Null::Value("NULL"),
    names: Naming {
        receiver: "",
        is_routine: |name| name.to_ascii_lowercase().contains("assert"),
        ..PLAIN.names
    },
    library: Library {
        statement_worth: 1,
        everyday_names: "\
        EINVAL ENOMEM abort assert buf calloc char data err errno error exit flags fprintf free int len long malloc memcmp \
        memcpy memset name next printf realloc res result ret size size_t snprintf sprintf stderr strchr strcmp strcpy \
        strlen strncmp type unsigned value void",
        diverging: &["exit", "_exit", "_Exit", "abort", "longjmp"],
        ..Library::EMPTY
    },
    inlining: INLINING,
    ..PLAIN
};
