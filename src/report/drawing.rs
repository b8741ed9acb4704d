//! One function's graph, for people and for other programs.

use std::fmt::Write;

use serde::Serialize;

use super::flow::FlowText;
use super::terminal::{BOLD, DIM, PATH, clipped, printable};
use crate::cfg::{self, BlockId, BlockKind, Canonical, Cfg, Label, Loop, TestKind};
use crate::fingerprint::Strictness;
use crate::graph::{Describer, Flow, Function, Module, Symbol, snake_case};

#[derive(Serialize)]
pub struct Drawing {
    path: String,
    name: String,
    language: &'static str,
    tag: &'static str,
    fingerprint: String,
    entry: BlockId,
    /// Null for the canonical form of a function that never ends.
    exit: Option<BlockId>,
    pub blocks: Vec<Block>,
    loops: Vec<Loop>,
    symbols: Vec<Symbol>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flow: Option<Flow>,
}

#[derive(Serialize)]
pub struct Block {
    pub id: BlockId,
    pub kind: BlockKind,
    pub reachable: bool,
    /// Its immediate dominator.
    dominator: Option<BlockId>,
    pub statements: Vec<Line>,
    pub terminator: Line,
    pub edges: Vec<Edge>,
}

#[derive(Serialize)]
pub struct Line {
    pub text: String,
    /// Null for a terminator that is not in the source.
    pub line: Option<u32>,
}

#[derive(Serialize)]
pub struct Edge {
    pub to: BlockId,
    pub label: Label,
    /// What the test has shown, along this edge.
    #[serde(skip_serializing_if = "Option::is_none")]
    test: Option<TestKind>,
}

/// Which graph of a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// As it was built.
    Full,
    /// Canonical, in the words in which it is hashed.
    Hashed,
}

/// The blocks of a graph, in the words of the source or else as they are hashed at a level.
pub fn blocks(module: &Module, graph: &Cfg, hashed_at: Option<Strictness>) -> Vec<Block> {
    let describer = Describer::new(module, hashed_at);
    let (reachable, dominators) = (graph.reachable(), cfg::Dominators::new(graph));
    let block = |id: BlockId| {
        let block = graph.block(id);
        let statement =
            |&statement| Line { text: describer.statement(statement), line: Some(describer.line(statement)) };
        let edge = |edge: &cfg::Edge| Edge {
            to: edge.to,
            label: edge.label,
            test: cfg::classify(&module.file, block, edge.label),
        };
        Block {
            id,
            kind: if id == Cfg::ENTRY && block.kind != BlockKind::Exit {
                BlockKind::Entry
            } else {
                block.kind
            },
            reachable: reachable[id.index()],
            dominator: dominators.immediate(id),
            statements: graph.statements(id).iter().map(statement).collect(),
            terminator: Line {
                text: describer.terminator(block.terminator),
                line: block.terminator.span(&module.file).map(|span| module.lines.line(span.start)),
            },
            edges: graph.edges(id).iter().map(edge).collect(),
        }
    };
    graph.ids().map(block).collect()
}

impl Drawing {
    pub fn new(function: &Function, strictness: Strictness, form: Form, flow: Option<Flow>) -> Self {
        let module = function.module;
        let canonical = (form == Form::Hashed).then(|| Canonical::new(&function.cfg));
        let graph = canonical.as_ref().map_or(&function.cfg, Canonical::graph);
        Self {
            path: module.input.path.clone(),
            name: function.name().to_owned(),
            language: module.input.language.name(),
            tag: module.input.language.tag(),
            fingerprint: function.fingerprint(strictness),
            entry: Cfg::ENTRY,
            exit: graph.ids().find(|&id| graph.block(id).kind == BlockKind::Exit),
            blocks: blocks(module, graph, (form == Form::Hashed).then_some(strictness)),
            loops: cfg::Dominators::new(graph).loops(),
            flow,
            symbols: function.symbols(),
        }
    }

