//! The nodes of the tree. A comment `[a, b]` on a kind lists its children.

use super::{Name, Span, SymbolId};

/// The numbers are part of the fingerprint encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Add = 0,
    Subtract = 1,
    Multiply = 2,
    Divide = 3,
    FloorDivide = 4,
    Remainder = 5,
    Power = 6,
    MatrixMultiply = 7,
    ShiftLeft = 8,
    ShiftRight = 9,
    BitAnd = 10,
    BitOr = 11,
    BitXor = 12,
    Invert = 13,
    Equal = 14,
    Less = 15,
    LessOrEqual = 16,
    Greater = 17,
    GreaterOrEqual = 18,
    Is = 19,
    In = 20,
    UnsignedShiftRight = 21,
    AndNot = 22,
    /// Equal after converting both sides to one type.
    LooselyEqual = 23,
    InstanceOf = 24,
    /// Negative, zero or positive, as the left side is less than the right, equal to it or greater.
    Compare = 25,
    /// Joins two strings, where that is not an addition.
    Concatenate = 26,
    /// Exactly one side is true.
    LogicalXor = 27,
    /// One side is a regular expression, which is found in the other.
    MatchesText = 28,
    /// The left side, as the label of a case, takes the right.
    Covers = 29,
}

impl Op {
    /// Whether it tests two values for equality, identity or order.
    pub fn is_comparison(self) -> bool {
        matches!(
            self,
            Self::Equal | Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual | Self::Is
        )
    }

    /// How a graph shows each operator, in the order of the numbers.
    pub const SPELLINGS: [(&str, Self); 30] = [
        ("+", Self::Add),
        ("-", Self::Subtract),
        ("*", Self::Multiply),
        ("/", Self::Divide),
        ("//", Self::FloorDivide),
        ("%", Self::Remainder),
        ("**", Self::Power),
        ("@", Self::MatrixMultiply),
        ("<<", Self::ShiftLeft),
        (">>", Self::ShiftRight),
        ("&", Self::BitAnd),
        ("|", Self::BitOr),
        ("^", Self::BitXor),
        ("~", Self::Invert),
        ("==", Self::Equal),
        ("<", Self::Less),
        ("<=", Self::LessOrEqual),
        (">", Self::Greater),
        (">=", Self::GreaterOrEqual),
        ("is", Self::Is),
        ("in", Self::In),
        (">>>", Self::UnsignedShiftRight),
        ("&^", Self::AndNot),
        ("~=", Self::LooselyEqual),
        ("instanceof", Self::InstanceOf),
        ("<=>", Self::Compare),
        (".", Self::Concatenate),
        ("xor", Self::LogicalXor),
        ("=~", Self::MatchesText),
        ("===", Self::Covers),
    ];

    pub fn spelling(self) -> &'static str {
        Self::SPELLINGS[self as usize].0
    }
}

/// The numbers are part of the fingerprint encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Collection {
    List = 0,
    Set = 1,
    Map = 2,
    Generator = 3,
}

