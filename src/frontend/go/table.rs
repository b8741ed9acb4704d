//! The role of every named kind of the grammar.

use super::{hooks, semantics};
use crate::frontend::driver::{Role, Table};

pub static TABLE: Table = Table {
    roles: &[
        (Role::Block, "block"),
        (Role::Statements, "source_file statement_list var_declaration var_spec_list const_declaration"),
        (Role::Evaluation, "expression_statement"),
        (Role::If, "if_statement"),
        (Role::Labelled, "labeled_statement"),
        (Role::Break, "break_statement"),
        (Role::Continue, "continue_statement"),
        (Role::Goto, "goto_statement"),
        (Role::Return, "return_statement"),
        (Role::FunctionDeclaration, "function_declaration"),
        (Role::FunctionLiteral, "func_literal"),
        (Role::Parameters, "parameter_list parameter_declaration variadic_parameter_declaration"),
        // Where the grammar cannot tell a type from a value, it says type.
        (
            Role::Identifier,
            "identifier blank_identifier field_identifier package_identifier type_identifier iota",
        ),
        (Role::Field, "selector_expression qualified_type"),
        (Role::Index, "index_expression generic_type type_instantiation_expression"),
        (Role::Parenthesised, "parenthesized_expression"),
        (Role::Tuple, "expression_list type_arguments type_elem"),
        (Role::Number, "int_literal float_literal imaginary_literal"),
        (Role::Text, "interpreted_string_literal raw_string_literal"),
        (Role::Character, "rune_literal"),
        (Role::True, "true"),
        (Role::False, "false"),
        (Role::Null, "nil"),
        (Role::Transparent, "literal_element"),
        (Role::Unary, "unary_expression"),
        (Role::Binary, "binary_expression"),
        (Role::Assignment, "assignment_statement short_var_declaration"),
        (Role::Increment, "inc_statement dec_statement"),
        (Role::Cast, "type_assertion_expression"),
        (Role::Arguments, "argument_list"),
        (Role::Splat, "variadic_argument"),
        // Parts that the node around them reads.
        (
            Role::Ignored,
            "communication_case default_case expression_case type_case for_clause range_clause keyed_element label_name",
        ),
        // Types, imports, and what the draft leaves out.
        (
            Role::Ignored,
            "array_type channel_type field_declaration field_declaration_list function_type implicit_length_array_type \
            interface_type map_type method_elem negated_type parenthesized_type pointer_type slice_type struct_type \
            type_alias type_constraint type_declaration type_parameter_declaration type_parameter_list type_spec \
            dot import_declaration import_spec import_spec_list package_clause empty_statement comment escape_sequence \
            interpreted_string_literal_content raw_string_literal_content",
        ),
    ],
    hooks: &[
        ("method_declaration", hooks::method),
        ("var_spec const_spec", hooks::specification),
        ("for_statement", hooks::repetition),
        ("expression_switch_statement type_switch_statement", hooks::switch),
        ("select_statement", hooks::select),
        ("fallthrough_statement", hooks::fall_through),
        ("defer_statement go_statement send_statement", hooks::effect),
        ("receive_statement", hooks::receive),
        ("call_expression", hooks::call),
        ("type_conversion_expression", hooks::conversion),
        ("slice_expression", hooks::slice),
        ("composite_literal literal_value", hooks::composite),
    ],
    underscore_is_wildcard: true,
    has_goto: true,
    idiom: semantics::idiom,
    ..Table::EMPTY
};

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    TABLE.assert_covers(&[tree_sitter_go::NODE_TYPES]);
}