    pub fn text(&self) -> String {
        let mut out = format!(
            "{BOLD}{}{BOLD:#} {DIM}{} {}{DIM:#}\n",
            printable(&self.name),
            self.tag,
            self.fingerprint
        );
        let flow = self.flow.as_ref().map(|flow| FlowText::new(flow, &self.symbols));
        for block in &self.blocks {
            let unreachable = if block.reachable { "" } else { ", unreachable" };
            _ = writeln!(
                out,
                "{PATH}b{}{PATH:#} {DIM}{}{unreachable}{DIM:#}",
                block.id.index(),
                snake_case(block.kind)
            );
            out.extend(flow.as_ref().map(|flow| flow.block(block.id)));
            for statement in &block.statements {
                _ = writeln!(out, "    {}", printable(&statement.text));
            }
            let edges: Vec<String> = block
                .edges
                .iter()
                .map(|edge| format!("{} b{}", snake_case(edge.label), edge.to.index()))
                .collect();
            match (block.terminator.text.as_str(), edges.join(", ")) {
                ("exit", _) => {}
                ("jump", edges) => _ = writeln!(out, "    -> {edges}"),
                (text, edges) if edges.is_empty() => _ = writeln!(out, "    {text}"),
                (text, edges) => _ = writeln!(out, "    {BOLD}{}{BOLD:#} -> {edges}", printable(text)),
            }
        }
        out.extend(flow.map(|flow| flow.summary()));
        out
    }

    pub fn dot(&self) -> String {
        let escape = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let mut out = format!(
            "digraph \"{}\" {{\n  node [shape=box, fontname=monospace];\n",
            escape(&printable(&self.name))
        );
        for block in &self.blocks {
            let label: String = block.caption().map(|line| escape(&line) + "\\l").collect();
            _ = writeln!(
                out,
                "  b{} [label=\"{label}\"{}];",
                block.id.index(),
                if block.reachable { "" } else { ", style=dashed" }
            );
            for edge in &block.edges {
                _ = writeln!(
                    out,
                    "  b{} -> b{} [label=\"{}\"];",
                    block.id.index(),
                    edge.to.index(),
                    edge.caption()
                );
            }
        }
        out + "}\n"
    }

    pub fn mermaid(&self) -> String {
        // Mermaid reads markup, Markdown and entities inside labels, so all punctuation is a code.
        let escape = |letter: char| {
            if letter.is_ascii_punctuation() && !"().,=+-/".contains(letter) {
                format!("#{};", letter as u32)
            } else {
                letter.to_string()
            }
        };
        let mut out = String::from("flowchart TD\n");
        for block in &self.blocks {
            let lines: Vec<String> = block.caption().map(|line| line.chars().map(escape).collect()).collect();
            _ = writeln!(out, "  b{}[\"{}\"]", block.id.index(), lines.join("<br>"));
            for edge in &block.edges {
                let label = Some(edge.caption())
                    .filter(|caption| !caption.is_empty())
                    .map(|caption| format!("|{caption}|"));
                _ = writeln!(
                    out,
                    "  b{} -->{} b{}",
                    block.id.index(),
                    label.unwrap_or_default(),
                    edge.to.index()
                );
            }
        }
        out
    }
}

impl Block {
    /// Its statements and, if it is in the source, its terminator.
    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        self.statements.iter().chain(Some(&self.terminator).filter(|terminator| terminator.line.is_some()))
    }

    fn caption(&self) -> impl Iterator<Item = String> {
        let heading = format!("b{} {}", self.id.index(), snake_case(self.kind));
        std::iter::once(heading).chain(self.lines().map(|line| clipped(&printable(&line.text), 80)))
    }
}

impl Edge {
    pub fn caption(&self) -> String {
        if self.label == Label::Next { String::new() } else { snake_case(self.label).replace('_', " ") }
    }
}
