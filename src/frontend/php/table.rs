//! The role of every named kind of the grammar.

use super::{arrays, calls, control, operators, semantics, strings, variables};
use crate::frontend::driver::{Role, Table};
use crate::frontend::syntax::Field;

pub static TABLE: Table = Table {
    roles: &[
        (Role::Block, "compound_statement"),
        // The switch reads its cases.
        (Role::Statements, "program function_static_declaration case_statement default_statement"),
        (Role::Evaluation, "expression_statement"),
        (Role::Declarator, "property_element"),
        (Role::Catch, "catch_clause"),
        (Role::Finally, "finally_clause"),
        (Role::Labelled, "named_label_statement"),
        (Role::Goto, "goto_statement"),
        (Role::Return, "return_statement"),
        (Role::Method, "method_declaration property_hook"),
        (
            Role::Parameters,
            "formal_parameters simple_parameter variadic_parameter property_promotion_parameter",
        ),
        (Role::Class, "class_declaration interface_declaration trait_declaration enum_declaration"),
        (Role::Members, "declaration_list enum_declaration_list const_declaration const_element enum_case"),
        (Role::Identifier, "variable_name"),
        (Role::Number, "integer float"),
        (Role::Text, "string"),
        (Role::Null, "null"),
        (Role::Parenthesised, "parenthesized_expression"),
        // What holds a reference looks for it.
        (Role::Transparent, "by_ref"),
        (Role::Arguments, "arguments"),
        (Role::Unary, "unary_op_expression error_suppression_expression"),
        (Role::Assignment, "assignment_expression augmented_assignment_expression"),
        (Role::Increment, "update_expression"),
        (Role::Sequence, "sequence_expression"),
        (Role::Splat, "variadic_unpacking"),
        // Parts that the node around them reads.
        (
            Role::Ignored,
            "else_clause else_if_clause switch_block match_block match_condition_list match_conditional_expression \
            match_default_expression pair type_list anonymous_class anonymous_function_use_clause property_hook_list \
            cast_type reference_modifier variadic_placeholder argument_placeholder base_clause class_interface_clause",
        ),
        // Types, modifiers and attributes.
        (
            Role::Ignored,
            "bottom_type disjunctive_normal_form_type intersection_type named_type optional_type primitive_type union_type \
            abstract_modifier final_modifier readonly_modifier static_modifier var_modifier visibility_modifier operation \
            attribute attribute_group attribute_list empty_statement",
        ),
        // What the draft leaves out, or writes in another way.
        (
            Role::Ignored,
            "comment php_tag php_end_tag colon_block declare_directive declare_statement namespace_definition namespace_name \
            namespace_use_clause namespace_use_declaration namespace_use_group use_as_clause use_declaration \
            use_instead_of_clause use_list qualified_name relative_name exit_statement unset_statement escape_sequence \
            string_content heredoc heredoc_body heredoc_end heredoc_start nowdoc nowdoc_body nowdoc_string \
            shell_command_expression",
        ),
    ],
    hooks: &[
        ("if_statement", control::if_chain),
        ("while_statement", control::while_loop),
        ("do_statement", control::do_while),
        ("for_statement", control::counting),
        ("foreach_statement", control::each),
        ("switch_statement", control::switch),
        ("break_statement continue_statement", control::jump),
        ("match_expression", control::match_value),
        ("throw_expression", |this, node| this.throw(node.span(), node.first())),
        ("try_statement", control::try_statement),
        // Wherever it stands, it declares no variable.
        ("function_definition", |this, node| this.function(node)),
        ("anonymous_function arrow_function", variables::closure),
        ("property_declaration", variables::property),
        ("global_declaration", variables::global),
        ("static_variable_declaration", variables::static_variable),
        ("dynamic_variable_name", variables::dynamic),
        ("name relative_scope", calls::name),
        (
            "member_access_expression nullsafe_member_access_expression scoped_property_access_expression \
            class_constant_access_expression",
            calls::member,
        ),
        ("member_call_expression nullsafe_member_call_expression scoped_call_expression", calls::method_call),
        ("function_call_expression", calls::function_call),
        ("argument", calls::argument),
        ("object_creation_expression", calls::new_object),
        (
            "echo_statement print_intrinsic clone_expression include_expression include_once_expression \
            require_expression require_once_expression",
            calls::keyword_call,
        ),
        ("array_creation_expression", arrays::array),
        ("array_element_initializer", arrays::element),
        ("list_literal", arrays::target),
        ("subscript_expression", arrays::index),
        ("boolean", operators::boolean),
        ("conditional_expression", |this, node| this.conditional(node, Field::Body)),
        ("cast_expression", operators::cast),
        ("binary_expression", operators::binary),
        ("reference_assignment_expression", operators::reference_assignment),
        ("yield_expression", operators::yielded),
        ("encapsed_string", strings::with_fields),
    ],
    operators: &[("===", "=="), ("==", "~="), ("and", "&&"), ("or", "||"), ("?->", "?.")],
    negations: &[("<>", "==")],
    declare_variables: variables::declare_all,
    push_text: strings::push_text,
    has_goto: true,
    has_top_level_code: true,
    idiom: semantics::idiom,
    is_import: semantics::is_import,
    ..Table::EMPTY
};

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    TABLE.assert_covers(&[tree_sitter_php::PHP_ONLY_NODE_TYPES]);
}
