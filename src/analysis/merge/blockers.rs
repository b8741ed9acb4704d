//! How a copy ends, and the ways out of it that a helper cannot take for its caller. A `break` whose loop is
//! outside the copy is one. A `return` is one too, unless every copy ends its function and can become `return helper()`.

use serde::Serialize;

use crate::analysis::differences::Side;
use crate::detect::Scope;
use crate::frontend::Ending;
use crate::ir::{ExprId, Kind, Name, Span, deeper};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum BlockerKind {
    Return,
    Break,
    Continue,
    Yield,
    /// `?`
    Propagate,
    /// A value is moved on only some paths.
    PartialMove,
    /// A variable is not assigned on every path, or is assigned where a helper cannot.
    Variable,
    /// The copies differ in a way that no plain parameter covers.
    Difference,
    /// The code depends on the function that it is in.
    Context,
}

#[derive(Clone, Debug, Serialize)]
pub struct Blocker {
    pub kind: BlockerKind,
    /// The position of the copy that it is in.
    pub copy: usize,
    pub line: u32,
    /// What it is, and what to do about it.
    pub message: String,
}

impl Blocker {
    pub fn new(sides: &[Side], copy: usize, kind: BlockerKind, at: Span, message: impl Into<String>) -> Self {
        let before = &sides[copy].text.as_bytes()[..at.start as usize];
        Self {
            kind,
            copy,
            line: memchr::memchr_iter(b'\n', before).count() as u32 + 1,
            message: message.into(),
        }
    }
}

/// What the copy does outside its own closures.
#[derive(Default)]
pub struct Exits {
    pub ways: Vec<(BlockerKind, Span)>,
    pub awaits: bool,
    loops: Vec<Option<Name>>,
}

impl Exits {
    pub fn of(side: &Side) -> Self {
        let mut exits = Self::default();
        side.statements().1.iter().for_each(|&statement| exits.visit(side, statement));
        exits
    }

    fn visit(&mut self, side: &Side, node: ExprId) {
        let (kind, children) = side.file.view(node);
        let leaves = |label: Option<Name>| {
            if label.is_some() { !self.loops.contains(&label) } else { self.loops.is_empty() }
        };
        let way = match kind {
            Kind::Region { .. } | Kind::Lambda { .. } => return,
            Kind::Return => Some(BlockerKind::Return),
            Kind::Propagate => Some(BlockerKind::Propagate),
            Kind::Yield | Kind::YieldFrom => Some(BlockerKind::Yield),
            Kind::Break { label } if leaves(label) => Some(BlockerKind::Break),
            Kind::Continue { label } if leaves(label) => Some(BlockerKind::Continue),
            _ => None,
        };
        self.ways.extend(way.map(|way| (way, side.file.span(node))));
        self.awaits |=
            matches!(kind, Kind::Await | Kind::Each { is_async: true } | Kind::With { is_async: true });
        for (index, &child) in children.iter().enumerate() {
            let entered = match (kind, index) {
                (Kind::While { label } | Kind::For { label }, 1) => Some(label),
                (Kind::Labelled(label), _) => Some(Some(label)),
                _ => None,
            };
            self.loops.extend(entered);
            deeper(|| self.visit(side, child));
            self.loops.truncate(self.loops.len() - usize::from(entered.is_some()));
        }
    }