/// Code that is written inside a function but has its own `return`.
/// The numbers are part of the fingerprint encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    Closure = 0,
    /// An `async`, `gen`, `try` or `const` block, or statements handed to a macro.
    Deferred = 1,
    ClassBody = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// Stands for an omitted child, such as a missing guard or slice bound.
    Absent,
    /// Reads a symbol.
    Var(SymbolId),
    /// Writes a symbol: a target, or a binding in a pattern.
    Bind(SymbolId),
    /// A name or path that is not a variable.
    Path(Name),
    /// The enclosing function's own name. `[receiver?]`
    Own(Name),
    /// The name is the value in decimal.
    Integer(Name),
    Float(Name),
    /// The name is the value, with escapes resolved. `[interpolated...]`
    Text(Name),
    Character(Name),
    Bool(bool),
    None,
    /// `...` as a value, or `..` in a pattern.
    Rest,
    /// `[object]`
    Field(Name),
    /// `[object, index]`
    Index,
    /// `[start, stop, step]`
    Slice,
    /// `[start, end]`, as a value or a pattern.
    Range {
        inclusive: bool,
    },
    /// `[callee, argument...]`
    Call,
    /// `[receiver, argument...]`
    Method(Name),
    /// `[argument...]`
    Macro(Name),
    /// `[token...]`: macro arguments that are not expressions.
    Tokens,
    /// Punctuation or a keyword among [`Kind::Tokens`].
    Token(Name),
    /// `[value]`: a keyword argument.
    Keyword(Name),
    /// `[field...]`: a struct literal, or a pattern on a variant, struct or class.
    Construct(Name),
    /// `[value]`: a named field of a [`Kind::Construct`].
    Member(Name),
    /// A name that counts as a called one does: a constant in a pattern, an exception type.
    Constant(Name),
    /// `[operand]`
    Unary(Op),
    /// `[left, right]`. `a != b` is `Not(Equal)`, and so for `is not` and `not in`.
    Binary(Op),
    /// `[first, link...]`: `a < b < c`. Each link is a [`Kind::Unary`], perhaps under a `Not`.
    Chain,
    /// `[operand]`
    Not,
    /// `[left, right]`
    And,
    /// `[left, right]`
    Or,
    /// `[left, right]`: `right`, if `left` is null.
    Coalesce,
    /// `[object]`: the `a?` of `a?.b(c)`. If it is null, the rest of the chain is skipped.
    Optional,
    /// `[operand...]`: an operator that only looks at its operands, such as `typeof` or `sizeof`.
    Operator(Name),
    /// `[operand...]`: an operator that has an effect, such as `defer`, `go` or a send to a channel.
    Effect(Name),
    /// `[expression...]`: each is evaluated, and the last is the value.
    Sequence,
    /// `[value, pattern]`: `let` in a condition, and `matches!`.
    Matches,
    /// `[condition, then, otherwise]`, where no branch can be drawn, as inside a comprehension.
    Select,
    /// `[value]`, or `[target]` for an argument that the callee assigns.
    Borrow {
        mutable: bool,
    },
    /// `[value]`
    Deref,
    /// `[value]`
    Cast(Name),
    /// `[value]`
    Await,
    /// `[value?]`
    Yield,
    /// `[value]`
    YieldFrom,
    /// `[element...]`
    Tuple,
    /// `[element...]`, as a value or a pattern. A map's elements are pairs.
    Collect(Collection),
    /// `[element, count]`
    Repeat,
    /// `[key, value]`
    Pair,
    /// `[value]`: `*value`, or `..value` in a struct literal.
    Splat,
    /// `[value]`: `**value`
    SplatMap,
    /// `[clause..., element]`. A clause that is no [`Kind::Each`] is a filter.
    Comprehension(Collection),
    /// `[iterable, target]`
    Each {
        is_async: bool,
    },
    /// `[parameters, body]`: a closure without control flow.
    Lambda {
        moves: bool,
    },
    /// `[decorator or default...]`: a nested function as a value. It has a graph of its own.
    Function,
    /// `[base..., body]`
    Class,
    /// `[argument...]`: a declared type. As a value, source that is compared by its spelling, over the variables in it.
    Type(Name),

    Wildcard,
    /// `[pattern...]`: any one of them. As a type, a union.
    Either,
    /// `[pattern...]`: all of them, as in `x @ 1..9` or the targets of `a = b = 0`.
    Both,

    /// `[target, value]`, as a statement or as `:=`.
    Assign,
    /// `[target, value]`: `target op= value`
    Update(Op),
    /// `[condition, message...]`
    Assert,
    /// `[target...]`
    Delete,

    /// `[statement...]`. With `tail`, the last one is the block's value.
    Block {
        tail: bool,
    },
    /// `[condition, branch, condition, branch, ..., otherwise?]`
    If,
    /// `[pattern, value, otherwise]`
    LetElse,
    /// `[subject, arm...]`. With `total`, a compiler has checked that some arm matches.
    Match {
        total: bool,
    },
    /// `[subject, arm...]`. Unlike a match it may lack a subject, tries an arm that takes everything last, wherever that
    /// stands, and is left by a `break`. With `total`, some arm always runs.
    Switch {
        label: Option<Name>,
        total: bool,
    },
    /// Ends the body of an arm of a [`Kind::Switch`] that goes on into the body of the next.
    FallThrough,
    /// `[pattern, guard, body]`
    Arm,
    /// `[condition, body, otherwise]`
    While {
        label: Option<Name>,
    },
    /// `[each, body, otherwise]`
    For {
        label: Option<Name>,
    },
    /// `[start, condition, step, body]`
    Counting {
        label: Option<Name>,
    },
    /// `[body, condition]`
    DoWhile {
        label: Option<Name>,
    },
    Goto(Name),
    /// Where a [`Kind::Goto`] leads.
    Label(Name),
    /// `[block]`
    Labelled(Name),
    /// `[value?]`
    Break {
        label: Option<Name>,
    },
    Continue {
        label: Option<Name>,
    },
    /// `[value?]`
    Return,
    /// `[error?, cause?]`
    Raise,
    /// `[value]`: the `?` operator.
    Propagate,
    /// `[call, jump?]`: a closure that the call is given may return from the function which makes the call, or else take that jump.
    MayReturn,
    /// `[body, otherwise, finally, handler...]`
    Try,
    /// `[type, target, filter?, body]`. If the filter fails, the next handler is tried. With `group`, it is an `except*`.
    Handler {
        group: bool,
    },
    /// `[manager, target, body]`
    With {
        is_async: bool,
    },
    /// `[parameters, body]`
    Region {
        region: Region,
        moves: bool,
    },
}

