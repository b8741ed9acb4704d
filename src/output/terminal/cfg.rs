//! `cfg` for a terminal.

use std::fmt::Write;

use super::flow_notes::FlowText;
use super::style::{BOLD, DIM, PATH};
use crate::inspect::{Drawing, snake_case};
use crate::output::escape::printable;

impl Drawing {
    pub fn text(&self) -> String {
        let name = printable(&self.name);
        let mut out = format!("{BOLD}{name}{BOLD:#} {DIM}{} {}{DIM:#}\n", self.tag, self.fingerprint);
        let flow = self.flow.as_ref().map(|flow| FlowText::new(flow, &self.symbols));
        for block in &self.blocks {
            let unreachable = if block.reachable { "" } else { ", unreachable" };
            let kind = snake_case(block.kind);
            _ = writeln!(out, "{PATH}b{}{PATH:#} {DIM}{kind}{unreachable}{DIM:#}", block.id.index());
            out.extend(flow.as_ref().map(|flow| flow.block(block.id)));
            for statement in &block.statements {
                _ = writeln!(out, "    {}", printable(&statement.text));
            }
            let edges =
                block.edges.iter().map(|edge| format!("{} b{}", snake_case(edge.label), edge.to.index()));
            match (block.terminator.text.as_str(), Vec::from_iter(edges).join(", ")) {
                ("exit", _) => {}
                ("jump", edges) => _ = writeln!(out, "    -> {edges}"),
                (text, edges) if edges.is_empty() => _ = writeln!(out, "    {text}"),
                (text, edges) => _ = writeln!(out, "    {BOLD}{}{BOLD:#} -> {edges}", printable(text)),
            }
        }
        out.extend(flow.map(|flow| flow.summary()));
        out
    }
}
