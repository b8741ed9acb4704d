//! The role of every named kind of the grammar.

use super::hooks::{control, declaration, expression, function};
use super::{lexer, semantics};
use crate::frontend::c_family;
use crate::frontend::driver::{Role, Table};

pub static TABLE: Table = Table {
    roles: &[
        (Role::Block, "compound_statement"),
        (Role::Statements, "translation_unit attributed_statement init_statement"),
        (Role::Evaluation, "expression_statement"),
        (Role::If, "if_statement"),
        (Role::Else, "else_clause"),
        (Role::DoWhile, "do_statement"),
        (Role::Counting, "for_statement"),
        (Role::Catch, "catch_clause"),
        (Role::Labelled, "labeled_statement"),
        (Role::Break, "break_statement"),
        (Role::Continue, "continue_statement"),
        (Role::Goto, "goto_statement"),
        (Role::Return, "return_statement co_return_statement"),
        (Role::Throw, "throw_statement"),
        (Role::Class, "struct_specifier"),
        (Role::Members, "field_declaration_list field_declaration"),
        (
            Role::Identifier,
            "identifier this offsetof_expression alignof_expression gnu_asm_expression generic_expression \
            requires_expression requires_clause",
        ),
        (Role::Number, "number_literal"),
        (Role::Text, "string_literal"),
        (Role::Character, "char_literal"),
        (Role::True, "true"),
        (Role::False, "false"),
        (Role::Null, "null"),
        (Role::Parenthesised, "parenthesized_expression"),
        (Role::Transparent, "extension_expression subscript_designator user_defined_literal"),
        (Role::Index, "subscript_expression"),
        (Role::Arguments, "argument_list"),
        (Role::Unary, "unary_expression pointer_expression sizeof_expression"),
        (Role::Assignment, "assignment_expression"),
        (Role::Increment, "update_expression"),
        (Role::Conditional, "conditional_expression"),
        (Role::Cast, "cast_expression"),
        (Role::Sequence, "comma_expression subscript_range_designator"),
        (Role::Tuple, "subscript_argument_list structured_binding_declarator"),
        (Role::List, "initializer_list"),
        (Role::Splat, "parameter_pack_expansion"),
        // Parts that the node around them reads.
        (
            Role::Ignored,
            "seh_except_clause seh_finally_clause statement_identifier field_identifier field_designator init_declarator \
            array_declarator attributed_declarator function_declarator parenthesized_declarator pointer_declarator \
            reference_declarator parameter_list parameter_declaration optional_parameter_declaration new_declarator \
            abstract_function_declarator lambda_capture_specifier lambda_capture_initializer namespace_identifier \
            declaration_list",
        ),
        // Types and attributes.
        (
            Role::Ignored,
            "abstract_array_declarator abstract_parenthesized_declarator abstract_pointer_declarator \
            abstract_reference_declarator alignas_qualifier attribute attribute_declaration attribute_specifier auto \
            bitfield_clause class_specifier decltype dependent_name dependent_type enum_specifier enumerator enumerator_list \
            ms_based_modifier ms_call_modifier ms_declspec_modifier ms_pointer_modifier ms_restrict_modifier \
            ms_signed_ptr_modifier ms_unaligned_ptr_modifier ms_unsigned_ptr_modifier noexcept placeholder_type_specifier \
            pointer_type_declarator primitive_type ref_qualifier sized_type_specifier storage_class_specifier \
            template_argument_list template_type throw_specifier trailing_return_type type_definition type_descriptor \
            type_identifier type_qualifier union_specifier",
        ),
        // What the draft leaves out, or has as one name.
        (
            Role::Ignored,
            "access_specifier alias_declaration base_class_clause character comment compound_requirement concept_definition \
            constraint_conjunction constraint_disjunction default_method_clause delete_method_clause destructor_name \
            escape_sequence explicit_function_specifier field_initializer field_initializer_list friend_declaration \
            gnu_asm_clobber_list gnu_asm_goto_list gnu_asm_input_operand gnu_asm_input_operand_list gnu_asm_output_operand \
            gnu_asm_output_operand_list gnu_asm_qualifier lambda_default_capture linkage_specification literal_suffix \
            namespace_alias_definition nested_namespace_specifier operator_cast operator_name \
            optional_type_parameter_declaration preproc_arg preproc_call preproc_def preproc_defined preproc_directive \
            preproc_elif preproc_elifdef preproc_else preproc_function_def preproc_if preproc_ifdef preproc_include \
            preproc_params pure_virtual_clause raw_string_content raw_string_delimiter raw_string_literal requirement_seq \
            simple_requirement static_assert_declaration string_content system_lib_string template_declaration \
            template_function template_instantiation template_method template_parameter_list template_template_parameter_declaration \
            type_parameter_declaration type_requirement using_declaration variadic_declarator \
            variadic_parameter_declaration variadic_type_parameter_declaration virtual_specifier",
        ),
    ],
    hooks: &[
        ("namespace_definition", function::container),
        ("function_definition", function::function),
        ("lambda_expression", function::lambda),
        ("declaration", declaration::declaration),
        ("condition_clause", control::condition),
        ("while_statement", control::while_loop),
        ("for_range_loop", control::range_loop),
        ("switch_statement", control::switch),
        ("try_statement", control::try_statement),
        ("co_await_expression co_yield_statement", control::suspension),
        ("field_expression", expression::field),
        ("call_expression compound_literal_expression", expression::call),
        ("qualified_identifier", expression::qualified_name),
        ("new_expression", expression::new_object),
        ("delete_expression", expression::delete),
        ("binary_expression", expression::binary),
        ("fold_expression", expression::fold),
        ("case_statement", c_family::hooks::inner_case),
        ("seh_try_statement", c_family::hooks::structured_exceptions),
        ("seh_leave_statement", c_family::hooks::leave),
        ("concatenated_string", c_family::hooks::joined_text),
        ("initializer_pair", c_family::hooks::designated),
    ],
    operators: &[("and", "&&"), ("or", "||"), ("not", "!")],
    has_goto: true,
    push_text: lexer::push_text,
    compound_name: expression::compound_name,
    idiom: semantics::idiom,
    ..Table::EMPTY
};

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    TABLE.assert_covers(&[tree_sitter_cpp::NODE_TYPES]);
}
