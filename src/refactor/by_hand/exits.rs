//! The ways in which control leaves the copies, and what a helper must do about each.

use serde::Serialize;

use crate::analysis::differences::Side;
use crate::detect::Scope;
use crate::ir::{ExprId, File, Kind, Name, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ExitKind {
    Return,
    Break,
    Continue,
    Goto,
    Yield,
    /// `?`
    Propagate,
    Raise,
}

#[derive(Clone, Debug, Serialize)]
pub struct Exit {
    pub kind: ExitKind,
    /// The first of its kind, as it is written.
    pub text: String,
    /// For each copy, the lines that have one of its kind.
    pub lines: Vec<Vec<u32>>,
    pub advice: &'static str,
}

/// One entry for each kind of exit.
pub fn all(sides: &[Side]) -> Vec<Exit> {
    let mut exits: Vec<Exit> = Vec::new();
    let are_last = sides.iter().all(ends_its_function);
    for (copy, side) in sides.iter().enumerate() {
        let lines = crate::source::Lines::new(side.text);
        let nodes = own_nodes(side);
        for &node in &nodes {
            let Some(kind) = exit_kind(side.file, &nodes, node) else { continue };
            let span = side.file.span(node);
            let position = exits.iter().position(|exit| exit.kind == kind).unwrap_or(exits.len());
            if position == exits.len() {
                let text = side.source(span).trim_end_matches(';').to_owned();
                exits.push(Exit {
                    kind,
                    text,
                    lines: vec![Vec::new(); sides.len()],
                    advice: advice(kind, are_last),
                });
            }
            exits[position].lines[copy].push(lines.line(span.start));
            exits[position].lines[copy].dedup();
        }
    }
    exits
}

fn advice(kind: ExitKind, ends_function: bool) -> &'static str {
    match kind {
        ExitKind::Return | ExitKind::Propagate if ends_function => "Each caller returns what the helper does",
        ExitKind::Return => "The helper must tell its caller whether to return, and what",
        ExitKind::Propagate => "The helper returns the error, and each caller hands it on",
        ExitKind::Break | ExitKind::Continue | ExitKind::Goto => "The helper must tell its caller to jump",
        ExitKind::Yield => "The helper yields, and each caller hands on what it yields",
        ExitKind::Raise => "It passes through the call by itself",
    }
}

fn ends_its_function(side: &Side) -> bool {
    let file = side.file;
    let statements = side.statements().1;
    side.scope == Scope::Function
        || (side.is_whole_statements()
            && statements.last().is_some_and(|last| {
                file.kind(*last) == Kind::Return || Some(last) == file.children(side.function.body).last()
            }))
}

/// The nodes of a copy that are not in a closure of its own.
fn own_nodes(side: &Side) -> Vec<ExprId> {
    let file = side.file;
    let is_inside = |node: &ExprId| side.span.contains(file.span(*node)) || side.scope == Scope::Function;
    let mut nodes = Vec::from_iter(file.descendants(side.function.body).filter(is_inside));
    let closures =
        nodes.iter().filter(|&&node| matches!(file.kind(node), Kind::Lambda { .. } | Kind::Region { .. }));
    let closures: Vec<Span> = closures.map(|&node| file.span(node)).collect();
    nodes.retain(|&node| !closures.iter().any(|closure| closure.contains(file.span(node))));
    nodes
}

/// Whether a `break`, or else a `continue`, with this label is meant for a node of this kind around it.
fn takes_jump(kind: Kind, is_break: bool, wanted: Option<Name>) -> bool {
    match kind {
        Kind::While { label } | Kind::For { label } | Kind::Counting { label } | Kind::DoWhile { label } => {
            wanted.is_none() || label == wanted
        }
        Kind::Switch { label, .. } => is_break && (wanted.is_none() || label == wanted),
        kind => wanted.is_some_and(|wanted| kind == Kind::Labelled(wanted)),
    }
}

fn exit_kind(file: &File, nodes: &[ExprId], node: ExprId) -> Option<ExitKind> {
    let span = file.span(node);
    let leaves = |is_break, label| {
        !nodes
            .iter()
            .any(|&around| file.span(around).contains(span) && takes_jump(file.kind(around), is_break, label))
    };
    match file.kind(node) {
        // The source only implies it.
        _ if span.range().is_empty() => None,
        // Its jump says where it leads.
        Kind::MayReturn if file.children(node).len() > 1 => None,
        Kind::Return | Kind::MayReturn => Some(ExitKind::Return),
        Kind::Propagate => Some(ExitKind::Propagate),
        Kind::Raise => Some(ExitKind::Raise),
        Kind::Yield | Kind::YieldFrom => Some(ExitKind::Yield),
        Kind::Break { label } => leaves(true, label).then_some(ExitKind::Break),
        Kind::Continue { label } => leaves(false, label).then_some(ExitKind::Continue),
        Kind::Goto(label) => {
            nodes.iter().all(|&other| file.kind(other) != Kind::Label(label)).then_some(ExitKind::Goto)
        }
        _ => None,
    }
}

/// What else about the copies' control a helper must heed.
pub fn notes(sides: &[Side]) -> Vec<&'static str> {
    let has = |test: fn(&File, Kind) -> bool| {
        sides.iter().any(|side| own_nodes(side).into_iter().any(|node| test(side.file, side.file.kind(node))))
    };
    let awaits = has(|_, kind| {
        matches!(kind, Kind::Await | Kind::Each { is_async: true } | Kind::With { is_async: true })
    });
    let defers = has(
        |file, kind| matches!(kind, Kind::Effect(name) if file.semantics.library.deferring.contains(&file.names.text(name))),
    );
    let notes = [
        (
            sides.iter().all(|side| side.scope == Scope::Function),
            "The copies are whole functions, so one of them can become the helper.",
        ),
        (
            sides.iter().any(|side| side.function.is_module()),
            "A copy is top-level code, so other code may read the variables that it sets.",
        ),
        (
            !sides.iter().all(Side::is_whole_statements),
            "A copy starts or ends inside a statement, so the helper may take a little more or less.",
        ),
        (awaits, "The copies wait, so the helper is asynchronous and each call waits for it."),
        (
            defers && !sides.iter().all(ends_its_function),
            "What a copy defers would run when the helper returns, so leave that to the caller.",
        ),
    ];
    notes.into_iter().filter_map(|(holds, note)| holds.then_some(note)).collect()
}