impl Kind {
    /// Whether it becomes blocks and edges rather than a part of one statement.
    fn is_control(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Block { .. }
                | If
                | LetElse
                | Match { .. }
                | Switch { .. }
                | FallThrough
                | Counting { .. }
                | DoWhile { .. }
                | Goto(_)
                | Label(_)
                | While { .. }
                | For { .. }
                | Labelled(_)
                | Break { .. }
                | Continue { .. }
                | Return
                | Raise
                | Propagate
                | MayReturn
                | Try
                | With { .. }
                | Region { .. }
        )
    }

    /// Whether control never goes on to the next statement.
    pub fn is_jump(self) -> bool {
        use Kind::*;
        matches!(self, Return | Raise | Break { .. } | Continue { .. } | Goto(_) | FallThrough)
    }

    /// `None` unless it is a loop or a switch that has no label yet.
    pub fn with_label(self, label: Name) -> Option<Self> {
        use Kind::{Counting, DoWhile, For, Switch, While};
        let label = Some(label);
        match self {
            While { label: None } => Some(While { label }),
            For { label: None } => Some(For { label }),
            Counting { label: None } => Some(Counting { label }),
            DoWhile { label: None } => Some(DoWhile { label }),
            Switch { label: None, total } => Some(Switch { label, total }),
            _ => None,
        }
    }

    /// The name or the value that it carries, but for a label.
    pub fn name(self) -> Option<Name> {
        use Kind::*;
        match self {
            Path(name) | Own(name) | Integer(name) | Float(name) | Text(name) | Character(name)
            | Field(name) | Method(name) | Macro(name) | Token(name) | Keyword(name) | Construct(name)
            | Member(name) | Constant(name) | Operator(name) | Effect(name) | Cast(name) | Type(name) => {
                Some(name)
            }
            _ => Option::None,
        }
    }

    pub fn is_literal(self) -> bool {
        use Kind::*;
        matches!(self, Integer(_) | Float(_) | Text(_) | Character(_) | Bool(_) | None)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    pub(super) first: u32,
    pub(super) count: u32,
    /// The graph computes it in blocks of its own. Inside a statement it stands for a temporary.
    pub hoisted: bool,
    /// It, or something below it, is hoisted.
    pub has_control: bool,
    /// Leaving aside what is hoisted out of it.
    pub may_raise: bool,
}

impl Expr {
    pub(super) fn new<'a>(
        kind: Kind,
        span: Span,
        mut may_raise: bool,
        first: usize,
        children: impl Iterator<Item = &'a Self>,
    ) -> Self {
        let (mut count, mut has_control, mut last_has_control) = (0, false, false);

        for child in children {
            count += 1;
            last_has_control = child.has_control;
            has_control |= child.has_control;
            may_raise |= child.may_raise;
        }
        // Control flow in the right operand must stay behind the short circuit.
        let hoisted =
            kind.is_control() || (matches!(kind, Kind::And | Kind::Or | Kind::Coalesce) && last_has_control);
        Self {
            kind,
            span,
            first: first as u32,
            count,
            hoisted,
            has_control: has_control || hoisted,
            may_raise: may_raise && !hoisted && !matches!(kind, Kind::Lambda { .. }),
        }
    }
}
