//! What holds for most languages. Each takes from here what it does not say itself.

use crate::frontend::conventions;
use crate::ir::{Inlining, Kind, Library, Null, Semantics};

pub const PLAIN: Semantics = Semantics {
    assignment_has_value: true,
    may_raise: |kind| conventions::is_call_or_access(kind) || matches!(kind, Kind::Construct(_)),
    variables_may_be_unbound: false,
    variables_are_block_scoped: true,
    hoists_functions: false,
    nothing_is_null: false,
    values_move: false,
    mutation_is_exclusive: false,
    types_are_enforced: true,
    has_truthiness: false,
    booleans_are_integers: false,
    has_properties: false,
    methods_can_be_overridden: true,
    enums_are_classes: false,
    patterns_test_classes: true,
    has_fixed_length_arrays: false,
    has_borrows: false,
    contexts_may_suppress: false,
    goto_runs_cleanups: true,
    integers_are_bounded: false,
    integer_division_truncates: false,
    constant_patterns_test_identity: false,
    patterns_are_expressions: true,
    guard_is_tried_for_each_alternative: false,
    has_match_analysis: false,
    null: Null::Value("null"),
    classes: None,
    names: conventions::NAMING,
    notation: conventions::NOTATION,
    library: Library::EMPTY,
    inlining: Inlining::PLAIN,
};
