//! The tree-sitter grammar, with every named kind of its nodes. Lowering matches on them without a catch-all arm, so a
//! kind that a new grammar brings fails first the test below and then the build.

use std::sync::LazyLock;

use crate::frontend::syntax::{self, Grammar, node_kinds};

node_kinds! { K:
    AliasedImport, ArgumentList, AsPattern, AssertStatement, Assignment, Attribute, AugmentedAssignment,
    Await, BinaryOperator, Block, BooleanOperator, BreakStatement, Call, CaseClause, CasePattern, Chevron,
    ClassDefinition, ClassPattern, Comment, ComparisonOperator, ComplexPattern, ConcatenatedString,
    ConditionalExpression, ConstrainedType, ContinueStatement, DecoratedDefinition, Decorator,
    DefaultParameter, DeleteStatement, DictPattern, Dictionary, DictionaryComprehension, DictionarySplat,
    DictionarySplatPattern, DottedName, ElifClause, Ellipsis, ElseClause, EscapeInterpolation,
    EscapeSequence, ExceptClause, ExecStatement, ExpressionList, ExpressionStatement, False, FinallyClause,
    Float, ForInClause, ForStatement, FormatExpression, FormatSpecifier, FunctionDefinition,
    FutureImportStatement, GeneratorExpression, GenericType, GlobalStatement, Identifier, IfClause,
    IfStatement, ImportFromStatement, ImportPrefix, ImportStatement, Integer, Interpolation,
    KeywordArgument, KeywordPattern, KeywordSeparator, Lambda, LambdaParameters, LineContinuation, List,
    ListComprehension, ListPattern, ListSplat, ListSplatPattern, MatchStatement, MemberType, Module,
    NamedExpression, None, NonlocalStatement, NotOperator, Pair, Parameters, ParenthesizedExpression,
    ParenthesizedListSplat, PassStatement, PatternList, PositionalSeparator, PrintStatement, RaiseStatement,
    RelativeImport, ReturnStatement, Set, SetComprehension, Slice, SplatPattern, SplatType, String,
    StringContent, StringEnd, StringStart, Subscript, True, TryStatement, Tuple, TuplePattern, Type,
    TypeAliasStatement, TypeConversion, TypeParameter, TypedDefaultParameter, TypedParameter, UnaryOperator,
    UnionPattern, UnionType, WhileStatement, WildcardImport, WithClause, WithItem, WithStatement, Yield,
}

pub type Node<'a> = syntax::Node<'a, K>;

pub static GRAMMAR: LazyLock<Grammar<K>> =
    LazyLock::new(|| Grammar::new(tree_sitter_python::LANGUAGE.into()));

/// The node inside any parentheses.
pub fn unparenthesised(node: Node) -> Node {
    node.unwrapped(&[K::ParenthesizedExpression])
}

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    let unaccounted = syntax::unaccounted_kinds::<K>(tree_sitter_python::NODE_TYPES);
    assert_eq!(unaccounted, Vec::<String>::new());
}
