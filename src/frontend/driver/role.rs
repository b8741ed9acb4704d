//! What a node of any grammar can be to the driver. A comment names the fields or children that the driver reads.

use crate::frontend::syntax::{self, NodeKind};

pub type Node<'a> = syntax::Node<'a, Role>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A keyword or punctuation.
    Token,
    /// It leaves no trace, as a type does, or the node around it reads it.
    Ignored,
    /// The language lowers it, with the hook at this position of its table.
    Hook(u8),

    /// Statements, in a scope of their own.
    Block,
    /// Statements, in the scope around them.
    Statements,
    /// An expression whose value is not used.
    Evaluation,
    /// [`Role::Declarator`]s, of variables that end with their block.
    Declaration,
    /// [`Role::Declarator`]s, of variables that belong to the whole function.
    FunctionWideDeclaration,
    /// `name` and `value`, of a variable or of a class's field.
    Declarator,
    /// `initializer`, `condition`, `consequence`, `alternative`
    If,
    /// The `alternative`, in a grammar that puts a node around it.
    Else,
    /// A value that is entered, and the `body`.
    With,
    /// A clause of a `try`, with a `body`.
    Catch,
    /// A clause of a `try`, which ends with a block.
    Finally,
    /// `condition`, `body`
    While,
    /// `body`, `condition`
    DoWhile,
    /// `initializer`, `init` or `initialize`, `condition`, `increment` or `update`, `body`
    Counting,
    /// A label, and a statement.
    Labelled,
    Break,
    Continue,
    Goto,
    Return,
    Throw,

    /// A statement that binds the function's `name`. All functions have `parameters` and a `body`.
    FunctionDeclaration,
    Method,
    FunctionLiteral,
    /// A parameter, or a list of them. Its children that are no `type` and no `value` are patterns, or parameters again.
    Parameters,
    /// `name`, and members.
    Class,
    /// Its children matter for the functions that they hold. A block among them is one.
    Members,

    Identifier,
    Number,
    Text,
    Character,
    True,
    False,
    Null,
    Parenthesised,
    /// It stands for its first child that is not ignored, as `value as Type` does.
    Transparent,
    /// An object, and a name.
    Field,
    /// An object, and an index.
    Index,
    /// `?.`, among the children of a field or an index.
    OptionalChain,
    /// A callee, and `arguments`.
    Call,
    Arguments,
    Unary,
    Binary,
    /// `left`, `right`, with `=` or an operator such as `+=`.
    Assignment,
    /// `++` or `--`, before or after its operand.
    Increment,
    /// `condition`, `consequence` or `body`, `alternative`
    Conditional,
    /// `type`, and a value.
    Cast,
    Await,
    /// Expressions that are evaluated in turn.
    Sequence,
    /// Several values, or one that stands for itself.
    Tuple,
    /// Like the next five, it is a value or a pattern.
    List,
    Map,
    /// `key`, `value`
    Entry,
    /// A name that is both the key and the value.
    ShorthandEntry,
    Splat,
    /// A pattern, and the value that it takes where there is none.
    Default,
}

impl NodeKind for Role {
    /// Each language has a table of its own.
    const NAMED: &[(&str, Self)] = &[];
    const TOKEN: Self = Self::Token;
    const ERROR: Self = Self::Ignored;
}

impl Role {
    pub fn is_function(self) -> bool {
        matches!(self, Self::FunctionDeclaration | Self::Method | Self::FunctionLiteral)
    }
}
