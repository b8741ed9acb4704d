//! The role of every named kind of the two grammars.

use super::{hooks, markup, semantics};
use crate::frontend::driver::{Role, Table};

pub static TABLE: Table = Table {
    roles: &[
        (Role::Block, "statement_block"),
        (Role::Statements, "program"),
        (Role::Evaluation, "expression_statement"),
        (Role::Declaration, "lexical_declaration"),
        (Role::FunctionWideDeclaration, "variable_declaration"),
        (Role::Declarator, "variable_declarator public_field_definition"),
        (Role::If, "if_statement"),
        (Role::While, "while_statement"),
        (Role::DoWhile, "do_statement"),
        (Role::Counting, "for_statement"),
        (Role::With, "with_statement"),
        (Role::Else, "else_clause"),
        (Role::Catch, "catch_clause"),
        (Role::Finally, "finally_clause"),
        (Role::Labelled, "labeled_statement"),
        (Role::Break, "break_statement"),
        (Role::Continue, "continue_statement"),
        (Role::Return, "return_statement"),
        (Role::Throw, "throw_statement"),
        (Role::FunctionDeclaration, "function_declaration generator_function_declaration"),
        (Role::Method, "method_definition"),
        (Role::FunctionLiteral, "arrow_function function_expression generator_function"),
        (Role::Parameters, "formal_parameters required_parameter optional_parameter"),
        (Role::Class, "class class_declaration abstract_class_declaration"),
        (
            Role::Members,
            "class_body class_heritage class_static_block decorator extends_clause enum_declaration enum_body enum_assignment",
        ),
        (
            Role::Identifier,
            "identifier property_identifier private_property_identifier this super import meta_property undefined",
        ),
        (Role::Number, "number"),
        (Role::Text, "string regex"),
        (Role::True, "true"),
        (Role::False, "false"),
        (Role::Null, "null"),
        (Role::Parenthesised, "parenthesized_expression"),
        (
            Role::Transparent,
            "as_expression satisfies_expression non_null_expression type_assertion instantiation_expression \
            computed_property_name template_substitution jsx_expression",
        ),
        (Role::Field, "member_expression"),
        (Role::Index, "subscript_expression"),
        (Role::OptionalChain, "optional_chain"),
        (Role::Call, "call_expression"),
        (Role::Arguments, "arguments"),
        (Role::Unary, "unary_expression"),
        (Role::Binary, "binary_expression"),
        (Role::Assignment, "assignment_expression augmented_assignment_expression"),
        (Role::Increment, "update_expression"),
        (Role::Conditional, "ternary_expression"),
        (Role::Await, "await_expression"),
        (Role::Sequence, "sequence_expression"),
        (Role::List, "array array_pattern"),
        (Role::Map, "object object_pattern"),
        (Role::Entry, "pair pair_pattern"),
        (Role::ShorthandEntry, "shorthand_property_identifier shorthand_property_identifier_pattern"),
        (Role::Splat, "spread_element rest_pattern"),
        (Role::Default, "assignment_pattern object_assignment_pattern"),
        // Parts that the node around them reads.
        (
            Role::Ignored,
            "switch_body switch_case switch_default statement_identifier \
            jsx_opening_element jsx_closing_element jsx_namespace_name jsx_text nested_identifier",
        ),
        // Types and signatures.
        (
            Role::Ignored,
            "abstract_method_signature accessibility_modifier adding_type_annotation ambient_declaration array_type asserts \
            asserts_annotation call_signature conditional_type constraint construct_signature constructor_type default_type \
            existential_type extends_type_clause flow_maybe_type function_type generic_type \
            implements_clause index_signature index_type_query infer_type interface_body interface_declaration \
            intersection_type literal_type lookup_type mapped_type_clause nested_type_identifier object_type \
            omitting_type_annotation opting_type_annotation optional_type override_modifier parenthesized_type \
            predefined_type property_signature readonly_type rest_type template_literal_type template_type this_type \
            tuple_type type_alias_declaration type_annotation type_arguments type_identifier type_parameter type_parameters \
            type_predicate type_predicate_annotation type_query union_type",
        ),
        // Imports, and what the draft leaves out.
        (
            Role::Ignored,
            "export_clause export_specifier import_alias import_attribute import_clause import_require_clause import_specifier \
            import_statement named_imports namespace_export namespace_import debugger_statement empty_statement comment \
            hash_bang_line html_comment html_character_reference escape_sequence string_fragment regex_flags regex_pattern",
        ),
    ],
    hooks: &[
        ("export_statement", hooks::export),
        ("internal_module module", hooks::namespace),
        ("function_signature method_signature", |this, node| this.overload(node)),
        ("for_in_statement", hooks::each),
        ("switch_statement", hooks::switch),
        ("try_statement", hooks::try_statement),
        ("new_expression", hooks::new_object),
        ("yield_expression", hooks::yielded),
        ("template_string", hooks::template),
        ("jsx_element jsx_self_closing_element", markup::element),
        ("jsx_attribute", markup::attribute),
    ],
    operators: &[("===", "=="), ("==", "~=")],
    hoists_declarations: true,
    is_import: semantics::is_import,
    has_top_level_code: true,
    has_one_number_type: true,
    ..Table::EMPTY
};

#[test]
fn every_kind_of_the_grammars_is_accounted_for() {
    TABLE.assert_covers(&[
        tree_sitter_typescript::TYPESCRIPT_NODE_TYPES,
        tree_sitter_typescript::TSX_NODE_TYPES,
    ]);
}
