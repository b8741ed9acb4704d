//! The role of every named kind of the grammar.

use super::hooks;
use crate::frontend::c_family;
use crate::frontend::driver::{Role, Table};

pub static TABLE: Table = Table {
    roles: &[
        (Role::Block, "compound_statement"),
        (Role::Statements, "translation_unit attributed_statement"),
        (Role::Evaluation, "expression_statement"),
        (Role::If, "if_statement"),
        (Role::Else, "else_clause"),
        (Role::While, "while_statement"),
        (Role::DoWhile, "do_statement"),
        (Role::Counting, "for_statement"),
        (Role::Labelled, "labeled_statement"),
        (Role::Break, "break_statement"),
        (Role::Continue, "continue_statement"),
        (Role::Goto, "goto_statement"),
        (Role::Return, "return_statement"),
        (Role::Parameters, "parameter_list parameter_declaration"),
        (
            Role::Identifier,
            "identifier offsetof_expression alignof_expression gnu_asm_expression generic_expression",
        ),
        (Role::Number, "number_literal"),
        (Role::Text, "string_literal"),
        (Role::Character, "char_literal"),
        (Role::True, "true"),
        (Role::False, "false"),
        (Role::Null, "null"),
        (Role::Parenthesised, "parenthesized_expression"),
        (Role::Transparent, "extension_expression subscript_designator"),
        (Role::Field, "field_expression"),
        (Role::Index, "subscript_expression"),
        (Role::Call, "call_expression"),
        (Role::Arguments, "argument_list"),
        (Role::Unary, "unary_expression pointer_expression sizeof_expression"),
        (Role::Binary, "binary_expression"),
        (Role::Assignment, "assignment_expression"),
        (Role::Increment, "update_expression"),
        (Role::Conditional, "conditional_expression"),
        (Role::Cast, "cast_expression compound_literal_expression"),
        (Role::Sequence, "comma_expression subscript_range_designator"),
        (Role::List, "initializer_list"),
        // Parts that the node around them reads.
        (
            Role::Ignored,
            "seh_except_clause seh_finally_clause statement_identifier field_identifier field_designator \
            init_declarator array_declarator attributed_declarator function_declarator parenthesized_declarator \
            pointer_declarator gnu_asm_clobber_list gnu_asm_goto_list gnu_asm_input_operand gnu_asm_input_operand_list \
            gnu_asm_output_operand gnu_asm_output_operand_list gnu_asm_qualifier",
        ),
        // Types and attributes.
        (
            Role::Ignored,
            "abstract_array_declarator abstract_function_declarator abstract_parenthesized_declarator \
            abstract_pointer_declarator alignas_qualifier attribute attribute_declaration attribute_specifier bitfield_clause \
            enum_specifier enumerator enumerator_list field_declaration field_declaration_list macro_type_specifier \
            ms_based_modifier ms_call_modifier ms_declspec_modifier ms_pointer_modifier ms_restrict_modifier \
            ms_signed_ptr_modifier ms_unaligned_ptr_modifier ms_unsigned_ptr_modifier primitive_type sized_type_specifier \
            storage_class_specifier struct_specifier type_definition type_descriptor type_identifier type_qualifier \
            union_specifier variadic_parameter",
        ),
        // What the draft leaves out.
        (
            Role::Ignored,
            "preproc_arg preproc_call preproc_def preproc_defined preproc_directive preproc_elif preproc_elifdef preproc_else \
            preproc_function_def preproc_if preproc_ifdef preproc_include preproc_params system_lib_string declaration_list \
            linkage_specification character comment escape_sequence string_content",
        ),
    ],
    hooks: &[
        ("function_definition", hooks::function),
        ("declaration", hooks::declaration),
        ("switch_statement", hooks::switch),
        ("case_statement", c_family::hooks::inner_case),
        ("seh_try_statement", c_family::hooks::structured_exceptions),
        ("seh_leave_statement", c_family::hooks::leave),
        ("concatenated_string", c_family::hooks::joined_text),
        ("initializer_pair", c_family::hooks::designated),
    ],
    has_goto: true,
    idiom: c_family::semantics::idiom,
    ..Table::EMPTY
};

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    TABLE.assert_covers(&[tree_sitter_c::NODE_TYPES]);
}
