//! One function's graph in words: what `clonecfg cfg` and the HTML report show.

use serde::Serialize;

use super::statements::{Describer, snake_case};
use crate::cfg::{self, BlockId, BlockKind, Canonical, Cfg, Label, Loop, TestKind};
use crate::fingerprint::Strictness;
use crate::frontend::Parsed;
use crate::graph::{Flow, Function, Symbol};

#[derive(Serialize)]
pub struct Drawing {
    path: String,
    pub name: String,
    language: &'static str,
    pub tag: &'static str,
    pub fingerprint: String,
    entry: BlockId,
    /// Null for the canonical form of a function that never ends.
    exit: Option<BlockId>,
    pub blocks: Vec<DrawnBlock>,
    loops: Vec<Loop>,
    pub symbols: Vec<Symbol>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<Flow>,
}

#[derive(Serialize)]
pub struct DrawnBlock {
    pub id: BlockId,
    pub kind: BlockKind,
    pub reachable: bool,
    /// Its immediate dominator.
    dominator: Option<BlockId>,
    pub statements: Vec<DrawnLine>,
    pub terminator: DrawnLine,
    pub edges: Vec<DrawnEdge>,
}

#[derive(Serialize)]
pub struct DrawnLine {
    pub text: String,
    /// Null for a terminator that is not in the source.
    pub line: Option<u32>,
}

#[derive(Serialize)]
pub struct DrawnEdge {
    pub to: BlockId,
    pub label: Label,
    /// What the test has shown, along this edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    test: Option<TestKind>,
}

/// Which graph of a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GraphForm {
    /// As it was built.
    Full,
    /// Canonical, in the words in which it is hashed.
    Hashed,
}

/// The blocks of a graph, in the words of the source or else as they are hashed at a level.
pub fn drawn_blocks(parsed: &Parsed, graph: &Cfg, hashed_at: Option<Strictness>) -> Vec<DrawnBlock> {
    let describer = Describer::new(parsed, hashed_at);
    let (reachable, dominators) = (graph.reachable(), cfg::Dominators::new(graph));
    let block = |id: BlockId| {
        let block = graph.block(id);
        let statement = |&statement| DrawnLine {
            text: describer.statement(statement),
            line: Some(describer.line(statement)),
        };
        let edge = |edge: &cfg::Edge| DrawnEdge {
            to: edge.to,
            label: edge.label,
            test: cfg::classify(&parsed.file, block, edge.label),
        };
        let is_entry = id == Cfg::ENTRY && block.kind != BlockKind::Exit;
        DrawnBlock {
            id,
            kind: if is_entry { BlockKind::Entry } else { block.kind },
            reachable: reachable[id.index()],
            dominator: dominators.immediate(id),
            statements: graph.statements(id).iter().map(statement).collect(),
            terminator: DrawnLine {
                text: describer.terminator(block.terminator),
                line: block.terminator.span(&parsed.file).map(|span| parsed.lines.line(span.start)),
            },
            edges: graph.edges(id).iter().map(edge).collect(),
        }
    };
    graph.ids().map(block).collect()
}

impl Drawing {
    pub fn new(function: &Function, strictness: Strictness, form: GraphForm, flow: Option<Flow>) -> Self {
        let parsed = function.parsed;
        let canonical = (form == GraphForm::Hashed).then(|| Canonical::new(&function.cfg));
        let graph = canonical.as_ref().map_or(&function.cfg, Canonical::graph);
        Self {
            path: parsed.input.path.clone(),
            name: function.name().to_owned(),
            language: parsed.input.language.name(),
            tag: parsed.input.language.tag(),
            fingerprint: function.fingerprint(strictness),
            entry: Cfg::ENTRY,
            exit: graph.ids().find(|&id| graph.block(id).kind == BlockKind::Exit),
            blocks: drawn_blocks(parsed, graph, (form == GraphForm::Hashed).then_some(strictness)),
            loops: cfg::Dominators::new(graph).loops(),
            flow,
            symbols: function.symbols(),
        }
    }
}

impl DrawnBlock {
    /// Its statements and, if it is in the source, its terminator.
    pub fn lines(&self) -> impl Iterator<Item = &DrawnLine> {
        self.statements.iter().chain(Some(&self.terminator).filter(|terminator| terminator.line.is_some()))
    }
}

impl DrawnEdge {
    pub fn caption(&self) -> String {
        if self.label == Label::Next { String::new() } else { snake_case(self.label).replace('_', " ") }
    }
}
