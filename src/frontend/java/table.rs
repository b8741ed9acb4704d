//! The role of every named kind of the grammar.

use super::{hooks, semantics};
use crate::frontend::driver::{Role, Table};

pub static TABLE: Table = Table {
    roles: &[
        (Role::Block, "block constructor_body"),
        (Role::Statements, "program"),
        (Role::Evaluation, "expression_statement"),
        (Role::Declaration, "local_variable_declaration"),
        (Role::Declarator, "variable_declarator"),
        (Role::If, "if_statement"),
        (Role::While, "while_statement"),
        (Role::DoWhile, "do_statement"),
        (Role::Counting, "for_statement"),
        (Role::With, "synchronized_statement"),
        (Role::Catch, "catch_clause"),
        (Role::Finally, "finally_clause"),
        (Role::Labelled, "labeled_statement"),
        (Role::Break, "break_statement"),
        (Role::Continue, "continue_statement"),
        (Role::Return, "return_statement"),
        (Role::Throw, "throw_statement"),
        (Role::Method, "method_declaration constructor_declaration compact_constructor_declaration"),
        (Role::FunctionLiteral, "lambda_expression"),
        (Role::Parameters, "formal_parameters inferred_parameters formal_parameter spread_parameter"),
        (
            Role::Class,
            "class_declaration interface_declaration enum_declaration record_declaration annotation_type_declaration",
        ),
        (
            Role::Members,
            "class_body interface_body enum_body enum_body_declarations annotation_type_body enum_constant field_declaration \
            constant_declaration static_initializer",
        ),
        (Role::Identifier, "identifier this super underscore_pattern class_literal"),
        (
            Role::Number,
            "decimal_integer_literal hex_integer_literal octal_integer_literal binary_integer_literal decimal_floating_point_literal hex_floating_point_literal",
        ),
        (Role::Text, "string_literal"),
        (Role::Character, "character_literal"),
        (Role::True, "true"),
        (Role::False, "false"),
        (Role::Null, "null_literal"),
        (Role::Parenthesised, "parenthesized_expression"),
        (Role::Transparent, "dimensions_expr guard pattern"),
        (Role::Index, "array_access"),
        (Role::Unary, "unary_expression"),
        (Role::Binary, "binary_expression"),
        (Role::Assignment, "assignment_expression"),
        (Role::Increment, "update_expression"),
        (Role::Conditional, "ternary_expression"),
        (Role::Cast, "cast_expression"),
        (Role::Sequence, "template_expression"),
        (Role::List, "array_initializer"),
        // Parts that the node around them reads.
        (
            Role::Ignored,
            "catch_formal_parameter catch_type resource resource_specification switch_block \
            switch_block_statement_group switch_label switch_rule record_pattern_body",
        ),
        (Role::Arguments, "argument_list"),
        // Types, annotations, modules, and what the draft leaves out.
        (
            Role::Ignored,
            "annotated_type array_type boolean_type dimensions extends_interfaces floating_point_type generic_type integral_type \
            permits receiver_parameter scoped_type_identifier super_interfaces superclass throws type_arguments type_bound \
            type_identifier type_list type_parameter type_parameters void_type wildcard modifier modifiers visibility \
            annotation annotation_argument_list annotation_type_element_declaration element_value_array_initializer \
            element_value_pair marker_annotation asterisk import_declaration package_declaration scoped_identifier \
            module_body module_declaration exports_module_directive opens_module_directive provides_module_directive \
            requires_modifier requires_module_directive uses_module_directive block_comment line_comment escape_sequence \
            multiline_string_fragment string_fragment string_interpolation",
        ),
    ],
    hooks: &[
        ("enhanced_for_statement", hooks::each),
        ("switch_expression", hooks::switch),
        ("yield_statement", hooks::switch_value),
        ("try_statement try_with_resources_statement", hooks::try_statement),
        ("assert_statement", hooks::assertion),
        ("field_access", hooks::field),
        ("method_invocation", hooks::call),
        ("explicit_constructor_invocation", hooks::other_constructor),
        ("method_reference", hooks::method_reference),
        ("object_creation_expression", hooks::new_object),
        ("array_creation_expression", hooks::new_array),
        ("instanceof_expression", hooks::instance_test),
        ("type_pattern record_pattern record_pattern_component", hooks::pattern),
    ],
    underscore_is_wildcard: true,
    calls_only_methods: true,
    idiom: semantics::idiom,
    ..Table::EMPTY
};

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    TABLE.assert_covers(&[tree_sitter_java_orchard::NODE_TYPES]);
}
