//! The role of every named kind of the grammar.

use super::{accesses, creations, functions, literals, operators, patterns, queries, semantics, statements};
use crate::frontend::driver::{Role, Table};

pub static TABLE: Table = Table {
    roles: &[
        (Role::Block, "block"),
        (Role::Statements, "global_statement checked_statement unsafe_statement"),
        (Role::Evaluation, "expression_statement"),
        (Role::If, "if_statement"),
        (Role::While, "while_statement"),
        (Role::DoWhile, "do_statement"),
        (Role::Counting, "for_statement"),
        (Role::Catch, "catch_clause"),
        (Role::Finally, "finally_clause"),
        (Role::Labelled, "labeled_statement"),
        (Role::Break, "break_statement"),
        (Role::Continue, "continue_statement"),
        (Role::Return, "return_statement"),
        (Role::Throw, "throw_statement"),
        (
            Role::Class,
            "class_declaration struct_declaration interface_declaration record_declaration union_declaration enum_declaration",
        ),
        (Role::Members, "declaration_list base_list primary_constructor_base_type"),
        (Role::Identifier, "identifier implicit_parameter predefined_type"),
        (Role::Text, "string_literal verbatim_string_literal raw_string_literal"),
        (Role::Character, "character_literal"),
        (Role::Null, "null_literal"),
        (Role::Parenthesised, "parenthesized_expression"),
        (
            Role::Transparent,
            "generic_name arrow_expression_clause when_clause catch_filter_clause unsafe_expression collection_element \
            expression_element",
        ),
        (Role::Arguments, "argument_list"),
        (Role::Binary, "binary_expression"),
        (Role::Conditional, "conditional_expression"),
        (Role::Cast, "cast_expression"),
        (Role::Await, "await_expression"),
        (Role::Tuple, "tuple_expression bracketed_argument_list"),
        (Role::List, "initializer_expression collection_expression"),
        (Role::Splat, "spread_element"),
        // Parts that the node around them reads.
        (
            Role::Ignored,
            "accessor_declaration accessor_list bracketed_parameter_list parameter parameter_list receiver_parameter \
            constructor_initializer extension_body variable_declarator catch_declaration switch_body switch_section \
            switch_expression_arm with_initializer interpolation interpolation_alignment_clause from_clause group_clause \
            join_clause join_into_clause let_clause order_by_clause select_clause where_clause positional_pattern_clause \
            property_pattern_clause subpattern parenthesized_variable_designation",
        ),
        // Types and attributes.
        (
            Role::Ignored,
            "array_rank_specifier array_type calling_convention constructor_constraint explicit_interface_specifier \
            function_pointer_parameter function_pointer_type implicit_type modifier nullable_type pointer_type ref_type \
            scoped_type tuple_element tuple_type type_argument_list type_parameter type_parameter_constraint \
            type_parameter_constraints_clause type_parameter_list union_case_list attribute attribute_argument \
            attribute_argument_list attribute_list attribute_target_specifier delegate_declaration empty_statement",
        ),
        // What the draft leaves out.
        (
            Role::Ignored,
            "using_directive extern_alias_directive global_attribute file_scoped_namespace_declaration enum_member_declaration \
            enum_member_declaration_list comment documentation_comment character_literal_content escape_sequence \
            string_content string_literal_content string_literal_encoding raw_string_content raw_string_end raw_string_start \
            interpolation_brace interpolation_format_clause interpolation_quote interpolation_start shebang_directive \
            ignored_directive directive_kind directive_name directive_separator directive_value preproc_arg preproc_define \
            preproc_else preproc_endif preproc_endregion preproc_error preproc_if preproc_invalid preproc_line \
            preproc_nullable preproc_pragma preproc_region preproc_undef preproc_warning unary_expression",
        ),
    ],
    hooks: &[
        ("compilation_unit", functions::file),
        ("namespace_declaration", functions::namespace),
        ("extension_declaration", functions::extension),
        (
            "method_declaration constructor_declaration destructor_declaration operator_declaration \
            conversion_operator_declaration property_declaration indexer_declaration event_declaration",
            functions::member,
        ),
        ("field_declaration event_field_declaration", functions::field),
        ("local_function_statement", functions::local_function),
        ("lambda_expression anonymous_method_expression", functions::lambda),
        ("local_declaration_statement", statements::declaration),
        ("variable_declaration", statements::variables),
        ("using_statement", statements::using),
        ("lock_statement", statements::lock),
        ("fixed_statement", statements::fixed),
        ("foreach_statement", statements::each),
        ("switch_statement", statements::switch),
        ("goto_statement", statements::goto),
        ("try_statement", statements::try_statement),
        ("yield_statement", statements::yield_statement),
        (
            "member_access_expression qualified_name alias_qualified_name member_binding_expression invocation_expression \
            element_access_expression element_binding_expression conditional_access_expression",
            accesses::access,
        ),
        ("argument", accesses::argument),
        ("ref_expression", accesses::reference),
        ("object_creation_expression implicit_object_creation_expression", creations::object),
        ("anonymous_object_creation_expression", creations::anonymous_object),
        ("with_expression", creations::changed_copy),
        ("with_element", creations::collection_arguments),
        (
            "array_creation_expression implicit_array_creation_expression stackalloc_expression implicit_stackalloc_expression",
            creations::array,
        ),
        ("assignment_expression", operators::assignment),
        ("declaration_expression", operators::target),
        ("prefix_unary_expression", operators::prefix),
        ("postfix_unary_expression", operators::postfix),
        ("as_expression", operators::conversion),
        ("range_expression", operators::range),
        ("throw_expression", |this, node| this.throw(node.span(), node.first())),
        (
            "checked_expression default_expression sizeof_expression typeof_expression makeref_expression reftype_expression \
            refvalue_expression",
            operators::keyword,
        ),
        ("is_expression is_pattern_expression", patterns::test),
        ("switch_expression", patterns::switch),
        (
            "and_pattern or_pattern negated_pattern parenthesized_pattern constant_pattern declaration_pattern discard \
            list_pattern slice_pattern recursive_pattern relational_pattern type_pattern var_pattern",
            patterns::pattern,
        ),
        ("query_expression", queries::query),
        ("integer_literal real_literal", literals::number),
        ("boolean_literal", literals::boolean),
        ("interpolated_string_expression", literals::interpolated),
    ],
    hoisted_kind: Some("local_function_statement"),
    has_goto: true,
    push_text: literals::push_text,
    idiom: semantics::idiom,
    ..Table::EMPTY
};

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    TABLE.assert_covers(&[tree_sitter_c_sharp::NODE_TYPES]);
}
