//! The tree-sitter grammar, with every named kind of its nodes. Lowering matches on them without a catch-all arm, so a
//! kind that a new grammar brings fails first the test below and then the build.

use std::sync::LazyLock;

use crate::frontend::syntax::{self, Grammar, node_kinds};
use crate::ir::Kind;

node_kinds! { K:
    AbstractType, Arguments, ArrayExpression, ArrayType, AssignmentExpression, AssociatedType, AsyncBlock,
    Attribute, AttributeItem, AwaitExpression, BaseFieldInitializer, BinaryExpression, Block, BlockComment,
    BooleanLiteral, BoundedType, BracketedType, BreakExpression, CallExpression, CapturedPattern,
    CharLiteral, ClosureExpression, ClosureParameters, CompoundAssignmentExpr, ConstBlock, ConstItem,
    ConstParameter, ContinueExpression, Crate, DeclarationList, DocComment, DynamicType, ElseClause,
    EmptyStatement, EnumItem, EnumVariant, EnumVariantList, EscapeSequence, ExpressionStatement,
    ExternCrateDeclaration, ExternModifier, FieldDeclaration, FieldDeclarationList, FieldExpression,
    FieldIdentifier, FieldInitializer, FieldInitializerList, FieldPattern, FloatLiteral, ForExpression,
    ForLifetimes, ForeignModItem, FragmentSpecifier, FunctionItem, FunctionModifiers, FunctionSignatureItem,
    FunctionType, GenBlock, GenericFunction, GenericPattern, GenericType, GenericTypeWithTurbofish,
    HigherRankedTraitBound, Identifier, IfExpression, ImplItem, IndexExpression, InnerAttributeItem,
    InnerDocCommentMarker, IntegerLiteral, Label, LetChain, LetCondition, LetDeclaration, Lifetime,
    LifetimeParameter, LineComment, LoopExpression, MacroDefinition, MacroInvocation, MacroRule, MatchArm,
    MatchBlock, MatchExpression, MatchPattern, Metavariable, ModItem, MutPattern, MutableSpecifier,
    NegativeLiteral, NeverType, OrPattern, OrderedFieldDeclarationList, OuterDocCommentMarker, Parameter,
    Parameters, ParenthesizedExpression, PointerType, PrimitiveType, QualifiedType, RangeExpression,
    RangePattern, RawStringLiteral, RefPattern, ReferenceExpression, ReferencePattern, ReferenceType,
    RemainingFieldPattern, RemovedTraitBound, ReturnExpression, ScopedIdentifier, ScopedTypeIdentifier,
    ScopedUseList, SelfValue = "Self", SelfParameter, Shebang, ShorthandFieldIdentifier,
    ShorthandFieldInitializer, SlicePattern, SourceFile, StaticItem, StringContent, StringLiteral,
    StructExpression, StructItem, StructPattern, Super, TokenBindingPattern, TokenRepetition,
    TokenRepetitionPattern, TokenTree, TokenTreePattern, TraitBounds, TraitItem, TryBlock, TryExpression,
    TupleExpression, TuplePattern, TupleStructPattern, TupleType, TypeArguments, TypeBinding,
    TypeCastExpression, TypeIdentifier, TypeItem, TypeParameter, TypeParameters, UnaryExpression, UnionItem,
    UnitExpression, UnitType, UnsafeBlock, UseAsClause, UseBounds, UseDeclaration, UseList, UseWildcard,
    VariadicParameter, VisibilityModifier, WhereClause, WherePredicate, WhileExpression, YieldExpression,
}

pub type Node<'a> = syntax::Node<'a, K>;

pub static GRAMMAR: LazyLock<Grammar<K>> = LazyLock::new(|| Grammar::new(tree_sitter_rust::LANGUAGE.into()));

/// What a `&` or a `&mut` is, in a value, a pattern or a type.
pub fn borrow(node: Node) -> Kind {
    Kind::Borrow { mutable: node.child(K::MutableSpecifier).is_some() }
}

#[test]
fn every_kind_of_the_grammar_is_accounted_for() {
    let unaccounted = syntax::unaccounted_kinds::<K>(tree_sitter_rust::NODE_TYPES);
    assert_eq!(unaccounted, Vec::<String>::new());
}