    /// What a call would do with the helper's result. Only copies that end their function alike
    /// can have the helper return for them.
    pub fn ending(&self, sides: &[Side]) -> Ending {
        let is_last =
            |side: &Side| side.statements().1.last() == side.file.children(side.statements().0).last();
        let ends_function = |side: &Side| {
            let (block, statements) = side.statements();
            let returns = statements.last().is_some_and(|&last| side.file.kind(last) == Kind::Return);
            let is_in_closure = || {
                side.file.descendants(side.function.body).any(|node| {
                    matches!(side.file.kind(node), Kind::Region { .. })
                        && side.file.span(node).contains(side.span)
                        && side.file.span(node) != side.span
                })
            };
            (block == side.function.body && is_last(side) && !side.function.is_module())
                || (returns && !is_in_closure())
        };
        let first = &sides[0];
        let gives_value = first.file.kind(first.statements().0) == Kind::Block { tail: true }
            && is_last(first)
            && first.statements().1.last().is_some_and(|&last| has_value(first, last));
        let returns =
            self.ways.iter().any(|(way, _)| matches!(way, BlockerKind::Return | BlockerKind::Propagate));
        if first.scope == Scope::Function && self.ways.iter().any(|(way, _)| *way == BlockerKind::Yield) {
            Ending::Yields
        } else if sides.iter().all(ends_function)
            && (returns || (gives_value && first.function.returns_value))
        {
            Ending::Returns(first.function.result.map(|result| first.source(result)))
        } else if gives_value && is_used(first) {
            Ending::GivesValue
        } else {
            Ending::FallsThrough
        }
    }

    pub fn blockers(&self, sides: &[Side], ending: &Ending) -> Vec<Blocker> {
        let mut blockers: Vec<Blocker> = Vec::new();
        for &(way, span) in &self.ways {
            let message = match way {
                _ if *ending == Ending::Yields || blockers.iter().any(|blocker| blocker.kind == way) => {
                    continue;
                }
                BlockerKind::Return | BlockerKind::Propagate if matches!(ending, Ending::Returns(_)) => {
                    continue;
                }
                BlockerKind::Return => {
                    "a `return` leaves the block; have the helper say whether to return, or extract the lines around it"
                }
                BlockerKind::Propagate => {
                    "a `?` leaves the block; give the helper the same kind of result, and put `?` after the call"
                }
                BlockerKind::Break => {
                    "a `break` leaves the block; have the helper say whether to stop, or extract the whole loop"
                }
                BlockerKind::Continue => {
                    "a `continue` leaves the block; have the helper say whether to skip, or extract the whole loop"
                }
                _ => "a `yield` leaves the block; make the helper a generator, and delegate to it",
            };
            blockers.push(Blocker::new(sides, 0, way, span, message));
        }
        blockers
    }
}

/// False for a loop, or an `if` without `else`, that merely comes last.
fn has_value(side: &Side, node: ExprId) -> bool {
    let file = side.file;
    deeper(|| match file.view(node) {
        (
            Kind::For { .. }
            | Kind::While { .. }
            | Kind::Assign
            | Kind::Update(_)
            | Kind::Block { tail: false },
            _,
        ) => false,
        (
            Kind::Return
            | Kind::Break { .. }
            | Kind::Continue { .. }
            | Kind::Raise
            | Kind::Assert
            | Kind::Tuple,
            [],
        ) => false,
        (Kind::If, parts) => {
            parts.len() % 2 == 1
                && parts.iter().skip(1).step_by(2).chain(parts.last()).any(|&branch| has_value(side, branch))
        }
        (Kind::Match { .. }, [_, arms @ ..]) => arms.iter().any(|&arm| has_value(side, arm)),
        (Kind::Block { .. } | Kind::Arm, [.., last]) => has_value(side, *last),
        _ => true,
    })
}

/// Whether anything takes the value of the block that holds the copy.
fn is_used(side: &Side) -> bool {
    let (file, block) = (side.file, side.statements().0);
    let (mut node, mut is_used) = (side.function.body, side.function.returns_value);
    while node != block {
        let (kind, children) = file.view(node);
        let Some(position) = children.iter().position(|&child| file.span(child).contains(file.span(block)))
        else {
            break;
        };
        is_used = match kind {
            Kind::Block { tail } => is_used && tail && position + 1 == children.len(),
            Kind::While { .. } | Kind::For { .. } => position == 0,
            Kind::If => is_used && children.len() % 2 == 1,
            Kind::Match { .. } | Kind::Arm | Kind::Labelled(_) => is_used,
            _ => true,
        };
        node = children[position];
    }
    is_used
}
