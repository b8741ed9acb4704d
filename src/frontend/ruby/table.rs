//! The role of every named kind of the grammar.

use super::{calls, control, functions, names, patterns, semantics, strings, values};
use crate::frontend::driver::{Role, Table};
use crate::ir::Kind;

pub static TABLE: Table = Table {
    roles: &[
        (Role::Statements, "program"),
        (Role::Class, "class module singleton_class"),
        // As parts of a class. Elsewhere the node around them reads them.
        (Role::Members, "body_statement superclass rescue else ensure then"),
        (Role::Number, "integer float complex rational"),
        (Role::True, "true"),
        (Role::False, "false"),
        (Role::Null, "nil"),
        (Role::Unary, "unary"),
        (Role::Conditional, "conditional"),
        (Role::List, "array"),
        (Role::Map, "hash"),
        (Role::Transparent, "pattern"),
        // Parts that the node around them reads.
        (
            Role::Ignored,
            "argument_list block block_body do do_block elsif exception_variable exceptions hash_key_symbol if_guard in \
            in_clause unless_guard when destructured_left_assignment left_assignment_list rest_assignment \
            right_assignment_list empty_statement",
        ),
        // Parameters and patterns.
        (
            Role::Ignored,
            "block_parameter block_parameters destructured_parameter forward_parameter hash_splat_nil hash_splat_parameter \
            keyword_parameter lambda_parameters method_parameters optional_parameter splat_parameter alternative_pattern \
            array_pattern as_pattern expression_reference_pattern find_pattern hash_pattern keyword_pattern \
            parenthesized_pattern variable_reference_pattern",
        ),
        // What the draft writes in another way.
        (
            Role::Ignored,
            "bare_string bare_symbol begin_block character class_variable comment delimited_symbol encoding end_block \
            escape_sequence file global_variable heredoc_beginning heredoc_body heredoc_content heredoc_end line operator \
            regex setter string_array string_content subshell symbol_array uninterpreted",
        ),
    ],
    hooks: &[
        ("identifier constant instance_variable self", names::name),
        ("scope_resolution", names::constant_path),
        ("string simple_symbol chained_string", strings::literal),
        ("pair", |this, node| values::pair(this, node, Kind::Member)),
        ("splat_argument hash_splat_argument forward_argument", values::spread),
        ("range", values::range),
        ("binary", values::binary),
        ("call", calls::call),
        ("block_argument", calls::block_argument),
        ("yield", calls::yielded),
        ("super", calls::parent),
        ("element_reference", calls::index),
        ("alias undef", |this, node| this.opaque(node.span())),
        ("assignment", patterns::assignment),
        ("operator_assignment", patterns::update),
        ("match_pattern test_pattern", patterns::one_line_match),
        ("method singleton_method", functions::method),
        ("lambda", functions::lambda),
        ("parenthesized_statements interpolation", control::parenthesised),
        ("if unless", control::branches),
        ("if_modifier unless_modifier", control::modified),
        ("while until", control::while_loop),
        ("while_modifier until_modifier", control::repeated),
        ("for", control::for_loop),
        ("case case_match", control::case),
        ("begin", control::begin),
        ("rescue_modifier", control::rescued),
        ("return break next redo retry", control::jump),
    ],
    operators: &[("and", "&&"), ("or", "||"), ("not", "!"), ("&.", "?.")],
    negations: &[("!~", "=~")],
    has_top_level_code: true,
    has_bare_bodies: true,
    idiom: semantics::idiom,
    is_import: semantics::is_import,
    ..Table::EMPTY
};

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    TABLE.assert_covers(&[tree_sitter_ruby::NODE_TYPES]);
}
