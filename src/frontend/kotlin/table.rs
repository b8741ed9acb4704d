//! The role of every named kind of the grammar. It names hardly any fields, so most constructs have a hook.

use super::{control, expressions, functions, head, semantics, strings, variables};
use crate::frontend::driver::{Role, Table};

pub static TABLE: Table = Table {
    roles: &[
        (Role::Block, "control_structure_body function_body"),
        (Role::Statements, "source_file statements"),
        (Role::Identifier, "simple_identifier type_identifier"),
        (Role::Number, "integer_literal"),
        (Role::Character, "character_literal"),
        (Role::Null, "null_literal"),
        (Role::Parenthesised, "parenthesized_expression"),
        (Role::Transparent, "guard_condition"),
        (
            Role::Binary,
            "additive_expression multiplicative_expression comparison_expression equality_expression \
            conjunction_expression disjunction_expression",
        ),
        (Role::List, "collection_literal"),
        (Role::Splat, "spread_expression"),
        // Parts that the node around them reads.
        (
            Role::Ignored,
            "annotated_lambda binding_pattern_kind call_suffix catch_block class_body class_parameter delegation_specifier \
            finally_block function_value_parameters indexing_suffix label lambda_parameters multi_variable_declaration \
            navigation_suffix parameter primary_constructor range_test secondary_constructor type_test user_type \
            value_arguments variable_declaration when_condition when_entry when_subject",
        ),
        // What the draft leaves out, or writes in another way.
        (
            Role::Ignored,
            "annotation anonymous_initializer bin_literal character_escape_seq class_modifier companion_object \
            enum_class_body enum_entry explicit_delegation file_annotation function_modifier function_type \
            function_type_parameters getter hex_literal identifier import_alias import_header import_list \
            inheritance_modifier interpolated_expression interpolated_identifier interpolation_expression_end \
            interpolation_expression_start interpolation_identifier_start line_comment long_literal member_modifier modifiers \
            multiline_comment not_nullable_type nullable_type object_declaration package_header parameter_modifier \
            parameter_modifiers parameter_with_optional_type parenthesized_type parenthesized_user_type platform_modifier \
            property_modifier quest real_literal receiver_type reification_modifier setter shebang_line string_content \
            type_alias type_arguments type_constraint type_constraints type_modifiers type_parameter \
            type_parameter_modifiers type_parameters type_projection type_projection_modifiers unsigned_literal \
            use_site_target variance_modifier visibility_modifier wildcard_import",
        ),
    ],
    hooks: &[
        ("function_declaration class_declaration", functions::local),
        ("anonymous_function", functions::anonymous),
        ("lambda_literal", functions::lambda),
        ("object_literal", functions::class),
        ("property_declaration destructuring_declaration", variables::variable),
        ("property_delegate", variables::delegate),
        ("if_expression", control::if_chain),
        ("when_expression", control::when),
        ("try_expression", control::try_expression),
        ("for_statement", control::each),
        ("while_statement", control::while_loop),
        ("do_while_statement", control::do_while),
        ("jump_expression", control::jump),
        ("this_expression super_expression", expressions::receiver),
        ("navigation_expression indexing_expression directly_assignable_expression", expressions::access),
        ("callable_reference", expressions::callable_reference),
        ("call_expression", expressions::call),
        ("value_argument", expressions::argument),
        ("infix_expression", expressions::infix),
        ("constructor_invocation constructor_delegation_call", expressions::other_constructor),
        ("prefix_expression", expressions::prefix),
        ("postfix_expression", expressions::postfix),
        ("assignment", expressions::assignment),
        ("elvis_expression", expressions::elvis),
        ("range_expression", expressions::range),
        ("check_expression", expressions::check),
        ("as_expression", expressions::cast),
        ("boolean_literal", expressions::boolean),
        ("string_literal", strings::plain),
    ],
    operators: &[("===", "is")],
    unquoted: head::unquoted,
    underscore_is_wildcard: true,
    has_top_level_code: true,
    idiom: semantics::idiom,
    ..Table::EMPTY
};

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    TABLE.assert_covers(&[tree_sitter_kotlin_sg::NODE_TYPES]);
}
