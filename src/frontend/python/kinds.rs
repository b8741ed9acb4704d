//! Every named node kind of the grammar. Lowering matches on them without a catch-all arm, so a
//! kind that a new grammar brings fails first the test below and then the build.

use crate::frontend::syntax::node_kinds;

node_kinds!(K {
    AliasedImport = "aliased_import", ArgumentList = "argument_list", AsPattern = "as_pattern",
    AssertStatement = "assert_statement", Assignment = "assignment", Attribute = "attribute",
    AugmentedAssignment = "augmented_assignment", Await = "await",
    BinaryOperator = "binary_operator", Block = "block", BooleanOperator = "boolean_operator",
    BreakStatement = "break_statement", Call = "call", CaseClause = "case_clause",
    CasePattern = "case_pattern", Chevron = "chevron", ClassDefinition = "class_definition",
    ClassPattern = "class_pattern", Comment = "comment", ComparisonOperator = "comparison_operator",
    ComplexPattern = "complex_pattern", ConcatenatedString = "concatenated_string",
    ConditionalExpression = "conditional_expression", ConstrainedType = "constrained_type",
    ContinueStatement = "continue_statement", DecoratedDefinition = "decorated_definition",
    Decorator = "decorator", DefaultParameter = "default_parameter",
    DeleteStatement = "delete_statement", DictPattern = "dict_pattern", Dictionary = "dictionary",
    DictionaryComprehension = "dictionary_comprehension", DictionarySplat = "dictionary_splat",
    DictionarySplatPattern = "dictionary_splat_pattern", DottedName = "dotted_name",
    ElifClause = "elif_clause", Ellipsis = "ellipsis", ElseClause = "else_clause",
    EscapeInterpolation = "escape_interpolation", EscapeSequence = "escape_sequence",
    ExceptClause = "except_clause", ExecStatement = "exec_statement",
    ExpressionList = "expression_list", ExpressionStatement = "expression_statement",
    False = "false", FinallyClause = "finally_clause", Float = "float",
    ForInClause = "for_in_clause", ForStatement = "for_statement",
    FormatExpression = "format_expression", FormatSpecifier = "format_specifier",
    FunctionDefinition = "function_definition", FutureImportStatement = "future_import_statement",
    GeneratorExpression = "generator_expression", GenericType = "generic_type",
    GlobalStatement = "global_statement", Identifier = "identifier", IfClause = "if_clause",
    IfStatement = "if_statement", ImportFromStatement = "import_from_statement",
    ImportPrefix = "import_prefix", ImportStatement = "import_statement", Integer = "integer",
    Interpolation = "interpolation", KeywordArgument = "keyword_argument",
    KeywordPattern = "keyword_pattern", KeywordSeparator = "keyword_separator", Lambda = "lambda",
    LambdaParameters = "lambda_parameters", LineContinuation = "line_continuation", List = "list",
    ListComprehension = "list_comprehension", ListPattern = "list_pattern",
    ListSplat = "list_splat", ListSplatPattern = "list_splat_pattern",
    MatchStatement = "match_statement", MemberType = "member_type", Module = "module",
    NamedExpression = "named_expression", None = "none", NonlocalStatement = "nonlocal_statement",
    NotOperator = "not_operator", Pair = "pair", Parameters = "parameters",
    ParenthesizedExpression = "parenthesized_expression",
    ParenthesizedListSplat = "parenthesized_list_splat", PassStatement = "pass_statement",
    PatternList = "pattern_list", PositionalSeparator = "positional_separator",
    PrintStatement = "print_statement", RaiseStatement = "raise_statement",
    RelativeImport = "relative_import", ReturnStatement = "return_statement", Set = "set",
    SetComprehension = "set_comprehension", Slice = "slice", SplatPattern = "splat_pattern",
    SplatType = "splat_type", String = "string", StringContent = "string_content",
    StringEnd = "string_end", StringStart = "string_start", Subscript = "subscript", True = "true",
    TryStatement = "try_statement", Tuple = "tuple", TuplePattern = "tuple_pattern", Type = "type",
    TypeAliasStatement = "type_alias_statement", TypeConversion = "type_conversion",
    TypeParameter = "type_parameter", TypedDefaultParameter = "typed_default_parameter",
    TypedParameter = "typed_parameter", UnaryOperator = "unary_operator",
    UnionPattern = "union_pattern", UnionType = "union_type", WhileStatement = "while_statement",
    WildcardImport = "wildcard_import", WithClause = "with_clause", WithItem = "with_item",
    WithStatement = "with_statement", Yield = "yield",
});

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    let unaccounted = crate::frontend::syntax::unaccounted_kinds::<K>(tree_sitter_python::NODE_TYPES);
    assert_eq!(unaccounted, Vec::<String>::new());
}
