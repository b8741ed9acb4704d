//! What a graph is made of: blocks, statements, terminators and edges.

use serde::Serialize;

use crate::ir::{ExprId, File, Span, index_type};

index_type! {
    /// A block of one function's graph. Ids follow the order in which the builder makes blocks.
    BlockId
}

/// Why a block exists. It is for people; no fingerprint depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum BlockKind {
    Entry,
    Exit,
    Plain,
    Test,
    Branch,
    Join,
    LoopHeader,
    LoopBody,
    LoopElse,
    LoopAfter,
    CaseTest,
    Arm,
    HandlerTest,
    Handler,
    Finally,
    Leave,
    Closure,
}

/// When control takes an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Label {
    /// Always, or on normal completion.
    Next = 0,
    /// The test holds.
    True = 1,
    /// The test does not hold.
    False = 2,
    /// The pattern or the handler's type matches.
    Match = 3,
    /// It does not match.
    NoMatch = 4,
    /// The iterator has another item.
    Item = 5,
    /// The iterator is exhausted.
    Done = 6,
    /// `break`
    Break = 7,
    /// `continue`
    Continue = 8,
    /// `return`, or the end of the body.
    Return = 9,
    /// `raise`, a panic, or an exception that goes on outward.
    Raise = 10,
    /// The block's statement or test raised.
    Exception = 11,
    /// The operand of `?` holds a value.
    Ok = 12,
    /// The operand of `?` holds an error.
    Error = 13,
    /// Into the body of a closure, which may run or not.
    Body = 14,
    /// A context manager swallowed the exception.
    Suppressed = 15,
    /// To the handlers of a `try` in whose body nothing is known to raise.
    Unseen = 16,
    /// `goto`
    Goto = 17,
}

/// An edge to another block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Edge {
    /// The block that it leads to.
    pub to: BlockId,
    /// When it is taken.
    pub label: Label,
}

/// Where a value goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// A target or a pattern.
    Target(ExprId),
    /// The temporary that stands for this expression.
    Temporary(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statement {
    Evaluate(ExprId),
    Assign(Storage, ExprId),
    /// Evaluates `value` once, into the temporary of `of`, for the tests that follow.
    Subject {
        of: ExprId,
        value: ExprId,
    },
    /// Gives the variables of `pattern` their values, from the temporary of `from` if any.
    /// The terminator before it has the pattern too, so the canonical form leaves it out.
    Bind {
        pattern: ExprId,
        from: Option<ExprId>,
    },
    /// Gives the value of the temporary of `from` to a pattern that cannot fail.
    Take {
        pattern: ExprId,
        from: ExprId,
    },
    /// Starts the iteration of a `for` loop's `Each`.
    Iterate(ExprId),
    Return(ExprId),
    Raise(ExprId),
    /// Sends on an exception that was not handled here.
    Reraise(ExprId),
    Enter(ExprId),
    Leave(ExprId),
    /// Notes how control goes on after the `finally` that it now enters.
    Pending(Label, ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminator {
    Jump,
    Test(ExprId),
    /// Matches the temporary of `subject`. `index` counts the arms from 0.
    Case {
        subject: ExprId,
        pattern: ExprId,
        index: u32,
    },
    /// Takes the next item of an `Each`.
    Next(ExprId),
    Handler {
        handler: ExprId,
        index: u32,
    },
    Propagate(ExprId),
    Region(ExprId),
    /// Takes one of its edges for a reason that no expression shows.
    Fork,
    /// No arm of a total match applied, which cannot be.
    Unreachable,
    Exit,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub kind: BlockKind,
    pub terminator: Terminator,
    pub(super) statements: (u32, u32),
    pub(super) edges: (u32, u32),
}

/// The graph of one function. A block with an exception edge holds just what may raise.
#[derive(Clone, Debug, Default)]
pub struct Cfg {
    pub(super) blocks: Vec<Block>,
    pub(super) statements: Vec<Statement>,
    pub(super) edges: Vec<Edge>,
}

impl Cfg {
    pub const ENTRY: BlockId = BlockId::new(0);
    pub const EXIT: BlockId = BlockId::new(1);
}

impl Statement {
    /// The source that it stands for. For an assignment that is the value alone, since the
    /// branches of `x = a if c else b` share one target.
    pub fn span(self, file: &File) -> Span {
        match self {
            Self::Enter(with) | Self::Leave(with) => file.span(file.children(with)[0]),
            Self::Evaluate(id)
            | Self::Assign(_, id)
            | Self::Subject { value: id, .. }
            | Self::Bind { pattern: id, .. }
            | Self::Take { pattern: id, .. }
            | Self::Iterate(id)
            | Self::Return(id)
            | Self::Raise(id) => file.span(id),
            Self::Reraise(id) | Self::Pending(_, id) => {
                let start = file.span(id).start;
                Span { start, end: start }
            }
        }
    }
}

impl Terminator {
    /// The source that it stands for, if any.
    pub fn span(self, file: &File) -> Option<Span> {
        match self {
            Self::Test(id) | Self::Case { pattern: id, .. } | Self::Next(id) | Self::Propagate(id) => {
                Some(file.span(id))
            }
            Self::Handler { handler: id, .. } | Self::Region(id) => Some(file.span(file.children(id)[0])),
            Self::Jump | Self::Fork | Self::Unreachable | Self::Exit => None,
        }
    }
}
